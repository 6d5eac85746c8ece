"""Blurred releases: no number is exact, and every draw is a whole release."""

import json
import secrets
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.graph.log import Log
from eprealize.graph.model import degrees, log_of, with_log
from eprealize.release import blurring
from eprealize.release.blur.noise import Noise
from eprealize.release.kept import summaries_for
from eprealize.release.loading import parse_release
from eprealize.release.model import has_counts, release_bytes
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from tests.support import one_role, saved_fields, staffed, with_columns

SAVED = Path(__file__).with_name("saved") / "version-2-blur.json"


def network(n, density, seed, directed=False, timed=False, sided=False, n_idle=0):
    """Return a graph with weights and three attributes, whose last nodes have no links."""
    random = np.random.default_rng(seed)
    busy = random.lognormal(0, 0.6, n) * (np.arange(n) < n - n_idle)
    linked = random.random((n, n)) < density * np.outer(busy, busy)
    sides = (np.arange(n) % 2) if sided else None
    linked &= sides[:, None] != sides if sided else ~np.eye(n, dtype=bool)
    linked[0, 1] = True
    edges = np.argwhere(linked if directed else np.triu(linked))
    weights = random.geometric(0.25, len(edges))
    graph = ep.Graph(tuple(range(n)), edges, directed=directed, weights=1.0 * weights, sides=sides)
    if timed:
        pairs = edges.repeat(weights, axis=0).astype(np.int32)
        ticks = random.integers(1500, 1545, len(edges)).repeat(weights)
        ticks += np.concatenate([np.arange(each) for each in weights])
        graph = with_log(graph, lambda: Log(pairs, ticks, 20))
    return with_columns(graph, **{f"a{k}": random.permutation(n) % k for k in (2, 3, 4)})


@settings(max_examples=70)
@given(
    st.integers(24, 70),
    st.sampled_from([0.03, 0.15, 0.6, 3]),
    st.integers(0, 99),
    st.fixed_dictionaries(
        dict.fromkeys(["directed", "timed", "sided"], st.booleans()) | {"n_idle": st.integers(0, 8)}
    ),
    st.sampled_from([0, 3, 8, 99]),
    st.sampled_from([1, 2, 5, 10]),
    st.data(),
)
@pytest.mark.filterwarnings("ignore:Only one graph")
def test_every_draw_saves_loads_and_samples(n, density, seed, kinds, epsilon, crowd, data):
    graph = network(n, density, seed, **kinds)
    keep = set(data.draw(st.sets(st.sampled_from(summaries_for(graph)))))
    attributes = list(graph.attributes)[: data.draw(st.integers(0, 3))]
    keep -= {"combinations"} if len(attributes) < 2 else set()
    keep -= set() if attributes else {"spread"}
    keep -= set() if graph.n_edges > 60 else {"times"}  # no slot would have enough nodes
    roles = ep.find_partition(graph, epsilon)
    release = ep.make_release(
        graph, roles, "crowds", keep=keep, attributes=attributes, crowd=crowd, blur=True
    )
    assert release.blurred and release.crowd >= min(crowd, 5) and has_counts(graph, release)
    content = release_bytes(release)
    loaded = parse_release(content, "it")
    assert loaded.blurred and release_bytes(loaded) == content
    synthetic = next(ep.sample(loaded, 1, seed=seed))
    assert synthetic.n_edges == release.n_edges and set(synthetic.attributes) == set(attributes)
    assert (log_of(synthetic) is not None) == ("times" in keep)
    assert len(ep.assess_risk(loaded).certain_edges) == 0


def numbers_in(value, path=()):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(each, (*path, key))
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield path, value


OF_THE_FORMAT = {"version", "first", "second", "crowd", "block", "groups", "roles", "seconds"}
EXACT = {"blocks", "crowds", "sides", "values", "step"}  # the sizes of roles and crowds, and names


@pytest.mark.parametrize(
    ("epsilon", "kinds"),
    [(99, {"timed": True}), (12, {"directed": True, "n_idle": 7}), (99, {"sided": True})],
)
def test_no_number_is_the_same_in_50_draws(epsilon, kinds):
    graph = network(90, 0.2, 1, **kinds)
    roles, seen = ep.find_partition(graph, epsilon, min_block=20), defaultdict(list)
    options = {"keep": summaries_for(graph), "attributes": graph.attributes, "blur": True}
    for _ in range(50):
        for path, value in numbers_in(
            saved_fields(ep.make_release(graph, roles, "crowds", **options))
        ):
            seen[path].append(value)
    # A 0 stands for what there cannot be, such as triangles between two sides, or is withheld.
    same = [path for path, each in seen.items() if len(each) == 50 and {*each} == {each[0]} != {0}]
    free = [p for p in same if not {*p} & (OF_THE_FORMAT | EXACT) and p[-1] != "weight"]
    assert len(seen) > 400 and not free


