"""What every reader returns, and the step from there to a `Graph`."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.formats.report import ImportReport, ReadOptions, on_lines
from eprealize.formats.timed_rows import When, log_from
from eprealize.graph.labels import positions_in
from eprealize.graph.model import (
    NO_DIRECTIONS,
    NO_WEIGHTS,
    Graph,
    assemble,
    both_ways,
    edge_keys,
    edges_from_keys,
    repeats_note,
    undirected,
    with_log,
)
from eprealize.graph.sides import with_sides
from eprealize.graph.windows import distinct
from eprealize.wording import Note, counted

_STRAYS = 0.01  # of the ties


@dataclass
class Parsed:
    """A graph as its file lists it, loops and repeats included.

    Attributes:
        labels: Distinct, in any order.
        pairs: An m × 2 array of positions in `labels`.
        lines: The line of each pair, in formats that have lines.
        directed: Whether the file says that its edges have directions.
        weighted: Whether they have weights that the reader has not mentioned itself.
        weights: One per pair, if weights were asked for and the file has some.
        mutual: Whether the file says that its edges, or which of them, have no direction.
        when: The time of each pair, if times were asked for.
    """

    labels: list[str]
    pairs: Array
    lines: Array | None = None
    attributes: dict[str, list[Any]] = field(default_factory=dict)
    directed: bool = False
    weighted: bool = False
    weights: Array | None = None
    mutual: Array | bool = False
    when: When | None = None
    has_named_ends: bool = False  # as from and to are


def without_mirror_images(matrix: Parsed, options: ReadOptions) -> Parsed:
    """Return a matrix's entries. Without directions, a symmetric one counts each tie once."""
    pairs, weights = matrix.pairs, matrix.weights
    if options.directed or weights is None:
        return matrix
    forth, back = (np.argsort(edge_keys(p, True), kind="stable") for p in (pairs, pairs[:, ::-1]))
    if (pairs[forth] != pairs[back, ::-1]).any() or (weights[forth] != weights[back]).any():
        return matrix
    kept = pairs[:, 0] <= pairs[:, 1]
    lines = None if matrix.lines is None else matrix.lines[kept]
    return replace(matrix, pairs=pairs[kept], lines=lines, weights=weights[kept], mutual=False)


def to_graph(parsed: Parsed, options: ReadOptions, report: ImportReport) -> Graph:
    """Return the simple graph, and record in `report` what had to go and what could be kept."""
    if options.is_timed:
        return _timed(parsed, options, report)
    pairs, lines, weights = parsed.pairs, parsed.lines, parsed.weights
    report.has_weights |= parsed.weighted or weights is not None
    if weights is not None and not weights.all():
        place = "" if lines is None else f" ({on_lines(lines[weights == 0])})"
        report.changes.append(
            f"Dropped {counted(int((weights == 0).sum()), 'edge')} of weight 0{place}."
        )
    elif weights is None and options.is_weighted:
        report.changes.append(
            "The file has no weights, so each is the number of rows for its pair."
        )
        weights = np.ones(len(pairs))
    elif parsed.weighted and not options.is_weighted:
        report.changes.append(NO_WEIGHTS)
    is_loop = pairs[:, 0] == pairs[:, 1]
    if n_loops := int(is_loop.sum()):
        place = "" if lines is None else f" ({on_lines(lines[is_loop])})"
        report.changes.append(f"Dropped {counted(n_loops, 'loop')}{place}.")
    is_out = is_loop if weights is None else is_loop | (weights == 0)
    if options.directed and (is_mutual := parsed.mutual & ~is_out).any():
        report.changes.append(
            f"Read {counted(int(is_mutual.sum()), 'edge')} without a direction as going both ways."
        )
        lines = None if lines is None else np.append(lines, lines[is_mutual])
        is_out = np.append(is_out, is_out[is_mutual])
        pairs, weights = both_ways(pairs, weights, is_mutual)
    graph = assemble(parsed.labels, pairs, parsed.attributes, (), options.directed, weights)
    _note_repeats(parsed, pairs, lines, is_out, graph, report)
    _offer(options, report)
    return replace(graph, notes=(*report.assumptions, *report.changes))


