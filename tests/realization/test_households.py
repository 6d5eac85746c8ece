"""Households: a release that names none, and samples that have made-up ones."""

from collections import Counter
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.graph.households import likely_households
from eprealize.graph.model import log_of, subgraph
from eprealize.privacy.leaving import leaving_attack
from eprealize.release.model import release_bytes
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import TOPICS, topic_errors
from eprealize.utility.home_life import outbreak_size

SHAPE = ("triangles", "components", "communities", "weights")
OF_HOMES = ("age", "sex", "status")


def housed(graph, attributes=(), column="household", keep=SHAPE):
    roles = ep.find_partition(graph, 10**6)
    return ep.make_release(
        graph, roles, "crowds", keep=keep, attributes=attributes, households=column
    )


def drawn(graph, count, *how):
    return [next(ep.sample(housed(graph, *how), 1, seed=seed)) for seed in range(count)]


def sizes(graph, column="household"):
    return Counter(graph.attributes[column])


def share_inside(graph, column):
    return np.average(
        np.equal(*np.array(graph.attributes[column])[graph.edges].T), weights=graph.weights
    )


def reached(graph, rate, runs=60):
    """Bond percolation with NetworkX."""
    random, found = np.random.default_rng(0), []
    for _ in range(runs):
        is_open = random.random(graph.n_edges) < 1 - np.exp(-rate * graph.weights)
        passed = nx.empty_graph(graph.n_nodes)
        passed.add_edges_from(graph.edges[is_open].tolist())
        found.append(sum(len(each) ** 2 for each in nx.connected_components(passed)))
    return np.mean(found) / graph.n_nodes


def by_age(graph):
    ages, table = graph.attributes["age"], Counter()
    for (u, v), weight in zip(graph.edges.tolist(), graph.weights, strict=True):
        table[frozenset([ages[u], ages[v]])] += weight
    return table


@pytest.fixture(scope="module")
def village():
    return ep.load_dataset("made-up-village")


def test_a_household_study_keeps_its_findings(people):
    graph = people("homes", weight=True)
    samples = drawn(graph, 5, OF_HOMES)
    assert np.mean([len(sizes(each)) for each in samples]) == pytest.approx(88, rel=0.05)
    for each in samples:
        pairs = zip(each.attributes["household"], each.attributes["status"], strict=True)
        cases = Counter(home for home, status in pairs if status == "index")
        assert list(cases.values()).count(1) > 0.9 * len(sizes(each))
    for rate in (1e-4, 1e-3):
        found = np.mean([reached(each, rate) for each in samples])
        assert found == pytest.approx(reached(graph, rate), rel=0.1)
        assert outbreak_size(graph, rate) == pytest.approx(reached(graph, rate), rel=0.03)
    real = by_age(graph)
    gaps = [((found := by_age(each)) - real + (real - found)).total() for each in samples]
    assert np.mean(gaps) <= 0.25 * real.total()


@pytest.mark.full
def test_a_withdrawn_household_stays_hidden(people):
    graph = people("homes", weight=True)
    found = leaving_attack(graph, housed(graph, OF_HOMES))
    assert len(found.traits) == len(OF_HOMES) + 1
    for each in (*found.values, *found.traits):
        assert each.sure <= 0.05 and each.found <= each.control + 0.25


@pytest.mark.full
@pytest.mark.parametrize("audience", ["partner", "public"])
def test_advice_on_a_household_study_is_useful(people, audience):
    graph = people("homes", weight=True)
    advice = ep.advise(graph, audience=audience, attributes=("sex",), households="household")
    assert advice.fits and advice.is_useful and advice.release.households == "household"


@pytest.mark.full
@pytest.mark.parametrize("name", ["school", "village"])
def test_links_between_households_keep_their_share_and_the_epidemic(logs, village, name):
    graph, column = (
        (village, "household") if name == "village" else (logs(name, weight=True), "class")
    )
    samples = drawn(graph, 8, (), column)
    inside = np.mean([share_inside(each, column) for each in samples])
    assert inside == pytest.approx(share_inside(graph, column), abs=0.02)
    errors = [ep.compare_behaviour(graph, each).errors["epidemic"] for each in samples]
    assert np.mean(errors) <= 0.15


