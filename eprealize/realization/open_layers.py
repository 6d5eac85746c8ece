"""The parts of a release in which realizations can differ."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph import edges_from_keys
from eprealize.realization.layer_search import MAX_DEPTH, TooManyError
from eprealize.realization.stubs import havel_hakimi, stub_edge_keys
from eprealize.release.layers import Layers
from eprealize.release.model import Release, layer_table, layers_of
from eprealize.release.realizability import loose_counts
from eprealize.release.selectors import allowed_counts, exact
from eprealize.structure import offsets


class Bounds(NamedTuple):
    """Each of `nodes` has at most its entry of `most` edges, and at most `leeway` fewer."""

    nodes: Array
    most: Array
    leeway: int = 0


class OpenLayer(NamedTuple):
    """The pairs inside one side, or between two, of which `n_edges` are edges."""

    sides: list[Bounds]
    n_edges: int


def open_layers(release: Release, limit: int) -> Iterator[OpenLayer]:
    """Yield the open parts, or raise `TooManyError` if their mere size rules out `limit`."""
    return (_of_profile if release.kind == "profile" else _of_quotient)(release, limit)


def _check_number(layers: Array, limit: int) -> None:
    if len(layers) >= limit.bit_length():  # each one at least doubles the count
        raise TooManyError


def _of_quotient(release: Release, limit: int) -> Iterator[OpenLayer]:
    first, second, edges, pairs = layer_table(release)
    sizes, unfilled = release.sizes, np.flatnonzero(edges < pairs)
    _check_number(unfilled, limit)
    for layer in unfilled:
        a, b = int(first[layer]), int(second[layer])
        # Renaming nodes alone gives about as many graphs as a block has nodes.
        if min(sizes[a], sizes[b]) > MAX_DEPTH or max(sizes[a], sizes[b]) > max(limit, 4):
            raise TooManyError
        sides = []
        for own, other in sorted({(a, b), (b, a)}):
            mean = Fraction(int(edges[layer]) * (1 + (a == b)), int(sizes[own]))
            allowed = allowed_counts(mean, exact(release.epsilon), int(sizes[other]) - (a == b))
            nodes = np.flatnonzero(release.blocks == own)
            sides.append(Bounds(nodes, np.full(len(nodes), allowed[-1]), len(allowed) - 1))
        yield OpenLayer(sides, int(edges[layer]))


def _of_profile(release: Release, limit: int) -> Iterator[OpenLayer]:
    if not release.n_edges:
        return
    layers = layers_of(release)
    loose = loose_counts(layers)
    _check_number(np.flatnonzero(loose), limit)
    if loose[layers.first == layers.second].max(initial=0) > MAX_DEPTH:
        raise TooManyError
    for layer in np.flatnonzero(loose):
        begin, middle, end = layers.start[layer], layers.middle[layer], layers.start[layer + 1]
        yield _open_part(
            Layers(
                layers.first[layer : layer + 1],
                layers.second[layer : layer + 1],
                np.array([0, end - begin]),
                np.array([middle - begin]),
                layers.node[begin:end],
                layers.degree[begin:end],
            )
        )


def _open_part(layer: Layers) -> OpenLayer:
    """Leave out the nodes that no switch can reach. They are the same in every realization."""
    n, middle = len(layer.node), int(layer.middle[0])
    edges = edges_from_keys(stub_edge_keys(havel_hakimi(layer), np.arange(n)))
    ends = np.concatenate([edges, edges[:, ::-1]])
    matrix = sparse.csr_array((np.ones(len(ends), bool), tuple(ends.T)), shape=(n, n))
    if middle == n:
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