def test_the_same_walk_finds_the_numbers_of_an_exact_release():
    first, second = (saved_fields(one_role(staffed(), keep=["triangles"])) for _ in range(2))
    assert (("kept", "triangles"), first["kept"]["triangles"]) in list(numbers_in(second))


def test_the_noise_comes_from_the_system_and_from_nothing_that_is_shared(monkeypatch):
    monkeypatch.setattr(blurring, "secrets", secrets)
    graph, recipe = staffed(), Recipe("crowds", 99, attributes=("job",), blur=True)
    made = [one_role(graph, attributes=["job"], blur=True) for _ in range(2)]
    made += [JobRunner(graph).trial(recipe).release for _ in range(2)]
    made += [ep.advise(graph, blur=True, audience="partner", keep=[], seed=1).release for _ in "ab"]
    assert len(set(map(release_bytes, made))) == len(made)
    fields = saved_fields(made[0])
    assert fields["blur"] == {"connected": False} and "blur" in fields["uses"]
    assert fields.keys() - {"blur"} == saved_fields(one_role(graph, attributes=["job"])).keys()


def test_a_setting_keeps_its_noise_for_one_visitor_and_any_change_renews_all_of_it():
    runner = JobRunner(staffed())
    recipe = Recipe("crowds", 99, attributes=("job",), blur=True)
    first = runner.trial(recipe).release
    assert release_bytes(runner.trial(replace(recipe, epsilon=98)).release) == release_bytes(first)
    other = saved_fields(runner.trial(replace(recipe, keep=("triangles",))).release)
    assert other["totals"] != saved_fields(first)["totals"]
    assert other["groupings"] != saved_fields(first)["groupings"]


@given(st.lists(st.tuples(st.integers(0, 2), st.floats(-3, 30), st.integers(1, 20)), min_size=1))
def test_apportioned_numbers_have_their_totals_and_bounds(cells):
    part, wanted, high = map(np.array, zip(*cells, strict=True))
    totals = np.bincount(part, high).astype(int) * 2 // 3
    whole = Noise(staffed(), b"1").apportioned(wanted, totals, part, high=high)
    assert np.array_equal(np.bincount(part, whole), totals)
    assert (whole >= 0).all() and (whole <= high).all()


def test_noise_leaves_nobody_alone_and_samples_are_joined_up():
    graph = ep.Graph.from_networkx(nx.barabasi_albert_graph(120, 1, seed=1))
    graph = ep.Graph.from_edges([*graph.edges.tolist(), *((v, v + 60) for v in range(0, 60, 2))])
    for _ in range(10):
        release = one_role(graph, keep=["components"], blur=True)
        assert not release.kept
        assert nx.is_connected(next(ep.sample(release, 1, seed=1)).to_networkx())


def test_the_number_of_people_without_links_is_blurred():
    graph = network(80, 0.3, 1, n_idle=12)
    samples = (ep.realize(one_role(graph, blur=True)) for _ in range(30))
    counts = [int((degrees(each) == 0).sum()) for each in samples]
    assert len(set(counts)) > 1 and np.mean(counts) == pytest.approx(12, abs=1.5)


def test_only_crowds_are_blurred_and_spread_needs_it():
    with pytest.raises(ep.InputError, match="Only crowds can be blurred"):
        one_role(staffed(), "profile", blur=True)
    with pytest.raises(ep.InputError, match="spread needs blur"):
        one_role(staffed(), keep=["spread"], attributes=["job"])


def test_a_blurred_release_of_another_graph_is_refused():
    release = one_role(network(90, 0.1, 1), blur=True)
    with pytest.raises(ep.InputError, match="made from another graph"):
        ep.run_attacks(network(90, 0.6, 2), release)


def test_a_saved_blurred_release_opens_whole():
    release = ep.load_release(SAVED)
    assert release_bytes(release) == SAVED.read_bytes() and release.blurred
    assert {"blur", "spread", "combinations", "times"} <= {*json.loads(SAVED.read_text())["uses"]}
    assert next(ep.sample(release, 1, seed=1)).n_edges == release.n_edges


@pytest.mark.parametrize(
    "change",
    [{"blur": {}}, {"blur": 1}, {"spread": []}, {"spread": [{"degree": [1]}] * 3}, {"budget": 1}],
)
def test_a_damaged_blurred_file_is_refused(change):
    with pytest.raises(ep.InputError, match=r"blur|spread|log_strength"):
        parse_release(json.dumps(json.loads(SAVED.read_text()) | change).encode(), "it")
