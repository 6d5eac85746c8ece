"""The mean length of shortest paths."""

import math

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.compiled.intrinsics import bit_count
from eprealize.graph.model import Graph
from eprealize.graph.structure import adjacency, component_of
from eprealize.utility.sources import ranked_within, source_weights


def path_length(graph: Graph) -> float:
    """Return the mean distance over connected pairs, or NaN when there is none.

    It is an estimate when a component has more than `source_count` nodes.
    """
    if not graph.n_edges:
        return math.nan
    component, weight = component_of(graph), source_weights(graph)
    sources, rank = ranked_within(component, np.flatnonzero(weight))
    sizes, sums = np.bincount(component), np.zeros(graph.n_nodes)
    for done in range(0, int(rank.max()) + 1, 64):
        batch = (rank >= done) & (rank < done + 64)
        _add_distances(*adjacency(graph), sources[batch], rank[batch] - done, sums)
    scale = sizes / np.bincount(component[sources])
    return float((sums * scale[component]).sum() / (sizes * (sizes - 1)).sum())


@kernel
def _add_distances(
    start: Array, neighbour: Array, sources: Array, lanes: Array, sums: Array
) -> None:
    """Add each node's distances from the sources to `sums`, with one bit for each search."""
    n = len(sums)
    seen, fresh, reached = np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    level, following = np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64)
    for i in range(len(sources)):
        level[i] = sources[i]
        seen[sources[i]] = fresh[sources[i]] = 1 << lanes[i]
    size, depth = len(sources), 0
    while size:
        found = 0
        for u in level[:size]:
            for entry in range(start[u], start[u + 1]):
                v = neighbour[entry]
                new = fresh[u] & ~seen[v]
                following[found] = v
                found += int((new != 0) & (reached[v] == 0))
                reached[v] |= new
        level, following, size, depth = following, level, found, depth + 1
        for u in level[:size]:
            sums[u] += depth * bit_count(reached[u])
            seen[u] |= reached[u]
            fresh[u], reached[u] = reached[u], 0
