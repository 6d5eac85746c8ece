"""Dealing people to households, so that those who live together have the released values.

Two people swap homes by simulated annealing on Σ gap² / (target + 1), over the tables of
housemates. An outside link between housemates costs too.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel
from eprealize.compiled.portable import geometric
from eprealize.graph.households import housemates
from eprealize.graph.model import Graph
from eprealize.graph.structure import adjacency, offsets
from eprealize.progress import steps
from eprealize.release.kept.households import Households, cell_numbers

_ROUNDS, _ATTEMPTS = 30, 12  # the attempts are for each person and round
_HOT, _COLD = 0.5, 0.005
_EMPTY_CELL, _LINKED = 3.0, 0.5  # the cost of a first pair there, and of an outside link at home


class _Street(NamedTuple):
    home: Array  # by person
    groups: Array  # by attribute and person: the first column of `members` for their value
    members: Array  # by household, and by each value of each attribute in turn
    first: Array  # by attribute: where its values begin there
    cell: Array  # by two such values: their position in `gap`
    gap: Array
    price: Array
    row_start: Array  # of the outside links
    neighbour: Array


def dealt_homes(
    outside: Graph, told: Households, groups: Sequence[Array], random: np.random.Generator
) -> Array:
    """Return each node's household, given its dealt value of each kept attribute."""
    sizes, n = random.permutation(told.sizes.repeat(told.counts)), outside.n_nodes
    home = random.permutation(np.arange(len(sizes)).repeat(sizes))
    if not len(groups) and not outside.n_edges:
        return home
    street = _street(outside, home, groups, told.pairs[: len(groups)])
    for heat in steps(geometric(_HOT, _COLD, _ROUNDS), _ROUNDS, "Forming households"):
        count = max(_ATTEMPTS * n, 10_000) if n < 50_000 else 4 * n
        _swap(street, random.integers(n, size=(count, 2)), random.exponential(heat, count))
    return home


def _street(
    outside: Graph, home: Array, groups: Sequence[Array], wanted: Sequence[Array]
) -> _Street:
    first = offsets(np.array([each.max() + 1 for each in groups], np.int64))
    values = np.array(groups, np.int64).reshape(-1, len(home)) + first[:-1, None]
    members = np.zeros((home.max() + 1, first[-1]), np.int64)
    cell, target = np.zeros((first[-1],) * 2, np.int64), np.concatenate([[], *wanted])
    gap, pairs = -target, housemates(home)
    for at, start in enumerate(offsets(np.array(list(map(len, wanted)), np.int64))[:-1]):
        own = slice(first[at], first[at + 1])
        cell[own, own] = start + cell_numbers(first[at + 1] - first[at])
        np.add.at(members, (home, values[at]), 1)
        np.add.at(gap, cell[*values[at][pairs].T], 1)
    price = np.where(target > 0, 1 / (target + 1), _EMPTY_CELL)
    return _Street(home, values, members, first, cell, gap, price, *adjacency(outside))


@inline_kernel
def _move(street: _Street, person: int, to: int) -> float:
    """Move someone to another household, and return the growth of the cost."""
    before, growth = street.home[person], 0.0
    for at in range(len(street.groups)):
        own = street.groups[at, person]
        street.members[before, own] -= 1
        for other in range(street.first[at], street.first[at + 1]):
            change, cell = (
                street.members[to, other] - street.members[before, other],
                street.cell[own, other],
            )
            growth += street.price[cell] * change * (change + 2 * street.gap[cell])
            street.gap[cell] += change
        street.members[to, own] += 1
    for stub in range(street.row_start[person], street.row_start[person + 1]):
        home = street.home[street.neighbour[stub]]
        growth += _LINKED * (int(home == to) - int(home == before))
    street.home[person] = to
    return growth


@inline_kernel
def _swap(street: _Street, pairs: Array, allowed: Array) -> None:
    for step in range(len(pairs)):
        u, v = pairs[step, 0], pairs[step, 1]
        g, h = street.home[u], street.home[v]
        if g != h and _move(street, u, h) + _move(street, v, g) > allowed[step]:
            _move(street, u, g)
            _move(street, v, h)
