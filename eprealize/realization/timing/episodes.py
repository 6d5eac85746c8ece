"""Cutting each weight into episodes, and giving those their first places."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.log import Log, on_weekday, spelled_out
from eprealize.graph.model import Graph
from eprealize.graph.structure import offsets
from eprealize.realization.timing.annealing import Grid, annealed
from eprealize.realization.timing.presence import MAX_NODES
from eprealize.release.kept.times import MAX_SLOTS, Lengths, Times, coarser


def sampled_log(graph: Graph, times: Times, groups: Array, random: np.random.Generator) -> Log:
    """Return rows that add up to a sample's weights, and come near to the release's tallies."""
    weights = np.asarray(graph.weights).astype(np.int64)
    edge, length = _cut(weights, times.lengths, random)
    is_between = np.not_equal(*groups[graph.edges].T)
    rows = times.figures(0)[:, :2]
    slot = np.empty(len(edge), np.int64)
    for kind in (0, 1):  # a little of the other kind's activity, since quiet slots merge the two
        activity, own = (rows[:, kind] + 0.05 * rows.sum(axis=1)).cumsum(), is_between[edge] == kind
        slot[own] = np.searchsorted(activity, activity[-1] * random.random(own.sum()), "right")
    first = ((slot + random.random(len(edge))) * times.scales[0] / times.step).astype(np.int64)
    n_ticks = -(-times.n_slots * times.scales[0] // times.step)
    first = np.minimum(first, n_ticks - length).clip(0)
    if not times.has_repeats:
        first, length = _apart(edge, first, length, n_ticks)
    end = int((first + length).max(initial=n_ticks))
    # Both bounds are those of the table's keys. Weights that overflow the time so far fit no tally.
    if end * times.step < 2 * MAX_SLOTS * times.scales[0] and graph.n_nodes < MAX_NODES:
        grid = _grid(times, end, np.bincount(is_between, weights, 2))
        first = annealed(graph, is_between, edge, first, length, grid, random)
    pairs = graph.edges.astype(np.int32)[edge].repeat(length, axis=0)
    origin = times.time_of_day + (0 if times.weekday is None else on_weekday(times.weekday))
    return Log(pairs, spelled_out(first, length), times.step, origin, times.weekday is not None)


def _cut(
    weights: Array, classes: tuple[Lengths, ...], random: np.random.Generator
) -> tuple[Array, Array]:
    """Return the edge and the length of each episode, by edge."""
    kind = np.searchsorted([each.weight for each in classes], weights, "right") - 1
    edges, lengths = [], []
    for at, (_, counts, means) in enumerate(classes):
        own, shares = np.flatnonzero(kind == at), counts.cumsum()
        # One long run of episodes, cut again where each edge's weight ends.
        bounds, mean = weights[own].cumsum(), max(counts @ means / counts.sum(), 1)
        total = int(bounds[-1]) if len(own) else 0
        drawn = np.searchsorted(
            shares, shares[-1] * random.random(int(1.1 * total / mean) + 9), "right"
        )
        ends = np.maximum(means[drawn] + random.random(len(drawn)), 1).astype(np.int64).cumsum()
        ends = np.sort(np.append(ends[ends < total], bounds))
        length = np.diff(ends, prepend=0)
        edges.append(own[np.searchsorted(bounds, ends[length > 0])])
        lengths.append(length[length > 0])
    edge = np.concatenate(edges)
    order = np.argsort(edge, kind="stable")
    return edge[order], np.concatenate(lengths)[order]


def _apart(edge: Array, first: Array, length: Array, n_ticks: int) -> tuple[Array, Array]:
    """Push each edge's episodes on until they do not overlap, and back from the end if need be."""
    order = np.lexsort((first, edge))
    first, length = first[order], length[order]
    begin, before = offsets(np.bincount(edge)), offsets(length)
    taken, total = before[:-1] - before[begin[edge]], before[begin[edge + 1]] - before[begin[edge]]
    lift = edge * 2 * (n_ticks + before[-1])  # so that one running maximum serves all edges
    slack = np.maximum.accumulate(first - taken + lift) - lift
    return np.minimum(slack, n_ticks - total).clip(0) + taken, length


def _grid(times: Times, n_ticks: int, weights: Array) -> Grid:
    """Rows are scaled up to the sample's weight, and pairs by the root of that."""
    finest = np.arange((n_ticks - 1) * times.step // times.scales[0] + 1)
    slots = [
        coarser(finest, times.scales, times.time_of_day, at) for at in range(len(times.scales))
    ]
    sizes, targets = np.array([each[-1] + 1 for each in slots]), []
    for scale, size in enumerate(sizes):
        figures = times.figures(scale)
        rows = figures[:, :2] + 0.02 * figures[:, :2].sum(axis=1, keepdims=True)
        figures[:, 2] *= np.sqrt(weights.sum() / figures[:, :2].sum())
        figures[:, :2] = rows * weights / rows.sum(axis=0)
        targets.append(np.pad(figures, ((0, max(size - len(figures), 0)), (0, 0)))[:size])
    cell = np.array(slots) + offsets(sizes)[:-1, None]
    return Grid(
        times.step,
        times.scales[0],
        n_ticks,
        cell,
        np.vstack(targets),
        float(times.triangles),
        times.has_repeats,
    )
