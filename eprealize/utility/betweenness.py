"""Betweenness: trees are counted directly, and only the graph's 2-core is searched."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, kernel, wide
from eprealize.graph.model import Graph, degrees
from eprealize.graph.structure import adjacency, component_of
from eprealize.memo import memoized
from eprealize.utility.brandes import dependencies
from eprealize.utility.rows import rows_by_degree
from eprealize.utility.sources import source_count, source_weights


class Betweenness(NamedTuple):
    """One value per node, and whether any of them comes from sampled sources."""

    values: Array
    is_estimate: bool


@memoized
def betweenness(graph: Graph) -> Betweenness:
    """Return each node's share of the shortest paths between other nodes, averaged over pairs.

    Paths through the trees that hang off the 2-core are always exact, and so is a component
    whose core has at most `source_count` nodes. Larger cores get an unbiased estimate.
    """
    n, component = graph.n_nodes, component_of(graph)
    size = np.bincount(component)[component]
    degree, mass, paths, weight = (
        degrees(graph).copy(),
        np.ones(n),
        np.zeros(n),
        source_weights(graph),
    )
    _fold_trees(*adjacency(graph), degree, mass, paths, weight)
    # So far, pairs between two branches below a node; now those between a branch and the rest.
    paths += 2 * (mass - 1) * (size - mass)
    core = np.flatnonzero(degree)
    is_estimate = False
    if len(core):
        order, rows = rows_by_degree(graph, core, degree)
        own = component[order]
        sampled = np.bincount(own)[own] > source_count(graph)
        weight = np.where(sampled, weight[order], mass[order])
        is_estimate = bool(sampled.any())
        paths[order] += dependencies(rows, own, mass[order], weight)
    return Betweenness(paths / max((n - 1) * (n - 2), 1), is_estimate)


@kernel
def _fold_trees(
    start: Array, neighbour: Array, degree: Array, mass: Array, paths: Array, weight: Array
) -> None:
    """Fold leaves into their parents until none is left; a folded node has degree 0."""
    for first in range(len(degree)):
        leaf = first
        while degree[leaf] == 1:
            parent = leaf
            for entry in range(start[leaf], start[leaf + 1]):
                if degree[neighbour[entry]]:
                    parent = wide(neighbour[entry])
            paths[parent] += 2 * (mass[parent] - 1) * mass[leaf]
            mass[parent] += mass[leaf]
            weight[parent] += weight[leaf]
            degree[leaf] = 0
            degree[parent] -= 1
            leaf = parent
