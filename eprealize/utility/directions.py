"""The figures that only a directed graph has."""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from eprealize.compiled import Array
from eprealize.graph.model import Graph, at_nodes
from eprealize.graph.structure import mutual_pairs
from eprealize.memo import memoized
from eprealize.utility.spectral import DAMPING

DIRECTED_SCALARS = ("reciprocity", "largest_strong_component")
DIRECTED_VECTORS = ("out_degree", "in_degree", "directed_pagerank")


@memoized
def directed_scalars(graph: Graph) -> dict[str, float]:
    """Return the share of the edges that are returned, and the largest strong component's size."""
    strong = connected_components(graph.to_scipy(), connection="strong")[1]
    share = 2 * mutual_pairs(graph) / graph.n_edges if graph.n_edges else math.nan
    return dict(zip(DIRECTED_SCALARS, (share, float(np.bincount(strong).max())), strict=True))


@memoized
def directed_vectors(graph: Graph) -> dict[str, Array]:
    """Return each node's numbers of edges out and in, and its PageRank along the arrows."""
    (out, into), (start, end), n = at_nodes(graph).T, graph.edges.T, graph.n_nodes
    step = sparse.csr_array((DAMPING / out[start], (end, start)), shape=(n, n))
    # A node with no edge out spreads its rank evenly, which changes only the scale.
    rank = gain = np.ones(n)
    while gain.sum() > 1e-12 * n:
        rank = rank + (gain := step @ gain)
    return dict(zip(DIRECTED_VECTORS, (out, into, rank / rank.sum()), strict=True))
