"""The chance that a pair of nodes is an edge, given only the release.

Nodes with the same count in a layer are interchangeable, so the table has one entry per pair of
such groups. It is never larger than a small multiple of the number of edges.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, step
from eprealize.graph import edges_from_keys
from eprealize.memo import memoized
from eprealize.privacy.forced import FREE, across, within
from eprealize.release.layers import Layers, edge_counts, pair_counts
from eprealize.release.model import Release, layer_table, layers_of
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


def odds_of(release: Release) -> Odds:
    """Return the odds for an attacker who knows who each node is."""
    return _tables(release)[0]


def edges_and_pairs(release: Release) -> tuple[Array, Array]:
    """Return the last two columns of `layer_table`, which come with the odds at no cost."""
    return _tables(release)[1:]


@memoized
def _tables(release: Release) -> tuple[Odds, Array, Array]:
    sizes = release.sizes
    if release.kind == "profile":
        layers = layers_of(release)
        return _fitted(layers), edge_counts(layers), pair_counts(sizes, layers.first, layers.second)
    first, second, edges, pairs = layer_table(release)
    members = stable_order(release.blocks)
    return Odds(members, offsets(sizes), first, second, pairs, edges / pairs), edges, pairs


def _fitted(layers: Layers) -> Odds:
    start = np.empty(len(layers.node) + 1, np.int64)
    begin, middle = np.empty_like(layers.start), np.empty_like(layers.middle)
    room, most_groups, longest_side = _find_groups(layers, start, begin, middle)
    start.resize(begin[-1] + 1, refcheck=False)
    table = [np.empty(room, kind) for kind in (np.int64, np.int64, np.int64, float)]
    counts, work = np.zeros((2, longest_side + 1), np.int64), np.zeros((4, most_groups))
    odds = Odds(layers.node, start, *table)
    filled = _fill_table(layers, slacks(layers), begin, middle, odds, counts, work)
    for column in table:
        column.resize(filled, refcheck=False)
    return odds


def listed_pairs(odds: Odds, chosen: Array) -> Array:
    """Return the node pairs of the chosen entries, in the form of `Graph.edges`."""
    entries = np.flatnonzero(chosen)
    keys = np.empty(odds.pairs[entries].sum(), np.int64)
    _pair_keys(odds, entries, keys)
    keys.sort()
    return edges_from_keys(keys)


@step
def _pair_keys(odds: Odds, entries: Array, keys: Array) -> None:
    filled = 0
    for entry in entries:
        g, h = odds.left[entry], odds.right[entry]
        for i in range(odds.start[g], odds.start[g + 1]):
            for j in range(i + 1 if g == h else odds.start[h], odds.start[h + 1]):
                u, v = odds.members[i], odds.members[j]
                keys[filled] = min(u, v) << 32 | max(u, v)
                filled += 1


@step
def _find_groups(layers: Layers, start: Array, begin: Array, middle: Array) -> tuple[int, int, int]:
    """Fill `start` by group, and `begin` and `middle` as those of the layers, counted in groups.

    Return the room that the table needs, the most groups in a layer and the longest first side.
    """
    groups = room = most_groups = longest_side = 0
    for layer in range(len(middle)):
        base, turn = layers.start[layer], layers.middle[layer]
        begin[layer] = groups
        for slot in range(base, layers.start[layer + 1]):
            if slot in (base, turn) or layers.degree[slot] != layers.degree[slot - 1]:
                start[groups] = slot
                groups += 1
            if slot < turn:
                middle[layer] = groups
        own, others = middle[layer] - begin[layer], groups - middle[layer]
        room += own * others if others else own * (own + 1) // 2
        most_groups, longest_side = max(most_groups, own + others), max(longest_side, turn - base)
    begin[-1], start[groups] = groups, len(layers.node)
    return room, most_groups, longest_side


@step
def _fill_table(
    layers: Layers,
    slack: Array,
    begin: Array,
    middle: Array,
    odds: Odds,
    counts: Array,
    work: Array,
) -> int:
    """Fill the entries of `odds`, and return their number. `work` is by group within a layer."""
    _, start, left, right, pairs, chance = odds
    tight, near, wanted = counts[0], counts[1], work[0]
    filled = 0
    for layer in range(len(middle)):
        base, inner = layers.start[layer], layers.first[layer] == layers.second[layer]
        side, lowest = layers.middle[layer] - base, begin[layer]
        for k in range(side):
            tight[k + 1] = tight[k] + int(slack[base + k] == 0)
            near[k + 1] = near[k] + int(slack[base + k] <= 1)
        own_tight, own_near = tight[: side + 1], near[: side + 1]
        for g in range(begin[layer], begin[layer + 1]):
            wanted[g - lowest] = layers.degree[start[g]] * (start[g + 1] - start[g])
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
                    wanted[g - lowest] -= count
                    wanted[h - lowest] -= count
                any_free |= state == FREE
                left[filled], right[filled], pairs[filled], chance[filled] = g, h, count, state
                filled += 1
        if any_free:
            table = (left, right, pairs, chance)
            _fit(table, first_entry, filled, begin[layer], begin[layer + 1], work)
    return filled


@step
def _fit(
    table: tuple[Array, Array, Array, Array], begin: int, end: int, low: int, high: int, work: Array
) -> None:
    """Give free pairs the chance x·y / (1 + x·y), so that each group gets its edge ends."""
    left, right, pairs, chance = table
    wanted, x, expected, slope = work[0], work[1], work[2], work[3]
    for g in range(high - low):
        x[g] = 1.0
    for _ in range(_MAX_ROUNDS):
        for g in range(high - low):
            expected[g] = slope[g] = 0.0
        for i in range(begin, end):
            if chance[i] == FREE:
                p = 1 - 1 / (1 + x[left[i] - low] * x[right[i] - low])
                for g in (left[i] - low, right[i] - low):
                    expected[g] += pairs[i] * p
                    slope[g] += pairs[i] * p * (1 - p)
        worst = 0.0
        for g in range(high - low):
            if slope[g] > 0:
                gap = np.log(wanted[g] / expected[g])
                worst = max(worst, abs(gap))
                # Half a Newton step, since both ends of a pair move at once.
                x[g] *= np.exp(min(max(0.5 * gap * expected[g] / slope[g], -1.0), 1.0))
        if worst < _TOLERANCE:
            break
    for i in range(begin, end):
        if chance[i] == FREE:
            chance[i] = min(1 - 1 / (1 + x[left[i] - low] * x[right[i] - low]), _NEARLY_CERTAIN)
