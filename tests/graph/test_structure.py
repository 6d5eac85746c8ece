import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eprealize.compiled.intrinsics import SCAN_WIDTH
from eprealize.compiled.scanning import run_of
from eprealize.graph.structure import (
    adjacency,
    components_and_largest,
    stable_order,
    triangles_and_clustering,
)
from tests.support import graphs


@given(graphs())
def test_rows_list_neighbours_in_order(graph):
    start, neighbour = adjacency(graph)
    for node, others in graph.to_networkx().adjacency():
        assert neighbour[start[node] : start[node + 1]].tolist() == sorted(others)


@given(graphs())
def test_triangles_and_clustering_agree_with_networkx(graph):
    oracle = graph.to_networkx()
    expected = sum(nx.triangles(oracle).values()) // 3, nx.average_clustering(oracle)
    assert triangles_and_clustering(graph) == pytest.approx(expected)


@given(graphs())
def test_components_agree_with_networkx(graph):
    sizes = [len(nodes) for nodes in nx.connected_components(graph.to_networkx())]
    assert components_and_largest(graph) == (len(sizes), max(sizes))


@given(st.lists(st.integers(0, 20)))
def test_stable_order_keeps_ties_in_place(keys):
    assert stable_order(np.array(keys)).tolist() == sorted(range(len(keys)), key=keys.__getitem__)


@given(st.lists(st.integers(0, 4), max_size=150), st.integers(0, 5))
def test_a_run_is_found_in_a_sorted_row_of_any_length(values, value):
    row = [value, *sorted(values), *[value] * SCAN_WIDTH]
    first, count = run_of(np.array(row, np.uint32), 1, 1 + len(values), value)
    assert list(range(first, first + count)) == [
        i for i in range(1, 1 + len(values)) if row[i] == value
    ]
