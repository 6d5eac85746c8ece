"""Steering from start to end. Work is counted, never timed, so a seed gives the same graph."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, sorted_edges
from eprealize.partition.louvain import modularity
from eprealize.progress import report, steps
from eprealize.realization.steering.carving import carve
from eprealize.realization.steering.components import loose_stubs
from eprealize.realization.steering.dealing import dealt
from eprealize.realization.steering.mixing import (
    mending_pairs,
    neutral_pairs,
    swap_groups,
)
from eprealize.realization.steering.search import FOR_COMPONENTS, FOR_TRIANGLES, FROM_PAIRS, search
from eprealize.realization.steering.state import (
    COMPONENTS,
    CONNECTED,
    LARGEST,
    LOCAL,
    MIXING,
    WORK,
    Goal,
    arrows_of,
    distance,
    edges_of,
    gap,
    laid_out,
    make_board,
    part_of,
)
from eprealize.realization.steering.triangles import CLUSTERING, TRIANGLES
from eprealize.release.kept.grouping import Grouping

_MAX_ROUNDS = 200
_PATIENCE = 4  # rounds without a gain of 2%
_MIXING_ROUNDS = 40
_MAX_CARVINGS = 40
_AIMED_AT = 4  # groupings in one round
_BADLY_MIXED = 0.04  # share of misplaced edges
_EXPLAINS = 0.7  # of the communities' modularity
_TOO_SHARP = 0.012  # in modularity
_COOLING_WORK = 10_000_000  # rounds times edges
_WORK_PER_REPORT = 30_000_000  # about a second
_NONE = np.zeros(0, np.int64), np.zeros(0, np.int64)


class Steered(NamedTuple):
    """The nearest graph found, with its dealt groups and its value for each target."""

    edges: Array
    group: Array
    reached: Array
    distance: float


class Effort(NamedTuple):
    """How long steering goes on."""

    dealing_rounds: int
    mixing_gain: float  # a round that gains less than this share is idle
    work: int  # for the rounds of one approach
    least_rounds: int
    tries: int  # at loosening role averages
    mutual_rounds: int
    cooling_rounds: int
    softens: bool = False


FULL = Effort(40, 0.03, 50_000_000, 40, 3, 400, 400, softens=True)
QUICK = Effort(40, 0.03, 2_000_000, 1, 1, 30, 400)
"""Leaves out the many rounds that gain the last few percent, which an attack does not need."""
ROUGH = Effort(14, 0.2, 2_000_000, 1, 1, 10, 0)
"""Gives a weaker attack, which can rule a release out but not in."""


def steer(goal: Goal, edges: Array, random: np.random.Generator, effort: Effort) -> Steered:
    """Switch a graph's edges towards a goal: the groupings first, then all targets together."""
    run = _Run(goal, edges, random, effort)
    if not len(edges) or not run.plan.scale.any():
        return run.result()
    for index in steps(_fitting_order(goal.groupings), len(goal.groupings), "Dealing the groups"):
        run.fit_grouping(index)
    run.settle_for_mixing()
    targets = range(len(run.plan.goal))
    # Most of the way is gone while no switch has to be checked for what it cuts off.
    run.aim_at(target for target in targets if part_of(target) == LOCAL)
    if effort.softens and goal.softens and run.fitted[0] == 0:
        run.approach(until=0.03**2)
        run.soften()
    if run.plan.scale[COMPONENTS]:
        run.approach(until=0.03**2)
        run.aim_at(targets)
        run.join_and_cut(run.work, 0.0)
        run.carve()
    return run.approach()


def _fitting_order(groupings: Sequence[Grouping]) -> list[int]:
    """Where an attribute explains the communities, as classes do, they follow it."""
    order = list(range(len(groupings)))
    has_both = len(groupings) > 1 and groupings[0].attribute is None
    if has_both and groupings[1].modularity >= _EXPLAINS * groupings[0].modularity:
        return [1, 0, *order[2:]]
    return order


