import networkx as nx
import numpy as np
import pytest

import eprealize as ep


@pytest.fixture
def case():
    graph = ep.load_dataset("les-miserables")
    partition = ep.find_partition(graph, 6)
    return graph, partition, ep.make_release(graph, partition)


def share(original, synthetic):
    return sum(synthetic.has_edge(*edge) for edge in original.edges) / len(original.edges)


def test_identity_counts_the_same_labelled_edges(case):
    graph, _, release = case
    synthetic = next(ep.sample(release, 1, seed=1))
    assert ep.edge_overlap(graph, synthetic) == share(graph.to_networkx(), synthetic.to_networkx())


def test_pseudonyms_are_refused_without_their_key(case):
    graph, _, release = case
    hidden, key = release.pseudonymized()
    plain, renamed = (next(ep.sample(r, 1, seed=1)) for r in (release, hidden))
    assert ep.edge_overlap(graph, renamed, key=key) == ep.edge_overlap(graph, plain)
    with pytest.raises(ep.InputError, match="key"):
        ep.edge_overlap(graph, renamed)


def test_degree_rank_pairs_nodes_by_falling_degree(case):
    graph, partition, _ = case
    synthetic = ep.realize(ep.make_release(graph, partition, "quotient"))
    ours, theirs = graph.to_networkx(), synthetic.to_networkx()
    ranked = [sorted(g, key=lambda node, g=g: -g.degree(node)) for g in (theirs, ours)]
    renamed = nx.relabel_nodes(theirs, dict(zip(*ranked, strict=True)))
    assert ep.edge_overlap(graph, synthetic, "degree-rank") == share(ours, renamed)


def test_the_uniform_predictor_holds_under_the_block_matching(case):
    graph, partition, release = case
    overlaps = [
        ep.edge_overlap(graph, synthetic, "block", partition=partition, seed=seed)
        for seed, synthetic in enumerate(ep.sample(release, 300, seed=1))
    ]
    assert np.mean(overlaps) == pytest.approx(ep.assess_risk(release).uniform_overlap, abs=0.005)
    with pytest.raises(ep.InputError, match="partition"):
        ep.edge_overlap(graph, graph, "block")
