"""The totals of crowds with noise, mended as far as needed for some graph to fit them."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph, end_counts
from eprealize.graph.sparse import Sparse, entries_at, rows_of
from eprealize.layers.model import cut_into_layers
from eprealize.layers.realizability import failing_layers
from eprealize.partition.model import columns_at, profile_of
from eprealize.release.blur.noise import HUB_SHARE, MOST_DEVIATIONS, Noise, edge_noise
from eprealize.release.counts.base import Counts
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.counts.spreading import evenest

_EVENING = 10  # steps from a layer's noisy totals to even ones
_EDGES_PER_STRAY, _LEAST_STRAYS = 20, 50


class _Cells(NamedTuple):
    """The totals that may be above 0, each with its crowd, its column, and its side of a layer."""

    crowd: Array
    column: Array
    side: Array  # twice the number of its layer, plus 1 for the second side
    layers: Array  # by layer: its first role times the number of roles, plus its second
    ends: Array  # by side: how many ends it has of each edge

    @property
    def layer(self) -> Array:
        """Each cell's layer."""
        return self.side // 2

    def by_side(self, values: Array) -> Array:
        """Return the sums of some values, with a row for each layer and a column for each side."""
        return np.bincount(self.side, values, len(self.ends)).reshape(-1, 2)


def blurred_totals(graph: Graph, exact: CrowdCounts, noise: Noise) -> CrowdCounts:
    """Return counts with the same crowds. One that has no links stays without."""
    cells = _cells(graph, exact, noise)
    true = entries_at(exact.matrix, cells.crowd, cells.column)
    kept, widest = _kept_and_widest(graph, exact, cells)
    deviation = np.where(true > 0, np.sqrt(true - kept + 1), 0.5)
    wanted = true + noise.z(len(true)) * np.maximum(deviation, HUB_SHARE * widest)
    members = np.bincount(exact.crowds)[cells.crowd]
    role, other = exact.roles[cells.crowd], cells.column % exact.n_blocks
    room = members * (exact.sizes[other] - (role == other))
    edges = _layer_edges(cells, true, kept, _most_edges(exact, cells, members), noise)

    # A layer that no graph fits moves towards even totals, and as a last resort loses edges.
    evenness = np.zeros(len(edges))
    for turn in count():
        totals = edges.repeat(2) * cells.ends
        even = members * totals[cells.side] / cells.by_side(members).ravel()[cells.side]
        mixed = wanted + evenness[cells.layer] * (even - wanted)
        low = kept * (evenness[cells.layer] < 1)
        counts = _with_totals(exact, cells, noise.apportioned(mixed, totals, cells.side, low, room))
        if not len(failing := _failing(counts, cells)):
            break
        evenness[failing] = np.minimum(evenness[failing] + 1 / _EVENING, 1)
        if turn > _EVENING:
            edges[failing] = 9 * edges[failing] // 10
    return counts


def could_be_blurred(counts: Counts, graph: Graph) -> bool:
    """Tell whether noise can explain the gaps between a graph's totals and those of some crowds."""
    rows, ends = counts.rows, end_counts(graph)
    real, told = np.bincount(rows, ends), counts.matrix.sum(axis=1)
    busiest = np.zeros(len(real))
    np.maximum.at(busiest, rows, ends)
    deviations = np.sqrt(real + 1) + HUB_SHARE * (busiest - real / np.bincount(rows))
    most = MOST_DEVIATIONS * (deviations.sum() + 2 * edge_noise(graph))
    return bool(np.abs(real - told).sum() <= most)


