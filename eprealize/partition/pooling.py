"""A minimum block size: small blocks are pooled with others of similar degree."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.structure import offsets


def pooled_blocks(blocks: Array, degree: Array, groups: tuple[Array, Array], least: int) -> Array:
    """Return blocks of at least `least` nodes, or one block if there are fewer nodes.

    Pools stay within the first `groups`. Those that are too small get mixed, within the second.
    """
    for within in groups:
        sizes = np.bincount(blocks)
        ends = np.bincount(blocks, degree)
        group = np.empty(len(sizes), np.int64)
        group[blocks] = within
        home = np.arange(len(sizes))
        order = np.lexsort((ends / sizes, group))
        bounds = offsets(np.bincount(group))
        for number in np.unique(group[sizes < least]):
            members = order[bounds[number] : bounds[number + 1]]
            home[members] = _homes(members, sizes[members], ends[members], least)
        blocks = np.unique(home, return_inverse=True)[1][blocks]
    return blocks


def _homes(numbers: Array, sizes: Array, ends: Array, least: int) -> Array:
    """Return the block that each one joins. They are given by rising mean degree."""
    home = np.arange(len(numbers))
    small = np.flatnonzero(sizes < least)
    reached, done = offsets(sizes[small]), 0
    while (full := int(np.searchsorted(reached, reached[done] + least))) <= len(small):
        home[small[done:full]] = small[done]
        done = full
    if len(rest := small[done:]):
        home[rest] = rest[0]
        size, total = np.bincount(home, sizes), np.bincount(home, ends)
        mean = total / np.maximum(size, 1)
        gap = np.where(size >= least, np.abs(mean - mean[rest[0]]), np.inf)
        home[rest] = np.argmin(gap) if size.max() >= least else rest[0]
    return numbers[home]
