"""A profile cut into layers: the node pairs inside one block, or between two."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, inline_kernel, kernel
from eprealize.graph.sparse import Sparse, csr_parts
from eprealize.graph.structure import offsets
from eprealize.layers.sorting import Keyed, room_for, sort_by_key

INNER, CROSS, DIRECTED = range(3)
"""The kinds of layer: the pairs inside one block, between two, and the ordered ones inside one."""
NO_TWIN = 2**32 - 1
_LOW = 2**32 - 1


class Layers(NamedTuple):
    """The layers that hold an edge, in ascending order of their blocks.

    A *slot* is a node with an edge in a layer. Layer l has the slots `start[l]:start[l + 1]`: those
    of block `first[l]` up to `middle[l]`, then those of block `second[l]`. One of `kind` INNER has
    one side only. Each side goes by falling degree, then by node.

    With directions, edges lead from the first side to the second, and every layer has two sides.
    In one of `kind` DIRECTED, a node may have a slot on each: *twins*, which no edge may join. Ties
    in degree then go by the twin's falling degree.
    """

    first: Array
    second: Array
    kind: Array
    start: Array
    middle: Array
    node: Array  # by slot
    degree: Array  # by slot
    twin: Array  # by slot, and empty without directions
    directed: bool = False


def cut_into_layers(blocks: Array, profile: Sparse) -> Layers:
    """Return the layers of a profile, in time linear in its non-zero entries."""
    if profile.shape[1] > blocks.max() + 1:
        return _directed_layers(blocks, profile)
    counts, columns, row_start = csr_parts(profile)
    blocks = blocks.astype(np.int64)
    # Large arrays come from NumPy, which asks for huge pages. Unused room is never touched.
    bounds = np.zeros(profile.shape[1] + 2, np.int64)
    node, degree = np.empty(len(counts), np.int64), np.empty(len(counts), np.int64)
    _group_by_first(blocks, counts, columns, row_start, bounds, node, degree)
    first, second, start, middle = (np.empty(len(counts) + 1, np.int64) for _ in range(4))
    layers = Layers(
        first,
        second,
        np.empty(len(counts), np.int8),
        start,
        middle,
        node,
        degree,
        np.zeros(0, np.uint32),
    )
    n = _sort_groups(bounds, layers, room_for(np.diff(bounds).max()))
    for column in (first, second, layers.kind, start, middle):
        column.resize(n + (column is start), refcheck=False)
    return layers


def _directed_layers(blocks: Array, profile: Sparse) -> Layers:
    """Cut the bipartite graph that has each node once as a start and once as an end."""
    n, k = len(blocks), profile.shape[1] // 2
    halves = sparse.block_array([[None, profile[:, :k]], [profile[:, k:], None]], format="csr")
    layers = cut_into_layers(np.append(blocks, blocks + k), halves)
    second, layer = layers.second - k, layer_of_slots(layers)
    is_end, node = np.divmod(layers.node, n)
    is_inside = (layers.first == second)[layer]
    inside = np.flatnonzero(is_inside)

    def twins() -> Array:
        slot_of = np.full((2, n), NO_TWIN)
        slot_of[is_end[inside], node[inside]] = inside
        return np.where(is_inside, slot_of[1 - is_end, node], NO_TWIN).astype(np.uint32)

    other = twin_degrees(layers._replace(twin=twins()))[inside]
    ties = -other, -layers.degree[inside], is_end[inside], layer[inside]
    node[inside] = node[inside[np.lexsort(ties)]]
    kind = np.where(layers.first == second, DIRECTED, CROSS).astype(np.int8)
    return layers._replace(second=second, kind=kind, node=node, twin=twins(), directed=True)


def layer_of_slots(layers: Layers) -> Array:
    """Return each slot's layer."""
    return np.repeat(np.arange(len(layers.first)), np.diff(layers.start))


def twin_degrees(layers: Layers) -> Array:
    """Return the degree of each slot's twin, or 0."""
    return np.append(layers.degree, 0)[np.minimum(layers.twin, len(layers.degree))]


def edge_counts(layers: Layers) -> Array:
    """Return the number of edges in each layer."""
    return np.diff(offsets(layers.degree)[layers.start]) // 2


def pair_counts(sizes: Array, first: Array, second: Array, directed: bool = False) -> Array:
    """Return the number of node pairs in each of the given layers."""
    a, b = sizes[first], sizes[second]
    return np.where(first == second, a * (a - 1) // (2 - directed), a * b)


def largest_residual(layers: Layers, sizes: Array) -> float:
    """Return the largest distance of a count from its block's average."""
    ends, worst = offsets(layers.degree), 0.0
    for block, begin, end in (
        (layers.first, layers.start[:-1], layers.middle),
        (layers.second, layers.middle, layers.start[1:]),
    ):
        shared = np.flatnonzero((sizes > 1)[block] & (end > begin))
        size, begin, end = sizes[block[shared]], begin[shared], end[shared]
        mean = (ends[end] - ends[begin]) / size
        least = np.where(end - begin < size, 0, layers.degree[end - 1])
        worst = np.maximum(layers.degree[begin] - mean, mean - least).max(initial=worst)
    return float(worst)


@inline_kernel
def _group_by_first(
    blocks: Array,
    counts: Array,
    columns: Array,
    row_start: Array,
    bounds: Array,
    node: Array,
    key: Array,
) -> None:
    """Group the slots by first block, with a key of second block, side and falling degree."""
    for v in range(len(blocks)):
        for entry in range(row_start[v], row_start[v + 1]):
            bounds[min(blocks[v], columns[entry]) + 2] += 1
    for block in range(2, len(bounds)):
        bounds[block] += bounds[block - 1]
    for v in range(len(blocks)):
        for entry in range(row_start[v], row_start[v + 1]):
            a, b = blocks[v], columns[entry]
            slot = bounds[min(a, b) + 1]
            bounds[min(a, b) + 1] = slot + 1
            node[slot], key[slot] = v, (2 * max(a, b) + (a > b)) << 32 | _LOW - counts[entry]


@kernel
def _sort_groups(bounds: Array, layers: Layers, spare: Keyed) -> int:
    """Sort each group, turn its keys into degrees and list its layers. Return how many in all."""
    first, second, kind, start, middle, node, key, _, _ = layers
    n = 0
    for block in range(len(bounds) - 2):
        begin, end, other = bounds[block], bounds[block + 1], -1
        if end - begin > 1:
            sort_by_key(Keyed(key, node), begin, end, spare)
        for slot in range(begin, end):
            if key[slot] >> 33 != other:
                other = key[slot] >> 33
                first[n], second[n], start[n], middle[n] = block, other, slot, slot
                kind[n] = INNER if other == block else CROSS
                n += 1
            middle[n - 1] += 1 - (key[slot] >> 32 & 1)
            key[slot] = _LOW - (key[slot] & _LOW)
    start[n] = len(node)
    return n
