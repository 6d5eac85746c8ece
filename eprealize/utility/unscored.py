"""Figures outside the score, which steering does not aim at."""

import math

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph, check_graph, degrees, inverse
from eprealize.graph.structure import adjacency, components_and_largest, offsets, stable_order
from eprealize.memo import memoized
from eprealize.partition.louvain import modularity
from eprealize.utility.centralities import centralities
from eprealize.utility.distances import path_length
from eprealize.utility.divergence import NOISE
from eprealize.utility.score import paired
from eprealize.utility.sources import source_count

UNSCORED = ("path_length", "degeneracy", "modularity")


@memoized
def unscored(graph: Graph) -> dict[str, float]:
    """Return the value of each of `UNSCORED`, or NaN where the graph does not define it.

    Path length is the mean over connected pairs. Modularity is that of one seeded Louvain run.
    """
    check_graph(graph)
    values = path_length(graph), _degeneracy(graph), modularity(graph)
    return dict(zip(UNSCORED, values, strict=True))


def path_length_is_estimate(graph: Graph) -> bool:
    """Tell whether the path length in `unscored` comes from sampled sources."""
    return components_and_largest(graph)[1] > source_count(graph)


def agreement(original: Graph, synthetic: Graph, *, key: Key | None = None) -> dict[str, float]:
    """Return, for each centrality, how far the same nodes are central in both graphs.

    "rank_correlation_<centrality>" is Spearman's, with tied nodes at their mean rank; it is NaN
    when all nodes tie in either graph. "top_kept_<centrality>" is the share of the top 1%, at
    least 10 nodes, that stays there. Nodes tied at the cut share the places left equally, so the
    order of labels plays no part, and a graph keeps all of its own top.
    """
    synthetic = paired(original, synthetic, key)
    n = original.n_nodes
    top = min(max(math.ceil(n / 100), 10), n)
    figures = {}
    for name, before in _standings(original).items():
        after = _standings(synthetic)[name]
        a, b = (above + (tied - n) / 2 for above, tied in (before, after))
        spread = math.sqrt((a * a).sum() * (b * b).sum())
        figures[f"rank_correlation_{name}"] = float((a * b).sum() / spread) if spread else math.nan
        a, b = (np.clip((top - above) / tied, 0, 1) for above, tied in (before, after))
        figures[f"top_kept_{name}"] = float(np.minimum(a, b).sum() / a.sum())
    return figures


@memoized
def _standings(graph: Graph) -> dict[str, tuple[Array, Array]]:
    """Return, by centrality, how many nodes rank above each node and how many tie with it."""
    standings = {}
    for name, values in centralities(graph).items():
        order = np.argsort(-values)
        falling = values[order]
        # Sums of positive terms keep their small values accurate; the eigenvector does not.
        noise = NOISE * (falling[0] / 10 if name == "eigenvector" else falling[:-1])
        group = offsets(-np.diff(falling) > noise)[inverse(order)]
        sizes = np.bincount(group)
        standings[name] = offsets(sizes)[group], sizes[group]
    return standings


def _degeneracy(graph: Graph) -> float:
    degree = degrees(graph).copy()
    order = stable_order(degree)
    _peel(*adjacency(graph), degree, order, inverse(order), offsets(np.bincount(degree)))
    return float(degree.max())


@kernel
def _peel(
    start: Array, neighbour: Array, degree: Array, order: Array, place: Array, first: Array
) -> None:
    """Lower each degree to the node's core number, keeping `order` sorted by it."""
    for index in range(len(order)):
        u = order[index]
        for entry in range(start[u], start[u + 1]):
            v = neighbour[entry]
            if degree[v] > degree[u]:
                here, front = place[v], first[degree[v]]
                other = order[front]
                order[here], place[other] = other, here
                order[front], place[v] = v, front
                first[degree[v]] += 1
                degree[v] -= 1
