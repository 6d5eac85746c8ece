"""The seven numbers that describe a whole graph, and their relative error."""

import math

import numpy as np

from eprealize.graph.model import Graph, degrees
from eprealize.graph.structure import (
    assortativity,
    components_and_largest,
    triangles_and_clustering,
)
from eprealize.memo import memoized

SCALARS = (
    "components",
    "largest_component",
    "clustering",
    "triangles",
    "wedges",
    "assortativity",
    "power_law",
)


@memoized
def scalars(graph: Graph) -> dict[str, float]:
    """Return the value of each of `SCALARS`, or NaN where the graph does not define it.

    Clustering is the mean local coefficient, with 0 for a node of degree below 2. Directions
    play no part.
    """
    degree = degrees(graph)
    triangles, clustering = triangles_and_clustering(graph)
    wedges = (degree * (degree - 1) // 2).sum()
    values = (
        *components_and_largest(graph),
        clustering,
        triangles,
        wedges,
        assortativity(graph),
        _power_law(graph),
    )
    return dict(zip(SCALARS, map(float, values), strict=True))


def relative_error(original: float, synthetic: float) -> float:
    """Return |synthetic − original| / |original|, capped at 1.

    The error is NaN when the original is undefined, and 1 when only the synthetic value is.
    """
    if math.isnan(original):
        return math.nan
    if math.isclose(original, synthetic, rel_tol=1e-12):
        return 0.0
    if original == 0 or math.isnan(synthetic):
        return 1.0
    return min(abs(synthetic - original) / abs(original), 1.0)


def _power_law(graph: Graph) -> float:
    count = np.bincount(degrees(graph))
    count[0] = 0
    present = np.flatnonzero(count)
    if not len(present):
        return math.nan
    return 1 + count.sum() / (count[present] * np.log(present / (present[0] - 0.5))).sum()
