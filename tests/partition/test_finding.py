import csv
from importlib.resources import files

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eprealize import Graph, InputError, find_partition, load_dataset
from tests.support import block_degrees, block_means, graphs, renamed

TABLE = files("eprealize") / "experiments" / "paper" / "published" / "partitions.csv"
PUBLISHED = list(csv.DictReader(TABLE.read_text(encoding="utf-8").splitlines()))


@pytest.mark.parametrize("row", PUBLISHED, ids=lambda row: f"{row['dataset']}-{row['percentile']}")
def test_published_partitions(row, citation):
    name = row["dataset"]
    graph = load_dataset(name) if name == "karate" else citation(name)
    partition = find_partition(graph, percentile=int(row["percentile"]))
    # The paper's program depends on node order, which shows in this one row.
    extra = (name, row["epsilon"]) == ("pubmed", "1")
    assert partition.epsilon == int(row["epsilon"])
    assert partition.n_blocks == int(row["blocks"]) + extra
    assert partition.sizes.min() == int(row["smallest"])
    assert partition.sizes.max() == int(row["largest"])
    assert partition.residual == pytest.approx(float(row["residual"]), abs=5.1e-4)


@given(graphs(), st.integers(0, 5))
def test_counts_differ_by_at_most_epsilon(graph, epsilon):
    partition = find_partition(graph, epsilon)
    counts = block_degrees(graph.edges, partition.blocks)
    means = block_means(counts, partition.blocks)
    for block in range(partition.n_blocks):
        assert np.ptp(counts[partition.blocks == block], axis=0).max() <= epsilon
    assert (partition.profile.toarray() == counts).all()
    assert partition.quotient.toarray() == pytest.approx(means)
    assert partition.residual == pytest.approx(abs(counts - means[partition.blocks]).max())


def block_by_label(graph, *arguments, **options):
    blocks = find_partition(graph, *arguments, **options).blocks
    return dict(zip(graph.labels, blocks.tolist(), strict=True))


def assert_names_play_no_part(graph, epsilon):
    other, names = renamed(graph, epsilon)
    expected = {names[label]: block for label, block in block_by_label(graph, epsilon).items()}
    assert block_by_label(other, epsilon) == expected


@given(graphs(50), st.integers(0, 4))
def test_renaming_and_shuffling_keep_blocks_and_numbers(graph, epsilon):
    assert_names_play_no_part(graph, epsilon)


@pytest.mark.parametrize(("name", "epsilon"), [("cora", 0), ("citeseer", 2), ("pubmed", 1)])
def test_renaming_a_citation_graph(citation, name, epsilon):
    assert_names_play_no_part(citation(name), epsilon)


@pytest.mark.parametrize("epsilon", [0, 2, 17])
def test_initial_groups_are_never_mixed_and_their_names_play_no_part(epsilon):
    graph = load_dataset("karate")
    clubs = graph.attributes["club"]
    partition = find_partition(graph, epsilon, initial=clubs)
    assert len(set(zip(partition.blocks, clubs, strict=True))) == partition.n_blocks
    assert partition.origin == ("initial",)
    for seed in range(4):
        other, names = renamed(graph, seed)
        groups = {names[node]: (clubs[node] == "Officer") ^ (seed % 2) for node in graph.labels}
        found = block_by_label(other, epsilon, initial=groups)
        assert [found[names[node]] for node in graph.labels] == partition.blocks.tolist()


def test_nodes_without_a_value_form_one_group():
    groups = [float("nan"), None, float("nan"), "a"]
    assert find_partition(Graph.from_edges([], 4), initial=groups).blocks.tolist() == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epsilon": -1}, "epsilon must be"),
        ({"epsilon": float("nan")}, "epsilon must be"),
        ({"epsilon": "2"}, "epsilon must be"),
        ({"percentile": 101}, "from 0 to 100"),
        ({"epsilon": 1, "percentile": 50}, "not both"),
        ({"initial": [0, 1]}, "each of 3 nodes"),
        ({"initial": {0: "a", 1: "a"}}, "no group for the node 2"),
        ({"initial": [[0], [1], [2]]}, "a name or a number"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        find_partition(Graph.from_edges([(0, 1), (1, 2)]), **options)


def test_only_a_graph_with_nodes_is_accepted():
    with pytest.raises(InputError, match="from_networkx"):
        find_partition(nx.path_graph(3))
    with pytest.raises(InputError, match="no nodes"):
        find_partition(Graph.from_edges([]))
