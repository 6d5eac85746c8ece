import math
import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.experiments.lessons import examples
from eprealize.experiments.lessons.stepwise import refinement_steps
from eprealize.experiments.lessons.typed import typed_release
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.utility.epidemics import outbreaks
from eprealize.views.lessons import outbreak_film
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


def test_higher_tolerances_let_any_four_edges_join_the_two_roles():
    counts = [sum(shape.size for shape in examples.eight_node_shapes(e)) for e in (2, 3)]
    assert counts == [math.comb(16, 4) - 8, math.comb(16, 4)]  # at 2, no node may have all four


def test_one_outbreak_follows_the_model_and_communities_lower_its_peak():
    graph = ep.load_dataset("made-up-ties")
    runs = [examples.one_outbreak(graph, 0.09, 30, seed) == examples.ILL for seed in range(400)]
    real = outbreaks(graph, 0.09, 4000, 0).curve
    assert np.abs(np.mean(runs, axis=(0, 2)) - real[:31]).max() < 0.03
    peaks = []
    for keep in (("communities", "triangles"), ()):
        synthetic = next(Trial(graph, Recipe(epsilon=20, keep=keep)).samples(1, 1))
        peaks.append(outbreaks(synthetic, 0.09, 4000, 0).curve.max() / real.max())
    assert peaks[0] == pytest.approx(1, abs=0.1)
    assert peaks[1] > 1.15


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("keep", [(), ("communities",)])
def test_the_outbreak_lesson_says_what_its_runs_show_at_every_tolerance(keep):
    graph = ep.load_dataset("made-up-ties")

    def peak(of):
        return outbreaks(of, 0.09, 4000, 7).curve.max()

    for epsilon in range(21):
        synthetic = next(Trial(graph, Recipe(epsilon=epsilon, keep=keep)).samples(1, 1))
        said = re.search(r"peaks (the same|(\d+)% (\w+))", outbreak_film(graph, synthetic, 0))
        claimed = int(said[2] or 0) / (-100 if said[3] == "lower" else 100)
        assert claimed == pytest.approx(peak(synthetic) / peak(graph) - 1, abs=0.12)


def test_the_other_lessons_claims_hold_over_their_whole_range():
    karate = ep.load_dataset("karate")
    for graph in (examples.OFFICE, karate):
        roles = [ep.find_partition(graph, epsilon).n_blocks for epsilon in range(6)]
        assert all(count < roles[0] for count in roles[1:])
    fitting = [sum(shape.size for shape in examples.eight_node_shapes(e)) for e in range(4)]
    assert fitting == sorted(fitting)
    assert fitting[0] < fitting[1] < fitting[-1]
    for epsilon in range(4):
        release = examples.eight_node_release(epsilon)
        for graph, _ in examples.eight_node_shapes(epsilon):
            counts = graph.to_scipy() @ np.eye(release.n_blocks)[release.blocks]
            assert np.abs(counts - release.quotient.toarray()[release.blocks]).max() <= epsilon
    for seed in range(10):
        trio = examples.trio_of(karate, 0, seed)
        for role in range(trio.release.n_blocks):
            assert examples.spreading(trio, role, 8)[1][:, 1].max() < 1e-12
