"""Outbreaks on a graph. Nothing may ever be steered to them.

Each step, an ill node infects each well neighbour with chance 1 − exp(−β), and then recovers for
good with chance `RECOVERY`. At the start, 0.5% of the nodes are ill, and at least one.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.compiled.randomness import random_bits
from eprealize.graph.model import Graph
from eprealize.graph.structure import along_arrows
from eprealize.memo import memoized, once
from eprealize.progress import still_working

RECOVERY = 0.2
REACHES = (0.25, 0.6)
"""The outbreaks that are compared reach these shares of what the most catching one does."""
STEPS = 400
_HORIZON = 256  # steps; 53 random bits give no longer illness
_FLOOR = 0.025
_MAX_RUNS = 16_000
_MOST_WORK = 50_000_000  # nodes, summed over the runs


class Outbreaks(NamedTuple):
    """Many runs. All figures are shares: of all nodes, or of a group's."""

    ill: Array  # by run and step
    ill_in_group: Array  # by group and step, the mean over the runs
    reached_in_group: Array
    reached: float

    @property
    def curve(self) -> Array:
        """The mean share that is ill at each step."""
        return self.ill.mean(axis=0, dtype=float)

    @property
    def floor(self) -> float:
        """The `curve_error` to expect between two halves of the runs."""
        runs, curve = len(self.ill), self.curve
        variance = np.einsum("ij,ij->j", self.ill, self.ill) / runs - curve**2
        spread = 2 * np.sqrt(variance.clip(0) / runs).sum()
        return float(math.sqrt(2 / math.pi) * spread / curve.sum())


def outbreaks(
    graph: Graph, beta: float, runs: int, seed: int, groups: Array | None = None
) -> Outbreaks:
    """Return runs of an outbreak. With one seed, the same nodes start it on any graph."""
    still_working()
    n = graph.n_nodes
    groups = np.zeros(n, np.int64) if groups is None else groups.astype(np.int64)
    sizes, random = np.maximum(np.bincount(groups), 1), np.random.default_rng(seed)
    count = max(round(n / 200), 1)
    first = random.integers(n, size=(runs, count))
    for run in np.flatnonzero((np.diff(np.sort(first)) == 0).any(axis=1)):  # no node twice
        first[run] = random.choice(n, count, replace=False)
    ill, change = np.zeros((runs, STEPS), np.float32), np.zeros((len(sizes), STEPS + 1))
    streams = random.integers(2**63, size=runs, dtype=np.uint64)
    reached = _run(*_contacts(graph), float(beta), first, streams, groups, ill, change) / runs
    in_group = change[:, :STEPS].cumsum(axis=1)
    ill /= n
    return Outbreaks(ill, in_group / runs / sizes[:, None], reached / sizes, reached.sum() / n)


