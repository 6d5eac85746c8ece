"""Brandes' algorithm from many sources at once, one bit of a mask for each.

Searches that reach a node at the same depth share one scan of its row (Then et al., "The More
the Merrier"). Components never meet, so each has all the bits to itself.
"""

import math

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel
from eprealize.compiled.intrinsics import trailing_zeros
from eprealize.graph.structure import Adjacency
from eprealize.utility.sources import ranked_within

_PATHS, _OWED = range(2)  # of `state`, by node and lane
_NODE, _MASK = range(2)  # of `visits`
_TAIL, _HEAD, _OPEN = range(3)  # of `arcs`
_LANES = 64
_MAX_CELLS = 2**23
"""Nodes times lanes held at once, at up to 32 bytes each."""


def dependencies(rows: Adjacency, component: Array, mass: Array, weight: Array) -> Array:
    """Return the weighted number of ordered pairs whose shortest paths pass through each node.

    A node counts `mass` times as a target and `weight` times as a source. A path is credited in
    proportion to the distance from its source (Geisberger, Sanders and Schultes). The two
    directions add up to the exact count, and a sample no longer inflates its sources' neighbours.
    """
    n = len(mass)
    sources, rank = ranked_within(component, np.flatnonzero(weight))
    first = np.searchsorted(component[sources], component)
    lanes = min(_LANES, max(_MAX_CELLS // n, 1), int(rank.max()) + 1)
    state, visits = np.empty((n, lanes, 2)), np.empty((n * lanes + 1, 2), np.int64)
    arcs = np.empty((len(rows.neighbour) + 1, 3), np.int64)
    shares, total = weight[sources], np.zeros(n)
    in_logs = False
    for done in range(0, int(rank.max()) + 1, lanes):
        batch = (rank >= done) & (rank < done + lanes)
        seeds = sources[batch], rank[batch] - done
        ends, overflowed = _count_paths(*rows, *seeds, state, visits, arcs, in_logs)
        if overflowed:  # a large grid has more shortest paths than a float can hold
            in_logs = True
            ends, _ = _count_paths(*rows, *seeds, state, visits, arcs, in_logs)
        _credit(*rows, ends, state, visits, arcs, in_logs, mass, shares, first + done, total)
    return total


@inline_kernel
def _open_arcs(start: Array, neighbour: Array, level: Array, wanted: Array, arcs: Array) -> int:
    """List the arcs from a level's nodes, with the lanes that their other ends want."""
    count = 0
    for visit in range(len(level)):
        u, mask = np.uint32(level[visit, _NODE]), level[visit, _MASK]
        for entry in range(start[u], start[u + np.uint32(1)]):
            v = neighbour[entry]
            lanes = mask & wanted[v]
            slot = np.uint32(count)
            arcs[slot, _TAIL], arcs[slot, _HEAD], arcs[slot, _OPEN] = u, v, lanes
            count += int(lanes != 0)
    return count


@kernel
def _count_paths(
    start: Array,
    neighbour: Array,
    sources: Array,
    source_lanes: Array,
    state: Array,
    visits: Array,
    arcs: Array,
    in_logs: bool,
) -> tuple[Array, bool]:
    """Put path counts in `state[node, lane, _PATHS]`, and (node, lanes) level by level in `visits`.

    Return where each level begins, and whether a count grew too large.
    """
    n = len(start) - 1
    unseen, reached = np.full(n, -1, np.int64), np.zeros(n, np.int64)
    ends = np.zeros(n + 2, np.int64)
    for v in range(n):
        for lane in range(state.shape[1]):
            state[v, lane, _PATHS], state[v, lane, _OWED] = -math.inf if in_logs else 0.0, 0.0
    for i in range(len(sources)):
        visits[i, _NODE], visits[i, _MASK] = sources[i], 1 << source_lanes[i]
        unseen[sources[i]] = ~visits[i, _MASK]
        state[sources[i], source_lanes[i], _PATHS] = 0.0 if in_logs else 1.0
    depth, filled, most = 0, len(sources), 0.0
    while filled > ends[depth] and most < 1e290:
        ends[depth + 1] = filled
        for arc in range(_open_arcs(start, neighbour, visits[ends[depth] : filled], unseen, arcs)):
            tail, head, lanes = (
                np.uint32(arcs[arc, _TAIL]),
                np.uint32(arcs[arc, _HEAD]),
                arcs[arc, _OPEN],
            )
            visits[filled, _NODE] = head
            filled += int(reached[head] == 0)
            reached[head] |= lanes
            while lanes:
                bit = np.uint32(trailing_zeros(lanes))
                lanes &= lanes - 1
                old, more = state[head, bit, _PATHS], state[tail, bit, _PATHS]
                if in_logs:
                    state[head, bit, _PATHS] = max(old, more) + math.log1p(
                        math.exp(-abs(old - more))
                    )
                else:
                    state[head, bit, _PATHS] = old + more
                    most = max(most, more)
        depth += 1
        for visit in range(ends[depth], filled):
            v = visits[visit, _NODE]
            visits[visit, _MASK] = reached[v]
            unseen[v] &= ~reached[v]
            reached[v] = 0
    return ends[: depth + 1], most >= 1e290


@kernel
def _credit(
    start: Array,
    neighbour: Array,
    ends: Array,
    state: Array,
    visits: Array,
    arcs: Array,
    in_logs: bool,
    mass: Array,
    shares: Array,
    first_share: Array,
    total: Array,
) -> None:
    """Pass dependencies back through `state[node, lane, _OWED]`, and add them to `total`."""
    deeper = np.zeros(len(mass), np.int64)
    for depth in range(len(ends) - 3, 0, -1):
        for visit in range(ends[depth + 1], ends[depth + 2]):
            deeper[visits[visit, _NODE]] = visits[visit, _MASK]
        level, nearness = visits[ends[depth] : ends[depth + 1]], 1 / (depth + 1)
        for arc in range(_open_arcs(start, neighbour, level, deeper, arcs)):
            tail, head, lanes = (
                np.uint32(arcs[arc, _TAIL]),
                np.uint32(arcs[arc, _HEAD]),
                arcs[arc, _OPEN],
            )
            target, first, gained = mass[head] * nearness, np.uint64(first_share[tail]), 0.0
            while lanes:
                bit = np.uint32(trailing_zeros(lanes))
                lanes &= lanes - 1
                near, far = state[tail, bit, _PATHS], state[head, bit, _PATHS]
                part = math.exp(near - far) if in_logs else near / far
                part *= target + state[head, bit, _OWED]
                state[tail, bit, _OWED] += part
                gained += part * shares[first + bit]
            total[tail] += 2 * depth * gained
        for visit in range(ends[depth + 1], ends[depth + 2]):
            deeper[visits[visit, _NODE]] = 0
