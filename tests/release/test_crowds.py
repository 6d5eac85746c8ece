"""Crowds against brute force, and against a walk over every number that they publish."""

import json
from collections import defaultdict
from itertools import combinations, pairwise, permutations, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.privacy.listing import chances_of
from eprealize.realization.sampling import draw
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.kept import SUMMARIES, summaries_for, usable, usual_summaries
from eprealize.release.loading import parse_release
from eprealize.release.model import counts_of, parts_of, release_bytes
from tests.release.test_weights import weighted
from tests.support import EXTREMES, digraphs, edge_set, graphs, renamed, staffed

SAVED = Path(__file__).parent / "saved" / "version-2-crowds.json"


def crowded(graph, crowd=5, epsilon=10**6, **options):
    roles = ep.find_partition(graph, epsilon)
    return ep.make_release(graph, roles, "crowds", crowd=min(crowd, graph.n_nodes), **options)


def totals(edges, blocks, crowds, directed):
    """Counted edge by edge."""
    found = np.zeros((max(crowds) + 1, 1 + directed, max(blocks) + 1), int)
    for u, v in edges:
        found[crowds[u], 0, blocks[v]] += 1
        found[crowds[v], -1, blocks[u]] += 1
    return found.reshape(len(found), -1)


def file_of(blocks, crowds, table, directed):
    rows, columns = np.nonzero(table)
    lists = {"crowd": rows, "block": columns, "count": table[rows, columns]}
    fields = {
        "format": "eprealize-release", "version": 2, "kind": "crowds", "origin": [], "kept": {},
        "uses": ["directed", "crowds"] if directed else ["crowds"], "directed": directed,
        "groupings": [], "labels": list(range(len(blocks))), "blocks": blocks, "crowds": crowds,
        "totals": {name: values.tolist() for name, values in lists.items()},
    }  # fmt: skip
    return json.dumps(fields).encode()


@pytest.mark.full
@pytest.mark.parametrize(
    ("blocks", "crowds", "directed"),
    [
        ((0, 0, 0, 0), (0, 0, 1, 1), False),
        ((0, 0, 0, 0, 0), (0, 0, 1, 1, 1), False),
        ((0, 0, 0, 0, 0), (0, 1, 2, 3, 3), False),
        ((0, 0, 0), (0, 0, 0), True),
        ((0, 0, 0, 0), (0, 0, 1, 1), True),
        pytest.param((0, 0, 0, 0, 0, 0), (0, 0, 1, 1, 2, 2), False, marks=pytest.mark.full),
        pytest.param((0, 0, 0, 0, 1, 1), (0, 0, 1, 1, 2, 2), False, marks=pytest.mark.full),
        pytest.param((0, 0, 0, 1), (0, 0, 1, 2), True, marks=pytest.mark.slow),
    ],
)
def test_realizability_certain_edges_and_enumeration_agree_with_brute_force(
    blocks, crowds, directed
):
    pairs = list((permutations if directed else combinations)(range(len(blocks)), 2))
    fitting = defaultdict(set)
    for chosen in product((False, True), repeat=len(pairs)):
        edges = frozenset(pair for pair, on in zip(pairs, chosen, strict=True) if on)
        fitting[tuple(totals(edges, blocks, crowds, directed).ravel().tolist())].add(edges)
    shape, random = totals([], blocks, crowds, directed).shape, np.random.default_rng(1)
    for flat, found in fitting.items():
        table = np.reshape(flat, shape)
        release = parse_release(file_of(blocks, crowds, table, directed), "file")
        chances = chances_of(release, np.array(pairs))
        assert {p for p, c in zip(pairs, chances, strict=True) if c == 1} == frozenset.intersection(
            *found
        )
        assert {p for p, c in zip(pairs, chances, strict=True) if c > 0} == frozenset.union(*found)
        assert chances.sum() == pytest.approx(release.n_edges, abs=1e-3)
        assert edge_set(ep.realize(release)) in found
        if random.random() < 40 / len(fitting):
            listed = list(map(edge_set, ep.enumerate_realizations(release)))
            assert (set(listed), len(listed)) == (found, len(found))
        table.flat[random.integers(table.size, size=2)] += 1
        if tuple(table.ravel().tolist()) not in fitting:
            with pytest.raises(ep.InputError):
                parse_release(file_of(blocks, crowds, table, directed), "file")