def test_the_only_large_household_does_not_show_and_none_is_named():
    shape = nx.disjoint_union_all(nx.complete_graph(size) for size in [9, *[4] * 8, *[3] * 8, 1])
    for number, members in enumerate(nx.connected_components(shape)):
        nx.set_node_attributes(shape, dict.fromkeys(members, f"Elm Street {number}"), "household")
    graph = ep.Graph.from_networkx(shape)
    for _ in range(30):
        release = housed(graph, keep=())
        assert b"Elm" not in release_bytes(release) and release.blurred
        assert max(sizes(next(ep.sample(release, 1))).values()) < 9


def test_households_are_offered_only_where_they_are_likely(village):
    assert likely_households(village) == ["household"]
    assert not likely_households(ep.load_dataset("made-up-contacts"))
    at_home = np.equal(*np.array(village.attributes["household"])[village.edges].T)
    bare = ep.Graph(village.labels, subgraph(village, at_home).edges)
    assert likely_households(bare) == ["components"]
    synthetic = next(ep.sample(housed(bare, column="components", keep=()), 1))
    assert synthetic.at_home.all() and synthetic.households == "household"


@pytest.mark.parametrize(
    ("how", "message"),
    [
        (((), "street"), "no attribute"),
        (((), "sex"), "gives no households"),
        ((("household",),), "cannot be kept as well"),
    ],
)
def test_a_wrong_column_is_refused_with_the_cause(village, how, message):
    with pytest.raises(ep.InputError, match=message):
        housed(village, *how)


def test_the_topics_say_yes_to_samples_and_no_to_other_households(village):
    recipe = Recipe(
        "crowds", 99, keep=SHAPE, attributes=("age",), blur=True, households="household"
    )
    trial = Trial(village, recipe)
    synthetic = next(trial.samples(1, 0))
    shuffled = np.random.default_rng(0).integers(25, size=village.n_nodes).astype(str)
    other = replace(synthetic, attributes={**synthetic.attributes, "household": tuple(shuffled)})
    good, bad = topic_errors(trial, synthetic), topic_errors(trial, other)
    for name in ("households", "housemates", "at_home", "within"):
        assert TOPICS[name].verdict(good[name]) != "No" == TOPICS[name].verdict(bad[name])


@settings(max_examples=25)
@given(
    seed=st.integers(0, 99),
    directed=st.booleans(),
    timed=st.booleans(),
    away=st.sampled_from([0, 0.01, 0.08]),
    epsilon=st.sampled_from([2, 99]),
    keep=st.sets(st.sampled_from([*SHAPE, "spread"])),
)
def test_every_option_saves_loads_and_samples(
    tmp_path_factory, seed, directed, timed, away, epsilon, keep
):
    random, folder = np.random.default_rng(seed), tmp_path_factory.mktemp("homes")
    home = np.arange(14).repeat(random.permutation([1, 1, *[2, 3, 4, 5] * 3]))
    rows = [
        f"{20 * random.integers(5000)},{u},{v}"
        for pair in combinations(range(len(home)), 2)
        if random.random() < (0.9 if home[pair[0]] == home[pair[1]] else away)
        for u, v in (random.permutation(pair) for _ in range(random.integers(1, 6)))
    ]
    nodes = [f"{u},{f'h{h}' * int(sum(home == h) > 1)},{'abc'[u % 3]}" for u, h in enumerate(home)]
    (folder / "log.csv").write_text("\n".join(["time,source,target", *rows]), "utf-8")
    (folder / "nodes.csv").write_text("\n".join(["id,household,job", *nodes]), "utf-8")
    how = {"time": True} if timed else {"weight": True}
    graph = ep.read_graph(folder / "log.csv", nodes=folder / "nodes.csv", directed=directed, **how)
    release = ep.make_release(
        graph,
        ep.find_partition(graph, epsilon),
        "crowds",
        keep=[*keep, *["times", "weights"] * timed],
        attributes=["job"],
        households="household",
    )
    release.pseudonymized()[0].save(folder / "release.json")
    synthetic = next(ep.sample(ep.load_release(folder / "release.json"), 1, seed=seed))
    assert (synthetic.n_nodes, synthetic.directed) == (len(home), directed)
    assert synthetic.n_edges == pytest.approx(release.n_edges, abs=3)
    assert synthetic.at_home.any() and (away or synthetic.at_home.all())
    assert not timed or len(log_of(synthetic).ticks) == synthetic.weights.sum()
