from collections import Counter, defaultdict
from functools import cache
from itertools import permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import eprealize as ep
from eprealize.privacy.listing import chances_of
from eprealize.release.loading import parse_release
from eprealize.release.model import release_bytes
from tests.support import arrow_counts, digraphs, edge_set, renamed

BLOCKS = [(0,), (0, 0), (0, 1), (0, 0, 0), (0, 0, 1), (0, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 1)]
DIRECTED = {"uk_faculty": 81, "us_airports": 688, "email_eu_core": 968, "collegemsg": 1739}


@cache
def every_graph(blocks):
    """Return the ordered pairs, a row of bits for each directed graph, and its counts."""
    n, k = len(blocks), max(blocks) + 1
    pairs = np.array(list(permutations(range(n), 2)), int).reshape(-1, 2)
    bits = (np.arange(2 ** len(pairs))[:, None] >> np.arange(len(pairs)) & 1).astype(np.int8)
    each = [arrow_counts(ep.Graph.from_edges([p], n, directed=True), blocks).ravel() for p in pairs]
    return pairs, bits, bits @ np.array(each, np.int8).reshape(len(pairs), 2 * n * k)


def release_of(blocks, counts):
    counts = np.reshape(counts, (len(blocks), 2, -1))
    return ep.Release.from_profile(blocks, counts[:, 0], profile_in=counts[:, 1])


def relabelled(blocks, counts):
    rows = np.reshape(counts, (len(blocks), -1))
    for order in permutations(range(len(blocks))):
        if tuple(blocks[node] for node in order) == blocks:
            yield tuple(rows[list(order)].ravel().tolist())


def as_sets(pairs, bits):
    return [frozenset(map(tuple, pairs[row > 0].tolist())) for row in bits]


def check_against(release, pairs, fitting):
    chances = chances_of(release, pairs)
    assert (chances == 1).tolist() == fitting.all(axis=0).tolist()
    assert (chances > 0).tolist() == fitting.any(axis=0).tolist()
    assert ep.assess_risk(release).certain_edges.tolist() == pairs[fitting.all(axis=0)].tolist()
    assert edge_set(ep.realize(release)) in (graphs := as_sets(pairs, fitting))
    assert Counter(map(edge_set, ep.enumerate_realizations(release))) == Counter(graphs)


@pytest.mark.full
@pytest.mark.parametrize(
    "blocks", [*BLOCKS[:5], *(pytest.param(b, marks=pytest.mark.slow) for b in BLOCKS[5:])]
)
def test_certain_edges_and_enumeration_agree_with_all_graphs_of_up_to_four_nodes(blocks):
    pairs, bits, counts = every_graph(blocks)
    rows = defaultdict(list)
    for row, key in enumerate(map(tuple, counts.tolist())):
        rows[key].append(row)
    for key, fitting in rows.items():
        if key == min(relabelled(blocks, key)):  # the others differ only in the nodes' order
            check_against(release_of(blocks, key), pairs, bits[fitting])


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("n", [2, 3, 4])
def test_degrees_are_realizable_exactly_if_some_graph_has_them(n):
    possible = set(map(tuple, every_graph((0,) * n)[2].tolist()))
    for counts in (c for c in product(range(n), repeat=2 * n) if sum(c[::2]) == sum(c[1::2])):
        if counts in possible:
            assert release_of((0,) * n, counts).n_edges == sum(counts[::2])
        else:
            with pytest.raises(ep.NotRealizableError, match=r"inside block 0.*Fulkerson"):
                release_of((0,) * n, counts)


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("blocks", [(0,) * 5, (0, 0, 0, 0, 1), (0, 0, 0, 1, 1)])
def test_random_counts_on_five_nodes_agree_with_brute_force(blocks):
    (pairs, bits, counts), random = every_graph(blocks), np.random.default_rng(1)
    keys = counts @ (5 ** np.arange(counts.shape[1]))
    for density in np.linspace(0.1, 0.9, 120):
        wanted = counts[(random.random(20) < density) @ 2 ** np.arange(20)].astype(int)
        shuffled = wanted.reshape(5, 2, -1).copy()
        shuffled[:3, 1] = random.permutation(shuffled[:3, 1])
        for tried in (wanted, shuffled.ravel()):
            if len(fitting := bits[keys == tried @ (5 ** np.arange(len(tried)))]):
                check_against(release_of(blocks, tried), pairs, fitting)
            else:
                with pytest.raises(ep.NotRealizableError):
                    release_of(blocks, tried)


def test_a_layer_that_fails_is_named_with_its_direction():
    with pytest.raises(ep.NotRealizableError, match="from block 1 to block 0: 1 edges start"):
        ep.Release.from_profile([0, 1], [[0, 0], [1, 0]], profile_in=[[0, 0], [0, 0]])


@pytest.mark.parametrize(
    ("out", "into", "count"),
    [
        ([1] * 3, [1] * 3, 2),
        ([1] * 4, [1] * 4, 9),
        ([2, 2, 2, 0], [1, 1, 1, 3], 2),
        ([2, 1, 1, 1, 0], [1, 1, 0, 2, 1], None),
    ],
)
def test_sampling_is_uniform_and_reverses_triangles(out, into, count):
    release = release_of((0,) * len(out), np.column_stack([out, into]))
    graphs = set(map(edge_set, ep.enumerate_realizations(release)))
    assert len(graphs) == (count or len(graphs))
    drawn = Counter(map(edge_set, ep.sample(release, 60 * len(graphs), seed=1, thinning=20)))
    assert set(drawn) == graphs
    assert stats.chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize("n", [2, 3, 4, 5, 7])
