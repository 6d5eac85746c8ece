"""All that one visitor has loaded and chosen. It lives in their session and in no shared cache.

Two things are stored: the `choices`, and the graphs that are open, each with its trail. The recipe,
the decision and the verdict are worked out from those whenever they are asked for, so none of them
can go stale.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from eprealize.compiled import Array
from eprealize.decision.building import drafted
from eprealize.decision.draws import node_list
from eprealize.decision.judging import verdict_on
from eprealize.decision.ledger import Draw, History, Ledger
from eprealize.decision.model import Decision
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph
from eprealize.hosting.runs import end_if_overtaken
from eprealize.privacy.limits import RiskLimits, crowd_for, limits_for
from eprealize.release.model import Release, counts_of, exactness_of
from eprealize.trial.assessment import Verdict, verdict_jobs
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.methods import varied
from eprealize.trial.model import Measure, Trial, scored
from eprealize.trial.recipe import OPTIONS, Recipe
from pages.state.graphs import TITLES, OpenGraph, households_on, public_graph, setting_on
from pages.state.run import OutgoingFile, Request, Run
from pages.state.trails import Trail, Trails
from pages.state.view import OWN_FILE, View

NO_FILE = (
    "**Your file is not open, so there are no figures.** It is never stored: a reload forgets it. "
    "Load it again, with your private record if you have one, or pick another graph in the sidebar."
)
_MAX_OPEN = 3
_BEFORE_VERDICT = 2  # jobs, for a page's own first figures


class Session:
    """One tab of one visitor.

    Attributes:
        choices: What the controls show. Change it through `choose`.
        notices: Shown on the next page that opens, until the visitor does something.
        own: The visitor's file, if they have opened one.
        withdrawn: The names that they asked to leave out. A file that has one leaves it out again.
        run: What the present run of a page has gathered.
        request: A click on a download that is yet to be served.
        outbox: Files that are on their way to the browser.
    """

    def __init__(self, choices: View, notices: Iterable[str] = ()) -> None:
        left = (*choices.left, choices.graph) if "earlier" in choices.omits else choices.left
        self.trails = Trails(choices.draws, choices.spent, left)
        self.choices = replace(choices, draws="", spent=0.0, left=())
        self.notices = list(notices)
        self.own: OpenGraph | None = None
        self.public: dict[tuple[str, int, int], OpenGraph] = {}
        self.withdrawn: tuple[str, ...] = ()
        self.run = Run()
        self.request: Request | None = None
        self.outbox: list[OutgoingFile] = []
        self._put_by: dict[tuple[str, int, int], dict[str, Any]] = {}  # for the graphs not shown

    # Changing the choices

    def choose(self, **changes: Any) -> None:
        """Change some choices. Another graph gets its own settings, and work on the last stops."""
        before, after = self.choices, self.choices.changed(**changes)
        if after.graph_key != before.graph_key:
            self._put_by[before.graph_key] = before.unapproved().by_graph
            after = after.changed(**self._put_by.pop(after.graph_key, View().by_graph))
            for source in filter(None, [self.own, *self.public.values()]):
                source.runner.want([])
        self.choices = after

    def adopt(self, recipe: Recipe, reason: str = "") -> None:
        """Make a setting the current one, with the adviser's reason if it found the setting."""
        options = {name: getattr(recipe, name) for name in OPTIONS}
        if not recipe.has_crowds:  # these wishes outlast a setting that cannot have them
            del options["crowd"], options["blur"], options["households"]
        self.choose(percentile=None, budget=None, given=None, **options)
        self.approve(rationale=reason)

    def approve(self, **changes: Any) -> None:
        """Change what is said for the record."""
        self.choose(approval=replace(self.choices.approval, **changes))

    def unapprove(self) -> None:
        """Drop an approval whose release or risk has changed, though no choice has."""
        self.choices = self.choices.unapproved()

    # The graph that is shown

    @property
    def awaits_file(self) -> bool:
        """Whether the choices are for a file that is not open."""
        return self.choices.graph == OWN_FILE and self.own is None

    @property
    def source(self) -> OpenGraph:
        """The graph that is shown. A public one is opened when first asked for."""
        name, n, seed = key = self.choices.graph_key
        if name == OWN_FILE and self.own:
            return self.own
        if key not in self.public:
            graph = public_graph(name, n, seed)
            opened = OpenGraph(TITLES[name], JobRunner(graph), trail=self.trails.of(graph, name))
            self.public = dict([*self.public.items(), (key, opened)][-_MAX_OPEN:])
        return self.public[key]

    @property
    def runner(self) -> JobRunner:
        """The results for the graph that is shown."""
        return self.source.runner

    @property
    def graph(self) -> Graph:
        """The original graph. For a release that was opened it is a stand-in, never to be shown."""
        return self.runner.graph

    @property
    def drawn_graph(self) -> Graph:
        """The original, or else the first sample, which a page must then call synthetic."""
        return self.graph if self.has_original else self.sample()

    @property
    def has_original(self) -> bool:
        """Whether a graph is open, and not just a release."""
        return not self.is_recipient

    @property
    def is_recipient(self) -> bool:
        """Whether a release that someone sent is shown."""
        return self.choices.graph == OWN_FILE and bool(self.own and self.own.runner.received)

    @property
    def is_guarded(self) -> bool:
        """Whether the user's own graph is shown, of which nothing leaves unchecked."""
        return self.choices.graph == OWN_FILE and self.own is not None and self.has_original

    @property
    def knows_degrees(self) -> bool:
        """Whether those of `graph` are real. A sample that stands in has made up some."""
        if received := self.runner.received:
            return counts_of(received).has_degrees and exactness_of(received).proves_edges
        return True

    # What has left it

    @property
    def trail(self) -> Trail:
        """What has left the network that is shown."""
        return self.source.trail

    @property
    def history(self) -> History:
        """The same, as a decision on this graph takes it."""
        return self.trail.history_on(self.graph)

    @property
    def ledger(self) -> Ledger:
        """What was spent on that network, and which files have left."""
        return self.trail.ledger

    def note(self, more: Ledger) -> None:
        """Add to the ledger. What it has already counts once."""
        self.trail.note(self.graph, self.ledger.merged(more))

    def use_draw(self, release: Release | None, is_new: bool = False) -> None:
        """Show a private release, or none. One that is not new counts only if it is unknown."""
        trail, ledger = self.trail, self.ledger
        if release:
            self.note(ledger.after_drawing(release) if is_new else ledger.after_opening(release))
            same = (known for known in trail.draws if Draw.of(known) == Draw.of(release))
            if (release := next(same, release)) not in trail.draws:
                trail.draws.append(release)
        trail.in_use = release
        self.unapprove()

    def fits(self, drawn: Release) -> bool:
        """Tell whether a private release goes with the graph as it is now read."""
        graph = self.graph
        is_plain = not graph.directed and graph.weights is None
        is_allowed = node_list(source_of(graph), self.choices.approval.nodes_declared_public)
        return bool(is_plain and is_allowed) and drawn.labels == graph.labels

    # What the choices give on it

    @property
    def setting(self) -> Recipe:
        """The recipe, if no private release were wanted. A release that was opened fixes it."""
        if received := self.runner.received:
            selector = self.choices.recipe.selector
            return Recipe(received.kind, int(received.epsilon), selector=selector, given=received)
        return setting_on(self.graph, self.choices, self.history.releases)

    @property
    def recipe(self) -> Recipe:
        """The setting in the sidebar, or else the private release that is in use."""
        setting, drawn = self.setting, self.trail.in_use
        if self.choices.budget and drawn and self.fits(drawn):
            return Recipe(selector=setting.selector, given=drawn, earlier=setting.earlier)
        return setting

    @property
    def awaits_draw(self) -> bool:
        """Whether a private release is wanted, and none is in use."""
        return bool(self.choices.budget) and self.recipe.given is None

    @property
    def crowd(self) -> int:
        """The size of crowds, if the setting has any: the visitor's, or what the limits ask for."""
        return self.choices.recipe.crowd or crowd_for(self.choices.audience, self.choices.limits)

    def with_wishes(self, recipe: Recipe) -> Recipe:
        """Return a setting with the size, blur and households that its crowds would have."""
        homes, blur = households_on(self.graph, self.choices), self.choices.recipe.blur
        return replace(recipe, crowd=self.crowd, blur=blur, households=homes)

    @property
    def limits(self) -> RiskLimits:
        """Those that we suggest for the audience, with the visitor's changes."""
        return limits_for(self.graph, self.choices.audience, self.choices.limits)

    @property
    def has_set_limits(self) -> bool:
        """Whether the visitor has had a say in them. Until then, they are only our suggestion."""
        view = self.choices
        return bool(view.limits or view.approval.rationale) or view.audience != View.audience

    @property
    def decision(self) -> Decision:
        """All that is chosen for the graph that is shown. It is checked when a file is to leave."""
        return self.decision_for(self.recipe)

    def decision_for(self, recipe: Recipe) -> Decision:
        """Return the decision, if this were the setting."""
        view, trail = self.choices, self.trail
        approval = replace(
            view.approval, had_earlier=trail.had_earlier, lacks_record=trail.lacks_record
        )
        choices = replace(
            view,
            recipe=recipe,
            count=view.count or view.samples,
            keep_labels=view.keep_labels and not recipe.deals_values,  # its box is then locked
            approval=approval,
        )
        return drafted(self.graph, choices, self.history, audience_sets_crowd=True)

    @property
    def trial(self) -> Trial:
        """The setting in the sidebar, on the graph that is shown."""
        return self.runner.trial(self.recipe)

    @property
    def release(self) -> Release:
        """The release at the current setting, or the one that was opened."""
        return self.trial.release

    @property
    def looks(self) -> Array:
        """The colour and shape of each role of `release`."""
        return self.source.looks.by_role(self.recipe, self.release.blocks)

    def sample(self, index: int = 0) -> Graph:
        """Return a synthetic graph at the current setting."""
        return self.runner.sample(self.recipe, self.choices.seed, index)

    @property
    def verdict(self) -> Verdict | None:
        """The verdict on the current setting, once it is measured."""
        jobs = self.verdict_jobs
        return (
            verdict_on(self.runner, self.decision) if jobs and self.runner.has_done(jobs) else None
        )

    # Work in the background

    @property
    def verdict_jobs(self) -> list[Job]:
        """What the verdict on the current setting needs, if there can be one."""
        if not self.has_original or self.awaits_draw:
            return []
        return verdict_jobs(self.graph, self.recipe, self.choices.seed)

    def job(self, recipe: Recipe, measure: Measure = scored) -> Job:
        """Return the job that measures a setting, with the chosen seed and number of samples."""
        return Job(measure, recipe, self.choices.seed, self.choices.samples)

    def jobs(
        self, methods: Sequence[str], epsilons: Iterable[int | None], measure: Measure = scored
    ) -> list[Job]:
        """Return the job of the current setting, then those of other tolerances and methods."""
        current = self.recipe
        base = self.with_wishes(current)
        others = [varied(base, method, epsilon) for epsilon in epsilons for method in methods]
        return [self.job(recipe, measure) for recipe in dict.fromkeys([current, *others])]

    def want(self, jobs: Iterable[Job]) -> None:
        """Add jobs to those of this page. A tick has asked for them all before."""
        end_if_overtaken()  # or it would call off the jobs of the page that is now shown
        self.run.jobs += jobs
        if not self.run.is_tick:
            self.start_work()

    def start_work(self) -> None:
        """Work on the page's jobs and on the verdict, which a user's downloads wait for."""
        jobs = self.run.jobs
        first = _BEFORE_VERDICT if self.is_guarded else len(jobs)
        self.runner.want([*jobs[:first], *self.verdict_jobs, *jobs[first:]])
