"""Noise for amounts: the weight at some places, and classes of edges or contacts with a mean."""

from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.sparse import Sparse, rows_of
from eprealize.release.blur.noise import MOST_SHARE, Noise

LEAST_NOISE = 0.02
"""The share of an amount that its noise has at least, so that no rounding undoes it."""
_MOST_TOLD = 6  # the sum of one person's squared parts, in standard deviations


class RealWeights(NamedTuple):
    """What a graph has at some places. A blurred total is the blurred edges times a noisy mean.

    Attributes:
        edges: By place: how many there are.
        mean: By place: their mean weight.
        parts: By node and place: the share of that mean which would go if the node left.
    """

    edges: Array
    mean: Array
    parts: Sparse

    @classmethod
    def of(cls, n_nodes: int, pairs: Array, weights: Array, at: Array, totals: Array) -> Self:
        """Return them, given each pair's places. A place past the `totals` stands for none."""
        size, width = len(totals), at.shape[1]
        edges = np.bincount(at.ravel(), None, size + 1)[:-1]
        mean = totals / edges.clip(1)
        beyond = (weights[:, None] - np.append(mean, 0)[at]) / np.append(totals, 1)[at]
        places = pairs.repeat(width, axis=0).ravel(), at.ravel().repeat(2)
        parts = sparse.csr_array((beyond.ravel().repeat(2), places), shape=(n_nodes, size + 1))
        parts.data = parts.data.clip(-1, 1)  # no edge counts for more than half of a total
        return cls(edges, mean, parts[:, :size])

    @property
    def noise(self) -> Array:
        """By place: the standard deviation of the noise, as a share of the mean.

        Weights are so uneven that one person often stands out at several places. So the noise is
        such that each person's parts together stay within `_MOST_TOLD`, and it goes by preference
        to the light places, where it costs least.
        """
        totals = self.mean * self.edges
        parts = abs(self.parts).multiply(totals).tocsr()
        needed = np.zeros(len(totals))
        np.maximum.at(needed, parts.indices, parts.data * parts.sum(axis=1)[rows_of(parts)])
        share = np.sqrt(needed / _MOST_TOLD) / totals.clip(1e-300)
        return share.clip(LEAST_NOISE, MOST_SHARE)


def blurred_classes(counts: Array, means: Array, total: int, noise: Noise) -> tuple[Array, Array]:
    """Return the sizes of some classes, which then add up to `total`, and their rising means."""
    sizes = noise.apportioned(counts + noise.z(len(counts)), total, low=1)
    noisy = noise.scaled(means, np.maximum(1 / counts.clip(1), LEAST_NOISE))
    order = [at for at in np.argsort(noisy) if sizes[at]]
    return sizes[order], np.array([float(f"{mean:.3g}") for mean in noisy[order]])
