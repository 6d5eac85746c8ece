"""What follows from sizes, names and orders, whatever the kind of release."""

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.privacy.linking import linked_share
from eprealize.privacy.values import value_guesses
from tests.release.test_weights import weighted
from tests.support import staffed


def with_column(shape, name, values):
    nx.set_node_attributes(shape, dict(zip(shape, values, strict=True)), name)
    return ep.Graph.from_networkx(shape)


@pytest.mark.parametrize("kind", ["profile", "quotient", "crowds"])
@pytest.mark.parametrize("epsilon", [4, 99])
def test_roles_that_start_from_a_kept_attribute_expose_it(kind, epsilon):
    graph = with_column(nx.gnp_random_graph(60, 0.2, seed=1), "gender", "FMMFM" * 12)
    for initial, exposed in ((graph.attributes["gender"], 60), (None, 0)):
        roles = ep.find_partition(graph, epsilon, initial=initial, min_block=10)
        release = ep.make_release(graph, roles, kind, attributes=["gender"])
        assert len(value_guesses(graph, release, [])[0].exposed) == exposed


@pytest.mark.parametrize(
    ("label", "name", "value"),
    [("Ada {}", "lead", "ada {}"), ("{}", "manager", "{}"), ("{}", "lead", "Name {}")],
)
def test_a_column_that_names_people_is_refused(label, name, value):
    shape = nx.relabel_nodes(nx.gnp_random_graph(40, 0.1, seed=1), label.format)
    with_column(shape, "full name", [f"Name {u}" for u in range(40)])
    graph = with_column(shape, name, [value.format(u // 10 * 10) for u in range(40)])
    with pytest.raises(ep.InputError, match="names people"):
        ep.make_release(graph, ep.find_partition(graph, 9), attributes=[name])


def test_numbers_name_people_only_if_nodes_are_tied_to_them():
    shape = nx.gnp_random_graph(40, 0.1, seed=1)
    graph = with_column(shape, "unit", [u % 4 for u in range(40)])
    assert ep.make_release(graph, ep.find_partition(graph, 99), attributes=["unit"]).attributes
    shape.add_edges_from((u, u % 4) for u in range(4, 40))
    graph = ep.Graph.from_networkx(shape)
    with pytest.raises(ep.InputError, match="names people"):
        ep.make_release(graph, ep.find_partition(graph, 99), attributes=["unit"])


def test_linkability_counts_the_order_of_names_and_the_strengths():
    graph = weighted(staffed())
    roles = ep.find_partition(graph, 99)
    plain, heavy = (ep.make_release(graph, roles, keep=keep) for keep in ([], ["weights"]))
    degree = np.bincount(graph.edges.ravel())
    rebuilt = sorted(graph.labels, key=lambda node: degree[node])
    assert rebuilt == list(plain.pseudonymized()[1].values())
    assert linked_share(graph, plain) == 1
    assert linked_share(graph, heavy, 0.1) > 1.3 * linked_share(graph, plain, 0.1)
    assert linked_share(graph, ep.make_release(graph, roles, "crowds")) < 0.3


@pytest.mark.slow
@pytest.mark.parametrize(("n", "is_judged"), [(29, False), (30, True)])
def test_the_sheet_of_a_small_graph_has_no_verdicts(tmp_path, n, is_judged):
    graph = ep.Graph.from_networkx(nx.gnp_random_graph(n, 0.2, seed=1))
    ep.publish(graph, ep.make_release(graph, ep.find_partition(graph, 99)), tmp_path, count=1)
    sheet = (tmp_path / "to-share" / "datasheet.txt").read_text(encoding="utf-8")
    assert ("Clustering" in sheet, "so small" in sheet) == (is_judged, not is_judged)
