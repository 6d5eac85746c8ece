"""How far apart the distributions of two sets of values are."""

import numpy as np

from eprealize.compiled import Array

BINS = 50
NOISE = 1e-9
"""Values closer than this share of the largest one differ by rounding alone."""


def histograms(a: Array, b: Array) -> tuple[Array, Array, Array]:
    """Return 51 bin edges over the pooled range, and the share of `a` and of `b` in each bin.

    A value within rounding noise of an edge counts as on it, and so in the upper bin. When all
    values are the same but for noise, they share the first bin.
    """
    low, high = float(min(a.min(), b.min())), float(max(a.max(), b.max()))
    size = max(abs(low), abs(high))
    noise = NOISE * size
    if high - low <= 2 * BINS * noise:  # bins this narrow would sort noise
        high = low + (size or 1.0)

    def shares(values: Array) -> Array:
        bins = ((values - (low - noise)) * (BINS / (high - low))).astype(np.int64)
        return np.bincount(np.minimum(bins, BINS - 1), minlength=BINS) / len(values)

    return np.linspace(low, high, BINS + 1), shares(a), shares(b)


def divergence(a: Array, b: Array) -> float:
    """Return the Jensen–Shannon divergence of the two `histograms`: base 2, so from 0 to 1."""
    _, first, second = histograms(a, b)
    middle = (first + second) / 2
    total = 0.0
    for shares in (first, second):
        held = shares > 0
        total += float((shares[held] * np.log2(shares[held] / middle[held])).sum())
    return min(max(total / 2, 0.0), 1.0)
