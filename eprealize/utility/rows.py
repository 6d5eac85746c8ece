"""Adjacency rows renumbered for speed."""

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.graph.model import Graph
from eprealize.graph.structure import Adjacency, adjacency, stable_order


def rows_by_degree(graph: Graph, nodes: Array, degree: Array) -> tuple[Array, Adjacency]:
    """Return `nodes` by falling `degree`, and the rows of their subgraph in that numbering.

    Hubs then share cache lines, and the processor can predict where each row ends. Neighbours
    within a row are in no particular order.
    """
    degree = degree[nodes]
    order = nodes[stable_order(degree.max(initial=0) - degree)]
    position = np.full(graph.n_nodes, -1, np.int64)
    position[order] = np.arange(len(order))
    return order, Adjacency(*_renumber(*adjacency(graph), order, position))


@kernel
def _renumber(start: Array, neighbour: Array, order: Array, position: Array) -> tuple[Array, Array]:
    new_start = np.zeros(len(order) + 1, np.uint32)
    new_neighbour = np.empty(len(neighbour) + 1, np.uint32)
    filled = 0
    for row in range(len(order)):
        for entry in range(start[order[row]], start[order[row] + 1]):
            other = position[neighbour[entry]]
            new_neighbour[filled] = other
            filled += int(other >= 0)
        new_start[row + 1] = filled
    return new_start, new_neighbour[:filled]
