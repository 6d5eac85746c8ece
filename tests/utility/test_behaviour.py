import math
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.utility.consensus import consensus_steps
from eprealize.utility.epidemics import beta_for, outbreaks
from tests.support import EXTREMES, staffed


def exact_curve(shape, beta, steps):
    """Follow the chances of all states. Each node is well (0), ill (1) or recovered (2)."""
    n = len(shape)

    @cache
    def following(state):
        ways = []
        for node, own in enumerate(state):
            spared = math.exp(-beta * sum(state[other] == 1 for other in shape[node]))
            ways.append([{0: spared, 1: 1 - spared}, {1: 0.8, 2: 0.2}, {2: 1}][own].items())
        return [(tuple(s for s, _ in way), math.prod(p for _, p in way)) for way in product(*ways)]

    chances = {tuple(int(node == first) for node in range(n)): 1 / n for first in range(n)}
    curve = []
    for _ in range(steps):
        curve.append(sum(chance * state.count(1) for state, chance in chances.items()) / n)
        before, chances = chances, {}
        for state, chance in before.items():
            for after, p in following(state):
                chances[after] = chances.get(after, 0) + chance * p
    return curve, sum(chance * (n - state.count(0)) for state, chance in chances.items()) / n


def test_an_outbreak_follows_the_exact_chances_on_a_small_graph():
    shape = nx.lollipop_graph(3, 2)
    curve, reached = exact_curve(shape, 0.4, 80)
    found = outbreaks(ep.Graph.from_networkx(shape), 0.4, 20_000, 1)
    assert found.curve[:80] == pytest.approx(curve, abs=0.006)
    assert found.reached == pytest.approx(reached, abs=0.006)


@pytest.mark.slow
def test_an_outbreak_agrees_with_eon():
    import EoN

    shape, random, beta = nx.barabasi_albert_graph(1000, 3, 1), np.random.default_rng(1), 0.1
    curves = []
    for _ in range(200):
        times, _, ill, _ = EoN.fast_nonMarkov_SIR(
            shape,
            trans_time_fxn=lambda *_: random.geometric(-math.expm1(-beta)),
            rec_time_fxn=lambda _: random.geometric(0.2) + 0.25,  # its last step still infects
            initial_infecteds=random.choice(1000, 5, replace=False).tolist(),
        )
        curves.append(ill[np.searchsorted(times, np.arange(80) + 0.5) - 1] / 1000)
    theirs, ours = np.mean(curves, axis=0), outbreaks(ep.Graph.from_networkx(shape), beta, 2000, 1)
    assert np.abs(ours.curve[:80] - theirs).sum() / theirs.sum() < 0.05


def test_beta_gives_the_wanted_share_of_what_can_be_reached():
    half = nx.gnm_random_graph(150, 900, 1)
    graph = ep.Graph.from_networkx(nx.disjoint_union(half, nx.empty_graph(50)))
    reached = outbreaks(graph, beta_for(graph, 0.6), 4000, 5).reached
    assert reached == pytest.approx(0.6 * 0.75**2, abs=0.03)


def test_consensus_on_a_complete_graph_shrinks_by_a_known_factor():
    factor = (1 - 1 / 9) / 2
    expected = 2 + (factor**2 - 0.1) / (factor**2 - factor**3)
    assert consensus_steps(ep.Graph.from_networkx(nx.complete_graph(10)), 1) == pytest.approx(
        expected
    )


@pytest.mark.full
def test_behaviour_tells_samples_with_communities_from_those_without():
    graph = ep.Graph.from_networkx(nx.planted_partition_graph(8, 40, 0.3, 0.002, seed=1))
    partition = ep.find_partition(graph, 99)
    plain, kept = (
        ep.compare_behaviour(
            graph, next(ep.sample(ep.make_release(graph, partition, keep=keep), 1, seed=1))
        )
        for keep in ((), "communities")
    )
    assert kept.errors["epidemic"] < 0.12 < 0.3 < plain.errors["epidemic"]
    assert kept.errors["consensus"] < 0.3 < plain.errors["consensus"]
    assert kept.original["epidemic_floor"] < 0.03
    assert kept.score == pytest.approx(1 - np.mean(list(kept.errors.values())))


def test_a_sample_under_pseudonyms_behaves_as_under_its_labels():
    graph = staffed()
    release = ep.make_release(graph, ep.find_partition(graph, 5))
    hidden, key = release.pseudonymized()
    named, other = (next(ep.sample(r, 1, seed=1)) for r in (release, hidden))
    assert ep.compare_behaviour(graph, other, key=key) == ep.compare_behaviour(graph, named)


@pytest.mark.full
@pytest.mark.parametrize("name", EXTREMES)
def test_any_graph_behaves_as_itself(name):
    graph = ep.Graph.from_networkx(EXTREMES[name])
    assert ep.compare_behaviour(graph, graph).score == pytest.approx(1)