def _cells(graph: Graph, exact: CrowdCounts, noise: Noise) -> _Cells:
    """List the cells of the edges, and of a few random pairs: a 0 must not be sure either."""
    k, width = exact.n_blocks, exact.matrix.shape[1]
    n_strays = max(graph.n_edges // _EDGES_PER_STRAY, _LEAST_STRAYS)
    strays = noise.random.integers(graph.n_nodes, size=(n_strays, 2))
    kinds = np.arange(graph.n_nodes) if graph.sides is None else graph.sides
    is_idle = (np.diff(exact.matrix.indptr) == 0)[exact.crowds]
    strays = strays[np.not_equal(*kinds[strays].T) & ~is_idle[strays].any(axis=1)]
    of_strays = exact.crowds[strays] * width + columns_at(exact.blocks, strays, exact.directed)
    keys = np.union1d(rows_of(exact.matrix) * width + exact.matrix.indices, of_strays)
    crowd, column = np.divmod(keys, width)
    own, (is_incoming, other) = exact.roles[crowd], np.divmod(column, k)
    is_second = is_incoming > 0 if exact.directed else own > other
    layers, layer = np.unique(
        np.where(is_second, other * k + own, own * k + other), return_inverse=True
    )
    has_one_side = (layers // k == layers % k) & (not exact.directed)
    ends = np.where(has_one_side[:, None], [2, 0], [1, 1]).ravel()
    return _Cells(crowd, column, 2 * layer + is_second, layers, ends)


def _kept_and_widest(graph: Graph, exact: CrowdCounts, cells: _Cells) -> tuple[Array, Array]:
    """Return, for each cell, the ends that noise leaves alone and the range of its members' counts.

    Each member with links keeps one end, so that nobody is left alone by noise. When a member
    leaves, the next in line takes their place, and so a total changes by at most that range.
    """
    profile: Sparse = profile_of(graph, exact.blocks)
    node, width = rows_of(profile), profile.shape[1]
    cell = np.searchsorted(
        cells.crowd * width + cells.column, exact.crowds[node] * width + profile.indices
    )
    falling = np.lexsort((-profile.data, node))
    largest = falling[np.diff(node[falling], prepend=-1) > 0]
    size = len(cells.crowd)
    most, fewest = np.zeros(size, np.int64), np.full(size, graph.n_nodes)
    np.maximum.at(most, cell, profile.data)
    np.minimum.at(fewest, cell, profile.data)
    has_all = np.bincount(cell, None, size) == np.bincount(exact.crowds)[cells.crowd]
    return np.bincount(cell[largest], None, size), most - fewest * has_all


def _most_edges(exact: CrowdCounts, cells: _Cells, members: Array) -> Array:
    """Return each layer's number of pairs, among the crowds that are in it."""
    first, second = cells.by_side(members).T
    is_inside = np.equal(*np.divmod(cells.layers, exact.n_blocks))
    if exact.directed:
        return first * second - np.minimum(first, second) * is_inside
    return np.where(is_inside, first * (first - 1) // 2, first * second)


def _layer_edges(cells: _Cells, true: Array, kept: Array, most: Array, noise: Noise) -> Array:
    edges = cells.by_side(true).sum(axis=1) / 2
    fewest = np.ceil(cells.by_side(kept).max(axis=1) / cells.ends[::2])
    fewest = np.minimum(fewest, most)
    total = np.floor(noise.common * edges.sum() + noise.random.random())
    total = np.clip(total, fewest.sum(), most.sum()) if edges.any() else 0
    wanted = edges + noise.z(len(edges)) * np.sqrt(edges + 0.25)
    return noise.apportioned(wanted, total, low=fewest, high=most)


def _with_totals(exact: CrowdCounts, cells: _Cells, totals: Array) -> CrowdCounts:
    matrix = sparse.csr_array((totals, (cells.crowd, cells.column)), shape=exact.matrix.shape)
    matrix.eliminate_zeros()
    return replace(exact, matrix=matrix)


def _failing(counts: CrowdCounts, cells: _Cells) -> Array:
    layers = cut_into_layers(counts.blocks, evenest(counts.crowds, counts.matrix, counts.n_blocks))
    keys = layers.first * counts.n_blocks + layers.second
    return np.searchsorted(cells.layers, keys[failing_layers(layers)])
