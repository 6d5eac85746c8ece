"""The chance that a pair of nodes is an edge, given only the release.

Nodes with the same count in a layer are interchangeable, so the table has one entry per pair of
such groups. It is never larger than a small multiple of the number of edges.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, kernel, step
from eprealize.graph import edges_from_keys
from eprealize.memo import memoized
from eprealize.privacy.forced import FREE, across, within
from eprealize.release.layers import Layers, pair_counts
from eprealize.release.model import Release, layers_of, release_totals
from eprealize.release.realizability import slacks
from eprealize.structure import offsets, stable_order

_MAX_ROUNDS = 2000
_TOLERANCE = 1e-7
_NEARLY_CERTAIN = 1 - 1e-12


class Odds(NamedTuple):
    """Group g holds the nodes `members[start[g]:start[g + 1]]`.

    Entry i stands for the `pairs[i]` node pairs between the groups `left[i]` and `right[i]`, each
    an edge with probability `chance[i]`. That is 1 for certain edges alone. Unlisted pairs have 0.
    """

    members: Array
    start: Array
    left: Array
    right: Array
    pairs: Array
    chance: Array


@memoized
def odds_of(release: Release) -> Odds:
    """Return the odds for an attacker who knows who each node is."""
    if release.kind == "quotient":
        first, second, edges, pairs = layer_table(release)
        members, start = stable_order(release.blocks), offsets(release.sizes)
        return Odds(members, start, first, second, pairs, edges / pairs)
    layers = layers_of(release)
    begins_group = np.diff(layers.degree, prepend=-1, append=-1) != 0
    begins_group[layers.start] = begins_group[layers.middle] = True
    start = np.flatnonzero(begins_group)
    group_at = np.cumsum(begins_group) - 1
    bounds = group_at[layers.start], group_at[layers.middle]
    return Odds(layers.node, start, *_fitted_table(layers, slacks(layers), start, *bounds))


def layer_table(release: Release) -> tuple[Array, Array, Array, Array]:
    """Return the two blocks, the edges and the node pairs of each layer that holds an edge."""
    upper = sparse.triu(release_totals(release))
    first, second = upper.row.astype(np.int64), upper.col.astype(np.int64)
    edges = upper.data // (1 + (first == second))
    return first, second, edges, pair_counts(release.sizes, first, second)


def listed_pairs(odds: Odds, chosen: Array) -> Array:
    """Return the node pairs of the chosen entries, in the form of `Graph.edges`."""
    entries = np.flatnonzero(chosen)
    keys = _pair_keys(odds, entries, int(odds.pairs[entries].sum()))
    keys.sort()
    return edges_from_keys(keys)


@kernel
def _pair_keys(odds: Odds, entries: Array, count: int) -> Array:
    keys = np.empty(count, np.int64)
    filled = 0
    for entry in entries:
        g, h = odds.left[entry], odds.right[entry]
        for i in range(odds.start[g], odds.start[g + 1]):
            for j in range(i + 1 if g == h else odds.start[h], odds.start[h + 1]):
                u, v = odds.members[i], odds.members[j]
                keys[filled] = min(u, v) << 32 | max(u, v)
                filled += 1
    return keys


@kernel
def _fitted_table(
    layers: Layers, slack: Array, start: Array, begin: Array, middle: Array
) -> tuple[Array, Array, Array, Array]:
    """`begin` and `middle` are those of the layers, counted in groups."""
    room = 0
    for layer in range(len(middle)):
        room += (middle[layer] - begin[layer]) * (begin[layer + 1] - begin[layer])
    left, right, pairs = (
        np.empty(room, np.int64),
        np.empty(room, np.int64),
        np.empty(room, np.int64),
    )
    chance = np.empty(room)
    tight, near = np.zeros(len(slack) + 1, np.int64), np.zeros(len(slack) + 1, np.int64)
    work = np.zeros((4, len(start)))
    wanted = work[0]
    filled = 0
    for layer in range(len(middle)):
        base, inner = layers.start[layer], layers.first[layer] == layers.second[layer]
        side = layers.middle[layer] - base
        for k in range(side):
            tight[k + 1] = tight[k] + int(slack[base + k] == 0)
            near[k + 1] = near[k] + int(slack[base + k] <= 1)
        own_tight, own_near = tight[: side + 1], near[: side + 1]
        for g in range(begin[layer], begin[layer + 1]):
            wanted[g] = layers.degree[start[g]] * (start[g + 1] - start[g])
        first_entry, any_free = filled, False
        for g in range(begin[layer], middle[layer]):
            high = (start[g] - base + 1, start[g + 1] - base, layers.degree[start[g]])
            size = start[g + 1] - start[g]
            for h in range(g if inner else middle[layer], begin[layer + 1]):
                low = (start[h] - base + 1, start[h + 1] - base, layers.degree[start[h]])
                count = size * (size - 1) // 2 if g == h else size * (start[h + 1] - start[h])
                if inner:
                    state = within(own_tight, own_near, high, low)
                else:
                    state = across(own_tight, high[0], high[1], low[2])
                if state == 0 or count == 0:
                    continue
                if state == 1:
                    wanted[g] -= count
                    wanted[h] -= count
                any_free |= state == FREE
                left[filled], right[filled], pairs[filled], chance[filled] = g, h, count, state
                filled += 1
        if any_free:
            table = (left, right, pairs, chance)
            _fit(table, first_entry, filled, begin[layer], begin[layer + 1], work)
    return (
        left[:filled].copy(),
        right[:filled].copy(),
        pairs[:filled].copy(),
        chance[:filled].copy(),
    )


@step
def _fit(
    table: tuple[Array, Array, Array, Array], begin: int, end: int, low: int, high: int, work: Array
) -> None:
    """Give free pairs the chance x·y / (1 + x·y), so that each group gets its edge ends."""
    left, right, pairs, chance = table
    wanted, x, expected, slope = work[0], work[1], work[2], work[3]
    for g in range(low, high):
        x[g] = 1.0
    for _ in range(_MAX_ROUNDS):
        for g in range(low, high):
            expected[g] = slope[g] = 0.0
        for i in range(begin, end):
            if chance[i] == FREE:
                p = 1 - 1 / (1 + x[left[i]] * x[right[i]])
                for g in (left[i], right[i]):
                    expected[g] += pairs[i] * p
                    slope[g] += pairs[i] * p * (1 - p)
        worst = 0.0
        for g in range(low, high):
            if slope[g] > 0:
                gap = np.log(wanted[g] / expected[g])
                worst = max(worst, abs(gap))
                # Half a Newton step, since both ends of a pair move at once.
                x[g] *= np.exp(min(max(0.5 * gap * expected[g] / slope[g], -1.0), 1.0))
        if worst < _TOLERANCE:
            break
    for i in range(begin, end):
        if chance[i] == FREE:
            chance[i] = min(1 - 1 / (1 + x[left[i]] * x[right[i]]), _NEARLY_CERTAIN)
