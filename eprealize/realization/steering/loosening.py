"""Uses the freedom of a release that has only averages: any counts within ε of them will do.

The selector's even counts often rule the targets out. No node is left for a component of one or
two, and there are too few wedges for the triangles. A *slide* moves one end of an edge to another
node of the same block, which keeps the edges of each layer.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees, edge_keys, sorted_edges
from eprealize.graph.sparse import Sparse
from eprealize.graph.structure import adjacency, component_of, offsets, stable_order
from eprealize.partition.model import profile_of

_ROUNDS = 30
_MAX_PIECE = 50  # nodes; larger components are carved by switches


class Freedom(NamedTuple):
    """Each node's counts may be up to `epsilon` from the `quotient`'s row for its block.

    That has the columns of `profile_of`.
    """

    blocks: Array
    quotient: Sparse
    epsilon: float


def wedges(graph: Graph) -> int:
    """Return the number of pairs of edges that meet."""
    return int((degrees(graph) * (degrees(graph) - 1)).sum()) // 2


def with_hubs(graph: Graph, free: Freedom, wanted: float, random: np.random.Generator) -> Graph:
    """Slide ends towards a few nodes of each block, until there are `wanted` wedges."""
    appeal = random.lognormal(0, 1.2, graph.n_nodes)
    for _ in range(_ROUNDS):
        if wedges(graph) >= wanted:
            break
        ends = np.flatnonzero(random.random(2 * graph.n_edges) < 0.05)
        owner = graph.edges.ravel()[ends]
        ends = ends[_turns(owner) < degrees(graph)[owner] - 1]  # no node loses its last edge
        graph = _slid(graph, free, ends, appeal, random)
    return graph


def with_pieces(
    graph: Graph, free: Freedom, count: int, largest: int, random: np.random.Generator
) -> Graph:
    """Cut small pieces off the largest component, until it is one of `count` and has its size."""
    sizes = np.bincount(component_of(graph))
    missing, spare = count - len(sizes), int(sizes.max()) - largest
    if missing <= 0 or not missing <= spare <= _MAX_PIECE * missing:
        return graph
    inside = component_of(graph) == np.argmax(sizes)
    can_leave = inside & (free.quotient.max(axis=1).toarray().ravel() <= free.epsilon)[free.blocks]
    wanted = np.bincount(np.arange(spare) % missing).tolist()
    piece = _pieces(graph, can_leave, wanted, random)
    for _ in range(_ROUNDS):
        own = piece[graph.edges]
        ends = np.flatnonzero((own >= 0) & (own != own[:, ::-1]))
        if not len(ends):
            break
        graph = _slid(graph, free, ends, 1.0 * (inside & (piece < 0)), random)
    return graph


def _pieces(graph: Graph, can_leave: Array, sizes: list[int], random: np.random.Generator) -> Array:
    """Return each node's piece, or -1. Pieces are connected, and start at nodes of low degree."""
    (start, neighbour), piece = adjacency(graph), np.full(graph.n_nodes, -1)
    order = np.argsort(degrees(graph) + random.random(graph.n_nodes))
    is_free, done = can_leave.copy(), 0
    for root in order[can_leave[order]].tolist():
        if done == len(sizes):
            break
        members = [root] if is_free[root] else []
        for node in members:
            row = neighbour[start[node] : start[node + 1]]
            members += [v for v in row[is_free[row]].tolist() if v not in members]
            if len(members) >= sizes[done]:
                chosen = members[: sizes[done]]
                piece[chosen], is_free[chosen], done = done, False, done + 1
                break
    return piece


def _slid(
    graph: Graph, free: Freedom, ends: Array, appeal: Array, random: np.random.Generator
) -> Graph:
    """Slide each of `ends` to a node drawn by its `appeal`, unless that breaks a rule."""
    blocks, nodes = free.blocks, graph.edges.ravel().copy()
    ends = random.permutation(ends)
    ends = ends[_turns(ends // 2) == 0]
    order, bounds = stable_order(blocks), offsets(np.bincount(blocks))
    running = np.append(0, np.cumsum(appeal[order]))
    block = blocks[nodes[ends]]
    low, high = running[bounds[block]], running[bounds[block + 1]]
    drawn = np.searchsorted(running, low + random.random(len(ends)) * (high - low), "right") - 1
    to = order[np.clip(drawn, bounds[block], bounds[block + 1] - 1)]
    far = nodes[ends ^ 1]
    is_head = graph.directed & (ends % 2 == 1)
    pairs = np.column_stack([to, far])
    pairs[is_head] = pairs[is_head, ::-1]
    keys = edge_keys(pairs, graph.directed)
    allowed = (
        (appeal[to] > 0) & (to != far) & ~np.isin(keys, edge_keys(graph.edges, graph.directed))
    )
    allowed &= _turns(keys) == 0
    if not allowed.any():
        return graph
    column = blocks[far] + is_head * len(bounds[1:])
    profile, mean = profile_of(graph, blocks), free.quotient[block, column]
    for node, sign in ((nodes[ends], -1), (to, 1)):
        count = profile[node, column] + sign * (1 + _turns(node << 32 | column))
        allowed &= sign * (count - mean) <= free.epsilon + 1e-12
    nodes[ends[allowed]] = to[allowed]
    return Graph(
        graph.labels, sorted_edges(nodes.reshape(-1, 2), graph.directed), directed=graph.directed
    )


def _turns(keys: Array) -> Array:
    """Return how many equal keys come before each."""
    order = np.argsort(keys, kind="stable")
    turns = np.empty(len(keys), np.int64)
    turns[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return turns