@settings(max_examples=40)
@given(
    graphs(40) | digraphs(30, weighted=True),
    st.integers(1, 6),
    st.sampled_from([0, 2, 99]),
    st.booleans(),
)
def test_samples_have_each_crowds_totals_and_names_leave_no_trace(graph, crowd, epsilon, keeps):
    keep = summaries_for(graph) if keeps else ()
    release = crowded(graph, crowd, epsilon, keep=keep)
    wanted = totals(graph.edges, release.blocks, release.crowds, graph.directed)
    assert np.bincount(release.crowds).min() == release.crowd >= min(crowd, graph.n_nodes)
    assert len(ep.assess_risk(release).unique_nodes) == 0 or release.crowd == 1
    hidden, key = release.pseudonymized()
    loaded = parse_release(content := release_bytes(hidden), "file")
    assert content == release_bytes(loaded)
    assert content == release_bytes(
        crowded(renamed(graph, 1)[0], crowd, epsilon, keep=keep).pseudonymized()[0]
    )
    own, sent = (next(draw(each, 1, 3)) for each in (release, loaded))
    assert (totals(own.edges, release.blocks, release.crowds, graph.directed) == wanted).all()
    assert ep.edge_overlap(own, sent, key=key) == (graph.n_edges > 0)


@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_graphs_can_be_attacked(name):
    graph = ep.Graph.from_networkx(EXTREMES[name])
    assert ep.run_attacks(graph, crowded(graph, 3))["found"].between(0, 1).all()


def test_moving_an_end_within_a_crowd_leaves_the_release_the_same():
    graph = ep.load_dataset("les-miserables")
    release, shape, files = crowded(graph), nx.Graph(graph.edges.tolist()), []
    for u, v in permutations(shape, 2):
        free = set(shape[u]) - set(shape[v]) - {v}
        if release.crowds[u] == release.crowds[v] and free and shape.degree[u] > shape.degree[v]:
            edges = [e for e in shape.edges if set(e) != {u, min(free)}] + [(v, min(free))]
            files.append(crowded(ep.Graph.from_edges(edges, graph.n_nodes)).pseudonymized()[0])
    assert len(files) > 20
    assert set(map(release_bytes, files)) == {release_bytes(release.pseudonymized()[0])}


def test_pseudonyms_of_a_crowd_are_interchangeable_and_not_in_the_order_of_names():
    graph = ep.load_dataset("les-miserables")
    release = crowded(graph, 10)
    degrees = [np.bincount(g.edges.ravel(), None, 77) for g in ep.sample(release, 600, seed=1)]
    mean = np.bincount(release.crowds, np.mean(degrees, axis=0)) / np.bincount(release.crowds)
    assert np.abs(np.mean(degrees, axis=0) - mean[release.crowds]).max() < 0.5
    by_name = [graph.labels[node] for node in np.argsort(release.crowds, kind="stable")]
    assert (
        np.mean([a == b for a, b in zip(by_name, release.pseudonymized()[1].values(), strict=True)])
        < 0.3
    )


def nodes_behind(fields, graph, release):
    """Yield each field of a file with the sets of nodes that its numbers are about."""
    everyone, crowds, blocks = [np.arange(graph.n_nodes)], release.crowds, release.blocks
    of = lambda groups: [np.flatnonzero(groups == g) for g in np.unique(groups)]  # noqa: E731
    for name in ("format", "version", "uses", "kind", "origin", "labels", "directed"):
        fields.pop(name, None)  # they hold no figure
    yield fields.pop("blocks"), of(blocks)
    yield (fields.pop("crowds"), fields.pop("totals")), of(crowds)
    for summary in (s for s in SUMMARIES.values() if s.numbers):
        yield [fields["kept"].pop(name, None) for name in summary.numbers], everyone
    assert fields.pop("kept") == {}
    for grouping in fields.pop("groupings"):
        sizes, members = np.array(grouping.pop("sizes")), np.array(grouping.pop("members"), int)
        rest = sizes - members.reshape(-1, len(sizes)).sum(axis=0)
        yield grouping.pop("mixing"), map(range, [*sizes, *members[members > 0], *rest[rest > 0]])
        assert grouping.keys() == {"attribute", "values", "roles"}
    if combined := fields.pop("combinations", None):
        yield combined.pop("groups"), map(range, combined.pop("counts"))
    if told := fields.pop("weights", None):
        rising, start = np.sort(graph.weights), np.cumsum([0, *told["counts"]])
        for begin, end in pairwise(start):
            inside = (graph.weights >= rising[begin]) & (graph.weights <= rising[end - 1])
            yield "class", [np.unique(graph.edges[inside]), range(end - begin)]
        ends = totals(graph.edges, 0 * blocks, crowds, graph.directed).ravel()
        layers = counts_of(release).layer_table.edges
        for tally, edges in ((told.pop("strengths"), ends), (told.pop("layers"), layers)):
            yield (
                tally,
                (range(n) for n, p in zip(edges, tally["powers"], strict=True) if p is not None),
            )
        assert told.keys() == {"whole", "counts", "means", "cells"}
    assert fields == {}


