"""The chance of each pair of nodes, given only the totals of crowds.

Crowds of one size and total in a layer are interchangeable, and form one group. Without directions,
all pairs of two crowds are certain exactly when, in the evenest spread, the pair of their members
with the fewest ends is; and impossible when that of those with the most is. With directions, pairs
can change exactly when their groups lie on a cycle, as in `layers/directed_odds.py`.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import edges_from_keys
from eprealize.graph.sparse import entries_at, rows_of
from eprealize.graph.structure import offsets, stable_order
from eprealize.layers.directed_odds import fitted_by_layer, on_a_cycle
from eprealize.layers.forced import FREE
from eprealize.layers.odds import Odds, entries_between
from eprealize.layers.stubs import havel_hakimi, stub_edge_keys
from eprealize.release.counts.base import Counts
from eprealize.release.counts.profile import ProfileCounts


class CrowdOdds(NamedTuple):
    """`group` is by entry of the totals, and `layer` by entry of the odds."""

    odds: Odds
    group: Array
    layer: Array


def crowd_odds(counts: Counts, role: Array, even: ProfileCounts) -> CrowdOdds:
    """Return the odds of each layer's maximum-entropy model. `role` is by crowd."""
    crowds, totals = counts.rows, counts.matrix
    sizes, crowd = np.bincount(crowds), rows_of(totals)
    side, is_inner = _sides(counts, role[crowd])
    keys, group = _groups(side, sizes[crowd], totals.data, _apart(counts, role, even, is_inner))
    n_layers = len(counts.layer_table.first)
    bounds = np.searchsorted(keys[:, 0], np.arange(2 * n_layers + 1))
    begin, middle = bounds[::2], bounds[1::2]
    low = np.where(middle == begin[1:], begin[:-1], middle)  # an inner layer has one side
    width = begin[1:] - low
    first_entry = offsets((middle - begin[:-1]) * width)
    layer = np.repeat(np.arange(n_layers), np.diff(first_entry))
    row, column = np.divmod(np.arange(len(layer)) - first_entry[layer], width[layer])
    left, right = begin[layer] + row, low[layer] + column
    layer, left, right = (each[left <= right] for each in (layer, left, right))

    by_group = stable_order(group)
    members = _members(crowds, crowd[by_group])
    start = offsets(np.bincount(group, sizes[crowd], len(keys)).astype(np.int64))
    nodes = np.diff(start)
    pairs = np.where(
        left == right, nodes[left] * (nodes[left] - 1) // 2, nodes[left] * nodes[right]
    )
    if counts.directed:  # a node is no pair with itself
        pairs -= np.where(members[start[left]] == members[start[right]], nodes[left], 0)
        state = _by_cycles(counts, even, group, left, right, pairs)
    else:
        state = _by_extremes(even, members, start, left, right)
    kept = (pairs > 0) & (state != 0)
    odds = Odds(members, start, left[kept], right[kept], pairs[kept], state[kept])
    certain = sum(np.bincount(end, pairs * (state == 1), len(keys)) for end in (left, right))
    wanted = np.bincount(group, totals.data, len(keys)) - certain
    first_entry = np.searchsorted(layer[kept], np.arange(n_layers + 1))
    odds = fitted_by_layer(odds._replace(directed=counts.directed), first_entry, begin, wanted)
    return CrowdOdds(odds, group, layer[kept])


def _sides(counts: Counts, own: Array) -> tuple[Array, Array]:
    """Return each total's side, two to a layer, and whether that lies inside one role."""
    is_in, far = np.divmod(counts.matrix.indices.astype(np.int64), counts.n_blocks)
    is_second = is_in == 1 if counts.directed else own > far
    ends = np.where(is_second, far << 32 | own, own << 32 | far)
    first, second = (each.astype(np.int64) for each in counts.layer_table[:2])
    return 2 * np.searchsorted(first << 32 | second, ends) + is_second, own == far


def _groups(*columns: Array) -> tuple[Array, Array]:
    order = np.lexsort(columns[::-1])
    keys = np.column_stack(columns)[order]
    is_new = np.diff(keys, axis=0, prepend=-1).any(axis=1)
    group = np.empty(len(order), np.int64)
    group[order] = np.cumsum(is_new) - 1
    return keys[is_new], group


def _apart(counts: Counts, role: Array, even: ProfileCounts, is_inner: Array) -> Array:
    """Return what else must agree for two crowds inside a role to form one group."""
    totals, crowd = counts.matrix, rows_of(counts.matrix)
    apart, inner = np.zeros(totals.nnz, np.int64), np.flatnonzero(is_inner)
    if counts.directed:  # the total the other way
        other_way = (totals.indices[inner] + counts.n_blocks) % totals.shape[1]
        apart[inner] = entries_at(totals, crowd[inner], other_way)
        return apart
    # Pairs within a crowd can be forced while those between two like ones are not.
    sizes, members = np.bincount(counts.rows), stable_order(counts.rows)
    like = _groups(role[crowd[inner]], sizes[crowd[inner]], totals.data[inner])[1]
    order = stable_order(like)
    twice = np.flatnonzero((np.diff(like[order]) == 0) & (sizes[crowd[inner[order[1:]]]] > 1))
    one, other = crowd[inner[order[twice]]], crowd[inner[order[twice + 1]]]
    within, between = (_by_extremes(even, members, offsets(sizes), one, c) for c in (one, other))
    differs = np.isin(like, like[order[twice[within != between]]])
    apart[inner[differs]] = 1 + crowd[inner[differs]]
    return apart


def _members(crowds: Array, chosen: Array) -> Array:
    """Return the nodes of some crowds, one crowd after another."""
    sizes = np.bincount(crowds)
    shift = offsets(sizes)[chosen] - offsets(sizes[chosen])[:-1]
    return stable_order(crowds)[np.repeat(shift, sizes[chosen]) + np.arange(sizes[chosen].sum())]


def _by_extremes(
    even: ProfileCounts, members: Array, start: Array, left: Array, right: Array
) -> Array:
    """Return 1, 0 or `FREE` for pairs of groups. Each crowd has those with the most ends first."""

    def chances(first: Array, second: Array) -> Array:
        groups = even.groups_at(members[np.column_stack([first, second])])
        return np.append(even.odds.chance, 0)[entries_between(even.odds, groups)]

    is_same = (left == right) & (np.diff(start)[left] > 1)
    fewest = chances(start[left + 1] - 1, start[right + 1] - 1 - is_same)
    most = chances(start[left], start[right] + is_same)
    return np.where(fewest == 1, 1, np.where(most == 0, 0, FREE))


def _by_cycles(
    counts: Counts, even: ProfileCounts, group: Array, left: Array, right: Array, pairs: Array
) -> Array:
    layers = even.layers()
    one_graph = edges_from_keys(stub_edge_keys(havel_hakimi(layers), layers.node, True))
    starts, ends = group[counts.cells_at(one_graph)].T
    edges = np.bincount(np.searchsorted(left << 32 | right, starts << 32 | ends), None, len(left))
    is_free = on_a_cycle(left, right, edges < pairs, edges > 0, group.max(initial=0) + 1)
    return np.where(is_free, FREE, edges > 0)
