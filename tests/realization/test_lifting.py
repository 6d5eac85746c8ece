"""A larger population: lifts of a sample."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.graph.model import at_nodes
from eprealize.realization.lifting import lifted
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe

SHAPE = ("triangles", "components", "communities")
WEIGHTS = (*SHAPE, "weights")
SETTINGS = {
    "karate": Recipe("quotient", 3),
    "made-up-mail": Recipe("profile", 9, keep=WEIGHTS, attributes=("job",)),
    "davis-two-sided": Recipe("crowds", 99),
    "made-up-week": Recipe("crowds", 99, keep=("weights", "times"), attributes=("team",)),
    "made-up-village": Recipe(
        "crowds", 99, keep=WEIGHTS, attributes=("age",), blur=True, households="household"
    ),
}


def both(release, copies=10):
    return (next(ep.sample(release, 1, seed=3, copies=each)) for each in (1, copies))


def people_in(graph):
    values = [column for name, column in graph.attributes.items() if name != graph.households]
    sides = [] if graph.sides is None else [graph.sides.tolist()]
    return Counter(zip(map(tuple, at_nodes(graph).tolist()), *values, *sides, strict=True))


def times_ten(counts):
    return {key: 10 * count for key, count in counts.items()}


@pytest.mark.parametrize("name", SETTINGS)
def test_ten_copies_have_ten_times_of_everything(name):
    small, large = both(Trial(ep.load_dataset(name), SETTINGS[name]).release)
    assert people_in(large) == times_ten(people_in(small))
    assert len(set(large.labels)) == large.n_nodes
    if small.weights is not None:
        assert Counter(large.weights.tolist()) == times_ten(Counter(small.weights.tolist()))
    if "times" in SETTINGS[name].keep:
        assert Counter(large.to_log()["time"]) == times_ten(Counter(small.to_log()["time"]))
    if small.households:
        sizes = (Counter(Counter(g.attributes["household"]).values()) for g in (small, large))
        assert times_ten(next(sizes)) == next(sizes)
        assert large.at_home.sum() == 10 * small.at_home.sum()
    parts = (nx.connected_components(g.to_networkx().to_undirected()) for g in (small, large))
    assert 10 * max(map(len, next(parts))) == max(map(len, next(parts)))


def test_a_private_release_can_be_lifted():
    release = ep.private_release(ep.load_dataset("les-miserables"), 4)
    small, large = both(release)
    assert people_in(large) == times_ten(people_in(small))


def test_diffusion_from_roles_is_the_samples():
    release = Trial(ep.load_dataset("karate"), Recipe("profile", 2)).release
    small, large = both(release, 4)
    amounts = [np.sqrt(release.blocks + 1), np.sqrt(release.blocks + 1).repeat(4)]
    for _ in range(6):
        amounts = [g.to_scipy() @ each for g, each in zip((small, large), amounts, strict=True)]
        assert amounts[1] == pytest.approx(amounts[0].repeat(4))


@pytest.mark.parametrize("shape", [nx.complete_graph(12), nx.cycle_graph(30)])
def test_a_graph_with_few_communities_still_hangs_together(shape):
    from_one = lifted(ep.Graph.from_networkx(shape), 7, np.random.default_rng(0))
    assert nx.is_connected(from_one.to_networkx())


@pytest.mark.full
@pytest.mark.parametrize("name", ["workplace", "school", "email_eu_core"])
def test_copies_keep_most_of_the_clustering(people, logs, name):
    graph = logs(name) if name == "school" else people(name)
    small, large = both(Trial(graph, Recipe("crowds", 10**6, keep=SHAPE)).release)
    first_copies = large.labels[::10]
    found = nx.average_clustering(large.to_networkx(), first_copies)
    assert found >= 0.8 * nx.average_clustering(small.to_networkx())


@pytest.mark.parametrize(("copies", "message"), [(0, "copies"), (10**12, "This machine has")])
def test_an_impossible_number_is_refused_first(copies, message):
    release = Trial(ep.load_dataset("karate"), Recipe("profile", 2)).release
    with pytest.raises(ep.InputError, match=message):
        ep.sample(release, 1, copies=copies)
