"""Fitting the edges between dealt groups to a mixing table: by switches, and by swaps."""

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.realization.spreads import Spreads, swapped
from eprealize.realization.steering.state import MIXING, WORK, Plan, SteeringState
from eprealize.realization.strengths import Loads

_DRIFT_COST = 2  # switches can mend any misplaced edge later, but not a group's volume


@inline_kernel
def _add_edges(surplus: Array, g: int, h: int, count: int) -> int:
    """Add edges to a cell, and return by how much its miss grows."""
    before = surplus[min(g, h), max(g, h)]
    surplus[min(g, h), max(g, h)] = before + count
    return abs(before + count) - abs(before)


@inline_kernel
def move_edges(state: SteeringState, a: int, x: int, y: int, b: int) -> None:
    """Count a–b, y–x in place of a–x, y–b, in `surplus` and `after`. Swap x and b to undo it."""
    for index in range(len(state.group)):
        group, surplus = state.group[index], state.surplus[index]
        if group[x] != group[b] and group[a] != group[y]:
            change = _add_edges(surplus, group[a], group[x], -1)
            change += _add_edges(surplus, group[y], group[b], -1)
            change += _add_edges(surplus, group[a], group[b], 1)
            change += _add_edges(surplus, group[y], group[x], 1)
            state.after[MIXING + index] += change / len(state.plan.side)


@inline_kernel
def is_stray(state: SteeringState, u: int, v: int) -> int:
    """Return 1 if an edge u–v would join a leaf to another community, and 0 if not."""
    row = state.stubs.row_start
    at_leaf = (row[u + 1] - row[u] == 1) | (row[v + 1] - row[v] == 1)
    return int(at_leaf & (state.group[0, u] != state.group[0, v]))


