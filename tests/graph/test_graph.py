import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eprealize import Graph, InputError
from eprealize.graph.model import aligned, degrees
from tests.support import graphs, renamed


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9))))
def test_pairs_give_the_simple_graph_that_networkx_gives(pairs):
    expected = nx.empty_graph(10)
    expected.add_edges_from((u, v) for u, v in pairs if u != v)
    graph = Graph.from_edges(pairs, 10)
    assert graph.edges.tolist() == sorted(map(sorted, expected.edges))
    assert degrees(graph).tolist() == [degree for _, degree in expected.degree]
    assert (graph.to_scipy().toarray() == nx.to_numpy_array(expected)).all()
    assert nx.utils.graphs_equal(graph.to_networkx(), expected)


@given(graphs())
def test_round_trips(graph):
    assert Graph.from_scipy(graph.to_scipy()) == graph
    assert Graph.from_networkx(graph.to_networkx()) == graph
    assert {pickle.loads(pickle.dumps(graph))} == {graph}


def test_notes_count_what_was_dropped():
    graph = Graph.from_edges([(0, 0), (0, 1), (1, 0), (0, 1)])
    assert graph.notes == ("Dropped 1 loop.", "Merged 2 repeated edges.")


@pytest.mark.parametrize(
    "labels",
    [
        (-3, 2, 10, 2**70),
        (-1, 2**63, 2**63 + 1),
        ("2", "10", "100"),
        ("007", "07", "7", "10"),
        ("a", "B", "n2", "N3", "n10", "n" + "9" * 30),
        (1, "1", 2, "x"),
        ((0, 2), (0, 10), (1, 0)),
    ],
)
def test_nodes_are_in_natural_order(labels):
    for given_order in (labels, labels[::-1]):
        assert Graph.from_networkx(nx.empty_graph(given_order)).labels == labels


def test_attributes_follow_their_nodes():
    source = nx.Graph([("b", "a"), ("c", "b")])
    nx.set_node_attributes(source, {"c": "red", "b": "blue"}, "team")
    graph = Graph.from_networkx(source)
    assert graph.attributes == {"team": (None, "blue", "red")}
    assert nx.utils.graphs_equal(graph.to_networkx(), source)


def test_a_graph_cannot_be_changed():
    pairs = np.array([[0, 1]])
    graph = Graph.from_edges(pairs)
    pairs[0, 1] = 0
    assert graph.edges.tolist() == [[0, 1]]
    with pytest.raises(ValueError, match="read-only"):
        graph.edges[0, 0] = 1


@pytest.mark.parametrize(
    ("convert", "source"),
    [(Graph.from_networkx, nx.DiGraph([(1, 0)])), (Graph.from_scipy, np.array([[0, 0], [1, 0]]))],
)
def test_directions_are_dropped_only_on_request(convert, source):
    with pytest.raises(InputError, match="flatten=True"):
        convert(source)
    graph = convert(source, flatten=True)
    assert (graph.edges.tolist(), graph.notes) == ([[0, 1]], ("Directions were ignored.",))


@pytest.mark.parametrize(
    ("convert", "arguments", "message"),
    [
        (Graph.from_edges, ([(0, 1, 2)],), "two columns"),
        (Graph.from_edges, ([(0, 1), (2,)],), "differ in length"),
        (Graph.from_edges, ([(0, -1)],), "0 or more"),
        (Graph.from_edges, ([("a", "b")],), "whole numbers"),
        (Graph.from_edges, ([(0, 1.5)],), "fractions"),
        (Graph.from_edges, ([(0, 5)], 3), "names node 5"),
        (Graph.from_edges, ([(0, 10**12)],), "limit"),
        (Graph.from_networkx, ([(0, 1)],), "NetworkX graph"),
        (Graph.from_scipy, (np.ones((2, 3)),), "square"),
        (Graph.from_scipy, (np.full((2, 2), np.nan),), "finite"),
        (Graph.from_scipy, ("text",), "SciPy"),
    ],
)
def test_bad_input_is_named(convert, arguments, message):
    with pytest.raises(InputError, match=message):
        convert(*arguments)


@given(graphs())
def test_a_key_aligns_a_renamed_graph(graph):
    other, names = renamed(graph, 1)
    assert aligned(other, graph.labels, {new: old for old, new in names.items()}) == graph
    with pytest.raises(InputError, match="pass their key"):
        aligned(other, graph.labels)


def test_a_number_pairs_with_its_text():
    text = Graph.from_networkx(nx.Graph([("0", "2"), ("1", "2")]))
    assert aligned(text, (2, 1, 0)).edges.tolist() == [[0, 1], [0, 2]]
