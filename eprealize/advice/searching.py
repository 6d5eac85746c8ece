"""The adviser's search: screen many settings, sample a few, and attack the best in full."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import fmean, stdev
from typing import TypeVar

from eprealize.advice.screening import (
    Screened,
    fitting,
    screen,
    screen_reuse,
    shortlist,
    tolerances,
)
from eprealize.advice.spec import SearchSpec
from eprealize.graph.model import Graph, has_log
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.limits import RiskFigures, RiskLimits, broken, excess
from eprealize.privacy.overlap import edge_overlap
from eprealize.progress import steps
from eprealize.release.counts import COUNTS
from eprealize.release.kept import SUMMARIES, chosen_keep
from eprealize.trial.assessment import MOST_SAMPLES, assessed_count, attack_row, predicted_row
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.model import Row, Trial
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
_COSTLY = 1_500_000  # edges times mean degree, beyond which a steered sample takes seconds
_MARGIN = 0.02
"""On a costly graph, roles must gain this much. The score is then that of a single sample, and
roles make the vote five times as long. So must roles or crowds that no earlier release has."""


class Search:
    """`rows` has the settings that were sampled, and `confirmed` the overlap of those checked."""

    def __init__(self, runner: JobRunner, spec: SearchSpec, scheduler: Scheduler = None) -> None:
        graph = runner.graph
        self.runner, self.graph, self.spec, self._scheduler = runner, graph, spec, scheduler
        self.screened: list[Screened] = []
        self.rows: dict[Recipe, Row] = {}
        self.confirmed: dict[Recipe, float] = {}
        self.leader = _safest(graph, spec)  # so far, for whoever waits
        self._assessed: set[Recipe] = set()
        self._trials: dict[Recipe, Trial] = {}
        self._is_costly = 2 * graph.n_edges**2 / graph.n_nodes > _COSTLY

    def run(self) -> Recipe:
        """Return the best setting that fits, or the nearest."""
        aim, epsilons = self.spec.aim, tolerances(self.graph)
        is_sparing = self._is_costly and aim.attacks_in_full and not self.spec.base.earlier
        if is_sparing or not aim.tries_roles:
            self._search(epsilons[-1:])
            is_good = self.rows[self.leader]["utility"] >= 1 - 2 * _MARGIN
            if not aim.tries_roles or (is_good and not self._over(self.leader)):
                return self.leader
        self._search(epsilons)
        return self.leader

    def _search(self, epsilons: list[int]) -> None:
        graph, spec = self.graph, self.spec
        plain = replace(spec.base, keep=(), attributes=(), min_block=1, kind="profile", crowd=0)
        starts = [replace(plain, epsilon=epsilon) for epsilon in epsilons]
        screened = self._each(partial(screen, spec=spec), starts, "Screening many settings")
        self.screened = [item for found in screened.values() for item in found]
        self.screened += screen_reuse(graph, starts[-1], spec, self.screened)
        listing = partial(_shortlist, spec=spec, is_costly=self._is_costly)
        sampling = partial(_sampled, spec=spec, runner=None if self._scheduler else self.runner)
        for lanes in self._rounds(fitting(self.screened)):
            lanes = list(filter(self._may_win, lanes))
            chosen = self._each(listing, lanes, "Finding where the limits are reached")
            recipes = [recipe for lane in lanes for recipe in chosen[lane]]
            recipes = [recipe for recipe in recipes if recipe not in self.rows]
            self._trials |= {recipe: self.runner.trial(recipe) for recipe in recipes}
            self.rows |= self._each(sampling, recipes, "Trying the most promising settings")
            self._confirm_the_best()
            if not self._over(self.leader) and is_useful(self.rows[self.leader]):
                break

    def _may_win(self, lane: tuple[Recipe, ...]) -> bool:
        """With the same roles, telling less can only help where telling more broke a limit."""
        own = lane[0]
        if lane[1:] or self.leader not in self.confirmed or self._over(self.leader):
            return True
        return not any(
            replace(tried, crowd=own.crowd, keep=own.keep) == own
            and tried.crowd <= own.crowd
            and set(tried.keep) >= set(own.keep)
            and not self._over(tried)
            for tried in self.rows
        )

    def trial(self, recipe: Recipe) -> Trial:
        """Return the trial of a setting that was sampled."""
        return self._trials[recipe]

    def figures(self, recipe: Recipe) -> RiskFigures:
        """Return the risk of a sampled setting. Until it is confirmed, these are lower bounds."""
        row = self.rows[recipe]
        return RiskFigures.of(row) if recipe in self.confirmed else RiskFigures.at_least(row)

    def broken(self, recipe: Recipe) -> list[str]:
        """Return the limits that a sampled setting fails."""
        return broken(self.limits(recipe), self.figures(recipe))

    def limits(self, recipe: Recipe) -> RiskLimits:
        """Return the limits that apply to a sampled setting."""
        trial = self.trial(recipe)
        return self.spec.binding(self.graph, trial.release, trial.joint)

    def _each(
        self, work: Callable[[Graph, Task], Result], tasks: list[Task], name: str
    ) -> dict[Task, Result]:
        """Return the results in the order of the tasks, however they finish."""
        done = dict(steps(in_parallel(self.graph, work, tasks, self._scheduler), len(tasks), name))
        return {task: done[task] for task in tasks}

    def _rounds(self, ranked: list[Recipe]) -> Iterator[list[tuple[Recipe, ...]]]:
        """Yield lanes: settings that differ in their roles alone. The likeliest to win go first.

        Later rounds are needed only while no useful setting fits.
        """
        allowed, attributes = self.spec.base.keep, self.spec.base.attributes
        # Communities and weights tell an attacker most, so doing without may allow more roles.
        needed = "times", *self.spec.needed
        asked = chosen_keep(n for n in allowed if SUMMARIES[n].is_on_request or n in needed)
        fewer = [
            chosen_keep([*asked, *(name for name in allowed if name != spared)])
            for spared in ("communities", "weights")
        ]
        keeps = [allowed, *fewer, asked]
        lanes = [
            tuple(
                replace(r, keep=keep, attributes=attributes)
                for r in ranked
                if (r.kind, r.crowd, r.roles_from) == (kind, crowd, source)
            )
            for source in sorted({recipe.roles_from for recipe in ranked}, reverse=True)
            for crowd in sorted({recipe.crowd for recipe in ranked})
            for kind, counts in COUNTS.items()
            for keep in dict.fromkeys(keeps if counts.splits_roles else [allowed, asked])
        ]
        lanes = list(filter(None, lanes))
        if self._is_costly or not self.spec.aim.tries_roles:
            yield from ([lane] for lane in lanes)
        elif self.spec.aim.attacks_in_full:
            first = lanes[0][0].crowd, lanes[0][0].roles_from
            alike = [lane for lane in lanes if (lane[0].crowd, lane[0].roles_from) == first]
            yield from (lanes[:1], alike[1:], lanes[len(alike) :])
        else:
            yield lanes

    def _confirm_the_best(self) -> None:
        """Runners-up stay unchecked. Whoever picks one gets its verdict then."""
        while (leader := self._ranked()[0]) not in self.confirmed:
            self.leader = leader
            if leader in self._assessed:
                self._confirm(self.trial(leader), self.rows[leader])
            else:  # on the samples of its verdict, so that the two agree
                count = assessed_count(self.graph)
                self.rows[leader] |= _scores(self.runner, leader, self.spec, count, None)
                self._assessed.add(leader)
                self._assess_times(leader)
        self.leader = leader

    def _assess_times(self, recipe: Recipe) -> None:
        if self.spec.aim.scores_behaviour and has_log(self.graph):
            job = Job(time_errors, recipe, self.spec.seed, 1)
            self.rows[recipe] |= mean_errors(self.runner.finished(job))

    def _confirm(self, trial: Trial, row: Row) -> None:
        graph, seed, aim, limits = self.graph, self.spec.seed, self.spec.aim, self.spec.limits
        if aim.attacks_in_full:
            row |= attack_row(row["certain_edges"], trial.findings)
        elif "max_guess" in limits:
            row["scored_guess"] = trial.scored_guess
        if not aim.attacks_in_full:  # it keeps no attribute, by which more could be proved
            row |= {"proved_edges": row["certain_edges"], "exposed_nodes": 0}
        overlaps = [row["overlap"]]
        if "max_overlap" in limits or not aim.attacks_in_full:
            count = 2 + 2 * min(max(_FRESH_EDGES // (graph.n_edges + 1), 1), MOST_SAMPLES)
            samples = steps(trial.samples(count, seed + 1), count, "Checking fresh samples")
            overlaps = [edge_overlap(graph, synthetic) for synthetic in samples]
            row["high_overlap"] = fmean(overlaps) + 2 * stdev(overlaps)
        self.confirmed[trial.recipe] = fmean(overlaps)

    def _over(self, recipe: Recipe) -> float:
        return excess(self.limits(recipe), self.figures(recipe), self.graph.n_edges)

    def _ranked(self) -> list[Recipe]:
        def rank(recipe: Recipe) -> tuple[float, float]:
            row = self.rows[recipe]
            has_roles = self._is_costly and self.spec.aim.attacks_in_full and row["blocks"] > 1
            adds = has_roles + self.trial(recipe).joint.adds_counts
            return self._over(recipe), _MARGIN * adds - mean_score(row)

        return sorted(self.rows, key=rank)


def _safest(graph: Graph, spec: SearchSpec) -> Recipe:
    """Return the setting with a single role, which is likeliest to fit."""
    kind = "crowds" if spec.crowd > 1 else "profile"
    return replace(spec.base, kind=kind, epsilon=tolerances(graph)[-1]).with_crowd(spec.crowd)


def _shortlist(
    graph: Graph, lane: tuple[Recipe, ...], spec: SearchSpec, is_costly: bool
) -> list[Recipe]:
    is_main = lane[0].keep == spec.base.keep and COUNTS[lane[0].kind].splits_roles
    count = 2 if is_costly or not is_main else max(spec.aim.sampled - lane[0].has_crowds, 1)
    return shortlist(graph, list(lane), spec.limits, count)


def _sampled(graph: Graph, recipe: Recipe, spec: SearchSpec, runner: JobRunner | None) -> Row:
    runner = runner or JobRunner(graph)
    trial, count = runner.trial(recipe), 1 + _TRIED_EDGES // (graph.n_edges + 1)
    guess = float(odds_attack(graph, trial.release).precision(graph.n_edges))
    scores = _scores(runner, recipe, spec, min(count, assessed_count(graph)), 1)
    return scores | {"scored_guess": guess} | predicted_row(trial.release, trial.joint)


def _scores(
    runner: JobRunner, recipe: Recipe, spec: SearchSpec, count: int, threads: int | None
) -> Row:
    measure = topic_errors if spec.aim.scores_behaviour else utility_and_overlap
    return mean_errors(runner.finished(Job(measure, recipe, spec.seed, count), threads))
