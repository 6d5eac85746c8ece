"""The pairs of nodes that an attacker ranks: all of them, or on a large graph a weighted sample.

Each pair is drawn in proportion to its chance, so the likely ones, which decide a score, are all
there. An unlikely one stands for many like it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.sparse import Sparse, entries_at, numbered
from eprealize.graph.structure import offsets
from eprealize.layers.model import pair_counts
from eprealize.layers.odds import Odds, listed_pairs

MAX_LISTED = 3_200_000
_PER_EDGE = 10, 30  # pairs to draw, the fewest and the most
_MAX_DRAWN = 3_000_000  # unless that leaves under 3 per edge
_MAX_BOOST = 30
_PART = 1_000_000


class Pairs(NamedTuple):
    """Each row of `ends`, ordered as a graph's edge is, stands for `weight` pairs."""

    ends: Array
    weight: Array

    def where(self, chosen: Array) -> "Pairs":
        """Return some of them."""
        return self if chosen.all() else Pairs(self.ends[chosen], self.weight[chosen])

    def plus(self, others: "Pairs") -> "Pairs":
        """Return these and then the others."""
        return Pairs(*map(np.concatenate, zip(self, others, strict=True)))

    def with_all_of(self, table: Sparse) -> "Pairs":
        """Return these with each pair that a table has standing for itself alone."""
        listed = Pairs(np.column_stack(table.nonzero()), np.ones(table.nnz))
        return self.where(entries_at(table, *self.ends.T) == 0).plus(listed)


def in_parts(work: Callable[..., Array], *by_pair: Array) -> Array:
    """Return `work` of some arrays with a row for each pair, in a fraction of the memory."""
    count = len(by_pair[0]) // _PART + 1
    return np.concatenate(list(map(work, *(np.array_split(each, count) for each in by_pair))))


def is_sampled(odds: Odds) -> bool:
    """Tell whether there are too many possible pairs to list."""
    return bool(odds.pairs.sum() > MAX_LISTED)


def ranked_pairs(odds: Odds, random: np.random.Generator, groups: Array | None = None) -> Pairs:
    """Return the possible pairs. A sample has more of those within `groups`, if any are given."""
    if not is_sampled(odds):
        ends = listed_pairs(odds, odds.pairs > 0)
        return Pairs(ends, np.ones(len(ends)))
    n_edges = odds.pairs @ odds.chance
    rate = min(np.clip(2e6 / n_edges, *_PER_EDGE), max(_MAX_DRAWN / n_edges, 3))
    pairs = _drawn(odds, rate, random)
    if groups is None:
        return pairs
    inner = _within(odds, groups)
    boost = min(n_edges / max(inner.pairs @ inner.chance, 1), _MAX_BOOST)
    across = pairs.where(np.not_equal(*groups[pairs.ends].T))
    return across.plus(_drawn(inner, rate * boost, random))


def _drawn(odds: Odds, rate: float, random: np.random.Generator) -> Pairs:
    """With directions, draw among all starts and ends, and drop the loops."""
    share, sizes = rate * odds.chance, np.diff(odds.start)
    among = sizes[odds.left] * sizes[odds.right] if odds.directed else odds.pairs
    count = np.where(share < 1, share * among + random.random(len(share)), 0).astype(np.int64)
    left, right = np.repeat(odds.left, count), np.repeat(odds.right, count)
    first, is_one = random.integers(sizes[left]), (left == right) & (not odds.directed)
    second = random.integers(sizes[right] - is_one)
    second += is_one & (second >= first)
    u, v = odds.members[odds.start[left] + first], odds.members[odds.start[right] + second]
    ends = np.column_stack([u, v] if odds.directed else [np.minimum(u, v), np.maximum(u, v)])
    some = Pairs(ends, 1 / np.repeat(share, count)).where(u != v)
    likely = listed_pairs(odds, share >= 1)
    return some.plus(Pairs(likely, np.ones(len(likely))))


def _within(odds: Odds, groups: Array) -> Odds:
    """Return the odds of only those pairs whose nodes are in one of `groups`."""
    width, sizes = int(groups.max()) + 1, np.diff(odds.start)
    keys = np.repeat(np.arange(len(sizes)), sizes) * width + groups[odds.members]
    parts, sizes = np.unique(keys, return_counts=True)
    table = numbered(*np.divmod(parts, width), (len(odds.start) - 1, width))
    shared = table[odds.left].multiply(table[odds.right] > 0).tocoo()
    left, right = shared.data - 1, entries_at(table, odds.right[shared.row], shared.col) - 1
    members = odds.members[np.argsort(keys, kind="stable")]
    pairs = pair_counts(sizes, left, right, odds.directed)
    if odds.directed:  # a node may be in both parts, and is no pair with itself
        owner = np.repeat(np.arange(len(sizes)), sizes)
        nodes = sparse.csr_array((np.ones(len(members), np.int64), (owner, members)))
        pairs = sizes[left] * sizes[right] - entries_at(nodes @ nodes.T, left, right)
    chance = odds.chance[shared.row]
    return Odds(members, offsets(sizes), left, right, pairs, chance, directed=odds.directed)
