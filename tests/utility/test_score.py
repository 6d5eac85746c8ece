import math
import pickle

import networkx as nx
import numpy as np
import pytest

from eprealize.errors import InputError
from eprealize.graph.model import Graph
from eprealize.utility.centralities import CENTRALITIES
from eprealize.utility.scalars import SCALARS
from eprealize.utility.score import compare

KARATE = nx.karate_club_graph()


def renumbered(graph):
    order = np.random.default_rng(1).permutation(graph.n_nodes)
    return Graph(graph.labels, Graph.from_edges(order[graph.edges]).edges)


@pytest.mark.parametrize(
    "network",
    [
        KARATE,
        nx.path_graph(20),
        nx.path_graph(1001),
        nx.cycle_graph(101),
        nx.star_graph(50),
        nx.complete_graph(12),
        nx.grid_2d_graph(21, 21),
        nx.hypercube_graph(7),
        nx.balanced_tree(3, 5),
        nx.disjoint_union(KARATE, KARATE),
        nx.random_regular_graph(3, 500, 1),
        nx.empty_graph(3),
    ],
)
def test_a_renumbered_copy_scores_exactly_one(network):
    graph = Graph.from_networkx(network)
    assert compare(graph, renumbered(graph)).score == 1


def test_sampled_sources_cost_a_faithful_graph_little(citation):
    graph = citation("cora")
    utility = compare(graph, renumbered(graph))
    assert utility.estimated == ("betweenness",)
    assert [name for name, error in utility.errors.items() if error] == ["betweenness"]
    assert utility.score > 0.999
    assert "(estimate)" in str(utility)


def test_a_value_undefined_on_the_original_is_left_out():
    cycle, path = (Graph.from_networkx(make(9)) for make in (nx.cycle_graph, nx.path_graph))
    utility = compare(cycle, path)
    assert tuple(utility.errors) == SCALARS + CENTRALITIES
    assert math.isnan(utility.errors["assortativity"])
    assert utility.score == pytest.approx(1 - np.nansum(list(utility.errors.values())) / 10)
    assert "undefined" in str(utility)
    assert compare(path, cycle).errors["assortativity"] == 1


def test_nodes_pair_up_by_label_or_key():
    graph = Graph.from_networkx(KARATE)
    key = {f"anon-{33 - node}": node for node in KARATE}
    renamed = Graph.from_networkx(nx.relabel_nodes(KARATE, {v: k for k, v in key.items()}))
    assert compare(graph, renamed, key=key).score == 1
    with pytest.raises(InputError, match="same nodes"):
        compare(graph, renamed)
    with pytest.raises(InputError, match="Expected an eprealize Graph"):
        compare(graph, KARATE)


def test_a_result_can_be_sent_to_another_process():
    graph = Graph.from_networkx(KARATE)
    utility = compare(graph, graph)
    assert pickle.loads(pickle.dumps(utility)) == utility
