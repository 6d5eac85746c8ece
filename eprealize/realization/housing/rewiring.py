"""Switching outside links until none lies within a household, and as many households are linked.

Placed at random, they would link far more pairs of households than real ones do, and outbreaks
would grow too large. Switches stay within a layer, so the counts hold.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.graph.model import Graph, simple_graph
from eprealize.graph.structure import offsets, stable_order
from eprealize.progress import steps

_ROUNDS, _ATTEMPTS = 8, 10  # the attempts are for each edge and round
_LEAST_ATTEMPTS = 30_000
_AT_HOME = 10  # what such a link costs, beside 1 for each pair of households too many or few


def rewired(
    outside: Graph,
    home: Array,
    blocks: Array,
    groups: Sequence[Array],
    n_neighbours: int,
    random: np.random.Generator,
) -> Graph:
    """Return the graph with as many pairs of linked households, as far as switches get there.

    Switches keep the mixing of the dealt `groups`. Only at the end, and to take a link out of a
    household, they may not.
    """
    if not (m := outside.n_edges):
        return outside
    ends = outside.edges.astype(np.int64).ravel()  # stubs 2i and 2i + 1 are those of edge i
    way = np.arange(2 * m) % 2 * outside.directed
    alike = np.unique(np.column_stack([blocks, *groups]), axis=0, return_inverse=True)[1].ravel()
    for turn in steps(range(_ROUNDS), _ROUNDS, "Linking households"):
        kinds, wanted = (alike, n_neighbours) if turn < _ROUNDS - 2 else (blocks, -1)
        by_home = stable_order(home[ends])
        starts = offsets(np.bincount(home[ends], None, home.max() + 1))
        draws = random.random((max(_ATTEMPTS * m, _LEAST_ATTEMPTS), 4))
        sides = (2 * blocks[ends] + way).astype(np.int64)
        _switch(
            ends,
            sides,
            kinds.astype(np.int64),
            home,
            by_home,
            starts,
            draws,
            wanted,
            outside.directed,
        )
    moved = simple_graph(outside.labels, ends.reshape(-1, 2), outside.directed, outside.weights)
    return replace(outside, edges=moved.edges, weights=moved.weights)


@kernel
def _key(u: int, v: int, is_ordered: bool) -> int:
    return u << 32 | v if is_ordered else min(u, v) << 32 | max(u, v)


@kernel
def _count(links: dict[int, int], g: int, h: int, by: int) -> int:
    """Count a link between two households, and return by how much the linked pairs grow."""
    key = _key(g, h, False)
    before = links[key] if key in links else 0  # noqa: SIM401 (numba would make that optional)
    links[key] = before + by
    return int(g != h) * (int(before + by > 0) - int(before > 0))


@kernel
def _switch(
    ends: Array,
    sides: Array,
    kinds: Array,
    home: Array,
    by_home: Array,
    starts: Array,
    draws: Array,
    wanted: int,
    directed: bool,
) -> None:
    """Let two stubs exchange their nodes where that lowers the cost. `wanted` may be -1 for any."""
    links, linked = {-1: 0}, 0
    edges = {-1}
    for s in range(0, len(ends), 2):
        edges.add(_key(ends[s], ends[s + 1], directed))
        linked += _count(links, home[ends[s]], home[ends[s + 1]], 1)
    for draw in draws:
        s, t = int(draw[0] * len(ends)), int(draw[1] * len(ends))
        if linked > wanted >= 0 and draw[2] < 0.8:  # towards a household that a housemate meets
            near = home[ends[s ^ 1]]
            beside = by_home[starts[near] + int(draw[3] * (starts[near + 1] - starts[near]))]
            far = home[ends[beside ^ 1]]
            t = by_home[starts[far] + int(draw[1] * (starts[far + 1] - starts[far]))]
        a, x, y, b = ends[s ^ 1], ends[s], ends[t ^ 1], ends[t]
        if kinds[x] != kinds[b] or sides[s] != sides[t] or sides[s ^ 1] != sides[t ^ 1]:
            continue
        is_forward = s % 2 == 1
        old = (
            (_key(a, x, directed), _key(y, b, directed))
            if is_forward
            else (_key(x, a, directed), _key(b, y, directed))
        )
        new = (
            (_key(a, b, directed), _key(y, x, directed))
            if is_forward
            else (_key(b, a, directed), _key(x, y, directed))
        )
        if a == b or y == x or new[0] in edges or new[1] in edges or new[0] == new[1]:
            continue
        at_home = int(home[a] == home[b]) + int(home[y] == home[x])
        at_home -= int(home[a] == home[x]) + int(home[y] == home[b])
        more = _count(links, home[a], home[x], -1) + _count(links, home[y], home[b], -1)
        more += _count(links, home[a], home[b], 1) + _count(links, home[y], home[x], 1)
        further = abs(linked + more - wanted) - abs(linked - wanted) if wanted >= 0 else 0
        if _AT_HOME * at_home + further < 0:
            linked += more
            ends[s], ends[t] = b, x
            for side in range(2):
                edges.remove(old[side])
                edges.add(new[side])
        else:
            for u, v, by in ((a, x, 1), (y, b, 1), (a, b, -1), (y, x, -1)):
                _count(links, home[u], home[v], by)
