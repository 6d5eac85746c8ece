"""Pairs of nodes that are an edge in every realization of a layer, or in none.

An edge is certain exactly when one more degree at both ends makes the layer unrealizable, and
impossible when one less does. Both can be read off the inequalities that have no room left.

Positions count from 1 along a side, by falling degree. `tight[k]` is the number of inequalities up
to k with no slack, and `near[k]` the number with a slack of at most 1.
"""

from eprealize.compiled import Array, step

FREE = -1.0


@step
def _any(counts: Array, low: int, high: int) -> bool:
    high = min(high, len(counts) - 1)
    return low <= high and counts[high] > counts[low - 1]


@step
def across(tight: Array, first: int, last: int, other_degree: int) -> float:
    """Return 1, 0 or `FREE` for equal nodes at `first` to `last`, and one of the other side."""
    if _any(tight, first, other_degree):
        return 1.0
    return 0.0 if _any(tight, other_degree, last - 1) else FREE


@step
def within(
    tight: Array, near: Array, high: tuple[int, int, int], low: tuple[int, int, int]
) -> float:
    """Return 1, 0 or `FREE` for two nodes, each given as first position, last, and degree."""
    same = int(high[0] == low[0])
    p, q = high[0], low[0] + same
    if _any(near, q, len(near)) or _any(tight, p, min(q - 1, low[2])):
        return 1.0
    p = high[1] - same
    return 0.0 if _any(near, high[2], p - 1) or _any(tight, low[2], p - 1) else FREE
