"""Brandes' algorithm in vector registers, for sampled sources on graphs of small diameter.

A level is one sweep over the nodes in order, each summing its neighbours' lanes. Odd and even
levels have an array each, so those sums need no mask: whatever else a neighbour holds there
belongs to a lane that the node has no use for at this level.
"""

from typing import Any

import numpy as np

from eprealize.compiled import Array, kernel, step, wide
from eprealize.structure import Adjacency
from eprealize.utility.lanes import (
    WIDTH,
    aligned_floats,
    filled,
    load,
    over,
    picked,
    plus,
    positive,
    store,
    summed,
    times,
)
from eprealize.utility.sources import ranked_within

_MAX_DEPTH = 100
_MAX_COUNT = 1e30
_MAX_NODES = 2**20
"""A node takes up to 768 bytes."""


def shallow_dependencies(
    rows: Adjacency, component: Array, mass: Array, weight: Array
) -> Array | None:
    """Return `brandes.dependencies` to six digits, or None if the graph is too deep or large."""
    n = len(mass)
    if n > _MAX_NODES:
        return None
    sources, rank = ranked_within(component, np.flatnonzero(weight))
    first = np.searchsorted(component[sources], component)
    n_sources = np.bincount(component[sources])[component]
    shares = np.concatenate([weight[sources], np.zeros(rank.max() + WIDTH)]).astype(np.float32)
    state = aligned_floats(4 * n * WIDTH).reshape(2, 2, n * WIDTH)
    counts, owed = state
    visits, total = np.empty((n * WIDTH + 1, 2), np.uint32), np.zeros(n)
    for done in range(0, int(rank.max()) + 1, WIDTH):
        batch = (rank >= done) & (rank < done + WIDTH)
        seeds, bits = sources[batch], rank[batch] - done
        counts.fill(0)
        counts[0, seeds * WIDTH + bits] = 1
        visits[: len(seeds), 0], visits[: len(seeds), 1] = seeds, 1 << bits
        unseen = (1 << np.clip(n_sources - done, 0, WIDTH)) - 1
        unseen[seeds] ^= 1 << bits
        ends = np.zeros(_MAX_DEPTH + 2, np.int64)
        ends[1] = len(seeds)
        depth = _count_paths(*rows, counts, unseen, visits, ends)
        if not depth:
            return None
        owed.fill(0)
        _credit(*rows, counts, owed, visits, ends[: depth + 1], mass, shares, first + done, total)
    return total


@step
def _from_neighbours(start: Array, neighbour: Array, values: Array, node: int) -> Any:
    lanes = filled(0.0)
    for entry in range(start[node], start[node + 1]):
        lanes = plus(lanes, load(values, wide(neighbour[entry]) * WIDTH))
    return lanes


@kernel
def _count_paths(
    start: Array, neighbour: Array, counts: Array, unseen: Array, visits: Array, ends: Array
) -> int:
    """List (node, lanes) by level in `visits`. Return the number of levels, or 0 to give up."""
    n = len(unseen)
    near = np.zeros(n, np.int64)
    for depth in range(1, _MAX_DEPTH + 1):
        found = ends[depth]
        crowded = found - ends[depth - 1] > n // 2
        if not crowded:
            for visit in range(ends[depth - 1], found):
                for entry in range(start[visits[visit, 0]], start[visits[visit, 0] + 1]):
                    near[neighbour[entry]] |= visits[visit, 1]
        before, here, too_many = counts[1 - depth % 2], counts[depth % 2], 0
        for v in range(n):
            wanted, near[v] = unseen[v] if crowded else unseen[v] & near[v], 0
            if wanted:
                paths = picked(_from_neighbours(start, neighbour, before, v), wanted)
                store(here, v * WIDTH, plus(load(here, v * WIDTH), paths))
                too_many |= positive(plus(paths, filled(-_MAX_COUNT)))
                lanes = positive(paths)
                unseen[v] ^= lanes
                visits[found, 0], visits[found, 1] = v, lanes
                found += int(lanes != 0)
        if too_many:
            return 0
        if found == ends[depth]:
            return depth
        ends[depth + 1] = found
    return 0


@kernel
def _credit(
    start: Array,
    neighbour: Array,
    counts: Array,
    owed: Array,
    visits: Array,
    ends: Array,
    mass: Array,
    shares: Array,
    first_share: Array,
    total: Array,
) -> None:
    """Find what each path into a node is `owed`, deepest level first, and add to `total`."""
    for depth in range(len(ends) - 2, 0, -1):
        count, here, deeper = counts[depth % 2], owed[depth % 2], owed[1 - depth % 2]
        for visit in range(ends[depth], ends[depth + 1]):
            v, lanes = wide(visits[visit, 0]), visits[visit, 1]
            onward = picked(_from_neighbours(start, neighbour, deeper, v), lanes)
            paths = load(count, v * WIDTH)
            own = picked(over(filled(mass[v] / depth), paths), lanes)
            store(here, v * WIDTH, plus(load(here, v * WIDTH), plus(own, onward)))
            through = times(times(onward, paths), load(shares, first_share[v]))
            total[v] += 2 * depth * summed(through)
