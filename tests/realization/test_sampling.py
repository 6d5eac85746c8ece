import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eprealize import (
    Graph,
    InputError,
    Release,
    find_partition,
    load_dataset,
    make_release,
    realize,
    sample,
)
from eprealize.graph.model import aligned
from eprealize.release.model import counts_of
from tests.support import EXTREMES, block_degrees, block_means, edge_set, graphs

SETTINGS = pytest.mark.parametrize(
    ("kind", "selector"),
    [
        (kind, selector)
        for kind in ("profile", "quotient")
        for selector in ("balanced", "canonical")
    ],
)


def assert_samples_fit(graph, epsilon, kind, selector, count=5):
    release = make_release(graph, find_partition(graph, epsilon), kind)
    blocks = release.blocks
    original = block_degrees(graph.edges, blocks)
    expected = original if kind == "profile" else counts_of(release).selected(selector).toarray()
    assert block_means(expected, blocks) == pytest.approx(block_means(original, blocks))
    assert abs(expected - block_means(original, blocks)[blocks]).max() <= epsilon
    samples = list(sample(release, count, seed=1, selector=selector))
    assert len(samples) == count
    for synthetic in (realize(release, selector=selector), *samples):
        assert synthetic.labels == graph.labels
        simple = sorted({(u, v) for u, v in edge_set(synthetic) if u < v})
        assert list(map(tuple, synthetic.edges.tolist())) == simple
        assert (block_degrees(simple, blocks) == expected).all()
    return samples


@pytest.mark.full
@SETTINGS
@given(graphs(45), st.sampled_from([0, 1, 2, 4, 50]))
def test_samples_are_simple_and_have_the_block_degrees(kind, selector, graph, epsilon):
    assert_samples_fit(graph, epsilon, kind, selector)


@SETTINGS
@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_graphs(name, kind, selector):
    for epsilon in (0, 1, 50):
        assert_samples_fit(Graph.from_networkx(EXTREMES[name]), epsilon, kind, selector)


@pytest.mark.full
def test_a_layer_with_long_rows_that_is_large_enough_for_prefetching():
    graph = Graph.from_networkx(nx.fast_gnp_random_graph(1200, 0.08, seed=1))
    assert graph.n_edges > 50_000
    first, second = assert_samples_fit(graph, 1200, "profile", "balanced", count=2)
    # Independent graphs of this density share 8% of their edges.
    assert len(edge_set(first) & edge_set(second)) / graph.n_edges == pytest.approx(0.08, abs=0.01)


@pytest.mark.parametrize("kind", ["profile", "quotient"])
def test_a_seed_gives_the_same_graphs_on_any_threads_and_under_pseudonyms(kind):
    graph = Graph.from_networkx(nx.barabasi_albert_graph(2000, 3, seed=1))
    release = make_release(graph, find_partition(graph, 8), kind)
    expected = list(sample(release, 11, seed=7, threads=1))
    assert len(set(expected)) == 11
    for threads in (2, 3, 8):
        assert list(sample(release, 11, seed=7, threads=threads)) == expected
    assert list(sample(release, 2, seed=7)) == expected[:2]
    hidden, key = release.pseudonymized()
    assert [aligned(g, graph.labels, key) for g in sample(hidden, 11, seed=7)] == expected
    others = [next(sample(release, 1, seed=seed)) for seed in (8, None, None)]
    assert len({expected[0], *others}) == 4


def test_the_chain_starts_from_the_built_graph_and_not_the_original():
    graph = load_dataset("karate")
    release = make_release(graph, find_partition(graph, 5))
    assert next(sample(release, 1, burn_in=0)) == realize(release) != graph


def centralities(graph):
    matrix = nx.to_numpy_array(source := graph.to_networkx())
    values, vectors = np.linalg.eigh(matrix)
    top = vectors[:, values > values[-1] - 1e-9]
    ones = np.ones(len(matrix))
    katz = np.linalg.solve(np.diag(ones) - 0.85 / values[-1] * matrix, ones)
    pagerank = list(nx.pagerank(source, tol=1e-12, max_iter=1000).values())
    return np.array([top @ (top.T @ ones), pagerank, katz])


@pytest.mark.parametrize("kind", ["profile", "quotient"])
@pytest.mark.parametrize(
    "source",
    [
        nx.karate_club_graph(),
        nx.balanced_tree(3, 3),
        nx.disjoint_union_all([nx.grid_2d_graph(5, 5), nx.grid_2d_graph(5, 5), nx.empty_graph(2)]),
    ],
    ids=["karate", "tree", "disconnected"],
)
def test_exact_roles_keep_centralities_node_by_node(source, kind):
    graph = Graph.from_networkx(source)
    samples = set(sample(make_release(graph, find_partition(graph, 0), kind), 8, seed=1))
    assert samples - {graph}
    for synthetic in samples:
        np.testing.assert_allclose(centralities(synthetic), centralities(graph), atol=1e-8)


@pytest.mark.parametrize(
    "options",
    [
        {"count": -1},
        {"count": 1.5},
        {"seed": -1},
        {"burn_in": -1},
        {"thinning": "5"},
        {"selector": "other"},
        {"threads": 0},
    ],
)
def test_bad_arguments_are_refused_before_the_first_graph(options):
    with pytest.raises(InputError, match=f"{next(iter(options))} must be"):
        sample(Release.from_quotient([4], [[1]], 0), **options)


def test_a_graph_is_no_release():
    with pytest.raises(InputError, match="make_release"):
        sample(load_dataset("eight-node"))
