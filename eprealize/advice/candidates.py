"""Settings that the adviser looks at, and the ever dearer ways to learn more about one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean, stdev
from typing import TypeVar

from eprealize.advice.spec import SearchSpec
from eprealize.graph.model import Graph, has_log
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.audit import Findings
from eprealize.privacy.limits import RiskFigures, RiskLimits, broken, excess
from eprealize.privacy.overlap import edge_overlap, shared
from eprealize.privacy.values import proved_edges, value_guesses
from eprealize.progress import steps
from eprealize.release.blurring import unblurred
from eprealize.release.model import counted_graph
from eprealize.trial.assessment import (
    MOST_SAMPLES,
    assessed_count,
    attacked_figures,
    least_figures,
)
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.model import Trial
from eprealize.trial.parallel import Scheduler, in_parallel
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import (
    is_useful,
    mean_errors,
    mean_score,
    missed_topics,
    time_errors,
    topic_errors,
    utility_and_overlap,
)

Task = TypeVar("Task")
Result = TypeVar("Result")

_TRIED_EDGES, _FRESH_EDGES = 3_000, 20_000  # the larger a graph, the less its samples vary


@dataclass(eq=False)
class Candidate:
    """A setting that the adviser has looked at, with all that it knows of it so far.

    Attributes:
        limits: Those that apply to it.
        n_proved: The edges that its counts or a full cell of a mixing table prove.
        n_exposed: The nodes whose value follows nearly surely, as far as no vote is needed.
        sampled: The means over its samples, as a verdict has them. Empty until it is sampled.
        guessed: The share of the edges that an outsider was seen to find.
        fresh: The overlaps of further samples, if confirming it took any.
        findings: What the attackers found, if all have had their turn.
        is_assessed: `sampled` rests on the very samples of its verdict, so that the two agree.
        is_confirmed: Its figures have all been measured. Until then they are lower bounds.
    """

    trial: Trial
    limits: RiskLimits
    n_proved: int
    n_exposed: int
    sampled: Mapping[str, float] = field(default_factory=dict)
    guessed: float = 0.0
    fresh: Sequence[float] = ()
    findings: Findings | None = None
    is_assessed: bool = False
    is_confirmed: bool = False

    @property
    def overlap(self) -> float:
        """The mean edge overlap: of the fresh samples, if there are any."""
        return fmean(self.fresh) if self.fresh else self.sampled.get("overlap", 0.0)

    @property
    def figures(self) -> RiskFigures:
        """Its risk. A limit on overlap must hold for other samples too, and so gets a margin."""
        release, joint, overlap = (
            self.trial.release,
            self.trial.joint,
            self.sampled.get("overlap", 0),
        )
        if self.fresh:
            overlap = max(overlap, fmean(self.fresh) + 2 * stdev(self.fresh))
        if self.findings:
            return attacked_figures(release, joint, self.findings, overlap)
        figures = least_figures(release, joint, self.guessed, overlap)
        figures = figures._replace(certain_edges=self.n_proved, exposed_nodes=self.n_exposed)
        return figures._replace(gain=math.nan) if self.is_confirmed else figures

    @property
    def missed(self) -> list[str]:
        """The topics that were asked for, and get a no."""
        return missed_topics(self.sampled, self.trial.release)

    @property
    def recipe(self) -> Recipe:
        """Its setting."""
        return self.trial.recipe

    @property
    def broken(self) -> list[str]:
        """The limits that it is known to fail."""
        return broken(self.limits, self.figures)

    @property
    def excess(self) -> float:
        """By how much it fails them."""
        return excess(self.limits, self.figures, self.trial.graph.n_edges)

    @property
    def score(self) -> float:
        """The mean of utility and behaviour, or the utility if that alone was measured."""
        return mean_score(self.sampled) if self.sampled else 0.0

    @property
    def is_useful(self) -> bool:
        """Whether its samples score high enough to be worth having."""
        return is_useful(self.sampled)


class Examiner:
    """Measures settings for one question. `candidates` has all that it has looked at so far."""

    def __init__(self, runner: JobRunner, spec: SearchSpec, scheduler: Scheduler = None) -> None:
        self.runner, self.graph, self.spec, self._scheduler = runner, runner.graph, spec, scheduler
        self.candidates: dict[Recipe, Candidate] = {}

    def each(
        self, work: Callable[[Graph, Task], Result], tasks: Sequence[Task], name: str
    ) -> list[Result]:
        """Do some tasks side by side, and return the results in the order of the tasks."""
        done = dict(steps(in_parallel(self.graph, work, tasks, self._scheduler), len(tasks), name))
        return [done[task] for task in tasks]

    def candidate(self, recipe: Recipe) -> Candidate:
        """Return the candidate for a setting. A new one has only what its counts tell."""
        if recipe not in self.candidates:
            trial = self.runner.trial(recipe)
            limits = self.spec.binding(self.graph, trial.release, trial.joint)
            is_certain = shared(self.graph.edges, trial.risk.certain_edges)
            n_proved = int((is_certain | proved_edges(self.graph, trial.release)).sum())
            self.candidates[recipe] = Candidate(trial, limits, n_proved, _surely_exposed(trial))
        return self.candidates[recipe]

    def sample(self, recipes: Sequence[Recipe]) -> None:
        """Glance at some new settings: a sample or two, and the quickest attack."""
        recipes = [recipe for recipe in recipes if recipe not in self.candidates]
        work = partial(_glance, spec=self.spec, runner=None if self._scheduler else self.runner)
        found = self.each(work, recipes, "Trying the most promising settings")
        for recipe, (sampled, guessed) in zip(recipes, found, strict=True):
            candidate = self.candidate(recipe)
            candidate.sampled, candidate.guessed = sampled, guessed

    def assess(self, candidate: Candidate) -> None:
        """Measure a candidate on the samples of its verdict."""
        recipe, spec = candidate.recipe, self.spec
        self.runner.hold(candidate.trial)
        sampled = _means(self.runner, recipe, spec, assessed_count(self.graph), None)
        if spec.aim.scores_behaviour and has_log(self.graph):
            sampled |= mean_errors(self.runner.finished(Job(time_errors, recipe, spec.seed, 1)))
        candidate.sampled, candidate.is_assessed = sampled, True

    def confirm(self, candidate: Candidate) -> None:
        """Run the attacks that the limits need, and check the overlap on fresh samples."""
        trial, is_thorough = candidate.trial, self.spec.aim.attacks_in_full
        if "max_overlap" in candidate.limits or not is_thorough:
            candidate.fresh = self._fresh_overlaps(trial)
        if is_thorough:
            candidate.findings, candidate.guessed = trial.findings, trial.findings.best_guess
        elif "max_guess" in candidate.limits:  # no attribute is kept, so no other attack is needed
            candidate.guessed = trial.scored_guess
        candidate.is_confirmed = True

    def _fresh_overlaps(self, trial: Trial) -> list[float]:
        pairs = min(max(_FRESH_EDGES // (self.graph.n_edges + 1), 1), MOST_SAMPLES)
        count = 2 + 2 * pairs
        samples = steps(trial.samples(count, self.spec.seed + 1), count, "Checking fresh samples")
        return [edge_overlap(self.graph, synthetic) for synthetic in samples]


def _surely_exposed(trial: Trial) -> int:
    if not trial.release.attributes:
        return 0
    original = counted_graph(trial.graph, trial.release)
    guesses = value_guesses(original, unblurred(trial.release, trial.graph), ())
    return len({node for guess in guesses for node in guess.exposed.tolist()})


def _glance(
    graph: Graph, recipe: Recipe, spec: SearchSpec, runner: JobRunner | None
) -> tuple[dict[str, float], float]:
    """Return the means of a few samples, and what the odds of the counts find of the edges."""
    runner = runner or JobRunner(graph)  # a worker of a cluster has none
    guessed = float(odds_attack(graph, runner.trial(recipe).release).precision(graph.n_edges))
    count = min(1 + _TRIED_EDGES // (graph.n_edges + 1), assessed_count(graph))
    return _means(runner, recipe, spec, count, threads=1), guessed


def _means(
    runner: JobRunner, recipe: Recipe, spec: SearchSpec, count: int, threads: int | None
) -> dict[str, float]:
    measure = topic_errors if spec.aim.scores_behaviour else utility_and_overlap
    return mean_errors(runner.finished(Job(measure, recipe, spec.seed, count), threads))
