"""Settings that the adviser has sampled, and the ever dearer ways to learn more about one."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import fmean, stdev
from typing import TypeVar

from eprealize.advice.spec import SearchSpec
from eprealize.graph.model import Graph, has_log
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.limits import RiskFigures, RiskLimits, broken, excess
from eprealize.privacy.overlap import edge_overlap
from eprealize.progress import steps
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
    time_errors,
    topic_errors,
    utility_and_overlap,
)

Task = TypeVar("Task")
Result = TypeVar("Result")

_TRIED_EDGES, _FRESH_EDGES = 3_000, 20_000  # the larger a graph, the less its samples vary


@dataclass(eq=False)
class Candidate:
    """A setting that has been sampled.

    Attributes:
        limits: Those that apply to it.
        sampled: The means over its samples, as a verdict has them.
        guessed: The share of the edges that an outsider was seen to find.
        figures: Its risk. Until it `is_confirmed`, the attacks may yet raise them.
        overlap: The mean edge overlap; of fresh samples, if confirming it took any.
        is_assessed: `sampled` rests on the very samples of its verdict, so that the two agree.
    """

    trial: Trial
    limits: RiskLimits
    sampled: Mapping[str, float]
    guessed: float
    figures: RiskFigures
    overlap: float
    is_assessed: bool = False
    is_confirmed: bool = False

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
        return mean_score(self.sampled)

    @property
    def is_useful(self) -> bool:
        """Whether its samples are worth having."""
        return is_useful(self.sampled)


class Examiner:
    """Measures settings for one question. `candidates` has all that it has sampled so far."""

    def __init__(self, runner: JobRunner, spec: SearchSpec, scheduler: Scheduler = None) -> None:
        self.runner, self.graph, self.spec, self._scheduler = runner, runner.graph, spec, scheduler
        self.candidates: dict[Recipe, Candidate] = {}

    def each(
        self, work: Callable[[Graph, Task], Result], tasks: Sequence[Task], name: str
    ) -> list[Result]:
        """Do some tasks side by side, and return the results in the order of the tasks."""
        done = dict(steps(in_parallel(self.graph, work, tasks, self._scheduler), len(tasks), name))
        return [done[task] for task in tasks]

    def sample(self, recipes: Sequence[Recipe]) -> None:
        """Make candidates of some settings, from a sample or two and the quickest attack."""
        recipes = [recipe for recipe in recipes if recipe not in self.candidates]
        trials = list(map(self.runner.trial, recipes))
        work = partial(_glance, spec=self.spec, runner=None if self._scheduler else self.runner)
        found = self.each(work, recipes, "Trying the most promising settings")
        for trial, (sampled, guessed) in zip(trials, found, strict=True):
            release, joint, overlap = trial.release, trial.joint, sampled["overlap"]
            limits = self.spec.binding(self.graph, release, joint)
            figures = least_figures(release, joint, guessed, overlap)
            self.candidates[trial.recipe] = Candidate(
                trial, limits, sampled, guessed, figures, overlap
            )

    def assess(self, candidate: Candidate) -> None:
        """Measure a candidate on the samples of its verdict."""
        recipe, spec, trial = candidate.recipe, self.spec, candidate.trial
        sampled = _means(self.runner, recipe, spec, assessed_count(self.graph), None)
        if spec.aim.scores_behaviour and has_log(self.graph):
            sampled |= mean_errors(self.runner.finished(Job(time_errors, recipe, spec.seed, 1)))
        candidate.sampled, candidate.overlap = sampled, sampled["overlap"]
        candidate.figures = least_figures(
            trial.release, trial.joint, candidate.guessed, candidate.overlap
        )
        candidate.is_assessed = True

    def confirm(self, candidate: Candidate) -> None:
        """Run the attacks that the limits need, and check the overlap on fresh samples."""
        trial, is_thorough = candidate.trial, self.spec.aim.attacks_in_full
        highest_overlap = candidate.overlap
        if "max_overlap" in candidate.limits or not is_thorough:
            overlaps = self._fresh_overlaps(trial)
            candidate.overlap = fmean(overlaps)
            highest_overlap = max(highest_overlap, candidate.overlap + 2 * stdev(overlaps))
        if is_thorough:
            candidate.guessed = trial.findings.best_guess
            figures = attacked_figures(trial.release, trial.joint, trial.findings, highest_overlap)
        else:  # it keeps no attribute, by which more could be proved or anyone exposed
            if "max_guess" in candidate.limits:
                candidate.guessed = trial.scored_guess
            figures = least_figures(trial.release, trial.joint, candidate.guessed, highest_overlap)
            figures = figures._replace(gain=math.nan)
        candidate.figures, candidate.is_confirmed = figures, True

    def _fresh_overlaps(self, trial: Trial) -> list[float]:
        pairs = min(max(_FRESH_EDGES // (self.graph.n_edges + 1), 1), MOST_SAMPLES)
        count = 2 + 2 * pairs
        samples = steps(trial.samples(count, self.spec.seed + 1), count, "Checking fresh samples")
        return [edge_overlap(self.graph, synthetic) for synthetic in samples]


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
