"""Each group's standard deviations as nodes move between groups, and what it costs to miss them."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel
from eprealize.release.kept.spread import group_sums


class Spreads(NamedTuple):
    """A column for each measure, of which a release that does not keep the spread has none."""

    values: Array  # by node
    wanted: Array  # by group, like all that follows
    price: Array  # of a miss of 1, in edges
    sizes: Array
    sums: Array
    squares: Array


def spreads_of(values: Array, wanted: Array, group: Array, strictness: float) -> Spreads:
    """Return the sums of a deal. The first measure is the degree, and any other a logarithm."""
    sizes, sums = np.bincount(group).astype(float), group_sums(values, group)
    price = strictness * np.column_stack([sizes, sums[:, :1]])[:, : values.shape[1]]
    return Spreads(values, wanted, price.copy(), sizes, sums, group_sums(values**2, group))


@inline_kernel
def _miss(spreads: Spreads, g: int, measure: int) -> float:
    mean = spreads.sums[g, measure] / spreads.sizes[g]
    variance = max(spreads.squares[g, measure] / spreads.sizes[g] - mean * mean, 0.0)
    return spreads.price[g, measure] * abs(np.sqrt(variance) - spreads.wanted[g, measure])


@inline_kernel
def swapped(spreads: Spreads, u: int, g: int, v: int, h: int) -> float:
    """Move node u from group g to h and v the other way, and return the growth of the cost."""
    growth = 0.0
    for measure in range(spreads.values.shape[1]):
        growth -= _miss(spreads, g, measure) + _miss(spreads, h, measure)
        leaving, coming = spreads.values[u, measure], spreads.values[v, measure]
        for group, sign in ((g, 1), (h, -1)):
            spreads.sums[group, measure] += sign * (coming - leaving)
            spreads.squares[group, measure] += sign * (coming * coming - leaving * leaving)
        growth += _miss(spreads, g, measure) + _miss(spreads, h, measure)
    return growth
