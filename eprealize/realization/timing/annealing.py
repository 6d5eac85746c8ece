"""Moving episodes in time until the slots' tallies come near to a release's.

The cost is the sum of gap² / (target + 1). Who is present in which slot is kept in one hash table,
so time and memory follow the episodes.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.portable import geometric
from eprealize.compiled.randomness import below, random_bits
from eprealize.graph.model import Graph
from eprealize.graph.structure import offsets, stable_order
from eprealize.progress import steps
from eprealize.realization.timing.presence import (
    Presence,
    closed_by,
    count_of,
    empty_presence,
    is_met,
    join,
    key_of,
    present,
)

_MOVES, _MOST_MOVES = 50, 20_000_000  # for each episode, and in all
_ROUNDS, _HOT, _COLD = 20, 1.0, 0.05
_TRIANGLE_PRICE = 4.0
_MANY = 1_000_000  # episodes, beyond which pairs and nodes count in the finest slots alone
_PAIRS, _NODES = 2, 3


class Grid(NamedTuple):
    """`cell` is by scale and finest slot: a row of `target`, with a column for each tally."""

    step: int
    slot: int
    n_ticks: int
    cell: Array
    target: Array
    triangles: float
    has_repeats: bool


class _State(NamedTuple):
    grid: Grid
    presence: Presence
    n_counted: int  # scales at which pairs and nodes count
    gap: Array  # like the target
    price: Array
    closed: Array  # one entry: the triangles beyond the target
    episode: Array  # a row each: two nodes, 1 if between groups, the edge, its length, its start
    edge_start: Array  # where each edge's episodes begin
    at_node: Array  # the episodes, node after node
    node_start: Array


_U, _V, _KIND, _EDGE, _LENGTH, _FIRST = range(6)


def annealed(
    graph: Graph,
    is_between: Array,
    edge: Array,
    first: Array,
    length: Array,
    grid: Grid,
    random: np.random.Generator,
) -> Array:
    """Return a better first tick for each episode. Those of one edge stand together."""
    ends, n_counted = graph.edges[edge], len(grid.cell) if len(edge) <= _MANY else 1
    touched = int((length * grid.step // grid.slot + 1 + (length > 1)).sum())
    state = _State(
        grid,
        empty_presence(touched, n_counted, graph.n_nodes * len(grid.target)),
        n_counted,
        -grid.target,
        1 / (grid.target + 1),
        np.array([-grid.triangles]),
        np.column_stack([ends, is_between[edge], edge, length, first]),
        offsets(np.bincount(edge, minlength=graph.n_edges)),
        (stable_order(ends.ravel()) // 2).astype(np.int32),
        offsets(np.bincount(ends.ravel(), minlength=graph.n_nodes)),
    )
    _place_all(state)
    moves = min(_MOVES * len(edge), _MOST_MOVES) // _ROUNDS
    for temperature in steps(geometric(_HOT, _COLD, _ROUNDS), _ROUNDS, "Placing contacts in time"):
        _anneal(state, moves, temperature, random.integers(2**63, dtype=np.uint64))
    return state.episode[:, _FIRST]


@inline_kernel
def _grow(state: _State, cell: int, tally: int, amount: int, is_done: bool) -> float:
    growth = state.price[cell, tally] * amount * (amount + 2 * state.gap[cell, tally])
    if is_done:
        state.gap[cell, tally] += amount
    return growth


@inline_kernel
def _ticks_in(grid: Grid, first: int, length: int, low: int, high: int) -> int:
    """Return how many ticks of a run lie in the finest slots from `low` to `high`."""
    begin = (low * grid.slot + grid.step - 1) // grid.step
    end = ((high + 1) * grid.slot + grid.step - 1) // grid.step
    return max(min(first + length, end) - max(first, begin), 0)


@inline_kernel
def _shift(state: _State, at: int, first: int, other: int, sign: int, is_done: bool) -> float:
    """Return the growth of the cost as an episode enters or leaves the slots from tick `first`.

    Slots that it also has from tick `other` are left alone. There, an episode's rows stay put.
    """
    grid, presence, row = state.grid, state.presence, state.episode[at]
    u, v, length = row[_U], row[_V], row[_LENGTH]
    low, high = first * grid.step // grid.slot, (first + length - 1) * grid.step // grid.slot
    near, far = other * grid.step // grid.slot, (other + length - 1) * grid.step // grid.slot
    growth, closed, turning = 0.0, 0, 0 if sign > 0 else 1
    for scale in range(len(grid.cell)):
        cells, slot = grid.cell[scale], low
        while slot <= high:
            cell, last = cells[slot], slot
            while last < high and cells[last + 1] == cell:
                last += 1
            rows = length if low == high else _ticks_in(grid, first, length, slot, last)
            slot = last + 1
            if other >= 0 and cells[near] <= cell <= cells[far]:
                state.gap[cell, row[_KIND]] += sign * rows * is_done
                continue
            growth += _grow(state, cell, row[_KIND], sign * rows, is_done)
            if scale >= state.n_counted:
                continue
            by = sign * is_done
            if count_of(presence, key_of(cell, u, v), by) == turning:
                growth += _grow(state, cell, _PAIRS, sign, is_done)
                nodes = wide(present(presence, cell, u, by) == turning)
                nodes += wide(present(presence, cell, v, by) == turning)
                growth += _grow(state, cell, _NODES, sign * nodes, is_done)
                if not scale:
                    closed += sign * closed_by(presence, cell, u, v)
                    join(presence, cell, u, v, by)
    state.closed[0] += closed * is_done
    return growth + _TRIANGLE_PRICE * closed * (closed + 2 * state.closed[0]) / (grid.triangles + 1)


@inline_kernel
def _place_all(state: _State) -> None:
    for at in range(len(state.episode)):
        _shift(state, at, state.episode[at, _FIRST], -1, 1, True)


@inline_kernel
def _one_of(start: Array, index: int, bits: np.uint64) -> int:
    return start[index] + wide(below(bits, start[index + 1] - start[index]))


@inline_kernel
def _slot_to_try(state: _State, at: int, stream: np.uint64) -> int:
    """That of another episode: of its pair, of a node, with which it closes a triangle, or any."""
    bits, episode, grid = random_bits(stream, 0), state.episode, state.grid
    way, side = wide(below(bits, 8)), wide(bits >> np.uint64(63))
    own, partner, other = episode[at, side], episode[at, 1 - side], at
    for attempt in range(1, 7 if way > 4 else 2):
        bits = random_bits(stream, attempt)
        if way < 2:
            other = _one_of(state.edge_start, episode[at, _EDGE], bits)
        elif way == 2:
            other = wide(below(bits, len(episode)))
        else:
            other = wide(state.at_node[_one_of(state.node_start, own, bits)])
        third = episode[other, _U] + episode[other, _V] - own
        slot = episode[other, _FIRST] * grid.step // grid.slot
        if way > 4 and is_met(state.presence, slot, partner, third):
            break
    return episode[other, _FIRST] * grid.step // grid.slot


@inline_kernel
def _overlaps(state: _State, at: int, first: int) -> bool:
    episode, edge = state.episode, state.episode[at, _EDGE]
    for other in range(state.edge_start[edge], state.edge_start[edge + 1]):
        begin = episode[other, _FIRST]
        if other != at and begin - episode[at, _LENGTH] < first < begin + episode[other, _LENGTH]:
            return True
    return False


@inline_kernel
def _anneal(state: _State, moves: int, temperature: float, stream: np.uint64) -> None:
    grid, episode = state.grid, state.episode
    for move in range(moves):
        at, bits = move % len(episode), random_bits(stream, 2 * move)
        slot = _slot_to_try(state, at, random_bits(stream, 2 * move + 1))
        old, new = (
            episode[at, _FIRST],
            (slot * grid.slot + wide(below(bits, grid.slot)) + grid.step - 1) // grid.step,
        )
        if new + episode[at, _LENGTH] > grid.n_ticks:
            continue
        growth = _shift(state, at, old, new, -1, False) + _shift(state, at, new, old, 1, False)
        allowed = temperature * wide(bits >> np.uint64(40)) / 2.0**24
        if growth < allowed and (grid.has_repeats or not _overlaps(state, at, new)):
            _shift(state, at, old, new, -1, True)
            _shift(state, at, new, old, 1, True)
            episode[at, _FIRST] = new
