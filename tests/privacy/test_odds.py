from collections import defaultdict
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.layers.odds import listed_pairs
from eprealize.release.model import counts_of


def chance_matrix(release):
    odds, n = counts_of(release).odds, release.n_nodes
    matrix = np.zeros((n, n))
    for entry, chance in enumerate(odds.chance):
        u, v = listed_pairs(odds, np.arange(len(odds.chance)) == entry).T
        matrix[u, v] = matrix[v, u] = chance
    return matrix


def graphs_by_profile(blocks, pairs):
    n = len(blocks)
    chosen = (np.arange(2 ** len(pairs))[:, None] >> np.arange(len(pairs))) & 1
    effect = np.zeros((len(pairs), n, max(blocks) + 1), int)
    for index, (u, v) in enumerate(pairs):
        effect[index, u, blocks[v]] = effect[index, v, blocks[u]] = 1
    found = defaultdict(list)
    for row, profile in zip(chosen, chosen @ effect.reshape(len(pairs), -1), strict=True):
        found[tuple(profile)].append(row)
    return found


@pytest.mark.full
@pytest.mark.parametrize(
    ("blocks", "pairs"),
    [
        ([0] * 6, list(combinations(range(6), 2))),
        ([0] * 3 + [1] * 4, list(product(range(3), range(3, 7)))),
        ([1] * 3 + [0] * 4, list(product(range(3), range(3, 7)))),
        ([0, 1, 0, 1, 0], list(combinations(range(5), 2))),
    ],
)
def test_certain_and_impossible_edges_agree_with_brute_force(blocks, pairs):
    u, v = np.array(pairs).T
    for index, (flat, graphs) in enumerate(graphs_by_profile(blocks, pairs).items()):
        if index % 7 and list(flat) != sorted(flat, reverse=True):
            continue
        release = ep.Release.from_profile(blocks, np.reshape(flat, (len(blocks), -1)))
        frequency = np.mean(graphs, axis=0)
        certain = [list(pair) for pair, f in zip(pairs, frequency, strict=True) if f == 1]
        assert ep.assess_risk(release).certain_edges.tolist() == certain
        assert np.array_equal(chance_matrix(release)[u, v] == 0, frequency == 0)


@pytest.mark.parametrize("seed", range(12))
def test_chances_sum_to_each_nodes_counts(seed):
    shapes = [
        nx.gnp_random_graph(40, 0.08 * seed + 0.05, seed),
        nx.barabasi_albert_graph(60, 3, seed),
    ]
    for shape in shapes:
        graph = ep.Graph.from_networkx(shape)
        release = ep.make_release(graph, ep.find_partition(graph, 3 + 2 * seed))
        expected = chance_matrix(release) @ np.eye(release.n_blocks)[release.blocks]
        assert expected == pytest.approx(release.profile.toarray(), abs=1e-3)


@pytest.mark.parametrize("kind", ["profile", "quotient"])
def test_best_guess_names_the_likeliest_pairs(kind):
    graph = ep.load_dataset("les-miserables")
    release = ep.make_release(graph, ep.find_partition(graph, 6), kind)
    chances = np.sort(np.triu(chance_matrix(release)).ravel())[::-1]
    risk = ep.assess_risk(release)
    assert risk.best_guess == pytest.approx(chances[: graph.n_edges].mean())
    assert risk.overlap == pytest.approx((chances**2).sum() / graph.n_edges)
