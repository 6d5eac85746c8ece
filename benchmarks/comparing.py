"""`compare` on Cora and one sample, beside the same eleven figures from NetworkX.

Both sides measure both graphs anew in each round, with the same number of betweenness sources.
NetworkX is spared the histograms, and keeps its own looser tolerances.
"""

from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.linalg import eigsh

import eprealize as ep
from benchmarks.timing import Comparison, against_fastest
from eprealize.utility.sources import source_count
from eprealize.utility.spectral import DAMPING


def run() -> Iterator[Comparison]:
    original = ep.load_dataset("cora")
    release = ep.make_release(original, ep.find_partition(original, percentile=75))
    pair = original, next(ep.sample(release, 1, seed=1))
    in_networkx = [graph.to_networkx() for graph in pair]
    sources = source_count(original)
    yield against_fastest(
        f"`compare` on Cora, {sources} betweenness sources",
        # Results are memoized on a graph, so each round gets new ones.
        lambda: ep.compare(*(ep.Graph(graph.labels, graph.edges) for graph in pair)),
        {"NetworkX": lambda: [_figures(graph, sources) for graph in in_networkx]},
        rounds=2,
    )


def _figures(graph: Any, sources: int) -> tuple[object, ...]:
    sizes = list(map(len, nx.connected_components(graph)))
    degree = np.array([count for _, count in graph.degree])
    wedges = degree * (degree - 1) // 2
    # Clustering follows from the triangles, which is faster than `average_clustering`.
    triangles = np.array(list(nx.triangles(graph).values()))
    # `eigenvector_centrality_numpy` refuses a disconnected graph. This is the call that it makes,
    # in its symmetric form, and it also gives the eigenvalue that Katz needs.
    (top,), eigenvector = eigsh(nx.to_scipy_sparse_array(graph, dtype=float), 1, which="LA")
    linked = degree[degree > 0]
    return (
        len(sizes),
        max(sizes),
        (triangles / np.maximum(wedges, 1)).mean(),
        triangles.sum() // 3,
        wedges.sum(),
        nx.degree_pearson_correlation_coefficient(graph),
        1 + len(linked) / np.log(linked / (linked.min() - 0.5)).sum(),
        eigenvector,
        nx.pagerank(graph, DAMPING),
        nx.katz_centrality_numpy(graph, DAMPING / top),  # faster here than iterating
        nx.betweenness_centrality(graph, sources, seed=1),
    )
