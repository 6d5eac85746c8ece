"""Values are merged as a person would, and their names lead back to the nodes."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.release.kept.attributes import values_of
from eprealize.release.kept.placing import merged_nodes, placed, real_groups
from eprealize.release.model import groupings_of
from tests.support import one_role, with_columns


def having(counts):
    column = [value for value, count in counts.items() for _ in range(count)]
    graph = ep.Graph.from_networkx(nx.gnp_random_graph(len(column), 0.2, seed=1))
    return with_columns(graph, x=np.array(column, object))


@pytest.mark.parametrize(
    ("counts", "shown"),
    [
        ({"F": 40, "M": 45, "Unknown": 7}, {"F or Unknown", "M"}),
        ({"F": 40, "M": 45, "X": 2}, {"F or other", "M"}),
        ({"F": 40, "M": 45, None: 6}, {"F or (no value)", "M"}),
        ({"a": 40, "b": 6, "c": 7}, {"a", "b or c"}),
        ({"a": 40, "b": 4, "c": 4, "d": 3}, {"a", "(other)"}),
        ({"a": 40, "b": 6, "c": 4}, {"a", "b or other"}),
        (
            {"0-5": 6, "6-14": 30, "15-19": 7, "20-49": 40, "50+": 4},
            {"0-5 or 6-14 or 15-19", "20-49 or 50+"},
        ),
        ({"<5": 3, "5-17": 20, "18-64": 30, "65+": 12}, {"<5 or 5-17", "18-64", "65+"}),
    ],
)
def test_a_merged_group_is_named_for_all_that_it_holds(counts, shown):
    assert set(values_of(having(counts), "x", 10).values) == shown


def test_bands_that_are_too_small_become_a_wider_one():
    graph = having(dict.fromkeys(range(20, 60), 1))
    names = values_of(graph, "x:8", 10).values
    assert 1 < len(names) <= 4 and not any(" or " in n.removesuffix(" or more") for n in names)


@given(
    st.dictionaries(
        st.sampled_from(["0-5", "6-14", "15-49", "50+", "a", "other", "(other)", None, 3]),
        st.integers(1, 25),
        min_size=2,
    ),
    st.booleans(),
)
def test_the_names_alone_place_every_node(counts, blur):
    graph = having(counts | {"60-70": 30, "b": 40})
    (kept,) = groupings_of(one_role(graph, attributes=["x"], crowd=10, blur=blur))
    groups = placed(graph, "x", kept.values).groups
    assert np.bincount(groups).min() >= 10
    assert blur or np.array_equal(groups, real_groups(graph, kept))
    for value, group in zip(graph.attributes["x"], groups, strict=True):
        name = kept.values[group]
        assert name == value or name not in counts  # no real value stands for those who lack it


def test_the_owner_chooses_what_is_merged_and_that_hides_nothing():
    graph = having({"ADM": 8, "MED": 11, "NUR": 27, "PAT": 29, "60+": 3})
    release = one_role(graph, attributes=["x:ADM|MED;PAT|60+"], crowd=10, blur=True)
    (kept,) = groupings_of(release)
    assert set(kept.values) == {"ADM + MED", "NUR", "PAT + 60+"}
    assert not merged_nodes(graph, kept).any()
    for choice, fault in (("x:ADM|MAD", "is no value of"), ("x:ADM|MED;MED|NUR", "named twice")):
        with pytest.raises(ep.InputError, match=fault):
            one_role(graph, attributes=[choice])


def test_blur_needs_no_merging_against_subtraction():
    graph = having({"a": 30, "b": 30, "c": 30})
    other = np.array(graph.attributes["x"])
    other[0] = "b"
    graph = with_columns(graph, y=other)
    exact, blurred = (
        groupings_of(one_role(graph, attributes=["x", "y"], blur=b)) for b in (False, True)
    )
    assert len(exact[1].values) < 3 == len(blurred[1].values)
