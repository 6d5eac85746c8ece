"""Noise of one household's part. A family that withdraws leaves together.

The number of people is exact, so a total over households tells only how one of them differs from
what its size suggests. The noise is set by those differences.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.households import LEAST_HOUSEHOLDS
from eprealize.release.blur.noise import HUB_SHARE, Noise


class HomeTotals(NamedTuple):
    """Some totals over all households.

    Attributes:
        parts: By household and total: what it adds, beyond what its size suggests.
        noise: By total: the standard deviation of its blur.
    """

    totals: Array
    parts: Array
    noise: Array

    @classmethod
    def of(cls, home: Array, place: Array, amounts: Array, width: int, sizes: Array) -> Self:
        """Return the totals of some amounts, each with its household and its place."""
        table = sparse.coo_array((amounts, (home, place)), shape=(len(sizes), width)).toarray()
        totals = table.sum(axis=0)
        parts = table - np.outer(sizes / max(sizes.sum(), 1), totals)
        usual = np.sqrt(np.square(parts).mean(axis=0))
        return cls(totals, parts, np.maximum(usual, HUB_SHARE * np.abs(parts).max(axis=0)))

    def times(self, factor: float) -> Self:
        """Return them with more noise, since a household's values show in many totals at once."""
        return self._replace(noise=factor * self.noise)

    def at_least(self, least: float | Array) -> Self:
        """Return them with no less noise than this."""
        return self._replace(noise=np.maximum(self.noise, least))

    def blurred(self, noise: Noise) -> Array:
        """Return the totals with their noise. They may be negative."""
        return self.totals + self.noise * noise.z(len(self.totals))


def member_counts(home: Array, groups: Array) -> HomeTotals:
    """Return the sizes of some groups, as totals over households."""
    ones, sizes = np.ones(len(home)), np.bincount(home)
    return HomeTotals.of(home, groups, ones, groups.max() + 1, sizes).at_least(1).times(2)


def blurred_sizes(sizes: Array, least: int, noise: Noise) -> Array:
    """Return the sizes of made-up households, with as many people in all.

    Rare sizes share their mean with the next smaller, until that is about a few households and
    `least` people. So the only one of nine does not show.
    """
    classes = _size_classes(np.sort(sizes)[::-1], least)
    means = np.array(
        [each.mean() + np.ptp(each) / len(each) * float(noise.z()) for each in classes]
    )
    means = means.clip(
        [each[-1] for each in classes], [each[:LEAST_HOUSEHOLDS].mean() for each in classes]
    )
    counts = np.maximum([len(each) + float(noise.z()) for each in classes], LEAST_HOUSEHOLDS)
    counts = noise.apportioned(counts, max(round(counts.sum() * sizes.sum() / (counts @ means)), 1))
    made = np.floor(means.repeat(counts) + noise.random.random(counts.sum())).astype(np.int64)
    while gap := int(sizes.sum() - made.sum()):  # a few get a member more or fewer
        can_change = np.flatnonzero(made < made.max() if gap > 0 else made > 1)
        if not len(can_change):
            made = np.append(made, 1) if gap > 0 else made[:gap]
        made[noise.random.permutation(can_change)[: abs(gap)]] += np.sign(gap)
    return made


def _size_classes(falling: Array, least: int) -> list[Array]:
    def is_enough(some: Array) -> bool:
        return len(some) >= LEAST_HOUSEHOLDS and some.sum() >= least

    cuts = [0]
    for cut in (np.flatnonzero(np.diff(falling)) + 1).tolist():
        if is_enough(falling[cuts[-1] : cut]) and is_enough(falling[cut:]):
            cuts.append(cut)
    return np.split(falling, cuts[1:])
