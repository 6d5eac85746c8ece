"""The insider who learns, and the attributes that attackers use."""

import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.privacy.attack_input import AttackInput
from eprealize.privacy.columns import telling_columns
from eprealize.privacy.earlier import degrees_release
from eprealize.privacy.features import Features
from eprealize.privacy.learning import _other_pairs
from eprealize.privacy.scoring import best_guess, scores
from tests.privacy import recipe
from tests.support import staffed


def test_features_are_those_of_dense_matrices():
    graph = staffed((15, 10))
    pairs, real = np.argwhere(np.triu(np.ones((25, 25)), 1)), graph.to_scipy().toarray()
    step = real / np.sqrt(np.outer(*[real.sum(axis=1) + 1] * 2))
    found = Features(graph, [], 0).at(pairs)
    for column, table in ((0, real @ real), (2, step @ step), (4, step @ step @ step), (12, step)):
        assert np.allclose(found[:, column], table[*pairs.T], atol=1e-6)


@pytest.mark.full
@pytest.mark.parametrize("name", ["hospital", "uk_faculty", "workplace", "us_airports"])
def test_the_insider_finds_what_the_published_recipe_does(people, name):
    graph = people(name)
    release = ep.make_release(graph, ep.find_partition(graph, 20, min_block=20))
    expected = np.mean([recipe.learning_insider(graph, release, seed) for seed in range(2)])
    assert next(scores(AttackInput(graph, release), ["insider"])).found >= expected - 0.02


def test_no_known_edge_is_taught_as_a_pair_without_one_however_often_it_is_drawn():
    graph = ep.load_dataset("karate")
    drawn = _other_pairs(graph, 5000, np.random.default_rng(0))
    assert len(drawn) > 1000
    assert not graph.to_scipy().toarray()[*drawn.T].any()


def test_the_insider_learns_what_common_neighbours_miss():
    """Between two sides, no edge has a common neighbour."""
    chances = 0.02 * np.kron([[0, 1], [1, 0]], np.ones((4, 4)) + 30 * np.eye(4))
    graph = ep.Graph.from_networkx(nx.stochastic_block_model([16] * 8, chances.tolist(), seed=1))
    graph = replace(graph, attributes={})
    assert recipe.insider(graph, degrees_release(graph), 0.5, 0) < 0.05
    assert ep.run_attacks(graph, degrees_release(graph)).loc["insider", "found"] > 0.25


def test_columns_that_cannot_help_are_not_tried():
    graph, random = staffed((60, 50, 40)), np.random.default_rng(0)
    noise = {f"c{k}": tuple(random.integers(k, size=150).tolist()) for k in range(2, 200, 5)}
    noisy = replace(graph, attributes={**noise, **graph.attributes})
    assert [column.name for column in telling_columns(noisy)] == ["job"]


def test_the_colleague_tries_all_attributes_at_once():
    random, shape = np.random.default_rng(1), nx.empty_graph(60)
    for u in shape:
        shape.nodes[u].update(floor=u % 2, shift=u // 2 % 3)
        linked = (v for v in range(u) if random.random() < (0.8 if u % 6 == v % 6 else 0.02))
        shape.add_edges_from((u, v) for v in linked)
    graph = ep.Graph.from_networkx(shape)
    found = {
        s.used: s.found for s in scores(AttackInput(graph, degrees_release(graph)), ["colleague"])
    }
    assert max(found["floor"], found["shift"]) < 0.55 < 0.72 < found["floor + shift"]


@pytest.mark.parametrize("kind", ["quotient", "crowds"])
def test_attackers_keep_the_degrees_and_the_best_guess_does_not(kind):
    shape = nx.disjoint_union(*(nx.barabasi_albert_graph(25, 3, seed=seed) for seed in (1, 2)))
    graph = ep.Graph.from_networkx(shape)
    roles = ep.find_partition(graph, 99, initial={node: node // 25 for node in shape})
    release = ep.make_release(graph, roles, kind, crowd=12)
    # Edges stay within roles, so degrees and averages together are the whole profile.
    whole = ep.run_attacks(graph, ep.make_release(graph, roles)).loc["outsider", "found"]
    assert ep.run_attacks(graph, release).loc["outsider", "found"] == pytest.approx(whole, abs=0.02)
    assert best_guess(AttackInput(graph, release)) < whole - 0.05


FIRST_USE = """
import sys, time
from concurrent.futures import ThreadPoolExecutor
import eprealize as ep
from eprealize.privacy.features import Features
from eprealize.privacy.learning import _trees

def dawdle(event, arguments):  # so that the second thread comes while the first is importing
    if event == "import" and arguments[0] == "sklearn._config":
        time.sleep(1)

graph = ep.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
sys.addaudithook(dawdle)
with ThreadPoolExecutor(2) as pool:
    first = pool.submit(_trees, 0)
    time.sleep(0.3)
    second = pool.submit(Features, graph, [], 0)
    print(type(first.result()).__name__, type(second.result()).__name__)
"""


def test_two_threads_may_be_the_first_to_learn():
    done = subprocess.run([sys.executable, "-c", FIRST_USE], capture_output=True, text=True)
    assert done.stdout.split() == ["HistGradientBoostingClassifier", "Features"], done.stderr
