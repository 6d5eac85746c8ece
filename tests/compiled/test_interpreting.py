"""Kernels give the same results as plain Python as they do compiled."""

import copy
from collections.abc import Mapping

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.compiled import INTERPRETING
from eprealize.partition.refinement import refine
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.exposure import exposed_counts
from eprealize.release.model import release_bytes
from eprealize.utility.unscored import unscored
from eprealize.views.layout import scene_of
from tests.support import EXTREMES, graphs


def assert_same_both_ways(compute, graph):
    compiled = compute(copy.copy(graph))  # a copy remembers no result
    INTERPRETING.set()
    try:
        plain = compute(copy.copy(graph))
    finally:
        INTERPRETING.clear()
    assert_same(plain, compiled)


def assert_same(one, other):
    """Figures agree to 12 digits, since NumPy's last one goes by processor. All else is exact."""
    if isinstance(one, Mapping):
        assert one.keys() == other.keys()
        one, other = list(one.values()), [other[key] for key in one]
    if isinstance(one, tuple | list):
        for pair in zip(one, other, strict=True):
            assert_same(*pair)
    elif np.asarray(one).dtype.kind == "f":
        np.testing.assert_allclose(one, other, rtol=1e-12, atol=1e-15)
    else:
        np.testing.assert_equal(one, other)


def first_pages(epsilon, kind, least=1):
    def compute(graph):
        partition = ep.find_partition(graph, epsilon, min_block=least)
        release = ep.make_release(graph, partition, kind)
        synthetic = next(ep.sample(release, 1, seed=1, burn_in=5))
        return (
            partition.residual,
            vars(ep.assess_risk(release)),
            exposed_counts(release),
            odds_attack(graph, release),
            release_bytes(release.pseudonymized()[0]),
            synthetic.edges,
            ep.edge_overlap(graph, synthetic),
        )

    return compute


@pytest.mark.slow
@settings(max_examples=40)
@given(graphs(45), st.integers(0, 8), st.sampled_from(["profile", "quotient"]), st.integers(1, 4))
def test_roles_risk_and_samples(graph, epsilon, kind, least):
    assert_same_both_ways(first_pages(epsilon, kind, least), graph)


@pytest.mark.parametrize("name", [*EXTREMES, "karate", "les-miserables"])
@pytest.mark.parametrize("epsilon", [0, 3, 100])
def test_extreme_and_public_graphs(name, epsilon):
    graph = ep.Graph.from_networkx(EXTREMES[name]) if name in EXTREMES else ep.load_dataset(name)
    assert_same_both_ways(first_pages(epsilon, "profile"), graph)


@settings(max_examples=20)
@given(graphs(40), st.integers(0, 2))
def test_counts_that_are_carried_over(graph, epsilon):
    start = np.zeros(graph.n_nodes, np.int64)
    assert_same_both_ways(lambda g: refine(g, start, epsilon, recounts=0), graph)


def test_steering_utility_and_layout():
    def compute(graph):
        keep = ("triangles", "components")
        release = ep.make_release(graph, ep.find_partition(graph, 3), keep=keep)
        synthetic = next(ep.sample(release, 1, seed=1))
        blocks = next(ep.baseline(graph, "sbm", partition=ep.find_partition(graph, 3), seed=1))
        errors = dict(ep.compare(graph, synthetic).errors)
        return synthetic.edges, blocks.edges, errors, unscored(graph), scene_of(graph)

    assert_same_both_ways(compute, ep.load_dataset("florentine"))
