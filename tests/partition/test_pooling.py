import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from tests.support import block_degrees, block_means, graphs


def pooled_by_hand(graph, blocks, least):
    degree = np.bincount(graph.edges.ravel(), minlength=graph.n_nodes)

    def mean(nodes):
        return degree[nodes].mean()

    ranked = sorted(
        (np.flatnonzero(blocks == b).tolist() for b in range(blocks.max() + 1)), key=mean
    )
    done, pool = [nodes for nodes in ranked if len(nodes) >= least], []
    for nodes in ranked:
        pool += nodes if len(nodes) < least else []
        if len(pool) >= least:
            done, pool = [*done, pool], []
    if not pool or not done:
        return [{frozenset(nodes) for nodes in [*done, pool] if nodes}]
    gap = min(abs(mean(nodes) - mean(pool)) for nodes in done)
    nearest = [nodes for nodes in done if abs(mean(nodes) - mean(pool)) <= gap + 1e-9]
    return [{frozenset(nodes + pool * (nodes is host)) for nodes in done} for host in nearest]


@given(graphs(), st.integers(0, 3), st.integers(1, 12))
def test_pooling_follows_the_rule_and_the_release_records_the_real_residual(graph, epsilon, least):
    refined, pooled = (ep.find_partition(graph, epsilon, min_block=size) for size in (1, least))
    found = {frozenset(np.flatnonzero(pooled.blocks == b).tolist()) for b in range(pooled.n_blocks)}
    assert found in pooled_by_hand(graph, refined.blocks, least)
    counts = block_degrees(graph.edges, pooled.blocks)
    residual = np.abs(counts - block_means(counts, pooled.blocks)[pooled.blocks]).max()
    release = ep.make_release(graph, pooled)
    assert release.epsilon == max(epsilon, math.ceil(residual - 1e-9))
    assert ep.assess_risk(release).is_lower_bound == (pooled.n_blocks < refined.n_blocks)


def test_pools_stay_within_groups_that_are_large_enough():
    graph = ep.load_dataset("karate")
    club = np.array(graph.attributes["club"])
    partition = ep.find_partition(graph, 0, initial=club, min_block=5)
    assert partition.sizes.min() >= 5
    assert all(len(set(club[partition.blocks == b])) == 1 for b in range(partition.n_blocks))
    assert ep.find_partition(graph, 0, initial=club, min_block=18).n_blocks == 1