@once
def beta_for(graph: Graph, reach: float) -> float:
    """Return the β at which an outbreak reaches this share of what it does at a very high β."""
    runs, unit = first_runs(graph), mean_weight(graph)
    low, high = math.log(1e-5 / unit), math.log(20 / unit)
    few = max(runs // 4, min(runs, 50))  # enough while the bounds are far apart
    wanted = reach * _reached(graph, math.inf, few)
    for count in [few] * 5 + [runs] * 6:
        middle = (low + high) / 2
        is_below = _reached(graph, math.exp(middle), count) < wanted
        low, high = (middle, high) if is_below else (low, middle)
    return math.exp((low + high) / 2)


@once
def _reached(graph: Graph, beta: float, runs: int) -> float:
    """The searches for several reaches begin alike, so they share these."""
    return outbreaks(graph, beta, runs, 0).reached


def mean_weight(graph: Graph) -> float:
    """Return the mean weight of an edge, which is 1 without weights."""
    return float(graph.weights.mean()) if graph.weights is not None and graph.n_edges else 1.0


def weighted_like(original: Graph, synthetic: Graph) -> Graph:
    """Return a sample on which β means what it does on the original, by equal weights or none."""
    if (original.weights is None) == (synthetic.weights is None):
        return synthetic
    equal = np.full(synthetic.n_edges, mean_weight(original))
    return replace(synthetic, weights=None if original.weights is None else equal)


class Yardstick(NamedTuple):
    """An original's mean curve, from enough `runs` that two halves differ by about `floor`."""

    beta: float
    runs: int
    curve: Array
    reached: float
    floor: float


@once
def yardstick(graph: Graph, reach: float, seed: int) -> Yardstick:
    """Return what a synthetic graph's outbreaks are held against."""
    found = enough_outbreaks(graph, beta := beta_for(graph, reach), seed)
    return Yardstick(beta, len(found.ill), found.curve, found.reached, found.floor)


def enough_outbreaks(graph: Graph, beta: float, seed: int) -> Outbreaks:
    """Return so many runs that their `floor` is low, as far as that is affordable."""
    found = outbreaks(graph, beta, runs := first_runs(graph), seed)
    needed = min(runs * (found.floor / _FLOOR) ** 2, _MAX_RUNS, _MOST_WORK // graph.n_nodes)
    return outbreaks(graph, beta, math.ceil(needed), seed) if needed > runs else found


def curve_error(original: Array, synthetic: Array) -> float:
    """Return the area between two curves, over the area under the first."""
    return float(np.abs(original - synthetic).sum() / original.sum())


def first_runs(graph: Graph) -> int:
    """Return how many runs give a rough mean. The more nodes start it, the less runs differ."""
    return min(max(400_000 // graph.n_nodes, 4), 1000)


@memoized
def _contacts(graph: Graph) -> tuple[Array, Array, Array]:
    """Return the rows along the arrows, and with weights their running sum within each row."""
    if graph.weights is None:
        return *along_arrows(graph), np.zeros(0)
    rows = graph.to_scipy()
    start = rows.indptr.astype(np.uint32)
    return start, rows.indices.astype(np.uint32), _running_sums(start, rows.data.astype(float))


@kernel
def _running_sums(start: Array, weight: Array) -> Array:
    for node in range(len(start) - 1):
        for entry in range(wide(start[node]) + 1, wide(start[node + 1])):
            weight[entry] += weight[entry - 1]
    return weight


@inline_kernel
def _exponential(stream: np.uint64, position: int) -> float:
    return -math.log((wide(random_bits(stream, position) >> np.uint64(11)) + 1) / 2.0**53)


@inline_kernel
def _hit_at(summed: Array, begin: int, end: int, dose: float) -> tuple[int, float, float]:
    """Return the entry of a row on which a dose ends, and the weight before and after that."""
    if not len(summed):
        return begin + int(dose), float(int(dose)), int(dose) + 1.0
    before = 0.0
    while end - begin > 1:
        middle = (begin + end) // 2
        if summed[middle - 1] <= dose:
            begin, before = middle, summed[middle - 1]
        else:
            end = middle
    return begin, before, summed[begin]


@kernel
def _run(
    start: Array,
    neighbour: Array,
    summed: Array,
    beta: float,
    first: Array,
    streams: Array,
    groups: Array,
    ill: Array,
    change_in_group: Array,
) -> Array:
    """Count the ill at each step. Return how many of each group fell ill, over all runs.

    A node that falls ill works along its row once, for all of its illness, and hits a neighbour
    whenever an exponential dose of weight has passed. Where in that edge the dose ends says when.
    """
    reached, change = np.zeros(len(change_in_group)), np.zeros(STEPS + 1, np.int64)
    due = np.empty(len(groups), np.int32)  # the earliest step for which a node is queued
    head = np.zeros(_HORIZON, np.int64)  # each step's queue is a list through `after`, ending at 0
    queued, after = np.empty((2, len(neighbour) + first.shape[1] + 1), np.int32)
    recovery_rate = -math.log(1 - RECOVERY)
    for run in range(len(first)):
        n_queued, n_done, step, draws, stream = first.shape[1], 0, 0, 0, streams[run]
        due[:], head[0], last = 2**31 - 1, n_queued, 0
        for index in range(n_queued):
            queued[index + 1], after[index + 1] = first[run, index], index
            due[first[run, index]] = 0
        while n_done < n_queued:
            place = head[step % _HORIZON]
            if not place:
                step += 1
                continue
            node, head[step % _HORIZON], n_done = queued[place], after[place], n_done + 1
            if due[node] < step:
                continue
            draws += 2
            length, group = 1 + int(_exponential(stream, draws - 1) / recovery_rate), groups[node]
            for at, sign in ((min(step, STEPS), 1), (min(step + length, STEPS), -1)):
                change[at] += sign
                change_in_group[group, at] += sign
            reached[group], last = reached[group] + 1, max(last, step + length)
            begin, end, scale = wide(start[node]), wide(start[node + 1]), 1 / (beta * length)
            total = summed[end - 1] if len(summed) and end > begin else float(end - begin)
            dose = scale * _exponential(stream, draws)
            while dose < total:
                entry, before, passed = _hit_at(summed, begin, end, dose)
                when = step + 1 + int(length * (dose - before) / (passed - before))
                if when < due[neighbour[entry]]:
                    n_queued += 1
                    queued[n_queued], after[n_queued] = neighbour[entry], head[when % _HORIZON]
                    head[when % _HORIZON], due[neighbour[entry]] = n_queued, when
                draws += 1
                dose = passed + scale * _exponential(stream, draws)
        count = 0
        for step in range(min(last, STEPS)):
            count += change[step]
            ill[run, step] = count
        change[: last + 1] = 0
    return reached
