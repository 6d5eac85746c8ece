"""Counts the ways to fill one layer, and then lists them with no dead end.

Nodes get their edges one at a time. Those with equally many edges to go are interchangeable, so
the count runs over how many are taken from each such group, not over which.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain, combinations, product
from typing import NamedTuple

Groups = tuple[tuple[int, int], ...]  # (edges to go, nodes with that many), falling
State = tuple[int, Groups, int]  # nodes done, the other nodes, edges left
Takes = tuple[int, ...]

MAX_DEPTH = 450  # enough for one edge anywhere in a block, at 100,000 realizations
_MAX_GROUPS = 64
_MAX_WORK = 120_000


class TooManyError(Exception):
    """The count passed its limit, or took too long to find."""


class Side(NamedTuple):
    """Each of `nodes` gets at most its entry of `most` edges, and at most `leeway` fewer."""

    nodes: list[int]
    most: list[int]
    leeway: int


class LayerSearch:
    """The `count` ways to put edges between `rows` and `columns`, or among `columns` alone."""

    def __init__(self, rows: Side | None, columns: Side, n_edges: int, limit: int) -> None:
        self._rows, self._columns, self._limit = rows, columns, limit
        self._start = (0, _grouped(Counter(columns.most)), n_edges)
        self._counts: dict[State, int] = {}
        self._moves: dict[State, list[tuple[Takes, State]]] = {}
        self._work = 0
        self.count = self._count(self._start, 1)

    def __iter__(self) -> Iterator[list[int]]:
        """Yield each way as a list of edge keys."""
        to_go = dict(zip(self._columns.nodes, self._columns.most, strict=True))
        stack = [iter([(self._start, to_go, list[int]())])]
        while stack:
            found = next(stack[-1], None)
            if found is None:
                stack.pop()
            elif found[0][2]:
                stack.append(self._branches(*found))
            else:
                yield found[2]

    def _branches(
        self, state: State, to_go: dict[int, int], keys: list[int]
    ) -> Iterator[tuple[State, dict[int, int], list[int]]]:
        others = dict(to_go)
        if self._rows:
            node = self._rows.nodes[state[0]]
        else:
            others.pop(node := max(to_go, key=to_go.__getitem__))
        members: dict[int, list[int]] = {}
        for other, need in others.items():
            members.setdefault(need, []).append(other)
        groups = [members[need] for need in sorted(members, reverse=True) if need]
        for takes, after in self._moves[state]:
            for picks in product(*map(combinations, groups, takes)):
                chosen = list(chain(*picks))
                rest = others | {v: others[v] - 1 for v in chosen} if after[2] else others
                yield after, rest, keys + [min(node, v) << 32 | max(node, v) for v in chosen]

    def _count(self, state: State, paths: int) -> int:
        """`paths` ways lead here, so a small count can already prove that there are too many."""
        done, groups, left = state
        self._work += 1 + len(groups)
        if self._work > _MAX_WORK or done > MAX_DEPTH or len(groups) > _MAX_GROUPS:
            raise TooManyError
        if state in self._counts:
            return self._counts[state]
        if not self._may_fit(state):
            return 0
        if not left:
            return 1
        if self._rows:
            most, leeway = self._rows.most[done], self._rows.leeway
        else:
            (most, size), leeway = groups[0], self._columns.leeway
            groups = ((most, size - 1), *groups[1:]) if size > 1 else groups[1:]
        total, moves = 0, []
        for degree in range(min(most, left), max(most - leeway, 0) - 1, -1):
            for takes in _splits(degree, [size for _, size in groups]):
                ways, sizes = 1, Counter[int]()
                for (need, size), taken in zip(groups, takes, strict=True):
                    ways *= _choices(size, taken, self._limit)
                    sizes[need] += size - taken
                    sizes[need - 1] += taken
                after = (done + 1, _grouped(sizes), left - degree)
                if count := self._count(after, paths * ways):
                    total += ways * count
                    moves.append((takes, after))
                    if total * paths > self._limit:
                        raise TooManyError
        self._counts[state], self._moves[state] = total, moves
        return total

    def _may_fit(self, state: State) -> bool:
        done, groups, left = state
        leeway, ends = self._columns.leeway, left if self._rows else 2 * left
        fewest = sum(max(need - leeway, 0) * size for need, size in groups)
        if not fewest <= ends <= sum(need * size for need, size in groups):
            return False
        if not self._rows:
            return not groups or groups[0][0] - leeway < sum(size for _, size in groups)
        rest = self._rows.most[done:]
        self._work += len(rest) // 16
        if groups and groups[0][0] - leeway > len(rest):
            return False
        return sum(max(most - self._rows.leeway, 0) for most in rest) <= left <= sum(rest)


def _grouped(sizes: Counter[int]) -> Groups:
    return tuple(sorted((pair for pair in sizes.items() if min(pair) > 0), reverse=True))


def _choices(size: int, taken: int, limit: int) -> int:
    """Return the binomial coefficient, or any number past the limit if that is where it lies."""
    return limit + 1 if min(taken, size - taken) > limit.bit_length() else math.comb(size, taken)


def _splits(total: int, sizes: list[int]) -> Iterator[Takes]:
    """Yield how many to take from each group, beginning with Havel–Hakimi's choice."""
    if not sizes:
        if total == 0:
            yield ()
        return
    for taken in range(min(total, sizes[0]), max(total - sum(sizes[1:]), 0) - 1, -1):
        for rest in _splits(total - taken, sizes[1:]):
            yield taken, *rest
