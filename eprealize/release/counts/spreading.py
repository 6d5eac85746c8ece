"""From the totals of crowds to counts for each node.

Moving an edge's end from a node to one with at least two fewer keeps a layer realizable. So an even
spread has a graph whenever the totals do, as long as the extra ends out and in avoid each other.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.sparse import Sparse, rows_of
from eprealize.graph.structure import offsets, stable_order
from eprealize.release.counts.selectors import spread, turns


def evenest(crowds: Array, totals: Sparse, n_roles: int) -> Sparse:
    """Give extra ends to each crowd's first members, and extra ends in to its last."""
    extra = totals.data % np.bincount(crowds)[rows_of(totals)]
    return spread(crowds, totals, np.where(totals.indices >= n_roles, -extra, 0))


def likelier(crowds: Array, role: Array, totals: Sparse, n_roles: int) -> Iterator[Sparse]:
    """Yield spreads that are more like a real graph's, but may have none. `role` is by crowd."""
    even = spread(crowds, totals, turns(crowds, totals))
    slope = _slopes(crowds, role, totals, n_roles)
    for strength in (1, 0.5):
        yield _sloped(even, crowds, totals, strength * slope)
    yield even


def _slopes(crowds: Array, role: Array, totals: Sparse, n_roles: int) -> Array:
    """Return, for each total, by how much its count rises from one member to the next.

    Degrees rise through a crowd as they do towards the nearer of the crowds below and above it.
    """
    sizes, crowd, way = np.bincount(crowds), rows_of(totals), totals.indices // n_roles
    slope = np.zeros(totals.nnz)
    for is_way in (way == 0, way == 1):
        ends = np.bincount(crowd[is_way], totals.data[is_way], len(sizes))
        order = np.lexsort((ends / sizes, role))
        rise = np.diff((ends / sizes)[order]) / (sizes[order][1:] + sizes[order][:-1]) * 2
        rise[np.diff(role[order]) > 0] = np.nan
        by_crowd = np.empty(len(sizes))
        by_crowd[order] = np.nan_to_num(np.fmin(np.append(rise, np.nan), np.append(np.nan, rise)))
        slope[is_way] = by_crowd[crowd[is_way]] * totals.data[is_way] / ends[crowd[is_way]]
    return slope


def _sloped(even: Sparse, crowds: Array, totals: Sparse, slope: Array) -> Sparse:
    """Move ends from each crowd's last members to its first, leaving each at least one."""
    sizes, crowd = np.bincount(crowds), rows_of(totals)
    spare = np.maximum(totals.data // sizes[crowd] - 1, 0)
    reached = np.where(spare > 0, sizes[crowd], 0)
    entry = np.repeat(np.arange(totals.nnz), reached)
    turn = np.arange(len(entry)) - offsets(reached)[entry]
    moved = np.rint(slope[entry] * ((reached[entry] - 1) / 2 - turn)).astype(np.int64)
    places = stable_order(crowds)[offsets(sizes)[crowd[entry]] + turn], totals.indices[entry]
    return even + sparse.csr_array((moved.clip(-spare[entry], spare[entry]), places), even.shape)
