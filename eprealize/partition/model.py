"""A partition of a graph's nodes, with the counts that describe it."""

import weakref
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, inline_kernel, kernel
from eprealize.errors import InputError
from eprealize.graph.labels import Labels, pair_up
from eprealize.graph.model import Graph, check_alike
from eprealize.graph.sparse import Sparse, averaged, block_totals, csr_parts
from eprealize.graph.structure import adjacency, stable_order
from eprealize.memo import memoized, without_memo


@dataclass(frozen=True, eq=False, repr=False)
class Partition:
    """Nodes grouped into blocks (roles). Made by `find_partition`.

    Attributes:
        labels: The graph's labels.
        blocks: Each node's block, from 0.
        epsilon: The tolerance that refinement used.
        origin: Which of "initial" and "pooled" shaped the blocks, besides refinement.
    """

    labels: Labels
    blocks: Array
    epsilon: int
    _counts: Sparse  # as from `profile_of`
    origin: tuple[str, ...]
    _groups: Array  # each node's initial group
    _min_block: int = 1  # as it was asked for

    def __post_init__(self) -> None:
        self.blocks.setflags(write=False)

    @property
    def n_blocks(self) -> int:
        """The number of blocks."""
        return int(self.blocks.max()) + 1

    @property
    def directed(self) -> bool:
        """Whether the graph's edges have directions."""
        return self._counts.shape[1] > self.n_blocks

    @property
    def profile(self) -> Sparse:
        """Sparse n × k: each node's number of neighbours in each block, or of edges out to it."""
        return edges_out(self._counts, self.n_blocks)

    @property
    def profile_in(self) -> Sparse | None:
        """The same for the edges in. None without directions."""
        return self._counts[:, self.n_blocks :] if self.directed else None

    @property
    def sizes(self) -> Array:
        """The number of nodes in each block."""
        return np.bincount(self.blocks)

    @property
    def quotient(self) -> Sparse:
        """Sparse k × k: the rows of the profile, averaged within each block."""
        return averaged(block_totals(self.blocks, self.profile), self.sizes)

    @property
    def residual(self) -> float:
        """The largest distance of a node's count from its block's average."""
        return float(residuals_of(self).max())

    __getstate__ = without_memo

    def __repr__(self) -> str:
        return (
            f"<Partition: {self.n_blocks:,} blocks, epsilon {self.epsilon}, "
            f"residual {self.residual:.4g}>"
        )


def side_blocks(graph: Graph) -> Array:
    """Return the coarsest blocks that a graph may have: one, or its sides."""
    if graph.sides is None:
        return np.zeros(graph.n_nodes, np.int64)
    return np.unique(graph.sides, return_inverse=True)[1]


def sides_by_block(graph: Graph, blocks: Array) -> Array | None:
    """Return each block's side if the graph has two, or refuse blocks that mix them."""
    if graph.sides is None:
        return None
    sides = graph.sides[np.unique(blocks, return_index=True)[1]]
    if (sides[blocks] != graph.sides).any():
        raise InputError("The partition mixes the two sides; find it for this very graph.")
    return sides


def profile_of(graph: Graph, blocks: Array) -> Sparse:
    """Return each node's number of neighbours in each block.

    With directions, k columns count its edges out, and k more its edges in.
    """
    blocks = blocks.astype(np.int64)
    n, k = graph.n_nodes, int(blocks.max()) + 1
    if graph.directed:
        places = graph.edges.ravel(), columns_at(blocks, graph.edges, True).ravel()
        return sparse.csr_array((np.ones(len(places[0]), np.int64), places), shape=(n, 2 * k))
    start, neighbour = adjacency(graph)
    counts, columns = np.empty(len(neighbour), np.int64), np.empty(len(neighbour), np.int32)
    parts = counts, columns, np.zeros(len(start), np.int32)
    filled = _count_by_block(start, neighbour, blocks, stable_order(blocks), start.copy(), parts)
    counts.resize(filled, refcheck=False)
    columns.resize(filled, refcheck=False)
    return sparse.csr_array(parts, shape=(n, k))


def columns_at(blocks: Array, pairs: Array, directed: bool) -> Array:
    """Return the column of `profile_of` that counts each end of some node pairs."""
    columns = np.column_stack([blocks[pairs[:, 1]], blocks[pairs[:, 0]]]).astype(
        np.int64, copy=False
    )
    if directed:
        columns[:, 1] += blocks.max() + 1
    return columns


