"""All that one visitor has loaded and chosen. It lives in their session and in no shared cache."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from eprealize.advice.advising import Advice
from eprealize.compiled import Array
from eprealize.datasets.bundled import DATASETS, load_dataset
from eprealize.datasets.families import FAMILIES, random_graph
from eprealize.decision.ledger import Ledger
from eprealize.formats.report import ImportReport
from eprealize.graph.model import Graph, degrees, undirected
from eprealize.hosting.runs import end_if_overtaken
from eprealize.partition.finding import epsilon_at
from eprealize.privacy.limits import AUDIENCES, RiskLimits, risk_limits
from eprealize.release.kept import summaries_for
from eprealize.release.kept.attributes import Values, offered
from eprealize.release.model import Release
from eprealize.trial.groups import groupings
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.methods import varied
from eprealize.trial.model import Measure, Trial, scored
from eprealize.trial.recipe import OPTIONS, Recipe
from eprealize.views.guarantee import node_list
from eprealize.views.looks import Looks
from pages.state.choices import CHECKS, OWN_FILE, Choices

TITLES = {name: dataset.title for name, dataset in DATASETS.items()} | FAMILIES
NO_FILE = (
    "**Your file is not open, so there are no figures.** It is never stored: a reload forgets it. "
    "Load it again, or pick another graph in the sidebar."
)
_MAX_OPEN = 3


class LastAdvice(NamedTuple):
    """The limits last given to the adviser, and what came of them."""

    limits: RiskLimits
    advice: Advice
    recipe: Recipe


@dataclass
class OpenGraph:
    """An open graph or release. For a file, `title` is the user's text.

    `arguments` would open the same graph on the command line.
    """

    title: str
    runner: JobRunner
    arguments: tuple[str, ...] = ()
    report: ImportReport | None = None
    last_advice: LastAdvice | None = None
    approval: dict[str, Any] = field(default_factory=dict)  # typed for the record
    nodes_declared_public: bool = False  # the user's, that the list of nodes is public

    @cached_property
    def looks(self) -> Looks:
        """The colours and shapes of its roles."""
        return Looks(self.runner)

    def rationale(self, recipe: Recipe, limits: RiskLimits) -> str:
        """Return why a setting was chosen, if the adviser found it for these limits."""
        last = self.last_advice
        return last.advice.reason if last and (last.recipe, last.limits) == (recipe, limits) else ""


@dataclass
class Session:
    """`notices` are shown once, on the next page that opens."""

    choices: Choices
    notices: list[str]
    own: OpenGraph | None = None
    public: dict[Any, OpenGraph] = field(default_factory=dict)
    tuned: dict[Any, dict[str, Any]] = field(default_factory=dict)  # of the graphs not shown
    ledgers: dict[Any, Ledger] = field(default_factory=dict)  # they outlive an `OpenGraph`
    first_jobs: list[Job] = field(default_factory=list)  # of the verdict at the top of this page

    def want(self, jobs: Iterable[Job]) -> None:
        """Work on the page's verdict, and then on these jobs alone."""
        wanted = [*self.first_jobs, *jobs]
        end_if_overtaken()  # or it would call off the jobs of the page that is now shown
        self.runner.want(wanted)

    @property
    def limits(self) -> RiskLimits:
        """Those that we suggest for the audience, with the visitor's changes."""
        suggested = AUDIENCES[self.choices.audience].limits(self.graph)
        return risk_limits(**suggested | dict(self.choices.limits))

    def choose(self, **changes: Any) -> None:
        """Change some choices. Another graph gets its own settings, and work on the last stops."""
        before, self.choices = self.choices, self.choices.changed(**changes)
        if (key := self.choices.graph_key) != before.graph_key:
            self.tuned[before.graph_key] = before.by_graph
            self.choices = self.choices.changed(**self.tuned.pop(key, Choices().by_graph))
            for source in filter(None, [self.own, *self.public.values()]):
                source.runner.want([])

    def adopt(self, recipe: Recipe) -> None:
        """Make a setting the current one."""
        self.choose(
            percentile=None, budget=None, **{name: getattr(recipe, name) for name in OPTIONS}
        )

    def open_own(self, source: OpenGraph, is_same_file: bool) -> None:
        """Show a graph from the user's file. It keeps the settings only if they were made for it.

        After a reload, all that is left to go by is a checksum of its numbers of nodes and edges.
        """
        graph = source.runner.graph
        check = (undirected(graph).n_edges * 1009 + int((degrees(graph) > 0).sum())) % CHECKS
        is_known = self.choices.check in (None, check) and (is_same_file or not self.own)
        had = summaries_for(self.own.runner.graph) if self.own and is_same_file else ()
        is_reloaded = not self.own and self.choices.check == check
        if self.own:
            self.own.runner.want([])
        # A file that is read anew keeps what was spent on it, and so does one after a reload.
        ledger = self.ledgers.get(self.choices.check if is_same_file else check)
        self.ledgers[check] = ledger or Ledger(0 if self.own else self.choices.spent)
        source.approval = self.own.approval if self.own and is_same_file else {}
        self.own = source
        self.choose(graph=OWN_FILE, check=check)
        if not is_known:
            self.choose(**Choices().by_graph)
        self.note_spending()
        if not is_reloaded:  # whoever reads weights or directions wants samples that show them
            new = {"weights", "reciprocity"} & set(summaries_for(graph)) - set(had)
            self.choose(keep=(*self.choices.recipe.keep, *new))

    @property
    def awaits_file(self) -> bool:
        """Whether the choices are for a file that is not open."""
        return self.choices.graph == OWN_FILE and self.own is None

    @property
    def source(self) -> OpenGraph:
        """The graph that is shown."""
        name, n, seed = key = self.choices.graph_key
        if name == OWN_FILE and self.own:
            return self.own
        if key not in self.public:
            argument = f"{name}:{n}:{seed}" if name in FAMILIES else name
            opened = OpenGraph(TITLES[name], JobRunner(public_graph(name, n, seed)), (argument,))
            self.public = dict([*self.public.items(), (key, opened)][-_MAX_OPEN:])
        return self.public[key]

    @property
    def runner(self) -> JobRunner:
        """The results for the graph that is shown."""
        return self.source.runner

    @property
    def graph(self) -> Graph:
        """The original graph, or a sample in its place if the visitor opened a release."""
        return self.runner.graph

    @property
    def has_original(self) -> bool:
        """Whether a graph is open, and not just a release."""
        return self.runner.received is None

    @property
    def release(self) -> Release:
        """The release at the current setting, or the one that was opened."""
        return self.trial.release

    @property
    def looks(self) -> Array:
        """The colour and shape of each role of `release`."""
        return self.source.looks.by_role(self.recipe)

    @property
    def known_edges(self) -> Array:
        """The edges that this visitor knows to be real."""
        return self.graph.edges if self.has_original else self.trial.risk.certain_edges

    @property
    def known_as(self) -> str:
        """The word for `known_edges`."""
        return "real" if self.has_original else "certain"

    @property
    def ledger(self) -> Ledger:
        """What was spent on the graph that is shown."""
        chosen = self.choices
        key = chosen.check if chosen.graph == OWN_FILE else chosen.graph_key
        return self.ledgers.setdefault(key, Ledger())

    def note_spending(self) -> None:
        """Put what was spent on the user's own graph into the link."""
        if self.choices.graph == OWN_FILE:
            self.choose(spent=self.ledger.total)

    def record_download(self, content: Callable[[], bytes]) -> Callable[[], bytes]:
        """Return a download of the current release that the ledger hears of."""
        ledger, is_ordinary = self.ledger, not self.release.budget

        def noted() -> bytes:
            ledger.is_voided |= is_ordinary
            return content()

        return noted

    def use_draw(self, release: Release | None) -> None:
        """Show one of the ledger's releases, or none."""
        self.ledger.in_use = release
        self.note_spending()

    def fits(self, drawn: Release) -> bool:
        """Tell whether a private release goes with the graph as it is now read."""
        graph = self.graph
        is_plain = not graph.directed and graph.weights is None
        is_allowed = node_list(self.source.report, self.source.nodes_declared_public)
        return bool(is_plain and is_allowed) and drawn.labels == graph.labels

    @property
    def awaits_draw(self) -> bool:
        """Whether a private release is wanted, and none is in use."""
        return bool(self.choices.budget) and self.recipe.given is None

    @property
    def recipe(self) -> Recipe:
        """The setting in the sidebar, with the private release or the opened one."""
        drawn = self.ledger.in_use if self.choices.budget else None
        if self.has_original and drawn and self.fits(drawn):
            return replace(self.setting, given=drawn, groups="")
        return self.setting

    @property
    def setting(self) -> Recipe:
        """The recipe, if no private release were wanted."""
        recipe, percentile = self.choices.recipe, self.choices.percentile
        if received := self.runner.received:
            return Recipe(
                received.kind, int(received.epsilon), selector=recipe.selector, given=received
            )
        epsilon = recipe.epsilon if percentile is None else epsilon_at(self.graph, percentile)
        groups = recipe.groups if recipe.groups in groupings(self.graph) else ""
        usable = [c for c in recipe.attributes if isinstance(offered(self.graph).get(c), Values)]
        keep = tuple(name for name in recipe.keep if name in summaries_for(self.graph))
        return replace(recipe, epsilon=epsilon, groups=groups, keep=keep, attributes=tuple(usable))

    @property
    def trial(self) -> Trial:
        """The setting in the sidebar, on the graph that is shown."""
        return self.runner.trial(self.recipe)

    def sample(self, index: int = 0) -> Graph:
        """Return a synthetic graph at the current setting."""
        return self.runner.sample(self.recipe, self.choices.seed, index)

    def jobs(
        self, methods: Sequence[str], epsilons: Iterable[int | None], measure: Measure = scored
    ) -> list[Job]:
        """Return the job of the current setting, then those of other tolerances and methods."""
        current = self.recipe
        others = [varied(current, method, epsilon) for epsilon in epsilons for method in methods]
        return [self.job(recipe, measure) for recipe in dict.fromkeys([current, *others])]

    def job(self, recipe: Recipe, measure: Measure = scored) -> Job:
        """Return the job that measures a setting, with the chosen seed and number of samples."""
        return Job(measure, recipe, self.choices.seed, self.choices.samples)


@lru_cache(8)
def public_graph(name: str, n: int, seed: int) -> Graph:
    """Return a data set or a random graph. All visitors share these."""
    return random_graph(name, n, seed) if name in FAMILIES else load_dataset(name)
