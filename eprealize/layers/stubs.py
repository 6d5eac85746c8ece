"""A realization as paired edge ends (stubs), and the Havel–Hakimi construction of the first."""

import heapq
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.compiled.intrinsics import SCAN_WIDTH
from eprealize.graph.structure import offsets
from eprealize.layers.model import DIRECTED, INNER, NO_TWIN, Layers


class Stubs(NamedTuple):
    """Slot v owns the stubs `row_start[v]:row_start[v + 1]`.

    Stub s leads to slot `neighbour[s]`, and `mate[s]` is the other end of its edge. A switch
    changes these two arrays in place, and a slot's row stays contiguous for a fast scan.
    """

    row_start: Array
    neighbour: Array
    mate: Array

    def copy(self) -> "Stubs":
        """Return a realization that can change on its own."""
        return Stubs(self.row_start, self.neighbour.copy(), self.mate.copy())


def unpaired_stubs(degree: Array) -> Stubs:
    """Return stubs for these degrees, still to be paired."""
    row_start = offsets(degree).astype(np.uint32)
    count = int(row_start[-1])
    return Stubs(row_start, np.zeros(count + SCAN_WIDTH, np.uint32), np.empty(count, np.uint32))


def havel_hakimi(layers: Layers) -> Stubs:
    """Return one realization of realizable layers, in time about linear in the edges."""
    stubs = unpaired_stubs(layers.degree)
    reach = np.empty(layers.degree.max(initial=0) + 2, np.int64)
    left = layers.degree.astype(np.int32)
    _havel_hakimi(layers, stubs, left, reach)
    if layers.directed:
        _kleitman_wang(layers, stubs, left)
    return stubs


def stub_edge_keys(stubs: Stubs, node_of_slot: Array, directed: bool = False) -> Array:
    """Return the sorted `edge_keys` of a realization."""
    room, begins_row = (
        np.empty(len(stubs.mate) // 2 + 1, np.int64),
        np.zeros(len(stubs.mate), np.uint8),
    )
    _edge_keys(stubs, node_of_slot.astype(np.uint32, copy=False), begins_row, directed, room)
    keys = room[:-1]
    keys.sort()
    return keys


@inline_kernel
def join(stubs: Stubs, s: int, u: int, t: int, v: int) -> None:
    """Make an edge of stub s, which u owns, and stub t, which v owns."""
    stubs.neighbour[s], stubs.mate[s] = v, t
    stubs.neighbour[t], stubs.mate[t] = u, s


@inline_kernel
def _havel_hakimi(layers: Layers, stubs: Stubs, left: Array, reach: Array) -> None:
    """`left` has the edges still to place, and stays sorted within each side.

    `reach[d]` is one past the last slot with d or more left.
    """
    for layer in range(len(layers.first)):
        if layers.kind[layer] == DIRECTED:
            continue
        begin, middle, end = layers.start[layer], layers.middle[layer], layers.start[layer + 1]
        pool = begin if layers.kind[layer] == INNER else middle
        slot = end
        for d in range(1, left[pool] + 2):
            while slot > pool and left[slot - 1] < d:
                slot -= 1
            reach[d] = slot
        for u in range(begin, middle):
            if not left[u]:
                break
            pool = max(pool, u + 1)
            # Of the slots that tie for the last places, take the final ones to keep the order.
            cutoff = left[pool + left[u] - 1]
            above = max(reach[cutoff + 1], pool)
            tied = pool + left[u] - above
            for taken in range(left[u]):
                v = reach[cutoff] - 1 if taken < tied else above - 1 - (taken - tied)
                reach[left[v]] = v
                left[v] -= 1
                join(stubs, stubs.row_start[u] + taken, u, stubs.row_start[v] + left[v], v)


@kernel
def _kleitman_wang(layers: Layers, stubs: Stubs, left: Array) -> None:
    """Give each node's edges to those with the most edges in to go, and then the most out.

    The heap has both numbers, negated, for each end slot. An entry that is out of date is skipped.
    """
    twin = layers.twin
    for layer in np.flatnonzero(layers.kind == DIRECTED):
        begin, middle, end = layers.start[layer], layers.middle[layer], layers.start[layer + 1]
        heap = [_need(twin, left, v) for v in range(middle, end)]
        heapq.heapify(heap)
        for u in range(begin, middle):
            again = [wide(twin[u]) for _ in range(int(twin[u] != NO_TWIN))]
            while left[u]:
                entry = heapq.heappop(heap)
                v = entry[1]
                if v != twin[u] and entry == _need(twin, left, v):
                    left[u] -= 1
                    left[v] -= 1
                    join(stubs, stubs.row_start[u] + left[u], u, stubs.row_start[v] + left[v], v)
                    again.append(v)
            for v in again:
                if left[v]:
                    heapq.heappush(heap, _need(twin, left, v))


@inline_kernel
def _need(twin: Array, left: Array, v: int) -> tuple[int, int]:
    return -(wide(left[v]) << 32 | (0 if twin[v] == NO_TWIN else wide(left[twin[v]]))), v


@inline_kernel
def _edge_keys(stubs: Stubs, node: Array, begins_row: Array, directed: bool, keys: Array) -> None:
    neighbour, mate = stubs.neighbour, stubs.mate
    # Mark where each row begins, so that one flat pass with no branch can list the edges.
    for row in range(1, len(node)):
        begins_row[stubs.row_start[row]] = 1
    filled = slot = np.uint64(0)
    for stub in range(len(mate)):
        slot += begins_row[stub]
        u, v = wide(node[slot]), wide(node[neighbour[stub]])
        keys[filled] = u << 32 | v
        filled += np.uint64(slot < neighbour[stub] if directed else u < v)