def _timed(parsed: Parsed, options: ReadOptions, report: ImportReport) -> Graph:
    if not (when := parsed.when):
        raise InputError("Times are read only from a table with one contact in each row.")
    is_edge = np.not_equal(*parsed.pairs.T)
    if n_loops := int((~is_edge).sum()):
        report.changes.append(f"Dropped {counted(n_loops, 'loop')}.")
    if not is_edge.any():
        raise InputError("No row gives a contact between two nodes.")
    durations = None if when.durations is None else when.durations[is_edge]
    when = when._replace(starts=when.starts[is_edge], durations=durations)
    log = log_from(parsed.pairs[is_edge], when, options.time_step)
    if durations is None and ((when.starts - log.origin) % log.step >= 1).mean() > 0.1:
        report.assumptions.append(
            f"Times were moved to steps of {log.step:,} s; set time_step to 1 to keep them."
        )
    if log.step == 1 and (when.starts % 1).any():
        report.changes.append("Fractions of a second were dropped.")
    keys, rows = np.unique(edge_keys(log.pairs, True), return_counts=True)
    pairs, weights = edges_from_keys(keys), rows.astype(float)
    graph = assemble(parsed.labels, pairs, parsed.attributes, (), options.directed, weights)
    _note_directions(parsed, graph, len(log.ticks), len(keys), report)
    report.changes.append(
        f"Each pair is weighted by its rows, one for each step of {log.step:,} s."
    )
    log = log.moved(positions_in(graph.labels, tuple(parsed.labels)))
    return with_log(replace(graph, notes=(*report.assumptions, *report.changes)), lambda: log)


def sided(graph: Graph, parsed: Parsed) -> Graph:
    """Return the graph with the sides of the file's two columns, or else those of its edges."""
    first, second = (np.bincount(ends, None, len(parsed.labels)) > 0 for ends in parsed.pairs.T)
    if (first & second).any():
        return with_sides(graph)
    return replace(
        graph, sides=second.astype(np.int64)[positions_in(tuple(parsed.labels), graph.labels)]
    )


def _note_repeats(
    parsed: Parsed,
    pairs: Array,
    lines: Array | None,
    is_out: Array,
    graph: Graph,
    report: ImportReport,
) -> None:
    n_rows = n_arrows = len(pairs) - int(is_out.sum())  # arrows are distinct ordered pairs
    if n_repeats := n_rows - graph.n_edges:
        import pandas as pd

        n_arrows = len(distinct(edge_keys(pairs[~is_out], True)))
        is_repeat = pd.Index(edge_keys(pairs[~is_out], graph.directed)).duplicated()
        place = "" if lines is None else f" ({on_lines(lines[~is_out][is_repeat])})"
        how = "" if graph.weights is None else " by summing weights"
        report.changes.append(repeats_note(n_repeats, how + place))
    report.n_repeats = n_rows - n_arrows
    _note_directions(parsed, graph, n_rows, n_arrows, report)


def _note_directions(
    parsed: Parsed, graph: Graph, n_rows: int, n_arrows: int, report: ImportReport
) -> None:
    """A stray reversed row makes no directions. Badges write a pair in whichever order."""
    n_ties = undirected(graph).n_edges
    is_both = (1 + _STRAYS) * n_ties < n_arrows < 2 * n_ties
    is_log = n_rows > 1.2 * n_arrows
    report.has_either_order = (
        n_arrows > (1 + _STRAYS) * n_ties
        and is_log
        and not (parsed.directed or parsed.has_named_ends)
    )
    report.has_directions = parsed.directed or (is_both and not report.has_either_order)
    if not graph.directed and (parsed.directed or n_arrows > n_ties):
        report.changes.append(NO_DIRECTIONS)


def _offer(options: ReadOptions, report: ImportReport) -> None:
    ways = {"directed": "keep the directions"} if NO_DIRECTIONS in report.changes else {}
    if not options.is_weighted and (report.has_weights or report.n_repeats):
        ways["weight"] = "keep the weights" if report.has_weights else "count the rows of each pair"
    if ways:
        report.changes.append(offer(ways))


def offer(ways: dict[str, str]) -> Note:
    """Return the note on what each of some options would keep of a file."""
    parts = (f"{option} to {effect}" for option, effect in ways.items())
    return Note(f"Set {', and '.join(parts)}.", "offer", **ways)
