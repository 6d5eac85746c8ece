"""Communities by the Louvain method, and their modularity."""

import math

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, kernel
from eprealize.graph.model import Graph, undirected
from eprealize.graph.sparse import block_totals, csr_parts
from eprealize.graph.structure import adjacency
from eprealize.memo import memoized

_MAX_VISITS = 32
"""Visits per node and level. Later ones gain next to nothing on a graph without communities."""


def modularity(graph: Graph) -> float:
    """Return the modularity of `communities`, or NaN without edges."""
    if not graph.n_edges:
        return math.nan
    ends = communities(graph)[undirected(graph).edges]
    shares = np.bincount(ends.ravel()) / ends.size
    return float(np.equal(*ends.T).mean() - np.square(shares).sum())


@memoized
def communities(graph: Graph) -> Array:
    """Return each node's community, from one seeded run. It depends on the order of the nodes."""
    start, neighbour = adjacency(graph)
    shape = graph.n_nodes, graph.n_nodes
    return _levels(sparse.csr_array((np.ones(len(neighbour), np.int64), neighbour, start), shape))


def weighted_communities(edges: Array, weights: Array, n_nodes: int) -> Array:
    """Return what `communities` does, where an edge counts as much as it weighs."""
    # Whole numbers, as fine as the kernel's products allow.
    steps = np.ceil(weights / weights.mean() * np.clip(2**29 // len(weights), 1, 256))
    half = sparse.csr_array((steps.astype(np.int64), tuple(edges.T)), (n_nodes, n_nodes))
    return _levels(half + half.T)


def _levels(links: sparse.csr_array) -> Array:
    found, ends, random = np.arange(links.shape[0]), int(links.sum()), np.random.default_rng(0)
    while True:
        strength = links.sum(axis=1).astype(np.int64)
        moved = _move_nodes(*csr_parts(links), strength, ends, random.permutation(len(strength)))
        names, community = np.unique(moved, return_inverse=True)
        if len(names) == len(community):
            return found
        found = community[found]
        shape = len(community), len(names)
        profile = sparse.csr_array((links.data, community[links.indices], links.indptr), shape)
        links = block_totals(community, profile)


@kernel
def _move_nodes(
    weight: Array, neighbour: Array, start: Array, strength: Array, ends: int, queue: Array
) -> Array:
    """Move nodes to their best communities, revisiting only those whose neighbours moved."""
    n = len(strength)
    community, volume = np.arange(n), strength.copy()
    towards, touched = np.zeros(n, np.int64), np.zeros(n + 1, np.int64)
    waiting = np.ones(n, np.int64)
    head, tail = 0, n
    while head < min(tail, _MAX_VISITS * n):
        u = queue[head % n]
        head += 1
        waiting[u], found = 0, 0
        for entry in range(start[u], start[u + 1]):
            if neighbour[entry] != u:
                other = community[neighbour[entry]]
                touched[found] = other
                found += int(towards[other] == 0)
                towards[other] += weight[entry]
        best = own = community[u]
        volume[own] -= strength[u]
        # Gains are whole numbers, so rounding cannot send a node back and forth.
        most = towards[own] * ends - volume[own] * strength[u]
        for other in touched[:found]:
            gain = towards[other] * ends - volume[other] * strength[u]
            if gain > most:
                best, most = other, gain
            towards[other] = 0
        volume[best] += strength[u]
        community[u] = best
        if best != own:
            for v in neighbour[start[u] : start[u + 1]]:
                if not waiting[v] and community[v] != best:
                    waiting[v], queue[tail % n] = 1, v
                    tail += 1
    return community
