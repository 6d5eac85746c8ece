"""Networks with two kinds of node, such as people and events."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.model import Graph, undirected
from eprealize.memo import memoized


@memoized
def two_colours(graph: Graph) -> Array | None:
    """Return 0 or 1 for each node so that every edge joins the two, or None if a cycle is odd."""
    (u, v), n = graph.edges.T, graph.n_nodes
    # A node and its copy are connected just if an odd cycle is within reach.
    cover = sparse.csr_array((np.ones(2 * len(u)), (np.r_[u, v], np.r_[v, u] + n)), (2 * n, 2 * n))
    own, copy = np.split(connected_components(cover, directed=False)[1], 2)
    return None if (own == copy).any() else (own > copy).astype(np.int64)


def looks_two_sided(graph: Graph) -> bool:
    """Tell whether it has cycles, and none is odd. Any tree could be coloured so."""
    if graph.sides is not None:
        return True
    if two_colours(graph) is None:
        return False
    n_parts = connected_components(graph.to_scipy(), directed=False)[0]
    return bool(undirected(graph).n_edges > graph.n_nodes - n_parts)


def with_sides(graph: Graph) -> Graph:
    """Return a graph with the sides that its edges give."""
    if (sides := two_colours(graph)) is None:
        raise InputError("The graph is not two-sided: some of its edges form an odd cycle.")
    return replace(graph, sides=sides)
