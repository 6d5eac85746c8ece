"""The communities that the Louvain method finds, without names."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, inverse, simple_graph
from eprealize.memo import memoized
from eprealize.partition.louvain import communities, weighted_communities
from eprealize.partition.refinement import structural_ranks
from eprealize.release.kept.base import Summary
from eprealize.release.kept.grouping import pooled

_LEAST = 10


def community_of(graph: Graph, initial: Array | None = None, weighted: bool = False) -> Array:
    """Return each node's community, largest first, with small ones pooled.

    They are found in an order that comes from the structure, so names play no part. Where the
    user's `initial` groups tell symmetric nodes apart, the order must follow those too. A release
    with weights takes the `weighted` ones, which hold the heavy ties.
    """
    if initial is not None and initial.any():
        return _found(graph, initial, weighted)
    known = _by_structure(graph)
    if weighted not in known:
        known[weighted] = _found(graph, np.zeros(graph.n_nodes, np.int64), weighted)
    return known[weighted]


@memoized
def _by_structure(graph: Graph) -> dict[bool, Array]:
    return {}


def _found(graph: Graph, initial: Array, weighted: bool) -> Array:
    rank = structural_ranks(graph, initial)
    flat = simple_graph(graph.labels, rank[graph.edges], False, graph.weights if weighted else None)
    if flat.weights is not None and flat.n_edges:
        found = weighted_communities(flat.edges, flat.weights, flat.n_nodes)[rank]
    else:
        found = communities(flat)[rank]
    groups = np.unique(pooled(found, _LEAST)[found], return_inverse=True)[1]
    return inverse(np.argsort(-np.bincount(groups), kind="stable"))[groups]


SUMMARY = Summary(grouping=community_of)
