from itertools import combinations_with_replacement, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eprealize import NotRealizableError, Release, realize
from tests.support import block_degrees, edge_set, graphs_by_profile


def built(blocks, profile):
    """Return the edges of the profile's realization, or None if it is refused."""
    try:
        return edge_set(realize(Release.from_profile(blocks, profile)))
    except NotRealizableError:
        return None


def assert_agrees_with_brute_force(blocks, profile):
    fitting = graphs_by_profile(blocks).get(tuple(np.ravel(profile).tolist()), [None])
    assert built(blocks, profile) in fitting


def test_every_inner_layer_of_six_nodes():
    for degrees in combinations_with_replacement(range(7), 6):
        assert_agrees_with_brute_force((0,) * 6, [[degree] for degree in degrees])


@pytest.mark.parametrize("blocks", [(0, 0, 0, 1, 1, 1), (1, 1, 0, 0, 0)])
def test_every_small_cross_layer(blocks):
    sides = (combinations_with_replacement(range(5), blocks.count(b)) for b in (0, 1))
    for degrees in product(*sides):
        profile = np.zeros((len(blocks), 2), int)
        for block in (0, 1):
            profile[np.equal(blocks, block), 1 - block] = degrees[block]
        assert_agrees_with_brute_force(blocks, profile)


def test_profiles_of_three_blocks_with_one_count_moved():
    blocks, rng = (0, 1, 2, 1, 0), np.random.default_rng(1)
    profiles = list(graphs_by_profile(blocks))
    for index in rng.integers(len(profiles), size=200):
        profile = np.reshape(profiles[index], (5, 3))
        first, second = rng.choice([(0, 4), (1, 3), (0, 2)])
        column = rng.integers(3)
        profile[first, column] += 1
        profile[second, column] = abs(profile[second, column] - 1)
        assert_agrees_with_brute_force(blocks, profile)


@given(st.lists(st.integers(0, 14), min_size=10, max_size=22))
def test_longer_degree_sequences_agree_with_networkx(degrees):
    degrees[0] += sum(degrees) % 2
    blocks = [0] * len(degrees)
    edges = built(blocks, [[degree] for degree in degrees])
    assert (edges is not None) == nx.is_graphical(degrees)
    assert edges is None or block_degrees(edges, blocks).ravel().tolist() == degrees


@pytest.mark.parametrize(
    ("blocks", "profile", "layer", "reason"),
    [
        ([0, 1, 1], [[0, 0], [0, 1], [0, 0]], (1, 1), "sum to 1, which is odd"),
        ([0, 0, 0, 0], [[3], [3], [1], [1]], (0, 0), "Erdős–Gallai inequality at k = 2"),
        ([0, 1], [[0, 1], [0, 0]], (0, 1), "sum to 1 in block 0 but to 0 in block 1"),
        ([0, 1], [[0, 0], [1, 0]], (0, 1), "sum to 0 in block 0 but to 1 in block 1"),
        ([0, 0, 1, 1], [[0, 2], [0, 0], [2, 0], [0, 0]], (0, 1), "Gale–Ryser inequality at k = 1"),
    ],
)
def test_a_refusal_names_the_layer_and_the_condition(blocks, profile, layer, reason):
    with pytest.raises(NotRealizableError, match=reason) as caught:
        Release.from_profile(blocks, profile)
    assert caught.value.layer == layer
