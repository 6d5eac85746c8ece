"""A profile cut into layers: the node pairs inside one block, or between two."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.partition.model import Sparse, csr_parts
from eprealize.structure import offsets, stable_order


class Layers(NamedTuple):
    """The layers that hold an edge, in ascending order of their blocks.

    A *slot* is a node with an edge in a layer. Layer l has the slots `start[l]:start[l + 1]`: those
    of block `first[l]` up to `middle[l]`, then those of block `second[l]`. An inner layer has one
    side only. Each side goes by falling degree, then by node.
    """

    first: Array
    second: Array
    start: Array
    middle: Array
    node: Array  # by slot
    degree: Array  # by slot


def cut_into_layers(blocks: Array, profile: Sparse) -> Layers:
    """Return the layers of a profile, in time linear in its non-zero entries."""
    counts, columns, row_start = csr_parts(profile)
    nodes = np.repeat(np.arange(len(blocks)), np.diff(row_start))
    own = blocks[nodes]
    # A radix sort, least significant key first.
    order = stable_order(counts.max(initial=0) - counts)
    if profile.shape[1] > 1:
        order = order[stable_order((2 * np.maximum(own, columns) + (own > columns))[order])]
        order = order[stable_order(np.minimum(own, columns)[order])]
    return Layers(*_boundaries(order, own, columns), nodes[order], counts[order])


def edge_counts(layers: Layers) -> Array:
    """Return the number of edges in each layer."""
    return np.diff(offsets(layers.degree)[layers.start]) // 2


def pair_counts(sizes: Array, first: Array, second: Array) -> Array:
    """Return the number of node pairs in each of the given layers."""
    a, b = sizes[first], sizes[second]
    return np.where(first == second, a * (a - 1) // 2, a * b)


@kernel
def _boundaries(order: Array, own: Array, other: Array) -> tuple[Array, Array, Array, Array]:
    table = np.empty((4, len(order) + 1), np.int64)
    first, second, start, middle = table[0], table[1], table[2], table[3]
    layer = -1
    for slot in range(len(order)):
        a, b = own[order[slot]], other[order[slot]]
        if layer < 0 or first[layer] != min(a, b) or second[layer] != max(a, b):
            layer += 1
            first[layer], second[layer] = min(a, b), max(a, b)
            start[layer] = middle[layer] = slot
        middle[layer] += int(a <= b)
    n = layer + 1
    start[n] = len(order)
    return first[:n].copy(), second[:n].copy(), start[: n + 1].copy(), middle[:n].copy()