def mending_pairs(
    state: SteeringState, index: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Return pairs of stubs whose switch is likely to take edges out of overfull cells."""
    plan, (_, neighbour, mate), group = state.plan, state.stubs, state.group[index]
    far = group[neighbour[: len(mate)]]
    own, surplus = far[mate], state.surplus[index] + np.triu(state.surplus[index], 1).T
    spare = np.flatnonzero((surplus > 0).ravel()[own * len(surplus) + far])
    # Aim each at a group that its own has too few edges with.
    first = spare[random.integers(len(spare), size=min(3 * len(spare), len(mate) // 2 + 2000))]
    wanted = np.zeros(len(first), np.int64)
    _draw_columns(
        np.maximum(-surplus, 0).cumsum(axis=1), own[first], random.random(len(first)), wanted
    )
    half = len(first) // 2  # the others may take any edge, which lets a cell pass its surplus on
    aimed = _partners(plan, first[:half], wanted[:half], spare, far, random)
    others = _partners(plan, first[half:], wanted[half:], np.arange(len(far)), far, random)
    return first, np.append(aimed, others)


def neutral_pairs(state: SteeringState, random: np.random.Generator) -> tuple[Array, Array]:
    """Return pairs of stubs whose switch leaves the first mixing table as it is."""
    far = state.group[:1, state.stubs.neighbour[: len(state.plan.side)]].sum(axis=0)
    first = random.integers(len(far), size=len(far) // 4 + 1000)
    if len(state.group):  # only edges between groups can be strays
        to_leaf = np.diff(state.stubs.row_start)[state.stubs.neighbour[: len(far)]] == 1
        first = np.append(np.flatnonzero(to_leaf & (far != far[state.stubs.mate])), first)
    return first, _partners(state.plan, first, far[first], np.arange(len(far)), far, random)


@inline_kernel
def _draw_columns(running: Array, rows: Array, shares: Array, columns: Array) -> None:
    """Draw a column for each of `rows`, given the running sums of the weights in each row."""
    for i in range(len(rows)):
        low, high, drawn = 0, running.shape[1] - 1, shares[i] * running[rows[i], -1]
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if running[rows[i], middle] <= drawn else (low, middle)
        columns[i] = low


def _partners(
    plan: Plan, first: Array, wanted: Array, among: Array, far: Array, random: np.random.Generator
) -> Array:
    """Return for each stub one of its side: if possible, one `among` those that lead as wanted."""
    side = plan.side[first].astype(np.int64)
    # A wanted group may have no stub at all, and its key must still lie within the side's.
    width = int(max(far.max(initial=0), wanted.max(initial=0))) + 1
    keys = plan.side[among].astype(np.int64) * width + far[among]
    found = _one_with(keys, side * width + wanted, random)
    partners = np.append(among, 0)[found]
    lacking = np.flatnonzero(found < 0)
    start, end = plan.side_start[side[lacking]], plan.side_start[side[lacking] + 1]
    partners[lacking] = plan.by_side[random.integers(start, end)]
    return partners


def _one_with(keys: Array, sought: Array, random: np.random.Generator) -> Array:
    """Return, for each sought key, one of its positions in `keys` at random, or -1."""
    size = int(max(keys.max(initial=0), sought.max(initial=0))) + 1
    if size > 4 * (len(keys) + len(sought)):  # too sparse to count directly
        distinct, both = np.unique(np.append(keys, sought), return_inverse=True)
        keys, sought, size = both[: len(keys)], both[len(keys) :], len(distinct)
    found = np.empty(len(sought), np.int64)
    keys, sought = (each.astype(np.int64, copy=False) for each in (keys, sought))
    _draw_positions(keys, sought, random.random(len(sought)), size, found)
    return found


@kernel
def _draw_positions(keys: Array, sought: Array, shares: Array, size: int, found: Array) -> None:
    start = np.zeros(size + 1, np.int64)
    for key in keys:
        start[key + 1] += 1
    for key in range(size):
        start[key + 1] += start[key]
    by_key, end = np.empty(len(keys), np.int64), start[:-1].copy()
    for position in range(len(keys)):
        by_key[end[keys[position]]] = position
        end[keys[position]] += 1
    for i in range(len(sought)):
        count = end[sought[i]] - start[sought[i]]
        found[i] = by_key[start[sought[i]] + int(shares[i] * count)] if count else -1


@inline_kernel
def _regroup(state: SteeringState, index: int, node: int, to: int) -> int:
    (row_start, neighbour, _), group, change = state.stubs, state.group[index], 0
    surplus = state.surplus[index]
    for stub in range(row_start[node], row_start[node + 1]):
        other = group[neighbour[stub]]
        change += _add_edges(surplus, group[node], other, -1) + _add_edges(surplus, to, other, 1)
    group[node] = to
    state.counters[WORK] += wide(row_start[node + 1]) - wide(row_start[node])
    return change


@inline_kernel
def _swap(
    state: SteeringState,
    index: int,
    firsts: Array,
    seconds: Array,
    allowed: Array,
    volume: Array,
    load: Array,
    overload: Array,
    spreads: Spreads,
    cost: float,
) -> None:
    row, group = state.stubs.row_start, state.group[index]
    for pair in range(len(firsts)):
        u, v = firsts[pair], seconds[pair]
        g, h = wide(group[u]), wide(group[v])
        gain = wide(row[v + 1]) - wide(row[v]) - wide(row[u + 1]) + wide(row[u])
        if g != h:
            drift = abs(volume[g] + gain) + abs(volume[h] - gain) - abs(volume[g]) - abs(volume[h])
            shift = load[v] - load[u]
            lean = abs(overload[g] + shift) + abs(overload[h] - shift)
            lean -= abs(overload[g]) + abs(overload[h])
            change = _regroup(state, index, u, h) + _regroup(state, index, v, g)
            if change + cost * (drift + lean / 2 + swapped(spreads, u, g, v, h)) > allowed[pair]:
                swapped(spreads, u, h, v, g)
                _regroup(state, index, u, g)
                _regroup(state, index, v, h)
            else:
                volume[g] += gain
                volume[h] -= gain
                overload[g] += shift
                overload[h] -= shift
                state.now[MIXING + index] += change / len(state.plan.side)


def swap_groups(
    state: SteeringState,
    index: int,
    rows: Array,
    loads: Loads,
    random: np.random.Generator,
    warmth: float = 0.0,
) -> None:
    """Let nodes with the same one of `rows` swap their groups, where that misplaces fewer edges.

    With a `warmth` of up to 1, a swap may misplace a few more, and volumes count for less.
    """
    (row_start, neighbour, _), group, surplus = (
        state.stubs,
        state.group[index],
        state.surplus[index],
    )
    n, degree = len(rows), np.diff(row_start)
    first = random.integers(n, size=n + 200)
    # Most seek the group of a neighbour, in exchange for a node of about the same degree.
    beside = neighbour[row_start[first] + (random.random(len(first)) * degree[first]).astype(int)]
    like = np.where(random.random(len(first)) < 0.8, beside, random.integers(n, size=len(first)))
    peers = (rows * 64 + (3 * np.log1p(degree) + random.random()).astype(int)) * len(surplus)
    second = _one_with(peers + group, peers[first] + group[like], random)
    volume = surplus.sum(axis=0, dtype=np.int64) + surplus.sum(axis=1)
    first, second = first[second >= 0], second[second >= 0]
    temperature = warmth * degree.mean() / 2
    allowed = random.exponential(temperature, len(first)) if temperature else np.zeros(len(first))
    heavy, cost = (loads.by_node, loads.surplus(group)), _DRIFT_COST * (1 - 0.75 * warmth)
    _swap(state, index, first, second, allowed, volume, *heavy, loads.spreads(group, 1), cost)
