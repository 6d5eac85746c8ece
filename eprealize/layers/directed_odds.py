"""The odds of layers with directions, where nodes are alike if both of their degrees are.

Two realizations differ by cycles that add and remove edges in turn. So take any one, and draw an
arrow from a group of starts to a group of ends where a pair between them is no edge, and one back
where a pair is. The pairs of two groups can change exactly if the groups lie on a common cycle.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.structure import offsets
from eprealize.layers.forced import FREE
from eprealize.layers.model import NO_TWIN, Layers, twin_degrees
from eprealize.layers.odds import Fit, Odds, fit_layer
from eprealize.layers.stubs import havel_hakimi


def directed_odds(layers: Layers) -> Odds:
    """Return what `fitted_odds` does, for layers with directions."""
    begins = np.diff(layers.degree << 32 | twin_degrees(layers), prepend=-1) != 0
    begins[layers.start[:-1]] = begins[layers.middle] = True
    start, group = np.append(np.flatnonzero(begins), len(begins)), np.cumsum(begins) - 1
    begin, middle = np.searchsorted(start, layers.start), np.searchsorted(start, layers.middle)
    width, sizes = begin[1:] - middle, np.diff(start)
    first_entry = offsets((middle - begin[:-1]) * width)
    layer = np.repeat(np.arange(len(middle)), np.diff(first_entry))
    row, column = np.divmod(np.arange(len(layer)) - first_entry[layer], width[layer])
    left, right = begin[layer] + row, middle[layer] + column
    twin = layers.twin[start[:-1]].astype(np.int64)
    mirror = np.where(twin == NO_TWIN, -1, group[np.minimum(twin, len(group) - 1)])
    pairs = sizes[left] * (sizes[right] - (mirror[left] == right))

    stubs = havel_hakimi(layers)
    own, far = np.repeat(group, layers.degree), group[stubs.neighbour[: len(stubs.mate)]]
    keys = (own << 32 | far)[own < far]
    edges = np.bincount(np.searchsorted(left << 32 | right, keys), minlength=len(left))
    is_free = on_a_cycle(left, right, edges < pairs, edges > 0, len(sizes))
    chance = np.where(is_free, FREE, edges > 0)

    kept = (pairs > 0) & (chance != 0)
    odds = Odds(
        layers.node, start, left[kept], right[kept], pairs[kept], chance[kept], directed=True
    )
    wanted = sum(np.bincount(side, edges * is_free, len(sizes)) for side in (left, right))
    return fitted_by_layer(odds, offsets(kept)[first_entry], begin, np.asarray(wanted))


def fitted_by_layer(odds: Odds, first_entry: Array, begin: Array, wanted: Array) -> Odds:
    """Give the free entries their chances. Entries and groups both go by layer."""
    room = np.zeros((4, np.diff(begin).max(initial=0)))
    fit = Fit(*np.zeros((2, 0), np.int64), *room)
    _fit_layers(odds, first_entry, np.ascontiguousarray(begin), wanted.astype(float), fit)
    return odds


def on_a_cycle(left: Array, right: Array, forth: Array, back: Array, n: int) -> Array:
    """Tell for each pair of groups whether its number of edges can change."""
    arrows = np.append(left[forth], right[back]), np.append(right[forth], left[back])
    graph = sparse.csr_array((np.ones(len(arrows[0]), np.int8), arrows), shape=(n, n))
    part = connected_components(graph, connection="strong")[1]
    return part[left] == part[right]


@inline_kernel
def _fit_layers(odds: Odds, first_entry: Array, begin: Array, wanted: Array, fit: Fit) -> None:
    for layer in range(len(begin) - 1):
        low, high = begin[layer], begin[layer + 1]
        for group in range(low, high):
            fit.wanted[group - low] = wanted[group]
        fit_layer(odds, first_entry[layer], first_entry[layer + 1], low, high, fit)
