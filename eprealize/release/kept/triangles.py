"""How often neighbours link: the number of triangles, and the mean local clustering."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, end_counts
from eprealize.graph.structure import triangles_and_clustering, triangles_at_nodes
from eprealize.release.blur.noise import HUB_SHARE
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_COUNT = Term("Triangles", "Sets of three nodes that all link.")
_SHARE = Term("Clustering", "Share of a node's neighbour pairs that link, on average.")


def triangle_parts(graph: Graph) -> Array:
    """Return each node's triangles, beyond those that go with its share of the edges."""
    own = triangles_at_nodes(graph)
    return own - 2 * own.sum() / 3 * end_counts(graph) / max(graph.n_edges, 1)


def triangle_noise(graph: Graph, count: float) -> float:
    """Return the standard deviation of the blur on a count of triangles, past the common factor."""
    return max(2 * count / graph.n_nodes, HUB_SHARE * np.abs(triangle_parts(graph)).max())


SUMMARY = Summary(
    {
        "triangles": Number(
            _COUNT, lambda n: (0, min(n**3 // 6, 2**53)), noise=triangle_noise, growth=2
        ),
        "clustering": Number(
            _SHARE, lambda _: (0, 1), is_whole=False, noise=lambda g, share: share / g.n_nodes
        ),
    },
    triangles_and_clustering,
)
