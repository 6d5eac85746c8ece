"""ε-BE refinement (Squillace et al.): split blocks until each is even towards every block."""

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.compiled.intrinsics import prefetch
from eprealize.graph.model import Graph
from eprealize.graph.structure import Adjacency, along_arrows
from eprealize.partition.cells import (
    CELLS,
    HEAD,
    QUEUED,
    Cells,
    first_cells,
    next_splitter,
    split_blocks,
)
from eprealize.partition.tallies import (
    MAX_TALLIES,
    carry_counts,
    find_leavers,
    new_tallies,
    start_tally,
)

_NEVER = 2**62


def refine(graph: Graph, initial: Array, epsilon: int, *, recounts: int = 12) -> Array:
    """Return each node's block, starting from blocks numbered 0 to k − 1.

    The result depends on the structure and the initial numbers alone. A splitter gets a tally
    once it has cost `recounts` passes over the graph, which changes the time and not the result.
    """
    n = len(initial)
    return _refined(graph, initial, min(epsilon, n), recounts * (2 * graph.n_edges + n), False)


def structural_ranks(graph: Graph, initial: Array) -> Array:
    """Return a different number for each node, which follows from the structure where it can.

    Whenever exact refinement stops, one node is singled out. Only that choice goes by node order,
    and it makes no difference if a symmetry of the graph maps the candidates on each other.
    """
    if graph.weights is not None:  # nodes that only their weights tell apart
        order = np.argsort(graph.weights, kind="stable")  # for sums that no order of nodes changes
        strength = np.bincount(
            graph.edges[order].ravel(), graph.weights[order].repeat(2), len(initial)
        )
        initial = np.unique(np.column_stack([initial, strength]), axis=0, return_inverse=True)[1]
    return _refined(graph, initial.ravel(), 0, _NEVER, True)


def _refined(graph: Graph, initial: Array, epsilon: int, budget: int, singling_out: bool) -> Array:
    cells, rows = first_cells(initial), along_arrows(graph, backwards=True)
    onward = along_arrows(graph) if graph.directed else Adjacency(rows.start[:0], rows.neighbour)
    # A tally follows one count per node, and directions make two.
    _refine(cells, rows, onward, epsilon, _NEVER if graph.directed else budget, singling_out)
    return cells.number[cells.cell[: len(initial)]].astype(np.int64)


@inline_kernel
def _count_neighbours(
    cells: Cells, rows: Adjacency, nodes: Array, begin: int, end: int
) -> tuple[int, int]:
    """Count each node's neighbours in a range of `nodes`. Return those found, and the cost."""
    n_found = cost = 0
    for index in range(begin, end):
        node = nodes[index]
        if index + 8 < end:
            prefetch(rows.start, nodes[index + 8])
            prefetch(rows.neighbour, rows.start[nodes[index + 4]])
        cost += 1 + wide(rows.start[node + 1]) - wide(rows.start[node])
        for entry in range(rows.start[node], rows.start[node + 1]):
            other = rows.neighbour[entry]
            cells.found[n_found] = other
            n_found += int(cells.counts[other] == 0)
            cells.counts[other] += 1
    return n_found, cost


@inline_kernel
def _fetch_ahead(cells: Cells, rows: Adjacency) -> None:
    """Load what later splitters begin with, one link of the chain every few turns."""
    head, queue, cell_numbered = cells.totals[HEAD], cells.queue, cells.cell_numbered
    if head + 16 < len(queue):
        prefetch(cells.begin, cell_numbered[queue[head + 16]])
        prefetch(cells.nodes, cells.begin[cell_numbered[queue[head + 12]]])
        prefetch(rows.start, cells.nodes[cells.begin[cell_numbered[queue[head + 8]]]])
        prefetch(
            rows.neighbour, rows.start[cells.nodes[cells.begin[cell_numbered[queue[head + 4]]]]]
        )


@kernel
def _refine(
    cells: Cells, rows: Adjacency, onward: Adjacency, epsilon: int, budget: int, singling_out: bool
) -> None:
    """With directions, `rows` give the counts of edges out, and then `onward` those of edges in."""
    n = len(rows.start) - 1
    spent = np.zeros(n, np.int64)
    tally_of = np.full(n, -1, np.int8)
    tallies, n_tallies = new_tallies(n), wide(0)
    held = np.zeros(len(onward.start), np.int32)  # the splitter's nodes, as it may split itself
    alone = 0  # all blocks with a lower number have one node
    while (cells.totals[QUEUED] or singling_out) and cells.totals[CELLS] < n:
        if not cells.totals[QUEUED]:
            cell = cells.cell_numbered[alone]
            if cells.end[cell] - cells.begin[cell] == 1:
                alone += 1
            else:
                cells.found[0] = cells.nodes[cells.end[cell] - 1]
                cells.counts[cells.found[0]] = 1
                split_blocks(cells, 1, 0)
            continue
        _fetch_ahead(cells, rows)
        splitter = wide(next_splitter(cells))
        tally, begin, end = (
            wide(tally_of[splitter]),
            wide(cells.begin[splitter]),
            wide(cells.end[splitter]),
        )
        for index in range(begin, end if len(held) else 0):
            held[index] = cells.nodes[index]
        if tally >= 0:
            n_touched = carry_counts(tallies, tally, cells, rows, splitter)
            n_found = find_leavers(tallies, tally, cells, n_touched, epsilon)
        else:
            n_found, cost = _count_neighbours(cells, rows, cells.nodes, begin, end)
            spent[splitter] += cost
            if spent[splitter] > budget and n_tallies < MAX_TALLIES:
                start_tally(tallies, n_tallies, cells)
                tally_of[splitter] = n_tallies
                n_tallies += 1
        if n_found:
            split_blocks(cells, n_found, epsilon)
        if len(held):
            split_blocks(cells, _count_neighbours(cells, onward, held, begin, end)[0], epsilon)
