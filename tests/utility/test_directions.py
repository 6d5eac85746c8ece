import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import eprealize as ep
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import topic_errors
from eprealize.utility.directions import directed_vectors
from eprealize.utility.epidemics import RECOVERY, outbreaks
from tests.support import digraphs


def flattened(graph):
    return ep.Graph.from_edges(graph.edges, graph.n_nodes)


@settings(max_examples=25)
@given(digraphs(weighted=True))
def test_figures_agree_with_networkx_and_with_the_graph_without_directions(graph):
    shape = graph.to_networkx()
    other = next(ep.baseline(graph, "configuration", 1, seed=1))
    utility, flat = ep.compare(graph, other), ep.compare(flattened(graph), flattened(other))
    assert {name: utility.errors[name] for name in flat.errors} == pytest.approx(
        flat.errors, nan_ok=True
    )
    assert utility.original["largest_strong_component"] == max(
        map(len, nx.strongly_connected_components(shape))
    )
    if graph.n_edges:
        assert utility.original["reciprocity"] == pytest.approx(nx.reciprocity(shape))
    ranks = nx.pagerank(shape, weight=None, tol=1e-13, max_iter=1000)
    assert directed_vectors(graph)["directed_pagerank"] == pytest.approx(list(ranks.values()))
    partition = ep.find_partition(graph, 2)
    ours, theirs = ((g.to_scipy().toarray() > 0) * 1.0 for g in (graph, other))
    member = np.eye(partition.n_blocks)[partition.blocks]
    if truth := np.linalg.norm(ours @ ours @ member):
        error = np.linalg.norm((ours @ ours - theirs @ theirs) @ member) / truth
        assert ep.diffusion_error(graph, other, partition, [2]) == pytest.approx([error])


def test_an_outbreak_follows_arrows_and_weights():
    graph = ep.Graph.from_edges([(0, 1), (0, 2)], directed=True, weights=[1, 6])
    reached = outbreaks(graph, 0.05, 60_000, 1, np.arange(3)).reached_in_group
    escapes = np.exp(-0.05 * np.array([1, 6]))
    caught = (1 - escapes) / (1 - escapes * (1 - RECOVERY))
    assert reached == pytest.approx((1 + np.append(0, caught)) / 3, abs=0.01)


def test_a_sample_without_weights_counts_as_one_with_equal_ones():
    karate = ep.load_dataset("karate")
    equal = ep.Graph.from_edges(karate.edges, weights=[40] * karate.n_edges)
    assert (
        ep.compare_behaviour(equal, karate).score == ep.compare_behaviour(karate, equal).score == 1
    )


@pytest.mark.parametrize(
    "call",
    [
        ep.compare,
        ep.compare_behaviour,
        ep.edge_overlap,
        lambda a, b: ep.diffusion_error(a, b, ep.find_partition(a), 2),
        lambda a, b: ep.make_release(a, ep.find_partition(b)),
        lambda a, b: ep.run_attacks(a, ep.make_release(b, ep.find_partition(b))),
    ],
)
def test_directed_and_undirected_do_not_mix(call):
    graph = ep.Graph.from_edges([(0, 1), (1, 2)], directed=True)
    for pair in ((graph, flattened(graph)), (flattened(graph), graph)):
        with pytest.raises(ep.InputError, match="directed"):
            call(*pair)


def test_per_node_counts_keep_the_degrees_out_and_in():
    trial = Trial(ep.load_dataset("made-up-mail"), Recipe(epsilon=50))
    assert topic_errors(trial, next(trial.samples(1, 1)))["degrees"] == 0
