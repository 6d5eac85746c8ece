"""The chance that a pair of nodes is an edge, given only the counts.

Nodes with the same count in a layer are interchangeable, so the table has one entry per pair of
such groups. Without directions, it is never larger than a small multiple of the number of edges.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import edges_from_keys
from eprealize.graph.sparse import entries_at, numbered
from eprealize.layers.forced import FREE, Equals, across, within
from eprealize.layers.model import INNER, Layers
from eprealize.layers.realizability import slacks

_MAX_ROUNDS = 2000
_TOLERANCE = 1e-7
_NEARLY_CERTAIN = 1 - 1e-12


class Odds(NamedTuple):
    """Group g holds the nodes `members[start[g]:start[g + 1]]`.

    Entry i stands for the `pairs[i]` node pairs between the groups `left[i]` and `right[i]`, each
    an edge with probability `chance[i]`. That is 1 for certain edges alone. Unlisted pairs have 0.
    With `by_node`, each node is a group of its own. If `directed`, pairs lead from left to right.
    """

    members: Array
    start: Array
    left: Array
    right: Array
    pairs: Array
    chance: Array
    by_node: bool = False
    directed: bool = False


class Fit(NamedTuple):
    """Room for the work on one layer."""

    # By inequality, as running counts
    tight: Array
    near: Array
    # By group: the edge ends that its free pairs must bring, its unknown, and what that gives
    wanted: Array
    factor: Array
    expected: Array
    slope: Array


def fitted_odds(layers: Layers) -> Odds:
    """Return the odds of each layer's maximum-entropy model, with forced pairs settled first."""
    start = np.empty(len(layers.node) + 1, np.int64)
    begin, middle = np.empty_like(layers.start), np.empty_like(layers.middle)
    room, most_groups, longest_side = _find_groups(layers, start, begin, middle)
    start.resize(begin[-1] + 1, refcheck=False)
    table = [np.empty(room, dtype) for dtype in (np.int64, np.int64, np.int64, float)]
    fit = Fit(*np.zeros((2, longest_side + 1), np.int64), *np.zeros((4, most_groups)))
    odds = Odds(layers.node, start, *table)  # type: ignore[arg-type]
    filled = _fill_table(layers, slacks(layers), begin, middle, odds, fit)
    for column in table:
        column.resize(filled, refcheck=False)
    return odds


def entries_between(odds: Odds, groups: Array) -> Array:
    """Return the entry for each pair of groups, or -1 where there is none or a group is -1."""
    ends, entries = groups + 1, np.column_stack([odds.left, odds.right]) + 1
    if not odds.directed:
        ends, entries = (
            np.column_stack([np.minimum(*e.T), np.maximum(*e.T)]) for e in (ends, entries)
        )
    table = numbered(entries[:, 0], entries[:, 1], (len(odds.start), len(odds.start)))
    return entries_at(table, *ends.T) - 1


def listed_pairs(odds: Odds, chosen: Array) -> Array:
    """Return the node pairs of the chosen entries, in the form of `Graph.edges`."""
    entries = np.flatnonzero(chosen)
    keys = np.empty(odds.pairs[entries].sum(), np.int64)
    _pair_keys(odds, entries, keys)
    keys.sort()
    return edges_from_keys(keys)


@inline_kernel
def _pair_keys(odds: Odds, entries: Array, keys: Array) -> None:
    filled = 0
    for entry in entries:
        g, h = odds.left[entry], odds.right[entry]
        for i in range(odds.start[g], odds.start[g + 1]):
            for j in range(
                i + 1 if g == h and not odds.directed else odds.start[h], odds.start[h + 1]
            ):
                u, v = odds.members[i], odds.members[j]
                if u != v:
                    keys[filled] = u << 32 | v if odds.directed or u < v else v << 32 | u
                    filled += 1


@inline_kernel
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


@inline_kernel
def _fill_table(
    layers: Layers, slack: Array, begin: Array, middle: Array, odds: Odds, fit: Fit
) -> int:
    """Fill the entries of `odds`, and return their number."""
    _, start, left, right, pairs, chance, _, _ = odds
    tight, near, wanted = fit.tight, fit.near, fit.wanted
    filled = 0
    for layer in range(len(middle)):
        base, inner = layers.start[layer], layers.kind[layer] == INNER
        side, lowest = layers.middle[layer] - base, begin[layer]
        for k in range(side):
            tight[k + 1] = tight[k] + int(slack[base + k] == 0)
            near[k + 1] = near[k] + int(slack[base + k] <= 1)
        tight_here, near_here = tight[: side + 1], near[: side + 1]
        for g in range(begin[layer], begin[layer + 1]):
            wanted[g - lowest] = layers.degree[start[g]] * (start[g + 1] - start[g])
        first_entry, any_free = filled, False
        for g in range(begin[layer], middle[layer]):
            high = Equals(start[g] - base + 1, start[g + 1] - base, layers.degree[start[g]])
            size = start[g + 1] - start[g]
            for h in range(g if inner else middle[layer], begin[layer + 1]):
                low = Equals(start[h] - base + 1, start[h + 1] - base, layers.degree[start[h]])
                count = size * (size - 1) // 2 if g == h else size * (start[h + 1] - start[h])
                state = (
                    within(tight_here, near_here, high, low)
                    if inner
                    else across(tight_here, high, low)
                )
                if state == 0 or count == 0:
                    continue
                if state == 1:
                    wanted[g - lowest] -= count
                    wanted[h - lowest] -= count
                any_free |= state == FREE
                left[filled], right[filled], pairs[filled], chance[filled] = g, h, count, state
                filled += 1
        if any_free:
            fit_layer(odds, first_entry, filled, begin[layer], begin[layer + 1], fit)
    return filled


@inline_kernel
def fit_layer(odds: Odds, begin: int, end: int, low: int, high: int, fit: Fit) -> None:
    """Give free pairs the chance x·y / (1 + x·y), so that each group gets its edge ends."""
    _, _, left, right, pairs, chance, _, _ = odds
    _, _, wanted, x, expected, slope = fit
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
