"""The four steps that read the edges. Each returns only what has passed through the noise."""

import numpy as np

from eprealize.compiled import Array
from eprealize.differential.noise import Account
from eprealize.graph.model import Graph, degrees
from eprealize.graph.structure import adjacency, triangles_and_clustering
from eprealize.progress import steps

_UNIT = 1024  # scores are whole numbers, so one edge counts as this many


def noisy_degrees(graph: Graph, account: Account) -> Array:
    """Return each node's degree. One edge adds 1 to two of them."""
    return account.noisy("degrees", degrees(graph), 2)


def noisy_groups(graph: Graph, account: Account, order: Array, degree: Array, k: int) -> Array:
    """Return one of `k` groups for each node. `order` and `degree` must be public.

    In turn, each node joins the group to whose members so far it has most edges, beyond those
    that degrees explain. An edge is read once, for its later end, and raises one score by 1.
    """
    choose, (start, neighbour) = account.chooser("groups", _UNIT), adjacency(graph)[:2]
    group = np.full(graph.n_nodes, k)  # which stands for "not yet"
    reach, total = np.zeros(k), max(degree.sum(), 1)
    for node in steps(order.tolist(), len(order), "Drawing the groups"):
        edges = np.bincount(group[neighbour[start[node] : start[node + 1]]], minlength=k + 1)[:k]
        expected = np.rint(_UNIT * degree[node] * reach).astype(np.int64)
        group[node] = choose((_UNIT * edges - expected).tolist())
        reach[group[node]] += degree[node] / total
    return group


def noisy_mixing(graph: Graph, account: Account, blocks: Array) -> Array:
    """Return the edges between each two public blocks, as an upper triangle. One edge adds 1."""
    k = int(blocks.max()) + 1
    ends, table, upper = np.sort(blocks[graph.edges]), np.zeros((k, k)), np.triu_indices(k)
    counts = np.bincount(ends[:, 0] * k + ends[:, 1], minlength=k * k).reshape(k, k)
    table[upper] = account.noisy("mixing", counts[upper], 1)
    return table


def noisy_triangles(graph: Graph, account: Account) -> float:
    """Return the number of triangles. One edge closes at most one with each other node."""
    count = np.array([triangles_and_clustering(graph)[0]], np.int64)
    return float(account.noisy("triangles", count, max(graph.n_nodes - 2, 1))[0])
