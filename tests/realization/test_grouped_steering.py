"""Steering to communities, attributes and assortativity, checked with NetworkX."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.realization.steering.rounds import FULL, steer
from eprealize.realization.steering.state import Goal, laid_out, make_board
from eprealize.realization.strengths import loads_of
from eprealize.release.model import groupings_of
from tests.support import block_degrees, block_means, graphs, staffed

ALL = ("triangles", "components", "communities", "assortativity")


def modularity(graph):
    shape = graph.to_networkx()
    return nx.community.modularity(shape, nx.community.louvain_communities(shape, seed=1))


def misplaced(original, synthetic, name):
    real, dealt = (
        Counter(frozenset(g.attributes[name][v] for v in edge) for edge in g.edges.tolist())
        for g in (original, synthetic)
    )
    return (dealt - real).total() / original.n_edges


def one_sample(graph, epsilon, kind="profile", **kept):
    release = ep.make_release(graph, ep.find_partition(graph, epsilon), kind, **kept)
    return release, next(ep.sample(release, 1, seed=1))


@pytest.mark.parametrize("name", ["workplace", "email_eu_core", "chameleon", "lastfm_asia"])
def test_networks_of_people_keep_their_utility_and_communities(people, name):
    graph = people(name)
    steered, plain = (one_sample(graph, 10**6, keep=keep)[1] for keep in (ALL, ()))
    assert ep.compare(graph, steered).score >= 0.97
    assert modularity(steered) == pytest.approx(modularity(graph), abs=0.03)
    assert ep.edge_overlap(graph, steered) <= ep.edge_overlap(graph, plain) + 0.04


def test_a_ward_keeps_who_meets_whom_and_gets_no_communities(people):
    graph = people("hospital")
    _, synthetic = one_sample(graph, 10**6, keep=ALL, attributes=["status"])
    assert misplaced(graph, synthetic, "status") <= 0.05
    assert modularity(synthetic) == pytest.approx(modularity(graph), abs=0.03)


def test_a_close_knit_group_finds_its_place_among_the_communities(people):
    graph = people("us_airports")  # a third of them are in Alaska, and mostly serve each other
    release = ep.make_release(
        graph, ep.find_partition(graph, 10**6), keep=ALL, attributes=["state"]
    )
    kept = groupings_of(release)[-1]
    states = [s if s in kept.values else "(other)" for s in graph.attributes["state"]]
    merged = replace(graph, attributes={"state": tuple(states)})
    assert max(misplaced(merged, g, "state") for g in ep.sample(release, 4, seed=1)) <= 0.05


@pytest.mark.full
@pytest.mark.parametrize("kind", ["profile", "quotient"])
@pytest.mark.parametrize("keep", [(), ALL])
def test_values_are_dealt_in_exact_numbers_and_mix_as_the_real_ones(kind, keep):
    graph = staffed((60, 40, 30))
    release, synthetic = one_sample(graph, 99, kind, keep=keep, attributes=["job"])
    assert Counter(synthetic.attributes["job"]) == Counter(graph.attributes["job"])
    assert misplaced(graph, synthetic, "job") <= 0.05
    first, second = ep.sample(release, 2, seed=1, threads=2)
    assert first.attributes == synthetic.attributes != second.attributes
    hidden, key = release.pseudonymized()
    again = next(ep.sample(hidden, 1, seed=1))
    dealt = dict(zip(map(key.get, again.labels), again.attributes["job"], strict=True))
    assert dealt == dict(zip(synthetic.labels, synthetic.attributes["job"], strict=True))


@pytest.mark.parametrize(
    "wanted", [nx.barabasi_albert_graph(400, 2, 1), nx.random_geometric_graph(400, 0.1, seed=1)]
)
def test_assortativity_is_reached_to_three_digits(wanted):
    _, synthetic = one_sample(ep.Graph.from_networkx(wanted), 99, keep=["assortativity"])
    found, real = map(nx.degree_assortativity_coefficient, (synthetic.to_networkx(), wanted))
    assert f"{found:.3g}" == f"{real:.3g}"


@pytest.mark.parametrize("epsilon", [5, 200])
def test_role_averages_reach_their_targets_within_the_tolerance(citation, epsilon):
    graph = citation("cora")
    release, synthetic = one_sample(graph, epsilon, "quotient", keep=ALL[:2])
    assert nx.number_connected_components(synthetic.to_networkx()) == 78
    assert synthetic.notes == ()
    counts, quotient = block_degrees(synthetic.edges, release.blocks), release.quotient.toarray()
    assert block_means(counts, release.blocks) == pytest.approx(quotient)
    assert np.abs(counts - quotient[release.blocks]).max() <= epsilon


@settings(max_examples=25)
@given(graphs(70), st.integers(2, 40))
def test_what_steering_counts_on_the_way_is_what_a_fresh_count_gives(graph, epsilon):
    graph = ep.Graph(graph.labels, graph.edges, {"x": tuple(v % 2 for v in graph.labels)})
    kept = {"keep": ALL, "attributes": ["x"] * (graph.n_nodes >= 10)}
    release = ep.make_release(graph, ep.find_partition(graph, epsilon), **kept)
    start = ep.realize(release)
    goal = Goal(release.blocks, release.kept, groupings_of(release), loads=loads_of(release, start))
    found = steer(goal, start.edges, np.random.default_rng(1), FULL)
    fresh = make_board(goal, *laid_out(goal, found.edges), found.group)
    is_aimed = fresh.plan.scale > 0
    assert found.reached[is_aimed] == pytest.approx(fresh.now[is_aimed], abs=1e-9)
    assert np.array_equal(block_degrees(found.edges, release.blocks), release.profile.toarray())
