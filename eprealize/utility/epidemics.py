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
_FLOOR = 0.02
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
    ill, in_group = np.zeros((runs, STEPS), np.float32), np.zeros((len(sizes), STEPS))
    streams = random.integers(2**63, size=runs, dtype=np.uint64)
    reached = _run(*_contacts(graph), float(beta), first, streams, groups, ill, in_group) / runs
    return Outbreaks(ill / n, in_group / runs / sizes[:, None], reached / sizes, reached.sum() / n)


@once
def beta_for(graph: Graph, reach: float) -> float:
    """Return the β at which an outbreak reaches this share of what it does at a very high β."""
    runs, unit = first_runs(graph), mean_weight(graph)
    low, high = math.log(1e-5 / unit), math.log(20 / unit)
    wanted = reach * outbreaks(graph, math.inf, runs, 0).reached
    for _ in range(11):
        middle = (low + high) / 2
        is_below = outbreaks(graph, math.exp(middle), runs, 0).reached < wanted
        low, high = (middle, high) if is_below else (low, middle)
    return math.exp((low + high) / 2)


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
    """An original's mean curve, from enough `runs` that two halves differ by just `floor`."""

    beta: float
    runs: int
    curve: Array
    reached: float
    floor: float


@once
def yardstick(graph: Graph, reach: float, seed: int) -> Yardstick:
    """Return what a synthetic graph's outbreaks are held against."""
    beta, runs = beta_for(graph, reach), 2 * first_runs(graph)
    while True:
        found = outbreaks(graph, beta, runs, seed)
        floor = curve_error(*(half.mean(axis=0, dtype=float) for half in np.split(found.ill, 2)))
        if floor < _FLOOR or 2 * runs > min(_MAX_RUNS, _MOST_WORK // graph.n_nodes):
            return Yardstick(beta, runs, found.curve, found.reached, floor)
        runs *= 2


def curve_error(original: Array, synthetic: Array) -> float:
    """Return the area between two curves, over the area under the first."""
    return float(np.abs(original - synthetic).sum() / original.sum())


def first_runs(graph: Graph) -> int:
    """Return how many runs give a rough mean. The more nodes start it, the less runs differ."""
    return min(max(400_000 // graph.n_nodes, 4), 1000)


@memoized
def _contacts(graph: Graph) -> tuple[Array, Array, Array]:
    """Return the rows along the arrows, and the weight of each entry if there are weights."""
    if graph.weights is None:
        return *along_arrows(graph), np.zeros(0)
    rows = graph.to_scipy()
    return rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data


@inline_kernel
def _uniform(stream: np.uint64, position: int) -> float:
    return (wide(random_bits(stream, position) >> np.uint64(11)) + 1) / 2.0**53


@kernel
def _run(
    start: Array,
    neighbour: Array,
    weight: Array,
    beta: float,
    first: Array,
    streams: Array,
    groups: Array,
    ill: Array,
    in_group: Array,
) -> Array:
    """Count the ill at each step. Return how many of each group fell ill, over all runs."""
    n, reached = len(groups), np.zeros(len(in_group))
    caught_in = np.zeros(n, np.int64)  # the last run that reached a node, from 1
    now, following = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for run in range(len(first)):
        size, step, draws = first.shape[1], 0, 0
        for index in range(size):
            now[index] = first[run, index]
            caught_in[now[index]] = run + 1
        while size:
            found = 0
            for node in now[:size]:
                if step < STEPS:
                    ill[run, step] += 1
                    in_group[groups[node], step] += 1
                entry, end = wide(start[node]) - 1, wide(start[node + 1])
                while True:  # skip to the next neighbour that is hit
                    draws += 1
                    dose = -math.log(_uniform(streams[run], draws)) / beta
                    entry += 1 if len(weight) else 1 + int(min(dose, 2.0**40))
                    while len(weight) and entry < end and dose >= weight[entry]:
                        dose, entry = dose - weight[entry], entry + 1
                    if entry >= end:
                        break
                    if caught_in[neighbour[entry]] <= run:
                        caught_in[neighbour[entry]], following[found] = run + 1, neighbour[entry]
                        found += 1
                draws += 1
                if _uniform(streams[run], draws) > RECOVERY:
                    following[found] = node
                    found += 1
                else:
                    reached[groups[node]] += 1
            now, following, size, step = following, now, found, step + 1
    return reached
