import numpy as np
import pytest
from scipy.spatial.distance import jensenshannon

from eprealize.utility.divergence import divergence, histograms


def test_divergence_agrees_with_scipy():
    random = np.random.default_rng(1)
    a, b = random.exponential(1, 500), random.exponential(2, 400)
    edges = np.histogram_bin_edges(np.concatenate([a, b]), 50)
    counts = [np.histogram(values, edges)[0] for values in (a, b)]
    np.testing.assert_allclose(histograms(a, b)[0], edges)
    assert divergence(a, b) == pytest.approx(jensenshannon(*counts, base=2) ** 2)


@pytest.mark.parametrize("values", [np.linspace(0, 1, 51), np.full(51, 0.3), np.zeros(51)])
def test_rounding_noise_changes_no_bin(values):
    noise = np.random.default_rng(1).normal(0, 1e-13, len(values))
    assert divergence(values, values * (1 + noise)) == 0


def test_different_constants_diverge_fully():
    assert divergence(np.full(5, 0.3), np.full(5, 0.4)) == 1
