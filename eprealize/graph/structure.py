"""Adjacency rows of a graph, and the triangles and components counted on them."""

import math
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.graph.model import Graph, degrees, undirected
from eprealize.memo import memoized


class Adjacency(NamedTuple):
    """The neighbours of v are `neighbour[start[v]:start[v + 1]]`, in ascending order."""

    start: Array
    neighbour: Array


@memoized
def adjacency(graph: Graph) -> Adjacency:
    """Return the graph's adjacency rows, without directions."""
    if graph.directed:
        return adjacency(undirected(graph))
    start = offsets(degrees(graph)).astype(np.uint32)
    neighbour = np.empty(2 * graph.n_edges, np.uint32)
    _fill_rows(graph.edges, start.copy(), neighbour)
    return Adjacency(start, neighbour)


def along_arrows(graph: Graph, backwards: bool = False) -> Adjacency:
    """Return the rows of the nodes that each one's edges lead to, or come from."""
    if not graph.directed:
        return adjacency(graph)
    own, other = graph.edges.T[:: -1 if backwards else 1]
    start = offsets(np.bincount(own, minlength=graph.n_nodes)).astype(np.uint32)
    return Adjacency(start, other[stable_order(own)].astype(np.uint32))


def mutual_pairs(graph: Graph) -> int:
    """Return the number of pairs of nodes with an edge each way."""
    return graph.n_edges - undirected(graph).n_edges


def offsets(sizes: Array) -> Array:
    """Return where each of a row of ranges begins, and where the last one ends."""
    result = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=result[1:])
    return result


def stable_order(keys: Array) -> Array:
    """Return the positions that sort small non-negative integers, in linear time."""
    keys, order = keys.astype(np.int64), np.empty(len(keys), np.int64)
    _counting_sort(keys, offsets(np.bincount(keys)), order)
    return order


def triangles_and_clustering(graph: Graph) -> tuple[int, float]:
    """Return the number of triangles and the mean local clustering coefficient."""
    degree = degrees(graph)
    at_node = triangles_at_nodes(graph)
    local = at_node / np.maximum(degree * (degree - 1) // 2, 1)
    return int(at_node.sum()) // 3, float(local.mean())


def triangles_at_nodes(graph: Graph) -> Array:
    """Return the number of triangles that each node is in."""
    return _triangles_at_nodes(*adjacency(graph))


def assortativity(graph: Graph) -> float:
    """Return the correlation of the degrees at the two ends of an edge, or NaN if all are equal."""
    # Whole numbers throughout: rounding noise around a true 0 would score the full error.
    degree = degrees(graph)
    count = np.bincount(degree)
    present = np.flatnonzero(count)
    classes = list(zip(present.tolist(), count[present].tolist(), strict=True))
    ends, total, squares = (sum(n * d**power for d, n in classes) for power in (1, 2, 3))
    products = degree[undirected(graph).edges].prod(axis=1)
    crossed = (int((products >> 32).sum()) << 32) + int((products & 0xFFFFFFFF).sum())
    variance = ends * squares - total**2
    return (2 * ends * crossed - total**2) / variance if variance else math.nan


@memoized
def component_of(graph: Graph) -> Array:
    """Return each node's connected component, numbered from 0."""
    return label_components(*adjacency(graph))


def components_and_largest(graph: Graph) -> tuple[int, int]:
    """Return the number of components and the size of the largest."""
    sizes = np.bincount(component_of(graph))
    return len(sizes), int(sizes.max())


@kernel
def label_components(start: Array, neighbour: Array) -> Array:
    """Return each node's component, for adjacency rows in any order."""
    n = len(start) - 1
    component = np.full(n, -1, np.int64)
    stack = np.empty(n, np.int64)
    found = 0
    for root in range(n):
        if component[root] >= 0:
            continue
        component[root], stack[0], height = found, root, 1
        while height:
            height -= 1
            u = stack[height]
            for entry in range(start[u], start[u + 1]):
                v = neighbour[entry]
                if component[v] < 0:
                    component[v], stack[height] = found, v
                    height += 1
        found += 1
    return component


@inline_kernel
def _counting_sort(keys: Array, free: Array, order: Array) -> None:
    for position in range(len(keys)):
        order[free[keys[position]]] = position
        free[keys[position]] += 1


@inline_kernel
def _fill_rows(edges: Array, free: Array, neighbour: Array) -> None:
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        neighbour[free[u]], neighbour[free[v]] = v, u
        free[u] += 1
        free[v] += 1


@kernel
def _triangles_at_nodes(start: Array, neighbour: Array) -> Array:
    # Each edge points to its end of higher degree, so that no hub's row is walked in full.
    n = len(start) - 1
    first = np.zeros(n + 1, np.uint32)
    higher = np.empty(len(neighbour) // 2 + 1, np.uint32)
    filled = 0
    for u in range(n):
        rank = wide(start[u + 1] - start[u]) << 32 | u
        for entry in range(start[u], start[u + 1]):
            v = wide(neighbour[entry])
            higher[filled] = v
            filled += int((wide(start[v + 1] - start[v]) << 32 | v) > rank)
        first[u + 1] = filled
    triangles = np.zeros(n, np.int64)
    seen_from = np.full(n, -1, np.int32)
    for u in range(n):
        for entry in range(first[u], first[u + 1]):
            seen_from[higher[entry]] = u
        for entry in range(first[u], first[u + 1]):
            v = higher[entry]
            for onward in range(first[v], first[v + 1]):
                if seen_from[higher[onward]] == u:
                    triangles[u] += 1
                    triangles[v] += 1
                    triangles[higher[onward]] += 1
    return triangles
