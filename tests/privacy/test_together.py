"""Releases that add up, and differences between them."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import eprealize as ep
from eprealize.formats.leaving_out import left_out
from eprealize.graph.model import degrees, subgraph
from eprealize.privacy.attack_input import AttackInput
from eprealize.privacy.audit import findings_of
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.joint import joint_of
from eprealize.privacy.scoring import attack_input_of, scores
from eprealize.release.making import release_like
from tests.support import staffed


def one_role(graph, kind="crowds", **options):
    return ep.make_release(graph, ep.find_partition(graph, 999), kind, **options)


def by(graph, name, kind="quotient", **options):
    groups = graph.attributes[name] if isinstance(name, str) else name
    return ep.make_release(graph, ep.find_partition(graph, 999, initial=groups), kind, **options)


@pytest.fixture(scope="module")
def crossed():
    """Edges are likely only where two ways to group the nodes both agree."""
    random, shape = np.random.default_rng(1), nx.empty_graph(90)
    for node in shape:
        shape.nodes[node].update(floor=node % 3, shift=node // 3 % 3)
    for u, v in combinations(shape, 2):
        if random.random() < (0.7 if u % 9 == v % 9 else 0.03):
            shape.add_edge(u, v)
    return ep.Graph.from_networkx(shape)


def test_two_releases_pass_alone_and_fail_together(crossed, tmp_path):
    first, second = by(crossed, "floor"), by(crossed, "shift")
    graph = replace(crossed, attributes={})
    alone = max(ep.run_attacks(graph, each)["gain"].max() for each in (first, second))
    together = ep.run_attacks(graph, second, earlier=[first])
    assert together.loc["outsider", "found"] > 0.62  # 70% of the pairs that agree are edges
    options = {"max_gain": alone + 0.05, "count": 1, "formats": ["csv"]}
    assert not ep.publish(graph, first, tmp_path / "a", **options)["broken"]
    with pytest.raises(ep.InputError, match="Beyond your limit on gain"):
        ep.publish(graph, second, tmp_path / "b", earlier=[tmp_path / "a"], **options)


@pytest.mark.parametrize("kind", ["profile", "crowds", "quotient"])
def test_the_same_release_again_adds_nothing(kind, tmp_path):
    graph = staffed((20, 15, 10))
    release = one_role(graph, kind, attributes=["job"])
    release.save(tmp_path / "again.json")
    single = ep.run_attacks(graph, release)
    for earlier in ([], [release], [ep.load_release(tmp_path / "again.json"), release]):
        pd.testing.assert_frame_equal(ep.run_attacks(graph, release, earlier=earlier), single)


def test_no_attacker_finds_less_with_more(crossed):
    releases = [by(crossed, "floor", "profile"), one_role(crossed), ep.private_release(crossed, 1)]

    def found(release, *earlier):
        inputs = attack_input_of(crossed, release, 0.5, None, None, earlier)
        return pd.Series({(s.attacker, s.used): s.found for s in scores(inputs)})

    alone = [found(each) for each in releases]
    for earlier, later in ((0, 1), (1, 2), (2, 1)):
        both = found(releases[later], releases[earlier])
        assert (both >= alone[later] - 0.01).all()
        assert earlier == 2 or (both >= alone[earlier] - 0.01).all()


def test_an_earlier_release_of_a_changed_graph_still_counts(crossed):
    graph = replace(crossed, attributes={})
    fewer = left_out(graph, tuple(map(str, range(0, 90, 10))))
    fewer = subgraph(fewer, np.arange(fewer.n_edges) % 10 > 0)
    found = ep.run_attacks(fewer, one_role(fewer), earlier=[by(crossed, "floor", "profile")])
    assert found.loc["outsider", "gain"] > 0.05


def test_directions_may_differ_between_releases():
    shape = nx.gnp_random_graph(30, 0.2, seed=1, directed=True)
    both = [ep.Graph.from_networkx(shape, flatten=True, directed=d) for d in (False, True)]
    for now, before in (both, both[::-1]):
        telling = ep.make_release(before, ep.find_partition(before, 2))
        found = ep.run_attacks(now, release := one_role(now), earlier=[telling])
        assert found.loc["outsider", "gain"] > 0.05
        assert not joint_of(now, release, [Earlier(telling)]).differences


def test_strangers_and_pseudonyms_are_refused():
    graph = staffed((20, 15))
    with pytest.raises(ep.InputError, match="no node in common"):
        ep.run_attacks(graph, one_role(graph), earlier=[one_role(graph).pseudonymized()[0]])


def test_the_joint_crowd_is_the_smallest_intersection():
    graph = staffed((30, 30))
    five, six = one_role(graph, crowd=5), one_role(graph, crowd=6)
    sizes = pd.crosstab(five.crowds, six.crowds).to_numpy()
    joint = joint_of(graph, six, [Earlier(five)])
    assert joint.crowd == sizes[sizes > 0].min() < 5
    assert joint.n_unique == (sizes == 1).sum()
    again = release_like(graph, five, "crowds", ["triangles"], [])
    assert joint_of(graph, again, [Earlier(five)]).crowd == 5


def test_edges_proved_together_are_in_every_graph_that_fits_both():
    pairs, gained = np.array(list(combinations(range(6), 2))), 0
    every = np.array(list(product([0, 1], repeat=len(pairs))))
    for seed in range(12):
        graph = ep.Graph.from_networkx(nx.gnp_random_graph(6, 0.5, seed=seed))
        real = graph.to_scipy().toarray()[*pairs.T]
        fits, releases = np.ones(len(every), bool), []
        for groups in (np.arange(6) % 2, np.arange(6) // 3):
            releases.append(by(graph, dict(enumerate(groups.tolist())), "profile"))
            for node, role in product(range(6), range(2)):
                cell = (pairs == node).any(axis=1) & (
                    groups[np.where(pairs[:, 0] == node, pairs[:, 1], pairs[:, 0])] == role
                )
                fits &= every @ cell == real @ cell
        found = findings_of(AttackInput(graph, releases[0]).after([Earlier(releases[1])]))
        own, other = ({*map(tuple, ep.assess_risk(r).certain_edges.tolist())} for r in releases)
        assert len(own | other) <= len(own) + found.proved_jointly <= every[fits].all(axis=0).sum()
        gained += len(own) + found.proved_jointly - len(own | other)
    assert gained


def test_roles_of_one_release_and_values_of_another_expose_everyone():
    shape = nx.gnp_random_graph(50, 0.2, seed=1)
    nx.set_node_attributes(shape, {node: node < 20 for node in shape}, "ill")
    graph = ep.Graph.from_networkx(shape)
    inputs = AttackInput(graph, one_role(graph, attributes=["ill"]))
    assert not len(findings_of(inputs).values[0].exposed)
    assert len(findings_of(inputs.after([Earlier(by(graph, "ill"))])).values[0].exposed) == 50


def changed(edit):
    shape = staffed((40, 30, 30)).to_networkx()
    edit(shape)
    return ep.Graph.from_networkx(shape)


def moved(shape, nodes, job):
    nx.set_node_attributes(shape, dict.fromkeys(nodes, job), "job")


def joined(shape, count):
    for node in range(100, 100 + count):
        shape.add_node(node, job="job 0")
        shape.add_edge(node, node - 100)


@pytest.mark.parametrize("kind", ["profile", "crowds"])
@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda shape: None, []),
        (lambda shape: shape.remove_node(3), ["left"]),
        (lambda shape: shape.remove_nodes_from(range(4)), ["left"]),
        (lambda shape: shape.remove_nodes_from(range(5)), []),
        (lambda shape: joined(shape, 1), ["joined"]),
        (lambda shape: joined(shape, 5), []),
        (lambda shape: (joined(shape, 9), shape.remove_node(50)), ["left"]),
        (lambda shape: moved(shape, [0], "job 1"), ["value"]),
        (lambda shape: (moved(shape, [0], "job 1"), moved(shape, [50], "job 0")), ["value"]),
        (lambda shape: moved(shape, range(6), "job 1"), []),
        (lambda shape: shape.remove_edges_from(list(shape.edges(7))), ["edges"]),
        (lambda shape: shape.remove_edge(*next(iter(shape.edges))), ["edges"]),
        (lambda shape: nx.double_edge_swap(shape, 1, seed=3), ["edges"]),
        (lambda shape: shape.remove_edges_from(nx.maximal_matching(shape)), []),
    ],
)
def test_small_differences_are_found_each_apart(kind, edit, expected):
    before, now = changed(lambda shape: None), changed(edit)
    options = {"attributes": ["job"], "keep": ["triangles", "assortativity"]}
    earlier = Earlier(one_role(before, kind, **options), tuple(degrees(before).tolist()))
    found = joint_of(now, one_role(now, "quotient", attributes=["job"]), [earlier]).differences
    assert [each.kind for each in found if each.kind != "value" or "value" in expected] == expected


def test_one_changed_weight_is_a_small_difference():
    graph = staffed((30, 20))
    graph = replace(graph, weights=np.ones(graph.n_edges))
    heavier = replace(graph, weights=np.append(50.0, graph.weights[1:]))
    earlier = Earlier(one_role(graph, "profile", keep=["weights"]))
    found = joint_of(heavier, one_role(heavier, "profile", keep=["weights"]), [earlier])
    assert [each.kind for each in found.differences] == ["edges"]


@pytest.mark.full
def test_the_adviser_takes_the_same_crowds_again():
    graph = staffed((30, 25))
    earlier = one_role(graph, crowd=7)
    advice = ep.advise(graph, audience="partner", keep=["triangles"], earlier=[earlier], seed=1)
    assert advice.fits and advice.roles_from == 1
    assert np.array_equal(advice.release.crowds, earlier.crowds)
    fewer = left_out(graph, ("3",))
    advice = ep.advise(fewer, audience="partner", keep=[], earlier=[earlier], seed=1)
    assert not advice.fits and "just 1 person with links dropped out" in advice.reason
