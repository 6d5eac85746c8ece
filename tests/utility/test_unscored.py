import math

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path
from scipy.stats import spearmanr

from eprealize.graph.model import Graph
from eprealize.utility.centralities import centralities
from eprealize.utility.unscored import agreement, path_length_is_estimate, unscored


def mean_distance(graph):
    distances = shortest_path(graph.to_scipy(), unweighted=True)
    return distances[np.isfinite(distances) & (distances > 0)].mean()


@pytest.mark.parametrize(
    "network",
    [
        nx.Graph(nx.karate_club_graph().edges),
        nx.gnm_random_graph(300, 330, 1),
        nx.ring_of_cliques(8, 6),
        nx.path_graph(20),
        nx.complete_graph(12),
        nx.path_graph(2),
    ],
)
def test_figures_agree_with_networkx(network):
    graph = Graph.from_networkx(network)
    figures, communities = unscored(graph), nx.community.louvain_communities(network, seed=1)
    assert figures["path_length"] == pytest.approx(mean_distance(graph))
    assert not path_length_is_estimate(graph)
    assert figures["degeneracy"] == max(nx.core_number(network).values())
    expected = nx.community.modularity(network, communities)
    assert figures["modularity"] == pytest.approx(expected, abs=0.03)


def test_path_length_from_sampled_sources_is_close():
    graph = Graph.from_networkx(nx.gnm_random_graph(1500, 1800, 1))
    assert path_length_is_estimate(graph)
    assert unscored(graph)["path_length"] == pytest.approx(mean_distance(graph), rel=0.03)


def test_figures_without_edges():
    expected = {"path_length": math.nan, "degeneracy": 0, "modularity": math.nan}
    assert unscored(Graph.from_edges([], 3)) == pytest.approx(expected, nan_ok=True)


def test_agreement_matches_scipy_and_a_plain_count():
    graphs = [Graph.from_networkx(nx.barabasi_albert_graph(200, 1, seed)) for seed in (1, 2)]
    figures = agreement(*graphs)
    a, b = (centralities(graph)["betweenness"].round(12) for graph in graphs)
    assert figures["rank_correlation_betweenness"] == pytest.approx(spearmanr(a, b).statistic)
    a, b = (set(np.argsort(centralities(graph)["katz"])[-10:]) for graph in graphs)
    assert figures["top_kept_katz"] == len(a & b) / 10


def test_tied_nodes_share_the_top_places():
    star, cycle = Graph.from_networkx(nx.star_graph(39)), Graph.from_networkx(nx.cycle_graph(40))
    assert list(agreement(star, star).values()) == pytest.approx([1] * 8)
    figures = agreement(star, cycle)
    assert math.isnan(figures["rank_correlation_pagerank"])
    assert figures["top_kept_pagerank"] == pytest.approx((10 / 40 + 9) / 10)