@pytest.mark.parametrize("crowd", [5, 10])
@pytest.mark.parametrize("epsilon", [2, 12, 999])
@pytest.mark.parametrize("name", ["made-up-ties", "made-up-contacts", "made-up-mail"])
def test_every_number_is_about_a_crowd(name, epsilon, crowd):
    graph = ep.load_dataset(name)
    release = crowded(
        graph,
        crowd,
        epsilon,
        keep=usable(summaries_for(graph), 2, False),
        attributes=["job", "team"],
    )
    assert min(part.fewest(counts_of(release)) for part in parts_of(release)) >= crowd
    for field, sets in nodes_behind(json.loads(release_bytes(release)), graph, release):
        assert min(map(len, sets), default=crowd) >= crowd, field


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["hospital", "uk_faculty", "us_airports", "workplace", "collegemsg"]
)
def test_every_number_of_real_networks_is_about_a_crowd(people, name):
    graph = people(name, weight=True, directed=name not in ("hospital", "workplace"))
    release = crowded(
        graph, 10, 20, keep=usual_summaries(graph), attributes=list(graph.attributes)[:1]
    )
    for field, sets in nodes_behind(json.loads(release_bytes(release)), graph, release):
        assert min(map(len, sets), default=10) >= 10, field


def test_no_value_or_community_differs_from_a_role_by_a_few_nodes():
    shape = staffed((30, 30, 30)).to_networkx()
    shape.nodes[0]["job"] = "job 1"
    graph = ep.Graph.from_networkx(shape)
    roles = ep.find_partition(graph, 99, initial=np.arange(90) // 30)
    release = ep.make_release(graph, roles, "crowds", keep=["communities"], attributes=["job"])
    for grouping in json.loads(release_bytes(release))["groupings"]:
        assert all(size % 30 == 0 or 5 <= size % 30 <= 25 for size in grouping["sizes"])
    assert ep.run_attacks(graph, release)["found"].notna().all()


@pytest.mark.parametrize("kind", ["profile", "quotient", "crowds"])
def test_one_heavy_edge_is_never_most_of_a_class_or_a_rest(kind):
    plain = weighted(ep.Graph.from_networkx(nx.circulant_graph(40, [1, 2, 3])))

    def told(weight):
        graph = ep.Graph.from_edges(
            [*plain.edges.tolist(), (0, 40)], weights=[*plain.weights, weight]
        )
        release = ep.make_release(graph, ep.find_partition(graph, 99), kind, keep=["weights"])
        fields = json.loads(release_bytes(release))["weights"]
        if kind == "profile":
            del fields["strengths"]["powers"][0]  # its other end's own strength does show it
        return fields

    assert told(7000) == told(70000)


def test_a_saved_file_opens_whole_and_tells_no_tolerance():
    release = ep.load_release(SAVED)
    assert release_bytes(release) == SAVED.read_bytes()
    assert b"epsilon" not in SAVED.read_bytes()
    assert isinstance(counts_of(release), CrowdCounts)
    assert (release.crowd, release.profile, release.attributes) == (5, None, ("job",))


@pytest.mark.parametrize(("crowd", "cause"), [(0, "1 or more"), (35, "more than these 34")])
def test_a_bad_size_is_refused(crowd, cause):
    graph = ep.load_dataset("karate")
    with pytest.raises(ep.InputError, match=cause):
        ep.make_release(graph, ep.find_partition(graph, 3), "crowds", crowd=crowd)
