import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.datasets.families import FAMILIES, random_graph
from eprealize.release.model import counts_of, release_bytes
from tests.support import block_degrees, graphs

BOTH = ("triangles", "components")


def figures(graph):
    shape = graph.to_networkx()
    sizes = [len(part) for part in nx.connected_components(shape)]
    return {
        "triangles": sum(nx.triangles(shape).values()) // 3,
        "clustering": float(f"{round(nx.average_clustering(shape), 12):.3g}"),
        "components": len(sizes),
        "largest_component": max(sizes),
    }


def release_of(graph, keep=BOTH, kind="profile", **tolerance):
    partition = ep.find_partition(graph, **(tolerance or {"percentile": 75}))
    return ep.make_release(graph, partition, kind, keep=keep)


@given(
    graphs(max_nodes=22),
    st.integers(0, 6),
    st.sampled_from(["profile", "quotient"]),
    st.sampled_from([BOTH, BOTH[:1], BOTH[1:]]),
)
def test_counts_stay_exact_and_exactly_the_missed_targets_are_noted(graph, epsilon, kind, keep):
    release = release_of(graph, keep, kind, epsilon=epsilon)
    synthetic = next(ep.sample(release, 1, seed=1))
    assert synthetic.to_networkx().number_of_edges() == graph.n_edges
    assert (synthetic.edges[:, 0] < synthetic.edges[:, 1]).all()
    counts = block_degrees(synthetic.edges, release.blocks)
    assert np.array_equal(counts, counts_of(release).selected("balanced").toarray())
    reached = figures(synthetic)
    missed = [
        name.replace("_", " ") for name, goal in release.kept.items() if reached[name] != goal
    ]
    assert [
        note.split(":")[0].removeprefix("Steering missed ") for note in synthetic.notes
    ] == missed


SHAPES = {
    "dense": nx.gnp_random_graph(80, 0.5, 1),
    "bipartite": nx.bipartite.random_graph(100, 150, 0.05, 1),
    "cliques": nx.caveman_graph(12, 5),
    "halves": nx.disjoint_union(
        nx.gnp_random_graph(150, 0.08, 1), nx.gnp_random_graph(150, 0.08, 2)
    ),
    "small world": nx.watts_strogatz_graph(300, 6, 0.2, 1),
    "tree": nx.random_labeled_tree(300, seed=1),
    "scattered": nx.gnp_random_graph(400, 0.003, 1),
    "karate": nx.karate_club_graph(),
}


@pytest.mark.parametrize("name", [*SHAPES, *FAMILIES])
def test_targets_are_reached(name):
    graph = ep.Graph.from_networkx(SHAPES[name]) if name in SHAPES else random_graph(name, 500, 1)
    for synthetic in ep.sample(release_of(graph), 2, seed=1):
        assert figures(synthetic) == pytest.approx(figures(graph), rel=0.03)


@pytest.mark.parametrize("name", ["cora", "citeseer", "pubmed"])
def test_citation_graphs_keep_their_utility_at_little_more_overlap(citation, name):
    graph = citation(name)
    plain, steered = (next(ep.sample(release_of(graph, keep), 1, seed=1)) for keep in ((), BOTH))
    assert ep.compare(graph, steered).score >= 0.98
    assert ep.edge_overlap(graph, steered) <= ep.edge_overlap(graph, plain) + 0.05


def test_a_target_out_of_reach_gives_the_nearest_graph_and_says_how_near():
    # No node gets a third neighbour, so triangles are disjoint. Three would double the clustering.
    graph = ep.Graph.from_networkx(nx.disjoint_union(nx.complete_graph(5), nx.empty_graph(6)))
    synthetic = next(ep.sample(release_of(graph, BOTH[:1], "quotient", epsilon=9), 1, seed=1))
    assert synthetic.notes[0] == "Steering missed triangles: 2 for a target of 10 (-80.00%)."


def test_a_seed_gives_the_same_graphs_on_any_number_of_threads():
    release = release_of(ep.load_dataset("karate"))
    assert list(ep.sample(release, 6, seed=2, threads=1)) == list(
        ep.sample(release, 6, seed=2, threads=3)
    )


def test_the_release_gains_only_the_kept_numbers():
    graph = ep.load_dataset("karate")
    plain, steered = (release_bytes(release_of(graph, keep)).splitlines() for keep in ((), BOTH))
    assert [line for line in steered if line not in plain] == [
        b'"kept": {"triangles":45,"clustering":0.571,"components":1,"largest_component":34},'
    ]


@pytest.mark.parametrize("kind", ["profile", "quotient"])
def test_samples_keep_the_edges_between_initial_groups(kind):
    graph = ep.load_dataset("karate")
    club = np.array(graph.attributes["club"])
    release = release_of(graph, BOTH, kind, epsilon=17, initial=club)
    between = [
        np.not_equal(*club[g.edges].T).sum() for g in (graph, *ep.sample(release, 3, seed=1))
    ]
    assert between == [11] * 4