class _Run:
    def __init__(
        self, goal: Goal, edges: Array, random: np.random.Generator, effort: Effort
    ) -> None:
        self.goal, self.random, self.effort = goal, random, effort
        self.plan, stubs = laid_out(goal, edges)
        n = len(goal.blocks)
        self.rows = [grouping.rows_of(goal.blocks) for grouping in goal.groupings]
        groups = [
            dealt(*each, self.plan, stubs.row_start, random, effort.dealing_rounds)
            for each in zip(goal.groupings, self.rows, goal.loads, strict=True)
        ]
        self.combined = [
            at for at, g in enumerate(goal.groupings) if goal.combinations and g.values
        ]
        sizes = [goal.groupings[at].sizes for at in self.combined]
        self.table = goal.combinations.completed(sizes, random) if goal.combinations else None
        self.fitted: list[int] = []
        self.state = make_board(goal, self.plan, stubs, np.array(groups, np.int32).reshape(-1, n))
        # About two attempts per edge, which cost more where nodes have more neighbours.
        each = 20 if len(self.state.bits) else 20 + min(8 * len(edges) // n, 200)
        self.work = 150_000 + 2 * len(edges) * each
        self.rounds = min(max(effort.work // self.work, effort.least_rounds), _MAX_ROUNDS)

    def aim_at(self, targets: Iterable[int]) -> None:
        """Count afresh, and from now on ignore all other targets."""
        is_aimed = np.isin(np.arange(len(self.plan.scale)), list(targets))
        plan = self.plan._replace(scale=self.plan.scale * is_aimed)
        self.state = make_board(self.goal, plan, self.state.stubs, self.state.group)

    def result(self) -> Steered:
        """Return a copy of the graph as it is."""
        state = self.state
        edges = arrows_of(state.plan, state.stubs) if self.goal.directed else edges_of(state.stubs)
        return Steered(edges, state.group.copy(), state.now.copy(), self._distance())

    def fit_grouping(self, index: int) -> None:
        """Fit one more mixing table. A later one first finds its place among the edges there."""
        is_later = bool(self.fitted)
        if self.table is not None and index in self.combined[1:]:
            self._deal_combined(index, self.table)
        self.fitted.append(index)
        targets = [MIXING + each for each in self.fitted]
        self.aim_at(targets)
        rounds = min(self.effort.cooling_rounds, 2 * _COOLING_WORK // len(self.plan.side))
        start = self.state.stubs.copy() if is_later and rounds else None  # for a second try
        self._descend(index)
        if start is None or self.state.now[targets].max() <= _BADLY_MIXED:
            return
        # A close-knit group may be stuck across two communities, so melt it and cool it slowly.
        first, reached = self.state, self._distance()
        self.state = make_board(self.goal, first.plan, start, first.group.copy())
        for warmth in np.linspace(1, 0, rounds).tolist():
            swap_groups(
                self.state, index, self._peers(index), self.goal.loads[index], self.random, warmth
            )
        self._descend(index)
        if self._distance() > reached:
            self.state = first

    def settle_for_mixing(self) -> None:
        """Ask no more of the mixing than it reached with the edges to itself."""
        leeway = self.plan.leeway[MIXING:]
        leeway += self.state.now[MIXING:]

    def soften(self) -> None:
        """Chance lets Louvain find sharper communities than were dealt, so aim at softer ones."""
        kept, *others = self.goal.groupings
        graph = Graph((None,) * len(self.goal.blocks), sorted_edges(edges_of(self.state.stubs)))
        if (excess := round(modularity(graph) - kept.modularity, 3)) > _TOO_SHARP:
            self.goal = self.goal._replace(groupings=[kept.softened(excess), *others])
            self.state = make_board(self.goal, self.state.plan, self.state.stubs, self.state.group)

    def approach(self, until: float = 0.0) -> Steered:
        """Go round the kinds of proposal until near enough or stuck. Return the best graph."""
        best, idle, rounds = self.result(), 0, self.rounds
        while rounds > 0 and best.distance > until and idle < _PATIENCE:
            report(1 - rounds / self.rounds, "Steering a sample")
            nearest = self._parts(best.reached)
            # After a round without gain, warm up and cool down again.
            for warmth in [idle, idle / 2, idle / 4, 0] if idle else [0]:
                rounds -= 1
                self._round(warmth, nearest[LOCAL])
            idle += 1
            if self._distance() < best.distance:
                best = self.result()
                idle *= not (self._parts(best.reached) < 0.98 * nearest).any()
        return best

    def join_and_cut(self, work: int, temperature: float) -> None:
        """Aim at the components."""
        for _ in range(4):  # the list of loose stubs goes stale
            more, larger = self._gap(COMPONENTS), self._gap(LARGEST)
            if more or larger:
                loose = loose_stubs(self.state, more > 0 or larger < 0)
                self._search(FOR_COMPONENTS, loose, work // 4, temperature)

    def carve(self) -> None:
        """Halve components that are still far too large."""
        goal, failures = int(self.plan.goal[LARGEST]), 0
        for _ in range(_MAX_CARVINGS):
            state, largest = self.state, int(self.state.now[LARGEST])
            if largest <= 1.05 * goal or failures == 3:
                break
            wanted = min(largest - goal, max(-(-largest // goal) // 2, 1) * goal)
            before = state.stubs.copy()
            carve(state, wanted, self.random)
            self.state = make_board(self.goal, state.plan, state.stubs, state.group)
            if self.state.now[COMPONENTS] <= state.now[COMPONENTS]:
                self.state, failures = state._replace(stubs=before), failures + 1

    def _deal_combined(self, index: int, table: Array) -> None:
        """Deal an attribute within each combination of those before it."""
        at, grouping = self.combined.index(index), self.goal.groupings[index]
        before = np.vstack([self.state.group[self.combined[:at]].T, table[:, :at]])
        rows, wanted = np.split(np.unique(before, axis=0, return_inverse=True)[1].ravel(), 2)
        members = np.zeros((rows.max() + 1, len(grouping.values)), np.int64)
        np.add.at(members, (wanted, table[:, at]), 1)
        self.state.group[index] = dealt(
            grouping._replace(members=members),
            rows,
            self.goal.loads[index],
            self.plan,
            self.state.stubs.row_start,
            self.random,
            self.effort.dealing_rounds,
        )

    def _peers(self, index: int) -> Array:
        """Return which nodes may swap their groups, and change no table of members."""
        others = [at for at in self.combined if at != index and at in self.fitted]
        if index not in self.combined or not others:
            return self.rows[index]
        alike = np.column_stack([self.rows[index], *self.state.group[others]])
        return np.unique(alike, axis=0, return_inverse=True)[1].ravel()

    def _descend(self, index: int) -> None:
        is_later = len(self.fitted) > 1
        for with_switches in (False, True) if is_later else (True,):
            idle = 0
            for _ in steps(range(_MIXING_ROUNDS), _MIXING_ROUNDS, "Fitting the mixing"):
                before = self._distance()
                if is_later or idle:
                    self._swap(index)
                for earlier in self._worst(self.fitted) if with_switches else ():
                    self._mend(earlier)
                idle = idle + 1 if self._distance() >= (1 - self.effort.mixing_gain) * before else 0
                if not self._distance() or idle == 2:
                    break

    def _round(self, warmth: float, nearest: float) -> None:
        scale = self.state.plan.scale[COMPONENTS]
        self.join_and_cut(self.work // 2, max(warmth - 1, 0) * scale**2 / 6)
        temperature = warmth * np.sqrt(nearest) / len(self.plan.side)
        for index in self._worst(range(len(self.rows))):
            if self.goal.groupings[index].attribute is not None:  # or strays would go uncounted
                self._swap(index)
            self._mend(index)
        if any(self._gap(t) for t in range(LARGEST + 1, MIXING)):
            self._search(
                FROM_PAIRS, neutral_pairs(self.state, self.random), self.work // 4, temperature
            )
        if self._gap(TRIANGLES) or self._gap(CLUSTERING):
            self._search(FOR_TRIANGLES, _NONE, self.work, temperature)

    def _worst(self, groupings: Iterable[int]) -> list[int]:
        """Return the few groupings that are furthest off, in their order.

        Every switch is checked against all groupings, so aiming at each in every round would take
        time cubic in their number.
        """
        listed = list(groupings)
        furthest = sorted(listed, key=lambda index: self._gap(MIXING + index))[:_AIMED_AT]
        return [index for index in listed if index in furthest]

    def _swap(self, index: int) -> None:
        if self._gap(MIXING + index):
            swap_groups(self.state, index, self._peers(index), self.goal.loads[index], self.random)

    def _mend(self, index: int) -> None:
        if self._gap(MIXING + index):
            self._search(FROM_PAIRS, mending_pairs(self.state, index, self.random), self.work, 0.0)

    def _search(self, aim: int, stubs: tuple[Array, Array], work: int, temperature: float) -> None:
        first, second = (part.astype(np.int64, copy=False) for part in stubs)
        stream = self.random.integers(2**63, dtype=np.uint64)
        begun = int(self.state.counters[WORK])

        def search_until(done: int) -> None:
            left = begun + done - int(self.state.counters[WORK])
            search(self.state, aim, first, second, left, float(temperature), stream)

        if aim == FOR_TRIANGLES and (pauses := range(_WORK_PER_REPORT, work, _WORK_PER_REPORT)):
            for done in steps(pauses, len(pauses), "Closing triangles"):
                search_until(done)
        search_until(work)

    def _gap(self, target: int) -> float:
        return gap(self.state.plan, target, self.state.now[target])

    def _parts(self, values: Array) -> Array:
        return np.array([distance(self.state.plan, part, values) for part in (LOCAL, CONNECTED)])

    def _distance(self) -> float:
        return float(self._parts(self.state.now).sum())
