"""All that one visitor has loaded and chosen. It lives in their session and in no shared cache."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from eprealize.advice.advising import Advising
from eprealize.compiled import Array
from eprealize.datasets.bundled import DATASETS, load_dataset
from eprealize.datasets.families import FAMILIES, random_graph
from eprealize.decision.ledger import Draw, History, Ledger
from eprealize.decision.model import Approval, Decision, Description
from eprealize.formats.report import ImportReport
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph
from eprealize.hosting.runs import end_if_overtaken
from eprealize.partition.crowding import CROWD
from eprealize.partition.finding import epsilon_at
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.limits import ADJUSTABLE, RiskLimits, limits_for
from eprealize.release.kept import summaries_for
from eprealize.release.kept.attributes import Values, offered
from eprealize.release.model import Release, counts_of
from eprealize.trial.assessment import Verdict, verdict_jobs, verdict_of
from eprealize.trial.groups import groupings
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.methods import varied
from eprealize.trial.model import Measure, Trial, chosen_seed, scored
from eprealize.trial.recipe import OPTIONS, Recipe
from eprealize.views.guarantee import node_list
from eprealize.views.looks import Looks
from pages.state.choices import OWN_FILE, Choices
from pages.state.histories import Histories, Spending, linked_ledgers, mark_of
from pages.state.links import content_of, is_graph_of, omitted
from pages.state.run import OutgoingFile, Request, Run

TITLES = {name: dataset.title for name, dataset in DATASETS.items()} | FAMILIES
NO_FILE = (
    "**Your file is not open, so there are no figures.** It is never stored: a reload forgets it. "
    "Load it again, with your private record if you have one, or pick another graph in the sidebar."
)
_MAX_OPEN = 3
_BEFORE_VERDICT = 2  # jobs, for a page's own first figures
Standing = tuple[Recipe, tuple[tuple[str, float], ...]]


@dataclass
class OpenGraph:
    """An open graph or release. For a file, `title` is the user's text.

    The adviser's reasons, and the decision to go beyond the limits, each hold for one `Standing`.
    """

    title: str
    runner: JobRunner
    report: ImportReport | None = None
    data_sheet: str = ""  # that came with a release
    advising: Advising | None = None
    approval: Approval = field(default_factory=Approval)
    rationales: dict[Standing, str] = field(default_factory=dict)
    beyond_limits: Standing | None = None
    description: Description = field(default_factory=Description)
    had_earlier: bool = False
    earlier: History = field(default_factory=History)
    sent: list[Earlier] = field(default_factory=list)  # downloaded here, or its record's own

    @cached_property
    def looks(self) -> Looks:
        """The colours and shapes of its roles."""
        return Looks(self.runner)

    def approve(self, **changes: Any) -> None:
        """Change what is said for the record."""
        self.approval = replace(self.approval, **changes)


@dataclass
class Session:
    """`notices` are shown on the next page that opens, until the visitor does something."""

    choices: Choices
    notices: list[str]
    own: OpenGraph | None = None
    public: dict[Any, OpenGraph] = field(default_factory=dict)
    tuned: dict[Any, dict[str, Any]] = field(default_factory=dict)  # of the graphs not shown
    histories: Histories = field(default_factory=Histories)  # they outlive an `OpenGraph`
    run: Run = field(default_factory=Run)
    request: Request | None = None
    outbox: list[OutgoingFile] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.histories.linked = linked_ledgers(self.choices.draws) or {}
        if self.choices.spent:
            self.histories.linked[""] = Ledger(self.choices.spent)

    def want(self, jobs: Iterable[Job]) -> None:
        """Add jobs to those of this page. A tick has asked for them all before."""
        end_if_overtaken()  # or it would call off the jobs of the page that is now shown
        self.run.jobs += jobs
        if not self.run.is_tick:
            self.start_work()

    def start_work(self) -> None:
        """Work on the page's jobs and on the verdict, which a user's downloads wait for."""
        jobs, first = self.run.jobs, _BEFORE_VERDICT if self.is_guarded else len(self.run.jobs)
        self.runner.want([*jobs[:first], *self.verdict_jobs, *jobs[first:]])

    @property
    def limits(self) -> RiskLimits:
        """Those that we suggest for the audience, with the visitor's changes."""
        return limits_for(self.graph, self.choices.audience, dict(self.choices.limits))

    @property
    def verdict_jobs(self) -> list[Job]:
        """What the verdict on the current setting needs, if there can be one."""
        if not self.has_original or self.awaits_draw:
            return []
        return verdict_jobs(self.graph, self.recipe, self.choices.seed)

    @property
    def verdict(self) -> Verdict | None:
        """The verdict on the current setting, once it is measured."""
        if not (jobs := self.verdict_jobs) or not self.runner.has_done(jobs):
            return None
        return self.verdict_on(self.recipe)

    def verdict_on(self, recipe: Recipe) -> Verdict:
        """Return the verdict on a setting, under the current limits."""
        chosen = self.choices
        return verdict_of(self.runner, recipe, chosen.seed, self.limits, chosen.audience)

    @property
    def standing(self) -> Standing:
        """The current setting under the current limits."""
        return self.recipe, tuple(self.limits.items())

    @property
    def is_guarded(self) -> bool:
        """Whether the user's own graph is shown, of which nothing leaves unchecked."""
        return self.choices.graph == OWN_FILE and self.own is not None and self.has_original

    @property
    def decision(self) -> Decision:
        """All that is chosen for the graph that is shown."""
        chosen, source, recipe = self.choices, self.source, self.recipe
        approval = replace(
            source.approval,
            rationale=source.rationales.get(self.standing, ""),
            beyond_limits=source.beyond_limits == self.standing,
        )
        return replace(
            Decision.on(self.graph, recipe),
            audience=chosen.audience,
            limits=self.limits,
            limits_bind=not recipe.budget,
            count=chosen.shared or chosen.samples,
            seed=chosen.seed,
            formats=chosen.formats,
            keep_labels=chosen.keep_labels and not self.release.attributes,
            approval=approval,
            description=source.description,
            ledger=self.ledger,
        )

    def restore(self, decision: Decision) -> None:
        """Make a decision on the graph that is shown the current one."""
        approval, source = decision.approval, self.source
        recipe, earlier = replace(decision.recipe, earlier=()), decision.recipe.earlier
        source.had_earlier, source.earlier = bool(earlier), History(earlier)
        suggested = limits_for(self.graph, decision.audience, {})
        own = [(name, decision.limits.get(name)) for name in ADJUSTABLE]
        self.choices = replace(
            self.choices,
            recipe=replace(recipe, given=None) if recipe.budget else recipe,
            percentile=None,
            budget=recipe.budget,
            audience=decision.audience,
            limits=tuple((name, most) for name, most in own if most != suggested.get(name)),
            shared=None if decision.count == self.choices.samples else decision.count,
            seed=decision.seed,
            formats=decision.formats,
            keep_labels=decision.keep_labels,
            content="",
            omits=(),
        )
        self.note(self.ledger.merged(decision.ledger))
        source.approval, source.description = approval, decision.description
        if recipe.budget:
            self.use_draw(recipe.given)
        source.rationales[self.standing] = approval.rationale
        source.beyond_limits = self.standing if approval.beyond_limits else None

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
            percentile=None,
            budget=None,
            given=None,
            **{name: getattr(recipe, name) for name in OPTIONS},
        )

    def open_own(self, source: OpenGraph, is_same_file: bool) -> None:
        """Show a user's file. It keeps the settings only if they were made for it."""
        graph, before, chosen = source.runner.graph, self.own, self.choices
        is_linked = not before and (chosen.content or chosen.check is not None)
        is_known = is_same_file if before else not is_linked or is_graph_of(chosen, graph)
        had = summaries_for(before.runner.graph) if before and is_same_file else ()
        if before:
            before.runner.want([])
            source.approval = before.approval if is_same_file else Approval()
            source.description = before.description if is_same_file else Description()
        self.own = source
        self.choose(graph=OWN_FILE, check=None)
        self.choose(given=None)
        if not is_known:
            self.choose(**Choices().by_graph, content="", omits=())
        if source.runner.received and self.choices.seed == Choices().seed:
            self.choose(seed=chosen_seed(None))  # or the samples would be those that were sent
        if is_linked and not is_known:
            self.notices.append("The link was made for another graph, so its setting is not used.")
        if not (is_linked and is_known):  # whoever reads weights or directions wants them kept
            new = {"weights", "reciprocity", "times"} & set(summaries_for(graph)) - set(had)
            self.choose(keep=(*self.choices.recipe.keep, *new))

    @property
    def omitted(self) -> list[str]:
        """What is set that a link cannot carry, by its name in `OMISSIONS`."""
        # A public graph may still have to be downloaded.
        is_open = (
            self.own if self.choices.graph == OWN_FILE else self.choices.graph_key in self.public
        )
        if not is_open or not self.has_original:
            return []
        return omitted(self.graph, self.recipe, self.choices)

    @property
    def lacking(self) -> list[str]:
        """What the link that was opened left out, and has not been set again."""
        return [name for name in self.choices.omits if name not in self.omitted]

    @property
    def is_read_otherwise(self) -> bool:
        """Whether the file has the link's ties, but other directions, weights or attributes."""
        linked = self.choices.content
        return bool(linked and self.own and linked != content_of(self.own.runner.graph))

    def link(self) -> dict[str, str]:
        """Return the URL parameters that bring this view back, as far as a link can."""
        chosen, draws = self.choices, self.histories.as_text()
        spent = self.histories.linked.get("", Ledger()).earlier
        omits = tuple(dict.fromkeys([*chosen.omits, *self.omitted]))
        content = chosen.content or (content_of(self.own.runner.graph) if self.own else "")
        # A checksum tells of the edges, and would confirm a guess at who was left out.
        if chosen.graph != OWN_FILE or chosen.budget or draws or spent or "without" in omits:
            chosen, content = replace(chosen, check=None), ""
        return replace(chosen, content=content, draws=draws, spent=spent, omits=omits).to_query()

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
            opened = OpenGraph(TITLES[name], JobRunner(public_graph(name, n, seed)))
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
    def knows_degrees(self) -> bool:
        """Whether those of `graph` are real. A sample that stands in has made up some."""
        received = self.runner.received
        return not received or (counts_of(received).has_degrees and not received.budget)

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
    def history(self) -> Spending:
        """What was drawn from the graph that is shown, and what has left it."""
        return self.histories.of(self.graph)

    @property
    def ledger(self) -> Ledger:
        """What was spent on the graph that is shown, and by its earlier releases."""
        return self.history.ledger.merged(self.source.earlier.ledger)

    def set_earlier(self, earlier: History) -> None:
        """Replace the earlier releases of the graph that is shown."""
        self.source.earlier = earlier
        if self.choices.recipe.roles_from > len(earlier.releases):
            self.choose(roles_from=0)

    def note(self, ledger: Ledger) -> None:
        """Replace the ledger."""
        history = self.history
        if ledger.total != history.ledger.total:
            history.mark = mark_of(self.graph)
        history.ledger = ledger

    def use_draw(self, release: Release | None, is_new: bool = False) -> None:
        """Show a private release, or none. One that is not new counts only if it is unknown."""
        history = self.history
        if release:
            self.note((self.ledger.after_drawing if is_new else self.ledger.after_opening)(release))
            same = (known for known in history.releases if Draw.of(known) == Draw.of(release))
            if (release := next(same, release)) not in history.releases:
                history.releases.append(release)
        history.in_use = release

    def fits(self, drawn: Release) -> bool:
        """Tell whether a private release goes with the graph as it is now read."""
        graph = self.graph
        is_plain = not graph.directed and graph.weights is None
        is_allowed = node_list(source_of(graph), self.source.approval.nodes_declared_public)
        return bool(is_plain and is_allowed) and drawn.labels == graph.labels

    @property
    def awaits_draw(self) -> bool:
        """Whether a private release is wanted, and none is in use."""
        return bool(self.choices.budget) and self.recipe.given is None

    @property
    def recipe(self) -> Recipe:
        """The setting in the sidebar, with the private release or the opened one."""
        drawn = self.history.in_use if self.choices.budget else None
        if self.has_original and drawn and self.fits(drawn):
            return replace(self.setting, given=drawn, groups="", roles_from=0)
        return self.setting

    @property
    def setting(self) -> Recipe:
        """The recipe, if no private release were wanted."""
        percentile, earlier = self.choices.percentile, self.source.earlier.releases
        recipe = replace(self.choices.recipe, earlier=earlier)
        if recipe.roles_from > len(earlier):  # as after a reload
            recipe = replace(recipe, roles_from=0)
        if received := self.runner.received:
            return Recipe(
                received.kind, int(received.epsilon), selector=recipe.selector, given=received
            )
        if recipe.given:
            return recipe
        epsilon = recipe.epsilon if percentile is None else epsilon_at(self.graph, percentile)
        groups = recipe.groups if recipe.groups in groupings(self.graph) else ""
        usable = [c for c in recipe.attributes if isinstance(offered(self.graph).get(c), Values)]
        keep = tuple(name for name in recipe.keep if name in summaries_for(self.graph))
        recipe = recipe.with_crowd(self.crowd)
        return replace(recipe, epsilon=epsilon, groups=groups, keep=keep, attributes=tuple(usable))

    @property
    def crowd(self) -> int:
        """The size of crowds, if the setting has any: the visitor's, or what the limits ask for."""
        return self.choices.recipe.crowd or int(self.limits.get("min_crowd") or CROWD)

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
        base = current if current.budget else replace(current, crowd=self.crowd)
        others = [varied(base, method, epsilon) for epsilon in epsilons for method in methods]
        return [self.job(recipe, measure) for recipe in dict.fromkeys([current, *others])]

    def job(self, recipe: Recipe, measure: Measure = scored) -> Job:
        """Return the job that measures a setting, with the chosen seed and number of samples."""
        return Job(measure, recipe, self.choices.seed, self.choices.samples)


@lru_cache(8)
def public_graph(name: str, n: int, seed: int) -> Graph:
    """Return a data set or a random graph. All visitors share these."""
    return random_graph(name, n, seed) if name in FAMILIES else load_dataset(name)
