"""The nodes that searches for shortest paths start from."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, undirected
from eprealize.graph.structure import component_of, offsets, stable_order

EXACT_NODES = 1024
"""On a graph of up to this many nodes, every node is a source."""


def source_count(graph: Graph) -> int:
    """Return the most sources that one component gets: all, 256, or fewer on a huge graph."""
    if graph.n_nodes <= EXACT_NODES:
        return graph.n_nodes
    size = graph.n_nodes + undirected(graph).n_edges
    return 256 if size <= 400_000 else 128 if size <= 800_000 else 64


def source_weights(graph: Graph) -> Array:
    """Return how many nodes each node stands for as a source: 0 for most of a large component.

    Each component takes its first `source_count` nodes in one seeded order. So two graphs on the
    same nodes share their sources as far as they share components, and small ones are exact.
    """
    count, component = source_count(graph), component_of(graph)
    sizes = np.bincount(component)
    if sizes.max() <= count:
        return np.ones(graph.n_nodes)
    shuffled = np.random.default_rng(0).permutation(graph.n_nodes)
    grouped, rank = ranked_within(component, shuffled)
    chosen = grouped[rank < count]
    weights = np.zeros(graph.n_nodes)
    weights[chosen] = np.maximum(sizes[component[chosen]] / count, 1)
    return weights


def ranked_within(component: Array, nodes: Array) -> tuple[Array, Array]:
    """Return `nodes` grouped by component, in their order, and each one's rank in its group."""
    grouped = nodes[stable_order(component[nodes])]
    own = component[grouped]
    return grouped, np.arange(len(nodes)) - offsets(np.bincount(own))[own]
