"""Keeps a few nodes from being all that tells two published groups apart.

If a role and a value differ by one node, subtracting their tables gives that node's degree.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from eprealize.compiled import Array
from eprealize.release.kept.grouping import pooled

_TRIES = 60


class NearMatch(NamedTuple):
    """Two sets of nodes, as masks, that differ by a few: our groups, and published ones."""

    ours: Array
    theirs: Array


def near_match(groups: Array, published: Sequence[Array], least: int) -> NearMatch | None:
    """Return one case in which groups differ from published ones by fewer than `least` nodes.

    It looks at each two groups, and at those that overlaps of `least` nodes or more join.
    """
    for other in published:
        width = groups.max() + 1
        table = sparse.csr_array((np.ones(len(groups), np.int64), (groups, other))).tocoo()
        is_large = table.data >= least
        links = table.data[is_large], (table.row[is_large], width + table.col[is_large])
        size = width + other.max() + 1
        part = connected_components(sparse.csr_array(links, (size, size)), directed=False)[1]
        for ours, theirs in ((groups, other), (part[groups], part[width + other])):
            cells, shared = np.unique(ours.astype(np.int64) << 32 | theirs, return_counts=True)
            a, b = cells >> 32, cells & 0xFFFFFFFF
            apart = np.bincount(ours)[a] + np.bincount(theirs)[b] - 2 * shared
            for at in np.flatnonzero((apart > 0) & (apart < least))[:1]:
                return NearMatch(ours == a[at], theirs == b[at])
    return None


def homes_apart(groups: Array, published: Sequence[Array], least: int, rare: int) -> Array:
    """Return `pooled` for groups under `rare`, with more of them until none nearly matches."""
    barred: list[int] = []
    while match := near_match((home := pooled(groups, rare, barred))[groups], published, least):
        sizes, free = np.bincount(groups), np.flatnonzero(home == np.arange(len(home)))
        own = np.intersect1d(groups[match.ours], free)
        choices = own if len(own) else free
        barred.append(choices[np.argmin(sizes[choices])])
    return home


def aligned_apart(groups: Array, published: Sequence[Array], least: int) -> Array:
    """Return groups of our own choosing with the few nodes moved, or failing that pooled."""
    groups = groups.copy()
    for _ in range(_TRIES):
        if not (match := near_match(groups, published, least)):
            break
        inside, outside = groups[match.ours & match.theirs], groups[~match.ours & ~match.theirs]
        groups[match.theirs & ~match.ours] = np.bincount(inside).argmax()
        groups[match.ours & ~match.theirs] = np.bincount(
            outside if len(outside) else inside
        ).argmax()
    groups = np.unique(groups, return_inverse=True)[1]
    return np.unique(homes_apart(groups, published, least, least)[groups], return_inverse=True)[1]