def edges_out(counts: Sparse, n_blocks: int) -> Sparse:
    """Return the columns of `profile_of`, or of its totals, less any for edges in."""
    return counts if counts.shape[1] == n_blocks else counts[:, :n_blocks]


def counts_in(partition: Partition) -> Sparse:
    """Return a partition's `profile_of`."""
    return partition._counts


@memoized
def described_graphs(_partition: Partition) -> list[weakref.ref[Graph]]:
    """Return the graphs that a partition's profile is known to describe, for callers to add to."""
    return []


@memoized
def residuals_of(partition: Partition) -> Array:
    """Return, for each node, the largest distance of its counts from its block's averages."""
    blocks, profile = partition.blocks, partition._counts
    quotient = averaged(block_totals(blocks, profile), partition.sizes)
    # Largest averages first, so that the search for one that a node lacks ends early.
    rows = np.repeat(np.arange(quotient.shape[0]), np.diff(quotient.indptr))
    falling = np.arange(len(rows))
    shared = np.flatnonzero((np.bincount(blocks) > 1)[rows])  # a node on its own lacks none
    falling[shared] = shared[np.lexsort((-quotient.data[shared], rows[shared]))]
    return _largest_gaps(
        stable_order(blocks),
        blocks.astype(np.int64),
        csr_parts(profile),
        (quotient.data[falling], *csr_parts(quotient, falling)[1:]),
    )


def on_graph(graph: Graph, partition: Partition) -> Partition:
    """Return a graph's partition with the nodes in the graph's order."""
    if partition.labels == graph.labels:
        return partition
    at = pair_up(partition.labels, graph.labels)
    blocks, counts, groups = partition.blocks[at], partition._counts[at], partition._groups[at]
    return replace(partition, labels=graph.labels, blocks=blocks, _counts=counts, _groups=groups)


def blocks_on(graph: Graph, partition: Partition) -> Array:
    """Return the partition's block for each node of `graph`, pairing nodes by label."""
    if not isinstance(partition, Partition):
        raise InputError("partition must be a Partition, as find_partition returns.")
    check_alike(graph, partition)
    return partition.blocks[pair_up(partition.labels, graph.labels)]


@inline_kernel
def _count_by_block(
    start: Array,
    neighbour: Array,
    blocks: Array,
    by_block: Array,
    free: Array,
    profile: tuple[Array, Array, Array],
) -> int:
    # Visiting the nodes block by block fills every row in ascending order, with no sorting.
    n = len(blocks)
    counts, columns, row_start = profile
    for node in by_block:
        block = blocks[node]
        for entry in range(start[node], start[node + 1]):
            other = neighbour[entry]
            columns[free[other]] = block
            free[other] += 1
    filled = 0
    for node in range(n):
        last, run = -1, 0
        for entry in range(start[node], start[node + 1]):
            block = columns[entry]
            filled += int(block != last)
            run = run + 1 if block == last else 1
            columns[filled - 1], counts[filled - 1], last = block, run, block
        row_start[node + 1] = filled
    return filled


@kernel
def _largest_gaps(
    by_block: Array,
    blocks: Array,
    profile: tuple[Array, Array, Array],
    quotient: tuple[Array, Array, Array],
) -> Array:
    counts, columns, row_start = profile
    means, mean_columns, mean_start = quotient
    gaps = np.zeros(len(blocks))
    mean = np.zeros(2 * len(mean_start))
    seen_by = np.full(2 * len(mean_start), -1, np.int64)
    block = -1
    for node in by_block:
        if blocks[node] != block:
            block = blocks[node]
            for entry in range(mean_start[block], mean_start[block + 1]):
                mean[mean_columns[entry]] = means[entry]
        for entry in range(row_start[node], row_start[node + 1]):
            gaps[node] = max(gaps[node], abs(counts[entry] - mean[columns[entry]]))
            seen_by[columns[entry]] = node
        for entry in range(mean_start[block], mean_start[block + 1]):
            if seen_by[mean_columns[entry]] != node:
                gaps[node] = max(gaps[node], means[entry])
                break
    return gaps
