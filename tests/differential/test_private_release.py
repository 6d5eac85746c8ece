import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from benchmarks.guarantee import PRIVGRAPH, community_nmi
from eprealize.differential import making
from eprealize.differential.estimates import estimated_degrees
from eprealize.release.loading import parse_release
from eprealize.release.model import exactness_of, release_bytes

KARATE = ep.load_dataset("karate")


@pytest.mark.parametrize("groups", [None, KARATE.attributes["club"]])
@pytest.mark.parametrize("budget", [1e-200, 1e-4, 0.3, 1, 10])
def test_the_steps_add_up_to_the_budget_and_the_file_keeps_them(budget, groups):
    release = ep.private_release(KARATE, budget, groups=groups)
    spent = exactness_of(release).spent
    assert budget * (1 - 1e-9) < math.fsum(step.budget for step in spent) <= budget
    sensitivities = {"degrees": 2, "groups": 1, "mixing": 1, "triangles": 32}
    assert [s.scale * s.budget for s in spent] == pytest.approx(
        [sensitivities[s.step] for s in spent]
    )
    loaded = parse_release(release_bytes(release.pseudonymized()[0]), "")
    assert (loaded.budget, exactness_of(loaded).spent) == (budget, spent)
    assert next(ep.sample(loaded, 1)).n_edges == release.n_edges


@pytest.mark.parametrize("groups", [None, KARATE.attributes["club"]])
def test_the_release_depends_on_the_edges_only_through_the_four_steps(groups, monkeypatch):
    outputs, arguments = {}, {}

    def replayed(step):
        def call(graph, account, *public):
            np.testing.assert_equal(public, arguments.setdefault(step, public))
            found = step(KARATE, account, *public)
            return outputs.setdefault(step, found)

        return call

    for name in ("noisy_degrees", "noisy_groups", "noisy_mixing", "noisy_triangles"):
        monkeypatch.setattr(making, name, replayed(getattr(making, name)))
    seeded = np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda: seeded(1))
    empty = ep.Graph.from_edges([], 34)
    files = [
        release_bytes(ep.private_release(g, 3, groups=groups).pseudonymized()[0])
        for g in (KARATE, empty)
    ]
    assert files[0] == files[1]


def test_public_groups_are_the_roles_in_the_order_of_the_labels():
    groups = {label: "few" if label < 3 else "many" for label in KARATE.labels}
    for given in (groups, {label: {"few": 9, "many": 1}[g] for label, g in groups.items()}):
        assert ep.private_release(KARATE, 1, groups=given).blocks.tolist() == [0] * 3 + [1] * 31


@pytest.mark.filterwarnings("ignore:A budget above")
@pytest.mark.parametrize(
    "graph", [nx.empty_graph(1), nx.empty_graph(9), nx.complete_graph(9), nx.star_graph(30)]
)
@pytest.mark.parametrize("budget", [0.01, 1, 1e6])
def test_an_extreme_graph_gives_a_release_that_proves_nothing(graph, budget):
    graph = ep.Graph.from_networkx(graph)
    release = ep.private_release(graph, budget)
    assert not len(ep.assess_risk(release).certain_edges)
    assert next(ep.sample(release, 1)).labels == graph.labels
    assert ep.run_attacks(graph, release)["found"].between(0, 1).all()


@pytest.mark.filterwarnings("ignore:A budget above")
def test_without_noise_the_degrees_and_triangles_come_back():
    graph = nx.gnp_random_graph(200, 0.05, 1)
    graph.add_nodes_from(range(200, 205))
    release = ep.private_release(ep.Graph.from_networkx(graph), 1e6)
    assert np.abs(release.profile.sum(axis=1) - [d for _, d in graph.degree]).sum() <= 20
    assert release.kept == {"triangles": sum(nx.triangles(graph).values()) // 3}


def test_deconvolution_comes_nearer_to_the_distribution_than_clipping():
    random = np.random.default_rng(1)
    true = np.sort(random.zipf(2, 3000).clip(1, 500))
    noisy = true + random.laplace(0, 10, len(true)).round()
    found = estimated_degrees(noisy, 10, np.argsort(-noisy))
    assert np.abs(np.sort(found) - true).mean() < np.abs(np.sort(noisy.clip(0)) - true).mean() / 4


@pytest.mark.parametrize("budget", [0, -1, math.nan, math.inf, "1", True, None])
def test_a_budget_is_a_positive_finite_number(budget):
    with pytest.raises(ep.InputError, match="positive, finite"):
        ep.private_release(KARATE, budget)


def test_a_large_budget_warns_and_directions_and_weights_are_refused():
    with pytest.warns(UserWarning, match="above 10"):
        ep.private_release(KARATE, 10.5)
    for what, options in {"directions": {"directed": True}, "weights": {"weights": [2]}}.items():
        with pytest.raises(ep.InputError, match=f"cannot hold {what}"):
            ep.private_release(ep.Graph.from_edges([(0, 1)], **options), 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budget": 0.5}, "more than"),
        ({"budget": "1"}, "positive"),
        ({"spent": []}, "must list"),
        ({"spent": [{"step": "degrees", "budget": 0.1}]}, "scale"),
        ({"uses": []}, "do not say"),
        ({"kept": {"components": 1, "largest_component": 3}}, "may hold triangles"),
    ],
)
def test_a_file_that_misstates_its_budget_is_refused(change, message):
    saved = Path(__file__).parents[1] / "release/saved/version-2-private.json"
    assert ep.load_release(saved).budget == 1
    with pytest.raises(ep.InputError, match=message):
        parse_release(json.dumps(json.loads(saved.read_bytes()) | change).encode(), "")


def test_attacks_use_the_roles_and_the_known_edges():
    planted = nx.planted_partition_graph(4, 50, 0.5, 0.01, 1)
    graph = ep.Graph.from_edges(planted.edges)
    table = ep.run_attacks(graph, ep.private_release(graph, 10, groups=np.arange(200) // 50))
    assert table.loc["outsider", "found"] > 0.45
    assert table.loc["insider", "found"] > 0.31  # a third of a group's other pairs are edges


@pytest.mark.full
@pytest.mark.parametrize("name", ["chameleon", "email_eu_core"])
def test_samples_beat_privgraph_at_a_budget_of_two(name, people):
    graph, rows = people(name), []
    for _ in range(3):
        synthetic = next(ep.sample(ep.private_release(graph, 2), 1))
        rows.append((ep.compare(graph, synthetic).score, community_nmi(graph, synthetic)))
    assert (np.mean(rows, axis=0) > PRIVGRAPH[name][1]).all()
