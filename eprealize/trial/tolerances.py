"""Tolerances worth offering for a graph: fine at the low end, where everything happens."""

import numpy as np

from eprealize.compiled.portable import geometric
from eprealize.graph.model import Graph, degrees, end_counts
from eprealize.partition.finding import epsilon_at

_ROUND = (10, 12, 15, 20, 25, 30, 40, 50, 70)


def slider_steps(graph: Graph) -> list[int]:
    """Return every tolerance up to 10, then round ones up to the highest degree."""
    top = max(int(degrees(graph).max()), 1)
    steps = [*range(10), *(step * 10**power for power in range(7) for step in _ROUND)]
    return [*(step for step in steps if step < top), top]


def sweep_steps(graph: Graph) -> list[int]:
    """Return at most ten of the slider's steps, with both of its ends."""
    steps = np.array(slider_steps(graph))
    aims = geometric(min(3, int(steps[-1])), int(steps[-1]), 7)
    nearest = steps[np.abs(steps[:, None] - aims).argmin(axis=0)]
    return sorted({*steps[:3].tolist(), *nearest.tolist()})


def percentile_of(graph: Graph, epsilon: int) -> float:
    """Return the percentage of nodes whose degree is at most ε."""
    return 100 * float((end_counts(graph) <= epsilon).mean())


def nearest_percentile(graph: Graph, epsilon: int) -> int:
    """Return the highest whole percentile among those whose tolerance is nearest to ε."""
    return min(range(100, -1, -1), key=lambda p: abs(epsilon_at(graph, p) - epsilon))
