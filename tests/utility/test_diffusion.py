import math
import pickle

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.utility import diffusion
from eprealize.utility.diffusion import diffusion_error, lifted_error

STEPS = [32, 1, 2, 3, 5, 8, 2, 0]


def random_graph(n, m, seed):
    return ep.Graph.from_networkx(nx.gnm_random_graph(n, m, seed))


@pytest.mark.parametrize("epsilon", [0, 1, 3, 100])
def test_errors_agree_with_dense_powers(epsilon):
    original, synthetic = random_graph(90, 200, 1), random_graph(90, 210, 2)
    partition = ep.find_partition(original, epsilon)
    members = np.eye(partition.n_blocks)[partition.blocks]

    def power(matrix, t):
        return np.linalg.matrix_power(matrix.toarray().astype(float), t)

    def error(other, t):
        truth = power(original.to_scipy(), t) @ members
        return np.linalg.norm(truth - other) / np.linalg.norm(truth)

    result = diffusion_error(original, synthetic, partition, STEPS)
    assert not result.is_estimate
    assert result == pytest.approx(
        [error(power(synthetic.to_scipy(), t) @ members, t) for t in STEPS]
    )
    lifted = [error(members @ power(partition.quotient, t), t) for t in STEPS]
    assert lifted_error(original, partition, STEPS) == pytest.approx(lifted)


def test_karate_samples_stay_far_closer_than_the_lifted_quotient():
    graph = ep.load_dataset("karate")
    partition = ep.find_partition(graph, 2)
    samples = ep.sample(ep.make_release(graph, partition), 50, seed=1)
    first, last = np.mean([diffusion_error(graph, s, partition, [1, 32]) for s in samples], axis=0)
    assert first == 0
    assert last == pytest.approx(0.10, abs=0.03)
    assert lifted_error(graph, partition, [32]) == pytest.approx([0.650], abs=5e-4)


def test_probes_come_close_to_all_columns(monkeypatch):
    original = random_graph(600, 1200, 1)
    partition = ep.find_partition(original, 1)
    synthetic = next(ep.sample(ep.make_release(original, partition), 1, seed=1))
    exact = diffusion_error(original, synthetic, partition, 5)
    monkeypatch.setattr(diffusion, "_EXACT_WORK", 0)
    monkeypatch.setattr(diffusion, "PROBES", partition.n_blocks - 1)
    probed = pickle.loads(pickle.dumps(diffusion_error(original, synthetic, partition, 5)))
    assert probed.is_estimate and not exact.is_estimate
    assert probed.steps == (1, 2, 3, 4, 5)
    assert probed == pytest.approx(exact, rel=0.15)


def test_long_diffusion_does_not_overflow():
    complete = ep.Graph.from_networkx(nx.complete_graph(60))
    partition = ep.find_partition(complete, 0)
    assert diffusion_error(complete, random_graph(60, 99, 1), partition, [999]) == pytest.approx(
        [1]
    )


def test_an_original_without_edges():
    empty = ep.Graph.from_edges([], 5)
    partition = ep.find_partition(empty, 0)
    assert diffusion_error(empty, empty, partition, 4) == [0] * 4
    assert diffusion_error(empty, random_graph(5, 3, 1), partition, 1) == [math.inf]


@pytest.mark.parametrize("steps", [0, 2.5, "3", None, [1, -1], [True], 10**12])
def test_bad_steps_are_refused(steps):
    graph = random_graph(5, 4, 1)
    with pytest.raises(ep.InputError, match="steps must be"):
        lifted_error(graph, ep.find_partition(graph, 0), steps)
