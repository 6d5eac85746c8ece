"""The switch chain against a list of every realization."""

from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

from eprealize import Release, sample
from eprealize.layers.stubs import havel_hakimi
from eprealize.realization.switching import movable_layers
from eprealize.release.model import counts_of
from tests.support import edge_set, graphs_by_profile

ONE, TWO = (0,) * 6, (0, 0, 0, 1, 1, 1)
CASES = {
    "inner": (ONE, [[2], [2], [2], [1], [1], [0]], 7),
    "inner, two edges": (ONE, [[1], [1], [1], [1], [0], [0]], 3),
    "inner, uneven": (ONE, [[3], [3], [2], [2], [1], [1]], 17),
    "cross": (TWO, [[0, 2], [0, 1], [0, 1], [2, 0], [1, 0], [1, 0]], 5),
    "cross, two edges": (TWO, [[0, 1], [0, 1], [0, 0], [1, 0], [1, 0], [0, 0]], 2),
    "two like layers": ((0, 0, 1, 1, 2, 2), [[0, 1, 1]] * 2 + [[1, 0, 0]] * 4, 4),
}


def assert_uniform(case, draw):
    blocks, profile, n_realizations = CASES[case]
    every = graphs_by_profile(blocks)[tuple(np.ravel(profile).tolist())]
    assert len(every) == n_realizations
    seen = Counter(map(edge_set, draw(Release.from_profile(blocks, profile), n_realizations)))
    assert seen.keys() == set(every)
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.full
@pytest.mark.parametrize("case", CASES)
def test_one_chain_visits_each_realization_equally_often(case):
    # Chi-square needs independent draws, so the thinning is generous.
    assert_uniform(
        case, lambda release, n: sample(release, 400 * n, seed=1, thinning=20, threads=1)
    )


@pytest.mark.parametrize("case", ["inner", "cross, two edges", "two like layers"])
def test_the_first_sample_is_uniform_over_seeds(case):
    assert_uniform(
        case, lambda release, n: (next(sample(release, 1, seed=s)) for s in range(40 * n))
    )


@pytest.mark.parametrize("blocks", [ONE, TWO])
def test_exactly_the_layers_with_one_realization_are_skipped(blocks):
    for flat, every in graphs_by_profile(blocks).items():
        profile = np.reshape(flat, (6, -1))
        if blocks == ONE:
            wanted = list(flat) == sorted(flat)
        else:
            wanted = not profile[range(6), blocks].any()
        if wanted:
            layers = counts_of(Release.from_profile(blocks, profile)).layers()
            assert len(movable_layers(layers, havel_hakimi(layers)).layer) == (len(every) > 1), flat
