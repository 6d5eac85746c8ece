"""How often neighbours link: the number of triangles, and the mean local clustering."""

from eprealize.graph.structure import triangles_and_clustering
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_COUNT = Term("Triangles", "Sets of three nodes that all link.")
_SHARE = Term("Clustering", "Share of a node's neighbour pairs that link, on average.")

SUMMARY = Summary(
    {
        "triangles": Number(_COUNT, lambda n: (0, min(n**3 // 6, 2**53))),
        "clustering": Number(_SHARE, lambda _: (0, 1), is_whole=False),
    },
    triangles_and_clustering,
)
