"""The four centralities whose distributions are scored."""

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.memo import memoized
from eprealize.utility.betweenness import betweenness
from eprealize.utility.spectral import spectral

CENTRALITIES = ("eigenvector", "pagerank", "katz", "betweenness")


@memoized
def centralities(graph: Graph) -> dict[str, Array]:
    """Return one read-only value per node for each of `CENTRALITIES`.

    `spectral` and `betweenness` define them, and can be called alone.
    """
    eigenvector, pagerank, katz, _ = spectral(graph)
    vectors = eigenvector, pagerank, katz, betweenness(graph).values
    for vector in vectors:
        vector.setflags(write=False)
    return dict(zip(CENTRALITIES, vectors, strict=True))


def estimated_centralities(*graphs: Graph) -> tuple[str, ...]:
    """Return the names of the centralities that are only estimates on any of `graphs`."""
    inexact = {
        "eigenvector": any(not spectral(graph).converged for graph in graphs),
        "betweenness": any(betweenness(graph).is_estimate for graph in graphs),
    }
    return tuple(name for name in CENTRALITIES if inexact.get(name))
