"""The blocks of a refinement in progress, and the rule that splits them.

A block has a *number*, which follows the published rule and drives the queue, and a *cell*, which
is where its nodes are stored. The largest piece of a split keeps the cell, so a node moves to
another cell at most log n times.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel
from eprealize.graph.structure import offsets, stable_order

CELLS, HEAD, QUEUED, MOVES = range(4)


class Cells(NamedTuple):
    """The whole state of a refinement."""

    totals: Array  # indexed by CELLS, HEAD, QUEUED and MOVES
    nodes: Array  # grouped by cell
    moves: Array  # every node that changed cell, in order
    queue: Array  # a ring of block numbers
    # By node
    place: Array
    cell: Array
    counts: Array  # neighbours in the splitter, for the nodes in `found`
    # By cell
    begin: Array
    end: Array
    number: Array
    listed: Array  # how many of its nodes are in `found`
    rest: Array  # the count that stands for all its other nodes
    low: Array
    high: Array
    # By number
    cell_numbered: Array
    waiting: Array
    # Scratch space
    found: Array
    touched: Array
    moving: Array
    piece_of: Array
    piece_size: Array


def first_cells(initial: Array) -> Cells:
    """Return the state in which every block of `initial` waits in the queue."""
    n = len(initial)
    bounds = offsets(np.bincount(initial))
    k = len(bounds) - 1
    arrays = {name: np.zeros(n + 1, np.int32) for name in Cells._fields}
    # What is read together shares a cache line.
    for names in (("begin", "end", "number", "listed", "rest", "low", "high"), ("place", "cell")):
        arrays |= zip(
            names, np.zeros((n + 1, len(names) + len(names) % 2), np.int32).T, strict=False
        )
    arrays["totals"] = np.array([k, 0, k, 0], np.int64)
    arrays["moves"] = np.empty(n * n.bit_length(), np.int32)
    cells = Cells(**arrays)
    cells.nodes[:n] = stable_order(initial)
    cells.place[cells.nodes[:n]] = np.arange(n)
    cells.cell[:n] = initial
    cells.begin[:k], cells.end[:k] = bounds[:-1], bounds[1:]
    cells.number[:k] = cells.cell_numbered[:k] = cells.queue[:k] = np.arange(k)
    cells.waiting[:k] = 1
    return cells


@inline_kernel
def next_splitter(cells: Cells) -> int:
    """Take the first block from the queue and return its cell."""
    number = cells.queue[cells.totals[HEAD]]
    cells.totals[HEAD] = (cells.totals[HEAD] + 1) % len(cells.queue)
    cells.totals[QUEUED] -= 1
    cells.waiting[number] = 0
    return cells.cell_numbered[number]


@inline_kernel
def _enqueue(cells: Cells, number: int) -> None:
    cells.queue[(cells.totals[HEAD] + cells.totals[QUEUED]) % len(cells.queue)] = number
    cells.totals[QUEUED] += 1
    cells.waiting[number] = 1


@inline_kernel
def _gather_uneven(cells: Cells, n_found: int, epsilon: int) -> int:
    """List the blocks that will split in `touched`, and move their found nodes to their ends."""
    n_touched = 0
    for index in range(n_found):
        node = cells.found[index]
        cell, count = cells.cell[node], cells.counts[node]
        if cells.listed[cell] == 0:
            cells.touched[n_touched] = cell
            n_touched += 1
            cells.low[cell] = cells.high[cell] = count
        cells.listed[cell] += 1
        cells.low[cell], cells.high[cell] = (
            min(cells.low[cell], count),
            max(cells.high[cell], count),
        )
    n_uneven = 0
    for index in range(n_touched):
        cell = cells.touched[index]
        if cells.listed[cell] < cells.end[cell] - cells.begin[cell]:
            cells.low[cell] = min(cells.low[cell], cells.rest[cell])
            cells.high[cell] = max(cells.high[cell], cells.rest[cell])
        cells.listed[cell] = 0
        if cells.high[cell] - cells.low[cell] > epsilon:
            cells.touched[n_uneven] = cells.number[cell]
            n_uneven += 1
    for index in range(n_found if n_uneven else 0):
        node = cells.found[index]
        cell = cells.cell[node]
        if cells.high[cell] - cells.low[cell] > epsilon:
            cells.listed[cell] += 1
            target = cells.end[cell] - cells.listed[cell]
            other = cells.nodes[target]
            cells.nodes[cells.place[node]], cells.place[other] = other, cells.place[node]
            cells.nodes[target], cells.place[node] = node, target
    return n_uneven


@inline_kernel
def _cut_into_pieces(cells: Cells, cell: int, epsilon: int) -> tuple[int, int]:
    """Fill `piece_of` by count and `piece_size`. Return the number of pieces and the largest."""
    first = cells.end[cell] - cells.listed[cell]
    histogram = cells.piece_of
    for count in range(cells.low[cell], cells.high[cell] + 1):
        histogram[count] = 0
    histogram[cells.rest[cell]] = first - cells.begin[cell]
    for index in range(first, cells.end[cell]):
        histogram[cells.counts[cells.nodes[index]]] += 1
    piece, largest, floor = 0, 0, cells.low[cell]
    cells.piece_size[0] = 0
    for count in range(cells.low[cell], cells.high[cell] + 1):
        if histogram[count] and count - floor > epsilon:
            piece, floor = piece + 1, count
            cells.piece_size[piece] = 0
        cells.piece_size[piece] += histogram[count]
        cells.piece_of[count] = piece
        if cells.piece_size[piece] > cells.piece_size[largest]:
            largest = piece
    return piece + 1, largest


@inline_kernel
def _split(cells: Cells, cell: int, epsilon: int) -> None:
    n_pieces, largest = _cut_into_pieces(cells, cell, epsilon)
    begin, end, number = cells.begin[cell], cells.end[cell], cells.number[cell]
    listed_from = end - cells.listed[cell]
    rest_piece = cells.piece_of[cells.rest[cell]]
    first = listed_from if rest_piece == largest else begin
    # With exact counts, those towards the largest piece follow from the others'.
    skipped = largest if epsilon == 0 and not cells.waiting[number] else -1

    fresh = cells.totals[CELLS]
    cells.totals[CELLS] += n_pieces - 1
    taken = begin + cells.piece_size[largest]
    cells.end[cell] = first
    for piece in range(n_pieces):
        home = cell if piece == largest else fresh + piece - int(piece > largest)
        if piece != largest:
            cells.begin[home] = cells.end[home] = taken
            taken += cells.piece_size[piece]
        cells.number[home] = fresh + piece - 1 if piece else number
        cells.cell_numbered[cells.number[home]] = home
        if piece != skipped and not cells.waiting[cells.number[home]]:
            _enqueue(cells, cells.number[home])

    for index in range(first, end):
        cells.moving[index] = cells.nodes[index]
    for index in range(first, end):
        node = cells.moving[index]
        piece = rest_piece if index < listed_from else cells.piece_of[cells.counts[node]]
        home = cell if piece == largest else fresh + piece - int(piece > largest)
        cells.nodes[cells.end[home]], cells.place[node] = node, cells.end[home]
        cells.end[home] += 1
        if piece != largest:
            cells.cell[node] = home
            cells.moves[cells.totals[MOVES]] = node
            cells.totals[MOVES] += 1
    cells.listed[cell] = cells.rest[cell] = 0


@kernel
def split_blocks(cells: Cells, n_found: int, epsilon: int) -> None:
    """Split every block in which the counts differ by more than ε, in order of number."""
    n_uneven = _gather_uneven(cells, n_found, epsilon)
    if n_uneven > 1:
        cells.touched[:n_uneven].sort()
    for index in range(n_uneven):
        _split(cells, cells.cell_numbered[cells.touched[index]], epsilon)
    for index in range(n_found):
        # A node on its own can split no further. A count left above 0 keeps it from being found.
        cell = cells.cell[cells.found[index]]
        cells.counts[cells.found[index]] = cells.end[cell] - cells.begin[cell] == 1
