import warnings
from collections import defaultdict

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.realization.enumeration import enumerate_realizations, few_realizations
from tests.support import block_means, edge_set, graphs_by_profile

BLOCKS = [(0,) * 6, (0, 1, 0, 1, 0, 1), (1, 0, 1, 1, 1), (0, 1, 2, 1, 0)]


def listed(release):
    return sorted(sorted(edge_set(graph)) for graph in enumerate_realizations(release))


def one_block(graph):
    return ep.Release.from_profile([0] * len(graph), [[d] for _, d in graph.degree])


@pytest.mark.full
@pytest.mark.parametrize("blocks", BLOCKS)
def test_profiles_agree_with_brute_force(blocks):
    cases = list(graphs_by_profile(blocks).items())
    for profile, graphs in cases[:: 1 + len(cases) // 250]:
        release = ep.Release.from_profile(blocks, np.reshape(profile, (len(blocks), -1)))
        assert listed(release) == sorted(map(sorted, graphs))
        assert few_realizations(release, len(graphs)).count == len(graphs)


@pytest.mark.full
@pytest.mark.parametrize("epsilon", [1, 1.5, 2])
@pytest.mark.parametrize("sizes", [[5], [2, 3], [1, 2, 2]])
def test_quotients_agree_with_brute_force(sizes, epsilon):
    blocks = np.repeat(range(len(sizes)), sizes)
    fitting = defaultdict(list)
    for profile, graphs in graphs_by_profile(tuple(blocks.tolist())).items():
        counts = np.reshape(profile, (len(blocks), -1))
        means = block_means(counts, blocks)
        if abs(counts - means[blocks]).max() <= epsilon + 1e-9:
            fitting[tuple(map(tuple, means))] += graphs
    for quotient, graphs in fitting.items():
        release = ep.Release.from_quotient(sizes, quotient, epsilon)
        assert listed(release) == sorted(map(sorted, graphs))


@pytest.mark.parametrize(("keep", "count"), [((), 70), ("triangles", 60), ("components", 60)])
def test_kept_numbers_rule_graphs_out(keep, count):
    cycle = ep.Graph.from_networkx(nx.cycle_graph(6))
    assert len(listed(ep.make_release(cycle, ep.find_partition(cycle), keep=keep))) == count


def test_the_limit_is_exact_and_applies_at_the_call():
    release = ep.Release.from_quotient([4, 4], [[0, 1], [1, 3]], 1)
    assert len(set(enumerate_realizations(release, limit=1428))) == 1428
    with pytest.raises(ep.InputError, match="more than 1,427"):
        enumerate_realizations(release, limit=1427)


def test_large_releases_with_many_realizations_are_refused():
    for release in (
        ep.Release.from_quotient([1_000_000], [[4]], 1),
        ep.Release.from_quotient([300, 400], [[0, 4], [3, 0]], 2),
        one_block(nx.barabasi_albert_graph(3000, 3, seed=1)),
        one_block(nx.karate_club_graph()),
    ):
        with pytest.raises(ep.InputError, match="Too many"):
            enumerate_realizations(release)


def test_large_releases_with_few_realizations_are_listed():
    fan = nx.star_graph(5000)
    fan.add_edges_from([(1, 2), (3, 4)])
    graphs = set(enumerate_realizations(one_block(fan)))
    assert len(graphs) == 3
    assert ep.Graph.from_networkx(fan) in graphs
    one_gap = ep.Release.from_quotient([60], [[59 - 2 / 60]], 1)
    assert len(set(enumerate_realizations(one_gap))) == 60 * 59 // 2


@pytest.mark.parametrize("kind", ["profile", "quotient"])
@pytest.mark.parametrize("directed", [False, True])
def test_sample_warns_exactly_where_one_graph_fits(kind, directed, recwarn):
    warnings.simplefilter("always")
    seen = set()
    for seed in range(40):
        graph = ep.Graph.from_networkx(
            nx.gnp_random_graph(5, 0.5, seed, directed), directed=directed
        )
        release = ep.make_release(graph, ep.find_partition(graph, seed % 4), kind)
        recwarn.clear()
        ep.sample(release, 1)
        is_only = few_realizations(release, 10**6).count == 1
        assert any("Only one graph" in str(w.message) for w in recwarn) == is_only
        seen.add(is_only)
    assert seen == {False, True}
