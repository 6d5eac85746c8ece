"""Counts towards a large splitter, carried from one of its turns to the next.

At ε > 0, grids and chains lose a few nodes from one large block in each of many rounds. Counting
that block's edges anew each time would be quadratic. A tally keeps every node's count, with the
nodes of each cell in linked buckets by count, so that a turn costs only what changed.
"""

from typing import Any, NamedTuple

import numpy as np

from eprealize.compiled import Array, kernel, wide
from eprealize.graph.structure import Adjacency
from eprealize.partition.cells import MOVES, Cells

MAX_TALLIES = 8
_COUNT, _HOME, _NEXT, _PREVIOUS, _TOP, _FLAG = range(6)  # the last two are by cell


class Tallies(NamedTuple):
    """`buckets` maps a tally, a cell and a count to the bucket's first node and size."""

    table: Array  # by tally, node and field
    replayed: Array  # by tally: how many of the moves it has seen
    buckets: Any


@kernel
def new_tallies(n: int) -> Tallies:
    """Return room for tallies over n nodes."""
    table = np.empty((MAX_TALLIES, n, 6), np.int32)
    return Tallies(table, np.zeros(MAX_TALLIES, np.int64), {-1: (-1, 0)})


@kernel
def _bucket(buckets: Any, tally: int, cell: int, count: int) -> tuple[int, int, int]:
    key = (wide(cell) * MAX_TALLIES + tally) << 32 | count
    first, size = buckets.get(key, (-1, 0))
    return key, first, size


@kernel
def _link(table: Array, buckets: Any, tally: int, node: int) -> None:
    cell, count = table[node, _HOME], table[node, _COUNT]
    key, first, size = _bucket(buckets, tally, cell, count)
    table[node, _NEXT], table[node, _PREVIOUS] = first, -1
    if size:
        table[first, _PREVIOUS] = node
    buckets[key] = (wide(node), size + 1)
    table[cell, _TOP] = max(table[cell, _TOP], count)


@kernel
def _refile(table: Array, buckets: Any, tally: int, node: int, cell: int, count: int) -> None:
    key, first, size = _bucket(buckets, tally, table[node, _HOME], table[node, _COUNT])
    after, before = table[node, _NEXT], table[node, _PREVIOUS]
    if after >= 0:
        table[after, _PREVIOUS] = before
    if before >= 0:
        table[before, _NEXT] = after
    buckets[key] = (first if before >= 0 else wide(after), size - 1)
    table[node, _HOME], table[node, _COUNT] = cell, count
    _link(table, buckets, tally, node)


@kernel
def start_tally(tallies: Tallies, tally: int, cells: Cells) -> None:
    """Record the counts that `cells` holds now."""
    table = tallies.table[tally]
    for node in range(len(table)):
        table[node, _COUNT], table[node, _HOME] = cells.counts[node], cells.cell[node]
        table[node, _TOP] = table[node, _FLAG] = 0
    for node in range(len(table)):
        _link(table, tallies.buckets, tally, node)
    tallies.replayed[tally] = cells.totals[MOVES]


@kernel
def carry_counts(tallies: Tallies, tally: int, cells: Cells, rows: Adjacency, splitter: int) -> int:
    """Bring a tally up to date. List the cells with a changed count in `cells.touched`."""
    table, buckets = tallies.table[tally], tallies.buckets
    n_touched = 0
    for move in range(tallies.replayed[tally], cells.totals[MOVES]):
        node = wide(cells.moves[move])
        left_splitter = table[node, _HOME] == splitter
        _refile(table, buckets, tally, node, cells.cell[node], table[node, _COUNT] + 0)
        if left_splitter:
            for entry in range(rows.start[node], rows.start[node + 1]):
                other = wide(rows.neighbour[entry])
                if cells.counts[other]:  # it is on its own
                    continue
                _refile(table, buckets, tally, other, table[other, _HOME], table[other, _COUNT] - 1)
                if not table[cells.cell[other], _FLAG]:
                    table[cells.cell[other], _FLAG] = 1
                    cells.touched[n_touched] = cells.cell[other]
                    n_touched += 1
    tallies.replayed[tally] = cells.totals[MOVES]
    return n_touched


@kernel
def find_leavers(tallies: Tallies, tally: int, cells: Cells, n_touched: int, epsilon: int) -> int:
    """List in `cells.found` the nodes of each touched cell that lie outside its largest piece."""
    table, buckets = tallies.table[tally], tallies.buckets
    n_found = 0
    for index in range(n_touched):
        cell = cells.touched[index]
        table[cell, _FLAG] = 0
        size = cells.end[cell] - cells.begin[cell]
        low, seen = table[cell, _TOP] + 1, 0
        while seen < size:
            low -= 1
            if not seen:
                table[cell, _TOP] = low
            seen += _bucket(buckets, tally, cell, low)[2]
        floor, piece_size, kept_floor, kept_size = low, 0, low, 0
        for count in range(low, table[cell, _TOP] + 1):
            members = _bucket(buckets, tally, cell, count)[2]
            if members and count - floor > epsilon:
                floor, piece_size = count, 0
            piece_size += members
            if piece_size > kept_size:
                kept_floor, kept_size = floor, piece_size
        if kept_size == size:
            continue
        cells.rest[cell] = kept_floor
        for count in range(low, table[cell, _TOP] + 1):
            stays = kept_floor <= count <= kept_floor + epsilon
            node = -1 if stays else _bucket(buckets, tally, cell, count)[1]
            while node >= 0:
                cells.found[n_found], cells.counts[node] = node, count
                n_found += 1
                node = table[node, _NEXT]
    return n_found
