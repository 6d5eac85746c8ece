import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.datasets.families import FAMILIES, random_graph


@pytest.mark.parametrize("method", ["configuration", "havel-hakimi"])
def test_degree_baselines_keep_every_degree(method):
    graph = ep.load_dataset("les-miserables")
    made = list(ep.baseline(graph, method, 3, seed=1))
    assert [dict(g.to_networkx().degree) for g in made] == [dict(graph.to_networkx().degree)] * 3
    assert len(set(made)) == (1 if method == "havel-hakimi" else 3)


@pytest.mark.slow
@pytest.mark.parametrize("epsilon", [0, 2, 3, 17])
def test_the_block_model_draws_each_pair_at_its_layers_density(epsilon):
    graph = ep.load_dataset("karate")
    partition = ep.find_partition(graph, epsilon)
    member, others = np.eye(partition.n_blocks)[partition.blocks], 1 - np.eye(34)
    edges, pairs = (member.T @ matrix @ member for matrix in (graph.to_scipy().toarray(), others))
    density = member @ (edges / np.maximum(pairs, 1)) @ member.T * others
    drawn = ep.baseline(graph, "sbm", 1500, partition=partition, seed=1)
    frequency = np.mean([g.to_scipy().toarray() for g in drawn], axis=0)
    assert (np.abs(frequency - density) <= 4.5 * np.sqrt(density * (1 - density) / 1500)).all()


def test_the_block_model_needs_a_partition():
    with pytest.raises(ep.InputError, match="partition"):
        ep.baseline(ep.load_dataset("karate"), "sbm")


def test_a_sweep_has_degree_baselines_once_and_the_block_model_at_each_tolerance():
    table = ep.sweep(
        ep.load_dataset("karate"),
        epsilons=[2, 5],
        methods=["sbm", "configuration"],
        count=2,
        seed=1,
    )
    assert table["method"].tolist() == ["sbm"] * 4 + ["configuration"] * 2
    assert table["epsilon"].isna().tolist() == [False] * 4 + [True] * 2


@pytest.mark.parametrize("family", FAMILIES)
def test_families_are_simple_seeded_and_of_mean_degree_ten(family):
    graph = random_graph(family, 4000, 1)
    shape = graph.to_networkx()
    assert (shape.number_of_edges(), nx.number_of_selfloops(shape)) == (graph.n_edges, 0)
    assert graph.n_edges == pytest.approx(20_000, rel=0.03)
    assert graph == random_graph(family, 4000, 1) != random_graph(family, 4000, 2)
    has_hubs = max(dict(shape.degree).values()) > 60
    assert has_hubs == (family in ("barabasi-albert", "degree-corrected"))


@pytest.mark.parametrize("family", ["block-model", "degree-corrected"])
def test_block_models_mix_as_stated(family):
    graph = random_graph(family, 4000, 1)
    u, v = np.array(graph.attributes["community"])[graph.edges].T
    assert np.mean(u != v) == pytest.approx(0.15, abs=0.01)


@pytest.mark.parametrize("depth", [1, 2])
def test_nest_keeps_each_nodes_colours_one_round_beyond_its_depth(depth):
    graph = ep.Graph.from_networkx(nx.random_labeled_tree(300, seed=1))
    synthetic = next(ep.baseline(graph, "nest", 1, seed=1, depth=depth))

    def colours(of, rounds):
        shape, colour = of.to_networkx(), dict.fromkeys(of.labels, ())
        for _ in range(rounds):
            colour = {v: tuple(sorted(colour[u] for u in shape[v])) for v in shape}
        return colour

    assert colours(synthetic, depth + 1) == colours(graph, depth + 1)
    assert colours(synthetic, depth + 2) != colours(graph, depth + 2)
