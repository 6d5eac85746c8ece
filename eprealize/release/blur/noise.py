"""One secret draw of noise, and rounding that makes noisy numbers add up again."""

import numpy as np
from numpy.typing import ArrayLike

from eprealize.compiled import Array
from eprealize.graph.model import Graph, end_counts

HUB_SHARE = 0.5
"""A number's noise is at least this share of the most that one person's leaving would change it."""
MOST_DEVIATIONS = 4
"""Noise is cut off there, so that no draw is absurd."""
OF_COMMUNITIES = 2
"""People, in their sizes. They often follow an attribute, and would tell of it a second time."""
MOST_SHARE = 0.5
"""Noise that multiplies a value has at most this deviation."""
_LEAST_COMMON = 0.25
_OF_ROUNDING = 1 / 6  # the variance that rounding by chance adds
_RESCALINGS = 4


def edge_noise(graph: Graph, home: Array | None = None) -> float:
    """Return the standard deviation of the noise on the number of edges.

    With each node's `home`, it also hides how far a household is from the usual for its size.
    """
    ends = end_counts(graph)
    beyond = 0 if home is None else np.abs(np.bincount(home, ends - ends.mean())).max()
    return max(float(ends.mean()), HUB_SHARE * float(max(ends.max(), beyond)))


def size_variance(count: int) -> float:
    """Return that of the noise on some sizes, before their sum is restored.

    That takes some of it away, and most where there are just two. What is left is about 1.
    """
    return (1 - _OF_ROUNDING) * count / max(count - 1, 1) + _OF_ROUNDING


class Noise:
    """The source of all noise in one release.

    Attributes:
        common: The factor on the number of edges. All that grows with them shares it, or else
            adding up a table would average its noise away.
    """

    def __init__(self, graph: Graph, secret: bytes, home: Array | None = None) -> None:
        self.random = np.random.default_rng(int.from_bytes(secret))
        change = float(self.z()) * edge_noise(graph, home) / max(graph.n_edges, 1)
        self.common = max(1 + change, _LEAST_COMMON)

    def z(self, shape: int | tuple[int, ...] = ()) -> Array:
        """Return fresh standard normal numbers."""
        return np.clip(self.random.standard_normal(shape), -MOST_DEVIATIONS, MOST_DEVIATIONS)

    def slack(self, shape: int | tuple[int, ...] = ()) -> Array:
        """Return a few people, to move a threshold by where it may only move one way."""
        return np.rint(np.abs(self.z(shape))).astype(np.int64)

    def scaled(self, values: ArrayLike, share: ArrayLike) -> Array:
        """Return positive values with noise of about this share of each, and the same mean."""
        deviation = np.minimum(share, MOST_SHARE)
        return values * np.exp(deviation * self.z(np.shape(values)) - deviation**2 / 2)

    def sizes(self, sizes: Array, low: ArrayLike = 0, people: float = 1) -> Array:
        """Return numbers of people, each off by about so many, with their sum as it was."""
        z = self.z(count := len(sizes))
        z = (z - z.mean()) * np.sqrt(size_variance(count) - _OF_ROUNDING)
        return self.apportioned(sizes + people * z, sizes.sum(), low=low)

    def apportioned(
        self,
        wanted: Array,
        totals: ArrayLike,
        part: Array | None = None,
        low: ArrayLike = 0,
        high: ArrayLike = np.inf,
    ) -> Array:
        """Return whole numbers near to `wanted`, so that those of each `part` have its total.

        None is over `high`, which must leave room for the totals. None is under `low`, unless the
        total of its part is too small for that.
        """
        totals = np.atleast_1d(totals)
        parts = np.zeros(len(wanted), np.int64) if part is None else part

        def sums(values: Array) -> Array:
            return np.bincount(parts, values, len(totals))

        def shared_out(amounts: Array, by: Array) -> Array:
            return by * (amounts / np.maximum(sums(by), 1e-12))[parts]

        most = np.minimum(high, totals[parts])
        least = np.minimum(low, most)
        least = np.where((sums(least) <= totals)[parts], least, 0)
        shares = np.clip(wanted, least, most)
        for _ in range(_RESCALINGS):
            shares = np.minimum(least + shared_out(totals - sums(least), shares - least), most)
        shares += shared_out(np.maximum(totals - sums(shares), 0), most - shares)
        return self._rounded(shares, parts)

    def _rounded(self, shares: Array, parts: Array) -> Array:
        """Round each up or down by chance. Rounding the running sum keeps each part's total."""
        order = np.lexsort((self.random.random(len(shares)), parts))
        running = np.floor(shares[order].cumsum() + self.random.uniform(0.001, 0.999))
        whole = np.empty(len(shares), np.int64)
        whole[order] = np.diff(running, prepend=0)
        return whole
