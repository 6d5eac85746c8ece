"""The parts of layers in which realizations can differ."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import edges_from_keys
from eprealize.graph.structure import offsets
from eprealize.layers.model import INNER, Layers, layer_of_slots
from eprealize.layers.odds import Odds
from eprealize.layers.realizability import loose_counts
from eprealize.layers.search import MAX_DEPTH, TooManyError
from eprealize.layers.stubs import havel_hakimi, stub_edge_keys


class Bounds(NamedTuple):
    """Each of `nodes` has at most its entry of `most` edges, and at most `leeway` fewer.

    With `crowds`, that entry is instead the exact total of the node's crowd.
    """

    nodes: Array
    most: Array
    leeway: int = 0
    crowds: Array | None = None


class OpenLayer(NamedTuple):
    """The pairs inside one side, or between two, of which `n_edges` are edges.

    With directions, the second side has its nodes' numbers raised by `shift`.
    """

    sides: list[Bounds]
    n_edges: int
    shift: int = 0


def check_number(layers: Array, limit: int) -> None:
    """Raise `TooManyError` if so many open layers rule out `limit`."""
    if len(layers) >= limit.bit_length():  # each one at least doubles the count
        raise TooManyError


def open_parts(layers: Layers, limit: int) -> Iterator[OpenLayer]:
    """Yield the open part of each layer with given degrees that has one."""
    loose = loose_counts(layers)
    check_number(np.flatnonzero(loose), limit)
    if loose[layers.kind == INNER].max(initial=0) > MAX_DEPTH:
        raise TooManyError
    for layer in np.flatnonzero(loose):
        begin, middle, end = layers.start[layer], layers.middle[layer], layers.start[layer + 1]
        yield _open_part(
            Layers(
                layers.first[layer : layer + 1],
                layers.second[layer : layer + 1],
                layers.kind[layer : layer + 1],
                np.array([0, end - begin]),
                np.array([middle - begin]),
                layers.node[begin:end],
                layers.degree[begin:end],
                layers.twin,
            )
        )


def directed_open_parts(layers: Layers, odds: Odds, shift: int, limit: int) -> Iterator[OpenLayer]:
    """Yield the slots of each layer that have a pair which is neither certain nor impossible."""
    free = odds.chance < 1
    groups = np.isin(np.arange(len(odds.start) - 1), np.append(odds.left[free], odds.right[free]))
    is_open, layer = np.repeat(groups, np.diff(odds.start)), layer_of_slots(layers)
    check_number(chosen := np.unique(layer[is_open]), limit)
    edges = edges_from_keys(stub_edge_keys(havel_hakimi(layers), np.arange(len(layer))))
    degree = np.bincount(edges[is_open[edges].all(axis=1)].ravel(), minlength=len(layer))
    for index in chosen:
        slots = np.flatnonzero(is_open & (layer == index))
        starts, ends = slots[slots < layers.middle[index]], slots[slots >= layers.middle[index]]
        sides = [
            Bounds(layers.node[starts], degree[starts]),
            Bounds(layers.node[ends] + shift, degree[ends]),
        ]
        yield OpenLayer(sides, int(degree[starts].sum()), shift)


def _open_part(layer: Layers) -> OpenLayer:
    """Leave out the nodes that no switch can reach. They are the same in every realization."""
    n, middle = len(layer.node), int(layer.middle[0])
    edges = edges_from_keys(stub_edge_keys(havel_hakimi(layer), np.arange(n)))
    ends = np.concatenate([edges, edges[:, ::-1]])
    matrix = sparse.csr_array((np.ones(len(ends), bool), tuple(ends.T)), shape=(n, n))
    if layer.kind[0] == INNER:
        parts = [_switchable(matrix, matrix + sparse.eye_array(n, dtype=bool, format="csr"))]
    else:
        halves = matrix[:middle, middle:], matrix[middle:, :middle]
        parts = [_switchable(half, half) for half in halves]
    is_open = np.concatenate(parts)
    inside = edges[is_open[edges].all(axis=1)]
    degree, slots = np.bincount(inside.ravel(), minlength=n), np.flatnonzero(is_open)
    sides = [side for side in (slots[slots < middle], slots[slots >= middle]) if len(side)]
    return OpenLayer([Bounds(layer.node[side], degree[side]) for side in sides], len(inside))


def _switchable(rows: sparse.csr_array, closed: sparse.csr_array) -> Array:
    """Mark each row unless it lies within all rows above it and covers all rows below it.

    Rows and columns go by falling degree. `closed` also counts a node as its own neighbour.
    """
    rows, closed = rows.sorted_indices(), closed.sorted_indices()
    reach = rows.indices[rows.indptr[1:] - 1] + 1
    place = np.arange(closed.nnz) - np.repeat(closed.indptr[:-1], np.diff(closed.indptr))
    unbroken = np.diff(offsets(closed.indices == place)[closed.indptr])
    below = np.maximum.accumulate(reach[::-1])[::-1]
    return (reach > np.minimum.accumulate(unbroken)) | (below > unbroken)
