import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import eprealize as ep
from eprealize.privacy.audit import audit
from eprealize.privacy.scoring import attack_input_of
from eprealize.release.loading import parse_release
from eprealize.release.model import release_bytes
from eprealize.views.attacks import heavy_sentences
from tests.support import digraphs, renamed, staffed

SAVED = Path(__file__).parent / "saved" / "version-2-directed-weighted.json"


def weighted(graph, scale=1):
    weights = scale * np.random.default_rng(1).geometric(0.2, graph.n_edges)
    return ep.Graph(graph.labels, graph.edges, graph.attributes, (), graph.directed, 1.0 * weights)


def released(graph, epsilon=10**6, kind="profile", keep=("weights",), **options):
    return ep.make_release(graph, ep.find_partition(graph, epsilon), kind, keep=keep, **options)


def strengths(graph):
    return np.array([s for _, s in graph.to_networkx().degree(weight="weight")])


@pytest.mark.parametrize("scale", [1, 0.37])
def test_the_file_has_only_rounded_totals_and_means_of_five_or_more(scale):
    graph = weighted(ep.load_dataset("les-miserables"), scale)
    told = json.loads(release_bytes(release := released(graph)))["weights"]
    degree, powers = np.bincount(graph.edges.ravel()), np.array(told["strengths"]["powers"], float)
    assert np.isnan(powers).tolist() == (degree < 3).tolist()
    assert np.nanmax(np.abs(powers - np.log(strengths(graph)) / np.log(1.25))) <= 0.5
    assert min(told["counts"]) >= 5 == told["counts"][-1]
    assert sum(told["counts"]) == graph.n_edges
    for synthetic in (ep.realize(release), next(ep.sample(release, 1, seed=1))):
        assert synthetic.weights.sum() == pytest.approx(graph.weights.sum(), rel=0.01)
        assert (synthetic.weights % 1 == 0).all() == (scale == 1)
    quotient = json.loads(release_bytes(by_role := released(graph, 8, "quotient")))["weights"]
    assert len(quotient["strengths"]["powers"]) == by_role.n_blocks


@settings(max_examples=30)
@given(digraphs(25, weighted=True), st.booleans(), st.sampled_from(["profile", "quotient"]))
def test_names_and_row_order_leave_no_trace(graph, directed, kind):
    graph = ep.Graph.from_edges(
        graph.edges, graph.n_nodes, directed=directed, weights=graph.weights / 7
    )
    both = [
        released(g, 3, kind, ("weights", "communities")).pseudonymized()[0]
        for g in (graph, renamed(graph, 2)[0])
    ]
    assert release_bytes(both[0]) == release_bytes(both[1])


def test_strengths_make_nodes_unique():
    ring = ep.Graph.from_networkx(nx.circulant_graph(30, [1, 2]))
    weights = np.where(np.arange(60) == 0, 100.0, 1)
    graph = ep.Graph.from_edges(ring.edges, weights=weights * np.where(np.arange(60) == 1, 50, 1))
    assert len(ep.assess_risk(released(graph, keep=())).unique_nodes) == 0
    risk = ep.assess_risk(released(graph))
    assert (risk.unique_nodes.tolist(), risk.is_lower_bound) == ([0, 1, 2], True)


@pytest.mark.full
@pytest.mark.parametrize("directed", [False, True])
def test_a_pair_with_an_outlying_weight_is_found_and_named(directed):
    shape = nx.gnp_random_graph(200, 0.06, seed=1, directed=directed)
    plain = weighted(ep.Graph.from_networkx(shape, directed=directed))
    weights = np.where(np.arange(plain.n_edges) == 500, 2000, plain.weights)
    graph, (u, v) = (
        ep.Graph.from_edges(plain.edges, directed=directed, weights=weights),
        plain.edges[500],
    )
    without, with_them = (
        audit(attack_input_of(graph, released(graph, keep=keep), 0.5, None, None))
        for keep in ((), ["weights"])
    )
    assert without.heavy[1].place > 100
    assert (
        f"between the nodes {u} and {v}, is their guess number 1." in heavy_sentences(with_them)[1]
    )
    outsider = ep.run_attacks(graph, released(graph)).loc["outsider"]
    assert outsider["heavy_found"] > outsider["heavy_control"]


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "directed"), [("hospital", False), ("workplace", False), ("collegemsg", True)]
)
def test_samples_of_real_networks_have_their_strengths_and_epidemics(people, name, directed):
    graph = people(name, weight=True, directed=directed)
    partition = ep.find_partition(graph, 10, min_block=graph.n_nodes // 20)
    release = ep.make_release(graph, partition, keep=["weights", "communities"])
    errors = []
    for synthetic in ep.sample(release, 4, seed=1):
        ours, theirs = strengths(graph), strengths(synthetic)
        assert stats.spearmanr(ours, theirs).statistic >= 0.98
        assert np.abs(ours - theirs).sum() <= 0.1 * ours.sum()
        errors.append(ep.compare_behaviour(graph, synthetic, seed=1).errors["epidemic"])
    assert np.mean(errors) <= 0.15


@pytest.mark.parametrize(
    ("name", "cause"), [("weights", "weight set"), ("reciprocity", "directed set")]
)
def test_what_a_graph_lacks_cannot_be_kept(name, cause):
    with pytest.raises(ep.InputError, match=cause):
        released(staffed(), keep=[name])


def test_a_saved_file_opens_whole():
    release = ep.load_release(SAVED)
    assert release_bytes(release) == SAVED.read_bytes()
    synthetic = next(ep.sample(release, 1, seed=1))
    assert (synthetic.directed, len(synthetic.weights), list(synthetic.attributes)) == (
        True,
        release.n_edges,
        ["job"],
    )


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("weights", "counts", 0), 1, "each edge once"),
        (("weights", "means", 0), -1, "means"),
        (("weights", "whole"), 1, "true or false"),
        (("weights", "cells"), [], "each grouping"),
        (("weights", "layers", "powers"), [], "each place"),
        (("weights", "strengths", "powers", 0), 10**9, "whole numbers"),
        (("weights", "strengths"), [], "strengths"),
        (("kept", "reciprocity"), 700, "two edges for each"),
        (("directed",), False, "does not exist"),
        (("uses",), ["groupings"], "do not say"),
    ],
)
def test_a_damaged_file_is_refused(path, value, cause):
    place = fields = json.loads(SAVED.read_bytes())
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = value
    with pytest.raises(ep.InputError, match=cause):
        parse_release(json.dumps(fields).encode(), "file")
