"""Kept communities and attributes: what the release holds, and what it does not."""

import json
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.release.kept.attributes import values_of
from eprealize.release.kept.communities import community_of
from eprealize.release.kept.grouping import summarized
from eprealize.release.loading import parse_release
from eprealize.release.model import groupings_of, release_bytes
from tests.support import graphs, renamed, staffed

ALL = ("triangles", "components", "communities", "assortativity")


def shared_bytes(graph, epsilon, kind="profile", attributes=()):
    partition = ep.find_partition(graph, epsilon)
    release = ep.make_release(graph, partition, kind, keep=ALL, attributes=attributes)
    return release_bytes(release.pseudonymized()[0])


def with_values(values):
    return ep.Graph(tuple(range(len(values))), np.zeros((0, 2), int), {"x": tuple(values)})


def test_the_tables_are_those_of_networkx():
    graph = staffed((40, 30, 20))
    release = ep.make_release(graph, ep.find_partition(graph, 99), keep=ALL, attributes="job")
    found, jobs = groupings_of(release)
    shape = graph.to_networkx()
    position = {value: index for index, value in enumerate(jobs.values)}
    ends = nx.attribute_mixing_matrix(shape, "job", mapping=position, normalized=False)
    assert np.array_equal(jobs.mixing + np.diag(jobs.mixing.diagonal()), ends)
    assert jobs.sizes.tolist() == found.sizes.tolist() == [40, 30, 20]
    assert release.kept["assortativity"] == float(
        f"{nx.degree_assortativity_coefficient(shape):.3g}"
    )
    assert ep.assess_risk(release).is_lower_bound


@pytest.mark.parametrize("kind", ["profile", "quotient"])
@given(graphs(), st.integers(0, 6))
def test_round_trip(kind, graph, epsilon):
    graph = (
        ep.Graph(graph.labels, graph.edges, {"x": ("a", None, 2.5) * 10})
        if graph.n_nodes == 30
        else graph
    )
    content = shared_bytes(graph, epsilon, kind, graph.attributes)
    assert json.loads(content)["version"] == 2
    assert release_bytes(parse_release(content, "file")) == content


@pytest.mark.parametrize(
    "graph",
    [
        staffed(),
        ep.load_dataset("les-miserables"),
        ep.Graph.from_networkx(nx.grid_2d_graph(12, 12)),
        ep.Graph.from_networkx(nx.ring_of_cliques(14, 5)),
        ep.Graph.from_networkx(nx.random_labeled_tree(300, seed=1)),
    ],
)
def test_names_and_row_order_change_no_byte(graph):
    attributes = ["job", "age:3"] * bool(graph.attributes)
    others = [graph, *(renamed(graph, seed)[0] for seed in range(3))]
    assert len({shared_bytes(other, 4, attributes=attributes) for other in others}) == 1


@given(
    st.lists(
        st.tuples(st.integers(0, 3), st.sampled_from([0, 0, 0, 1, 2])), min_size=1, max_size=90
    )
)
def test_no_count_by_role_tells_on_its_members_even_by_subtraction(nodes):
    blocks, groups = (np.unique(column, return_inverse=True)[1] for column in np.transpose(nodes))
    kept = summarized(np.zeros((0, 2), int), blocks, groups)
    for row, counts in enumerate(kept.members):
        assert (
            counts.tolist()
            == np.bincount(groups[kept.rows_of(blocks) == row], None, len(counts)).tolist()
        )
        assert not len(kept.roles) or (counts.sum() >= 10 and counts.max() <= 0.8 * counts.sum())


def test_small_communities_are_pooled():
    graph = ep.Graph.from_networkx(nx.disjoint_union_all(map(nx.complete_graph, (20, 4, 4, 3, 12))))
    assert np.bincount(community_of(graph)).tolist() == [20, 12, 11]


@pytest.mark.parametrize(
    ("values", "kept"),
    [
        ("a" * 9 + "b" * 6 + "ccdde", {"a": 9, "b": 6, "(other)": 5}),
        ("a" * 9 + "b" * 6 + "ccd", {"a": 9, "b or other": 9}),
        ([1.0] * 3 + [1] * 3 + [None, float("nan")] * 3, {1: 6, None: 6}),
        (["(other)"] * 9 + list("abcde"), {"(other)": 9, "((other))": 5}),
    ],
)
def test_rare_values_are_merged(values, kept):
    found = values_of(with_values(values), "x")
    assert Counter(found.values[group] for group in found.groups) == kept


def test_numbers_go_in_bands_that_name_no_extreme():
    found = values_of(with_values([f"{age},5" for age in range(20, 60)] + [987]), "x:2")
    assert Counter(found.values[g] for g in found.groups) == {"under 40": 20, "40 or more": 21}


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("name", "would single people out"),
        ("age", "'age:4'"),
        ("job:3", "Only numbers"),
        ("age:1", "2 to 50 bands"),
        ("salary", "choose from 'job'"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_the_reason(choice, cause):
    with pytest.raises(ep.InputError, match=cause):
        shared_bytes(staffed(), 3, attributes=[choice])


def test_no_attribute_is_shared_unless_chosen():
    assert b"job" not in shared_bytes(staffed(), 3, attributes=["age:3"])
    assert b"job 3" not in shared_bytes(staffed(), 3, attributes=["job"])
