"""Counts and lists the ways to fill a layer in which only the totals of crowds are given.

The count runs over how many edges lie between each two crowds, not over which.
"""

import math
from collections.abc import Iterator
from itertools import chain, combinations, combinations_with_replacement, product

import numpy as np

from eprealize.layers.open_layers import OpenLayer
from eprealize.layers.search import MAX_DEPTH, TooManyError

State = tuple[int, tuple[int, ...]]  # cells done, and the ends to go by crowd
_MAX_WORK = 30_000
_MAX_NODES = 1000


class CrowdSearch:
    """The `count` ways to put edges into a layer. A *cell* has the pairs of two crowds."""

    def __init__(self, layer: OpenLayer, limit: int) -> None:
        crowds: list[list[int]] = []
        totals, sides = [], []
        for side in layer.sides:
            numbers, firsts = np.unique(np.asarray(side.crowds), return_index=True)
            sides.append(range(len(crowds), len(crowds) + len(numbers)))
            crowds += [side.nodes[side.crowds == number].tolist() for number in numbers]
            totals += side.most[firsts].tolist()
        if len(sides[0]) * len(sides[-1]) > MAX_DEPTH or sum(map(len, crowds)) > _MAX_NODES:
            raise TooManyError
        both = product(*sides) if sides[1:] else combinations_with_replacement(sides[0], 2)
        self._cells = [(a, b, _keys(crowds[a], crowds[b], layer.shift)) for a, b in both]
        self._limit, self._work, self._start = limit, 0, (0, tuple(totals))
        self._room = [[0] * len(totals)]  # the ends that the cells from each one on can take
        for a, b, keys in reversed(self._cells):
            self._room.insert(0, list(_less(self._room[0], a, b, -len(keys))))
        self._found: dict[State, tuple[int, list[tuple[int, State]]]] = {}
        self.count = self._count(self._start)

    def __iter__(self) -> Iterator[list[int]]:
        """Yield each way as a list of edge keys."""
        for numbers in self._numbers(self._start):
            ways = (combinations(cell[2], n) for cell, n in zip(self._cells, numbers, strict=True))
            yield from (list(chain(*picks)) for picks in product(*ways))

    def _numbers(self, state: State) -> Iterator[list[int]]:
        if state[0] == len(self._cells):
            yield []
            return
        for number, after in self._found[state][1]:
            yield from ([number, *rest] for rest in self._numbers(after))

    def _count(self, state: State) -> int:
        done, to_go = state
        self._work += 1
        if self._work > _MAX_WORK:
            raise TooManyError
        if not all(0 <= need <= room for need, room in zip(to_go, self._room[done], strict=True)):
            return 0
        if done == len(self._cells):
            return 1
        if state not in self._found:
            (a, b, keys), total, moves = self._cells[done], 0, []
            for number in range(min(len(keys), to_go[a], to_go[b]) + 1):
                if count := self._count(after := (done + 1, _less(to_go, a, b, number))):
                    moves.append((number, after))
                    if (total := total + count * math.comb(len(keys), number)) > self._limit:
                        raise TooManyError
            self._found[state] = total, moves
        return self._found[state][0]


def _keys(first: list[int], second: list[int], shift: int) -> list[int]:
    pairs = combinations(first, 2) if first is second else product(first, second)
    return [min(u, v) << 32 | max(u, v) for u, v in pairs if u + shift != v]


def _less(ends: tuple[int, ...] | list[int], a: int, b: int, edges: int) -> tuple[int, ...]:
    return tuple(n - edges * ((at == a) + (at == b)) for at, n in enumerate(ends))