@pytest.mark.parametrize("selector", ["balanced", "canonical"])
def test_every_number_of_edges_in_a_block_can_be_selected(n, selector):
    for m in range(1, n * (n - 1) + 1):
        release = ep.Release.from_quotient([n], [[m / n]], 1, directed=True)
        assert (
            ep.Graph.from_edges(ep.realize(release, selector=selector).edges, directed=True).n_edges
            == m
        )


@pytest.mark.parametrize("blocks", [(0, 0, 0), (0, 0, 0, 1)])
def test_a_quotient_lists_the_graphs_within_its_tolerance(blocks):
    (pairs, bits, counts), n = every_graph(blocks), len(blocks)
    counts, same = counts.reshape(len(bits), n, -1), np.equal.outer(blocks, blocks)
    means = same / same.sum(axis=1)[:, None] @ counts
    for row in range(1, len(bits), len(bits) // 20 + 1):
        quotient = means[row, [0, n - 1][: max(blocks) + 1], : max(blocks) + 1]
        release = ep.Release.from_quotient(np.bincount(blocks), quotient, 1, directed=True)
        fits = (np.isclose(means, means[row]) & (np.abs(counts - means) <= 1 + 1e-9)).all(
            axis=(1, 2)
        )
        assert Counter(map(edge_set, ep.enumerate_realizations(release))) == Counter(
            as_sets(pairs, bits[fits])
        )


@given(digraphs(), st.integers(0, 4))
def test_blocks_are_even_both_ways_and_do_not_depend_on_names(graph, epsilon):
    partition = ep.find_partition(graph, epsilon)
    counts = arrow_counts(graph, partition.blocks)
    assert np.array_equal(counts[:, 0], partition.profile.toarray())
    assert np.array_equal(counts[:, 1], partition.profile_in.toarray())
    groups = [counts[partition.blocks == block] for block in range(partition.n_blocks)]
    assert max(np.ptp(group, axis=0).max() for group in groups) <= epsilon
    assert partition.residual == pytest.approx(max(abs(g - g.mean(axis=0)).max() for g in groups))
    files = [
        release_bytes(ep.make_release(g, ep.find_partition(g, epsilon)).pseudonymized()[0])
        for g in (graph, renamed(graph, 1)[0])
    ]
    assert files[0] == files[1]


@pytest.mark.full
@settings(max_examples=40)
@given(
    digraphs(30, weighted=True),
    st.integers(0, 12),
    st.sampled_from(["profile", "quotient"]),
    st.sets(
        st.sampled_from(
            ["triangles", "components", "communities", "assortativity", "reciprocity", "weights"]
        )
    ),
)
def test_samples_keep_their_counts_through_a_file_and_any_steering(graph, epsilon, kind, keep):
    made = ep.make_release(graph, ep.find_partition(graph, epsilon), kind, keep=keep)
    release = parse_release(release_bytes(made), "file")
    assert release_bytes(release) == release_bytes(made)
    synthetic = next(ep.sample(release, 1, seed=1))
    assert synthetic == next(ep.sample(made, 1, seed=1))
    assert synthetic == ep.Graph.from_edges(
        synthetic.edges, graph.n_nodes, directed=True, weights=synthetic.weights
    )
    assert (synthetic.weights is not None) == ("weights" in keep)
    member = np.eye(graph.n_nodes if kind == "profile" else release.n_blocks)[
        :, slice(None) if kind == "profile" else release.blocks
    ]
    ours, theirs = (
        np.tensordot(member, arrow_counts(g, release.blocks), 1) for g in (graph, synthetic)
    )
    assert np.array_equal(ours, theirs)
    flat = synthetic.to_networkx().to_undirected()
    reached = {
        "triangles": sum(nx.triangles(flat).values()) // 3,
        "reciprocity": synthetic.n_edges - flat.size(),
    }
    for name in reached.keys() & release.kept.keys():
        is_noted = any(f"missed {name}" in note for note in synthetic.notes)
        assert (reached[name] != release.kept[name]) == is_noted


@pytest.mark.parametrize("name", DIRECTED)
def test_real_networks_have_their_blocks_overlap_and_reciprocity(people, name):
    graph = people(name, directed=True)
    linked = np.unique(graph.edges, return_inverse=True)[1].reshape(-1, 2)
    assert ep.find_partition(ep.Graph.from_edges(linked, directed=True)).n_blocks == DIRECTED[name]
    partition = ep.find_partition(graph, 6, min_block=20)
    plain = ep.make_release(graph, partition)
    overlaps = [ep.edge_overlap(graph, synthetic) for synthetic in ep.sample(plain, 10, seed=1)]
    assert np.mean(overlaps) == pytest.approx(ep.assess_risk(plain).overlap, abs=0.01)
    synthetic = next(ep.sample(ep.make_release(graph, partition, keep=["reciprocity"]), 1, seed=1))
    assert np.array_equal(*(arrow_counts(g, partition.blocks) for g in (graph, synthetic)))
    assert nx.reciprocity(synthetic.to_networkx()) == pytest.approx(
        nx.reciprocity(graph.to_networkx()), abs=0.01
    )


@pytest.mark.parametrize("method", ["sbm", "configuration", "havel-hakimi", "nest"])
def test_baselines_have_directions(method):
    graph = ep.Graph.from_networkx(nx.gn_graph(300, seed=1), directed=True)
    partition = ep.find_partition(graph, 2)
    synthetic = next(ep.baseline(graph, method, 1, partition=partition, seed=1))
    ours, theirs = (arrow_counts(g, [0] * 300) for g in (graph, synthetic))
    if method == "sbm":
        allowed = partition.quotient.toarray() > 0
        assert allowed[tuple(partition.blocks[synthetic.edges].T)].all()
        assert synthetic.n_edges == pytest.approx(graph.n_edges, rel=0.2)
    else:
        assert np.array_equal(ours, theirs)
