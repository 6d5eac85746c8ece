"""From a graph and a tolerance to a partition."""

import math
import weakref
from dataclasses import replace

import numpy as np

from eprealize.errors import InputError, number_between, whole_number
from eprealize.graph.model import Graph, check_graph, end_counts
from eprealize.partition.initial import Groups, initial_blocks
from eprealize.partition.model import Partition, described_graphs, profile_of, side_blocks
from eprealize.partition.pooling import pooled_blocks
from eprealize.partition.refinement import refine


def find_partition(
    graph: Graph,
    epsilon: float | None = None,
    *,
    percentile: float | None = None,
    initial: Groups | None = None,
    min_block: int = 1,
) -> Partition:
    """Return blocks within which the counts of neighbours in any block differ by at most ε.

    This is the ε-BE refinement of Squillace et al., as Porcedda uses it. Blocks and their numbers
    depend on the structure alone, not on names or file order. With directions, the counts of
    edges out and of edges in must both agree. Weights play no part, and no block mixes two sides.

    Args:
        graph: The graph to divide.
        epsilon: The tolerance. The default, 0, gives the coarsest equitable partition.
        percentile: In place of `epsilon`, a percentile of the degrees, in plus out.
        initial: Maps each label to a group, or lists one group per node. No block mixes groups.
        min_block: Smaller blocks are pooled, within their groups where those are large enough.

    Returns:
        The partition. After pooling, its residual may exceed ε.

    Raises:
        InputError: Both tolerances are given, a value is out of range, or a node has no group.

    >>> find_partition(load_dataset("karate"), 2)
    <Partition: 6 blocks, epsilon 2, residual 1.556>
    """
    check_graph(graph)
    whole_number("min_block", min_block, 1)
    if percentile is None:
        tolerance = whole_tolerance(0 if epsilon is None else epsilon)
    elif epsilon is None:
        tolerance = epsilon_at(graph, percentile)
    else:
        raise InputError("Give the tolerance as epsilon or as a percentile, not both.")
    start = np.zeros(graph.n_nodes, np.int64) if initial is None else initial_blocks(graph, initial)
    origin = ["initial"] if start.any() else []
    if graph.sides is not None:
        start = np.unique(2 * start + graph.sides, return_inverse=True)[1]
    blocks = refine(graph, start, tolerance)
    refined = Partition(
        graph.labels, blocks, tolerance, profile_of(graph, blocks), tuple(origin), start, min_block
    )
    partition = with_min_block(graph, refined, min_block)
    described_graphs(partition).append(weakref.ref(graph))
    return partition


def with_min_block(graph: Graph, partition: Partition, least: int) -> Partition:
    """Return `partition` with its blocks of fewer than `least` nodes pooled."""
    if partition.n_blocks == 1 or partition.sizes.min() >= least:
        return partition
    least = min(least, graph.n_nodes)
    blocks = pooled_blocks(
        partition.blocks, end_counts(graph), (partition._groups, side_blocks(graph)), least
    )
    origin = (*partition.origin, "pooled")
    return replace(partition, blocks=blocks, _counts=profile_of(graph, blocks), origin=origin)


def for_crowds(graph: Graph, partition: Partition, least: int) -> Partition:
    """Return `partition` with `least` nodes in each block, and as many with links or none."""
    partition = with_min_block(graph, partition, least)
    ends, blocks = end_counts(graph), partition.blocks
    n_linked = np.bincount(blocks, ends > 0)
    is_short = (n_linked > 0) & (n_linked < least)
    if not is_short.any():
        return partition
    linked, sides = np.flatnonzero(ends), side_blocks(graph)
    among = np.unique(blocks[linked], return_inverse=True)[1]
    pools = pooled_blocks(among, ends[linked], (partition._groups[linked], sides[linked]), least)
    home, lowest = np.arange(partition.n_blocks), np.full(pools.max() + 1, partition.n_blocks)
    np.minimum.at(lowest, pools, blocks[linked])
    home[blocks[linked]] = lowest[pools]
    blocks = np.unique(home, return_inverse=True)[1][blocks]
    if blocks.max() + 1 == partition.n_blocks:
        return partition
    origin = tuple(dict.fromkeys([*partition.origin, "pooled"]))
    return replace(partition, blocks=blocks, _counts=profile_of(graph, blocks), origin=origin)


def whole_tolerance(epsilon: float) -> int:
    """Return ε rounded down: counts are whole, so a fraction changes nothing."""
    return math.floor(number_between("epsilon", epsilon, 0))


def epsilon_at(graph: Graph, percentile: float) -> int:
    """Return a percentile of the degrees, rounded down. Percentile 0 means ε = 0."""
    if number_between("percentile", percentile, 0, 100) == 0:
        return 0
    return math.floor(np.percentile(end_counts(graph), percentile))
