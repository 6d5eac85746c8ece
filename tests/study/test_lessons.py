from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.study.lessons import examples
from eprealize.study.lessons.stepwise import refinement_steps
from eprealize.study.lessons.typed import typed_release
from tests.support import graphs


@given(graphs(), st.integers(0, 4))
def test_the_steps_end_in_the_blocks_of_find_partition(graph, epsilon):
    steps = refinement_steps(graph, epsilon)
    blocks = steps[-1].after if steps else np.zeros(graph.n_nodes)
    assert blocks.tolist() == ep.find_partition(graph, epsilon).blocks.tolist()


def test_the_eight_node_example_has_the_classes_of_the_paper():
    assert examples.eight_node_shapes(0) == [(examples.EIGHT_NODES, 1)]
    shapes = examples.eight_node_shapes(1)
    assert sorted(shape.size for shape in shapes) == [24, 36, 36, 36, *[144] * 5, 576]
    for pair in combinations(shapes, 2):
        assert not nx.is_isomorphic(*(shape.graph.to_networkx() for shape in pair))


def test_exact_roles_keep_the_diffusion_and_the_eigenvalues():
    exact, loose = (examples.trio_of(ep.load_dataset("karate"), e, 1) for e in (0, 2))
    errors = examples.spreading(exact, 0, 5)[1]
    assert errors[:, 1].max() == 0 < errors[1:, 2].min()
    errors = examples.spreading(loose, 0, 5)[1]
    assert errors[1, 1] == 0 < errors[2, 1]
    assert examples.spectra(exact).shared.all()
    assert not examples.spectra(loose).shared.all()


@pytest.mark.parametrize("table", ["0 1/3\n1 0", "[[0, 1/3], [1.0, 0]]", " 0,1/3; 1,0 \n\n"])
def test_tables_may_be_typed_in_several_ways(table):
    release = typed_release("quotient", "3, 1", table, 1)
    assert release.quotient.toarray().tolist() == [[0, 1 / 3], [1, 0]]


@pytest.mark.parametrize(
    ("kind", "sizes", "table", "message"),
    [
        ("quotient", "", "1", "Role sizes are missing"),
        ("quotient", "2.5", "1", "whole numbers"),
        ("quotient", "41", "1", "40 nodes"),
        ("quotient", "4", "1/0", "'1/0' is not a number"),
        ("quotient", "4", "-1", "'-1' is not a number"),
        ("quotient", "4", "1 " * 600, "1,000 characters"),
        ("quotient", "4 4", "0 1", "2 rows, one per role"),
        ("quotient", "4 4", "0 1\n1", "Row 2 needs 2 numbers"),
        ("profile", "2", "1\n0.5", "Row 2 has a fraction"),
        ("profile", "4", "3;3;1;1", "Erdős–Gallai"),
    ],
)
def test_a_mistake_is_named(kind, sizes, table, message):
    with pytest.raises(ep.EprealizeError, match=message):
        typed_release(kind, sizes, table, 0)
