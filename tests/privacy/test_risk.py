from collections import Counter

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from tests.support import edge_set, graphs_by_profile

# Source: a separate prototype of the method, which shares no code with this package; the paper
# has no such table. The test also holds each overlap against the mean of samples.
# By data set: tolerances, degree-aware overlaps, uniform overlaps and certain edges.
REFERENCE = {
    "karate": (
        (0, 2, 3, 5, 17),
        (0.987, 0.652, 0.527, 0.479, 0.355),
        (0.987, 0.381, 0.362, 0.332, 0.139),
        (76, 32, 11, 10, 0),
    ),
    "cora": (
        (0, 2, 3, 5, 168),
        (0.981, 0.322, 0.219, 0.140, 0.009),
        (0.981, 0.021, 0.012, 0.008, 0.001),
        (5149, 1303, 802, 445, 0),
    ),
    "citeseer": (
        (0, 1, 2, 3, 99),
        (0.884, 0.505, 0.279, 0.190, 0.005),
        (0.884, 0.157, 0.053, 0.025, 0.001),
        (3972, 1981, 890, 526, 0),
    ),
    "pubmed": (
        (0, 1, 2, 4, 171),
        (1.000, 0.701, 0.420, 0.216, 0.003),
        (1.000, 0.131, 0.045, 0.014, 0.000),
        (44312, 27209, 14299, 6316, 0),
    ),
}


@pytest.mark.full
@pytest.mark.parametrize("name", REFERENCE)
def test_predictions_match_the_reference_and_the_measured_mean(name, request):
    small = name == "karate"
    graph = ep.load_dataset(name) if small else request.getfixturevalue("citation")(name)
    for epsilon, aware, uniform, certain in zip(*REFERENCE[name], strict=True):
        release = ep.make_release(graph, ep.find_partition(graph, epsilon))
        risk = ep.assess_risk(release)
        assert risk.overlap == pytest.approx(aware, abs=0.002)
        assert risk.uniform_overlap == pytest.approx(uniform, abs=0.001)
        assert len(risk.certain_edges) == certain
        samples = ep.sample(release, 300 if small else 30, seed=1)
        measured = np.mean([ep.edge_overlap(graph, synthetic) for synthetic in samples])
        assert risk.overlap == pytest.approx(measured, abs=0.02 if small else 0.005)


def test_a_quotient_discloses_its_full_layers_and_its_blocks_of_one():
    risk = ep.assess_risk(
        ep.Release.from_quotient([1, 3, 4], [[0, 3, 1], [1, 2, 0], [0.25, 0, 1]], 1)
    )
    assert risk.certain_edges.tolist() == [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]]
    assert risk.unique_nodes.tolist() == [0]
    assert risk.overlap == pytest.approx(risk.uniform_overlap)


def test_unique_nodes_have_a_block_and_row_of_their_own():
    graph = ep.load_dataset("les-miserables")
    release = ep.make_release(graph, ep.find_partition(graph, 8))
    rows = [(b, *row) for b, row in zip(release.blocks, release.profile.toarray(), strict=True)]
    counts = Counter(rows)
    unique = [node for node, row in enumerate(rows) if counts[row] == 1]
    assert ep.assess_risk(release).unique_nodes.tolist() == unique


def test_the_standard_error_is_that_of_edges_placed_anywhere():
    graph = ep.Graph.from_networkx(nx.gnm_random_graph(12, 20, 0))
    risk = ep.assess_risk(ep.make_release(graph, ep.find_partition(graph, 12)))
    drawn = (ep.Graph.from_networkx(nx.gnm_random_graph(12, 20, seed)) for seed in range(1, 1500))
    overlaps = [ep.edge_overlap(graph, other) for other in drawn]
    assert risk.uniform_overlap == pytest.approx(np.mean(overlaps), rel=0.03)
    assert risk.uniform_se == pytest.approx(np.std(overlaps), rel=0.06)


@pytest.mark.parametrize("kind", ["profile", "quotient"])
def test_a_graph_without_edges_has_none_to_give_away(kind):
    graph = ep.Graph.from_edges([], 3)
    risk = ep.assess_risk(ep.make_release(graph, ep.find_partition(graph), kind))
    assert (risk.overlap, risk.best_guess, risk.certain_edges.shape) == (0, 0, (0, 2))


def test_own_groups_make_every_figure_a_lower_bound():
    graph = ep.load_dataset("karate")
    partition = ep.find_partition(graph, 5, initial=graph.attributes["club"])
    assert "at least" in str(ep.assess_risk(ep.make_release(graph, partition)))
    assert not ep.assess_risk(ep.make_release(graph, ep.find_partition(graph, 5))).is_lower_bound


@pytest.mark.parametrize("seed", range(25))
def test_kept_numbers_count_where_the_graphs_can_be_listed(seed):
    def kept_numbers(edges):
        shape = nx.empty_graph(6)
        shape.add_edges_from(edges)
        sizes = sorted(map(len, nx.connected_components(shape)))
        return (
            sum(nx.triangles(shape).values()),
            f"{nx.average_clustering(shape):.3g}",
            len(sizes),
            sizes[-1],
        )

    graph = ep.Graph.from_networkx(nx.gnp_random_graph(6, 0.4, seed))
    release = ep.make_release(graph, ep.find_partition(graph, 6), keep=("triangles", "components"))
    alike = graphs_by_profile((0,) * 6)[tuple(release.profile.toarray().ravel().tolist())]
    fitting = [edges for edges in alike if kept_numbers(edges) == kept_numbers(edge_set(graph))]
    risk = ep.assess_risk(release)
    assert set(map(tuple, risk.certain_edges.tolist())) == frozenset.intersection(*fitting)
    assert (
        risk.overlap
        >= np.mean([len(a & b) for a in fitting for b in fitting]) / graph.n_edges - 1e-9
    )
    assert risk.is_lower_bound
