"""Samples lead to the conclusions that the original does."""

from collections import Counter
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import eprealize as ep
from eprealize.privacy.values import value_guesses
from eprealize.release.kept.combinations import Combinations, common_combinations
from eprealize.release.kept.grouping import dealt_groups
from eprealize.release.kept.placing import real_groups
from eprealize.release.model import groupings_of, release_bytes
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import TOPICS, topic_errors
from tests.support import staffed
from tests.utility import simulation

ALL = ("triangles", "components", "communities", "assortativity")


def matrix(graph, groups):
    return simulation.contact_matrix(graph.to_scipy().toarray(), groups)


@cache
def vaccinated(graph):
    beta = simulation.beta_reaching(weights := graph.to_scipy().toarray(), 0.25)
    return beta, simulation.prevented(weights, beta)


@pytest.mark.full
@pytest.mark.parametrize("kind", ["profile", "crowds"])
@pytest.mark.parametrize(
    ("name", "attribute"),
    [("school", "class"), ("workplace", "department"), ("hospital", "status")],
)
def test_the_contact_matrix_and_vaccination_agree(logs, name, attribute, kind):
    graph = logs(name, weight=True)
    roles = ep.find_partition(graph, 999)
    release = ep.make_release(graph, roles, kind, keep=(*ALL, "weights"), attributes=[attribute])
    kept, samples = groupings_of(release)[-1], list(ep.sample(release, 6, seed=1))
    real = matrix(graph, real_groups(graph, kept))
    for found in (matrix(each, dealt_groups(kept, each)) for each in samples):
        assert np.abs(found - real).sum() <= 0.10 * real.sum()
        assert np.triu(found, 1).sum() == pytest.approx(np.triu(real, 1).sum(), rel=0.08)
    beta, expected = vaccinated(graph)
    shares = [simulation.prevented(each.to_scipy().toarray(), beta) for each in samples]
    assert np.abs(np.mean(shares, axis=0) - expected).max() <= 0.10


def test_communities_are_no_sharper_than_the_real_ones(people):
    def modularity(graph):
        shape = graph.to_networkx()
        return nx.community.modularity(shape, nx.community.louvain_communities(shape, seed=1))

    graph = people("email_eu_core")
    release = ep.make_release(graph, ep.find_partition(graph, 999), keep=ALL)
    assert modularity(next(ep.sample(release, 1, seed=1))) == pytest.approx(
        modularity(graph), abs=0.02
    )


@pytest.mark.full
def test_a_topic_that_was_not_kept_is_no():
    graph = ep.load_dataset("made-up-contacts")

    def verdicts(**kept):
        trial = Trial(graph, Recipe(epsilon=99, **kept))
        row = topic_errors(trial, next(trial.samples(1, 1)))
        return [TOPICS[n].verdict(row[n]) for n in ("strengths", "mixing", "matrix", "closing")]

    assert verdicts() == ["No"] * 4
    assert "No" not in verdicts(keep=("weights",), attributes=("team",))


def with_traits():
    shape, random = staffed((40, 30, 30)).to_networkx(), np.random.default_rng(1)
    for node, data in shape.nodes(data=True):
        data["shift"] = "night" if random.random() < (0.75 if node < 40 else 0.25) else "day"
        data["site"] = "north" if node < 70 else "south"
    return ep.Graph.from_networkx(shape)


@pytest.mark.parametrize("kind", ["profile", "crowds", "quotient"])
@pytest.mark.parametrize("names", [("job", "shift"), ("job", "shift", "site")])
def test_combinations_are_dealt_exactly(kind, names, tmp_path):
    graph = with_traits()
    roles = ep.find_partition(graph, 9, min_block=20)
    made = ep.make_release(
        graph, roles, kind, keep=("combinations", "communities"), attributes=names
    )
    made.save(tmp_path / "r.json")
    release = ep.load_release(tmp_path / "r.json")
    assert release_bytes(release) == release_bytes(made)
    synthetic = next(ep.sample(release, 1, seed=1))
    real, dealt = (
        Counter(zip(*map(g.attributes.get, names), strict=True)) for g in (graph, synthetic)
    )
    assert dealt == real
    exposed = {g.attribute: len(g.exposed) for g in value_guesses(graph, release, [])}
    assert exposed.get("site", 100) == 100  # the job tells it


@given(st.lists(st.integers(0, 9), min_size=9, max_size=9))
def test_no_small_combination_follows_from_the_margins(cells):
    table = np.array(cells).reshape(3, 3) + 5 * np.eye(3, dtype=int)
    pairs = np.array(list(product(range(3), repeat=2)))
    listed = Combinations(*common_combinations(list(pairs.repeat(table.ravel(), axis=0).T), 5))
    known = [pairs[:, side] == value for side in (0, 1) for value in range(3)]
    known += [(pairs == row).all(axis=1) for row in listed.groups]
    assert (listed.counts >= 5).all()
    for cell in np.flatnonzero((table > 0) & (table < 5)):
        low, high = (
            sign
            * optimize.linprog(sign * np.eye(9)[cell], A_eq=known, b_eq=known @ table.ravel()).fun
            for sign in (1, -1)
        )
        assert high - low > 0.5
