"""How the graph falls apart: the number of components, and the size of the largest."""

import math

from eprealize.graph.model import Graph, degrees
from eprealize.graph.structure import components_and_largest
from eprealize.release.blur.noise import MOST_DEVIATIONS, Noise
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_COUNT = Term("Components", "Parts of the graph with no edge between them.")
_LARGEST = Term("Largest component", "The number of nodes in the largest part.")
_LEAST_OUTSIDE = MOST_DEVIATIONS + 1  # so that noise never splits a connected graph


def _tells_of_few(graph: Graph, least: int) -> bool:
    """Two components, the larger of n − 2 nodes, prove that two people met only each other."""
    outside = graph.n_nodes - components_and_largest(graph)[1]
    with_links = outside - int((degrees(graph) == 0).sum())
    return 0 < outside < least or 0 < with_links < least


def _blurred(graph: Graph, least: int, noise: Noise) -> tuple[float, float]:
    """Noisy counts decide whether they are told, so leaving them out does not tell of anyone."""
    count, largest = components_and_largest(graph)
    outside = min(round(graph.n_nodes - largest + float(noise.z())), graph.n_nodes - 1)
    if outside < max(least, _LEAST_OUTSIDE):
        return math.nan, math.nan
    return min(max(count + float(noise.z()), 2), outside + 1), graph.n_nodes - outside


SUMMARY = Summary(
    {
        "components": Number(_COUNT, lambda n: (1, n)),
        "largest_component": Number(_LARGEST, lambda n: (1, n)),
    },
    components_and_largest,
    withholds=_tells_of_few,
    blur=_blurred,
)
