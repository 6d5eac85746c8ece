"""How the graph falls apart: the number of components, and the size of the largest."""

import math

import numpy as np

from eprealize.graph.model import Graph, degrees
from eprealize.graph.structure import components_and_largest
from eprealize.release.blur.noise import MOST_DEVIATIONS, Noise
from eprealize.release.counts.base import Counts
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


def _blurred(graph: Graph, counts: Counts, noise: Noise) -> tuple[float, float]:
    """Noisy counts decide whether they are told, so leaving them out does not tell of anyone.

    Nodes without links count as the blurred totals have them, or the two could be averaged.
    """
    (count, largest), n_idle = components_and_largest(graph), int((degrees(graph) == 0).sum())
    told_idle = int((np.diff(counts.matrix.indptr) == 0)[counts.rows].sum())
    outside = round(graph.n_nodes - largest - n_idle + float(noise.z()))
    outside = min(outside, (graph.n_nodes - told_idle) - 2)
    if outside < max(counts.least, _LEAST_OUTSIDE):
        return math.nan, math.nan
    others = min(max(count - 1 - n_idle + float(noise.z()), 1), outside // 2)
    return 1 + others + told_idle, graph.n_nodes - outside - told_idle


SUMMARY = Summary(
    {
        "components": Number(_COUNT, lambda n: (1, n)),
        "largest_component": Number(_LARGEST, lambda n: (1, n)),
    },
    components_and_largest,
    withholds=_tells_of_few,
    blur=_blurred,
)
