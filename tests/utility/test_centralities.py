import networkx as nx
import numpy as np
import pytest

from eprealize.graph.model import Graph
from eprealize.utility import brandes, spectral
from eprealize.utility.betweenness import betweenness
from eprealize.utility.centralities import centralities, estimated_centralities
from eprealize.utility.divergence import divergence

NETWORKS = {
    "karate": nx.karate_club_graph(),
    "two triangles": nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3)),
    "unlike tied components": nx.disjoint_union_all(
        [nx.cycle_graph(7), nx.star_graph(4), nx.path_graph(30)]
    ),
    "path": nx.path_graph(20),
    "long path": nx.path_graph(301),
    "star": nx.star_graph(9),
    "complete": nx.complete_graph(12),
    "cycle": nx.cycle_graph(5),
    "one edge": nx.path_graph(2),
    "no edges": nx.empty_graph(4),
    "one node": nx.empty_graph(1),
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 14)),
    "barbell": nx.barbell_graph(15, 20),
    "sparse": nx.gnm_random_graph(300, 330, 1),
    "dense": nx.gnp_random_graph(90, 0.8, 1),
    "two copies": nx.disjoint_union(*[nx.barabasi_albert_graph(100, 2, 1)] * 2),
}


def in_order(values):
    return np.array([values[node] for node in sorted(values)])


def unit(vector):
    return vector / np.linalg.norm(vector)


@pytest.mark.parametrize("name", NETWORKS)
def test_centralities_agree_with_dense_algebra_and_networkx(name):
    network = NETWORKS[name]
    graph = Graph.from_networkx(network)
    matrix, ones = graph.to_scipy().toarray(), np.ones(graph.n_nodes)
    values, vectors = np.linalg.eigh(matrix)
    top = vectors[:, values > values[-1] - 1e-10]
    expected = {
        "eigenvector": unit(top @ top.T @ ones),
        "pagerank": in_order(nx.pagerank(network, weight=None, tol=1e-14, max_iter=1000)),
        "katz": unit(np.linalg.solve(np.diag(ones) - 0.85 / (values[-1] or 1) * matrix, ones)),
        "betweenness": in_order(nx.betweenness_centrality(network)),
    }
    for centrality, vector in centralities(graph).items():
        np.testing.assert_allclose(vector, expected[centrality], atol=1e-10, err_msg=centrality)
    assert estimated_centralities(graph) == ()


def test_sampled_betweenness_is_close_and_says_so(monkeypatch):
    edges = list(nx.powerlaw_cluster_graph(3000, 2, 0.3, seed=1).edges)[::-1][:5000]
    sampled = betweenness(Graph.from_edges(edges))
    monkeypatch.setattr("eprealize.utility.sources.EXACT_NODES", 3000)
    exact = betweenness(Graph.from_edges(edges))
    assert sampled.is_estimate and not exact.is_estimate
    assert sampled.values.sum() == pytest.approx(exact.values.sum(), rel=0.03)
    assert np.corrcoef(sampled.values, exact.values)[0, 1] > 0.99
    assert divergence(sampled.values, exact.values) < 0.01


def test_a_large_graph_of_small_cores_is_exact():
    network = nx.disjoint_union_all([nx.lollipop_graph(5, 300), *[nx.cycle_graph(9)] * 120])
    result = betweenness(Graph.from_networkx(network))
    assert not result.is_estimate
    np.testing.assert_allclose(result.values, in_order(nx.betweenness_centrality(network)))


def test_fewer_lanes_give_the_same_betweenness(monkeypatch):
    expected = betweenness(Graph.from_networkx(NETWORKS["sparse"])).values
    monkeypatch.setattr(brandes, "_MAX_CELLS", 1)
    np.testing.assert_allclose(
        betweenness(Graph.from_networkx(NETWORKS["sparse"])).values, expected
    )


def test_betweenness_survives_more_paths_than_a_float_holds():
    joints = 1101  # a chain of diamonds has 2 ** 1100 shortest paths from end to end
    edges = [
        (joint + end, joints + 2 * joint + side)
        for joint in range(joints - 1)
        for end in (0, 1)
        for side in (0, 1)
    ]
    values = betweenness(Graph.from_edges(edges)).values
    assert np.isfinite(values).all()
    assert values[joints // 2] == pytest.approx(0.5, abs=0.05)


def test_an_eigenvector_that_runs_out_of_steps_is_an_estimate(monkeypatch):
    monkeypatch.setattr(spectral, "_LANCZOS_WORK", 0)
    graph = Graph.from_networkx(nx.path_graph(2000))
    assert estimated_centralities(graph) == ("eigenvector",)
    assert np.linalg.norm(centralities(graph)["eigenvector"]) == pytest.approx(1)
