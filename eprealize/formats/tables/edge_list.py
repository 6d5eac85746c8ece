"""Reading a table that lists edges."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.formats.column_names import EXACT, named_ends, plain
from eprealize.formats.doubt import LITERAL, NEIGHBOURS, Choice, DoubtError
from eprealize.formats.parsed import Parsed, without_mirror_images
from eprealize.formats.report import ImportReport, ReadOptions, listed, on_lines
from eprealize.formats.spreadsheet import unescape_label
from eprealize.formats.tables.cells import mend_cells
from eprealize.formats.tables.edge_times import read_times
from eprealize.formats.tables.edge_values import (
    add_traits,
    incoming_rows,
    mutual_rows,
    read_weights,
)
from eprealize.formats.tables.evidence import columns_of
from eprealize.formats.tables.kinds import side_named
from eprealize.formats.tables.layout import Layout, find_layout
from eprealize.formats.tables.shapes import add_described, ends_of, ties_among
from eprealize.formats.tables.suspect_labels import check_plausible, nobody_codes
from eprealize.formats.tables.table import Body, Table, merged
from eprealize.formats.tables.time_columns import time_candidates
from eprealize.graph.model import edge_keys
from eprealize.wording import counted

_FEW, _MANY = 12, 200  # nodes, and rows


def edges_of_table(table: Table, options: ReadOptions, report: ImportReport) -> Parsed:
    """Read the edges in the rows of any table."""
    layout = find_layout(table, options, report)
    is_literal = options.format == "edgelist" or EXACT in pairwise(layout.names[:3])
    body = ends_of(table, layout, report)
    _check_widths(body, layout, options, report)
    _skip_repeated_headers(body, layout, report)
    described = body.lines[body.codes.max(axis=1) < 0] if body.codes.min() < 0 else body.lines[:0]
    if not is_literal:
        mend_cells(body, layout.is_roster, report)
    _empty_nobody(body, options.nobody, is_literal, report)
    codes, lines = body.codes, body.lines
    if layout.doubt and not any((codes[1:] == code).any() for code in codes[0] if code >= 0):
        report.assumptions.append(layout.doubt)
    _note_size_line(layout, len(codes), report)
    comments = [" ".join(row.cells).lower() for row in table.comments]
    if _has_two_stocks(comments, layout, codes) or (options.two_sided and _share_numbers(body)):
        sides = [side + cell for side in "LR" for cell in body.cells]
        labels, codes = _used(
            sides, np.where(codes < 0, -1, codes + np.array([0, len(body.cells)]))
        )
        report.changes.append("The file is bipartite, so its two sides got the prefixes L and R.")
    else:
        labels, codes = _used(body.cells, codes)
        labels, codes = _unescaped(labels, codes, report)
    if not labels:
        raise InputError(f"The columns for the edges are empty from line {layout.rows[0].line} on.")
    if layout.is_roster:
        described = np.unique(lines[codes[:, 0] >= 0])
    if codes.min() < 0:
        filled = (codes >= 0).sum(axis=1)
        if len(alone := lines[filled == 1]) and not layout.is_roster:
            report.changes.append(
                f"Read {counted(len(alone), 'row')} with one name as a node without an edge "
                f"({on_lines(alone)})."
            )
        codes, lines = codes[filled == 2], lines[filled == 2]
    if body.n_respelled:
        report.changes.append(
            f"Merged {counted(body.n_respelled, 'name')} with another that differs only in "
            "invisible characters or in how an accent is stored."
        )
    _check_declared_size(comments, len(codes), len(labels), report)
    is_tie = None
    report.time_columns = tuple(column.name for column in time_candidates(layout))
    if not is_literal:
        check_plausible(labels)
        _check_has_edges(codes, layout)
        if not options.columns:
            _check_not_few(len(labels), len(codes), layout)
        if not isinstance(options.weight, str):
            is_tie = ties_among(table, layout, codes, lines, report)
    if is_tie is not None:
        codes, lines = codes[is_tie], lines[is_tie]
    is_back, turning = incoming_rows(table, layout, lines, options, report)
    parsed = Parsed(labels, codes, lines, directed=bool(turning) or _is_directed(comments, layout))
    parsed.has_named_ends = any(side_named(name) is not None for name in report.columns or ())
    taken = [*turning, *(layout.names[column] for end in layout.parts for column in end)]
    taken += add_described(parsed, table, layout, described, report)
    taken += add_traits(parsed, table, layout, options, report)
    if turning:
        parsed.pairs = np.where(is_back[:, None], codes[:, ::-1], codes)
    if options.is_timed and len(lines):
        parsed.when, timing = read_times(table, layout, lines, options, report)
        taken, options = [*taken, *timing], replace(options, weight=None)
    parsed.weights = read_weights(table, layout, lines, options, report, taken)
    parsed.mutual = any(re.match(r"(undirected|sym)\b", comment) for comment in comments)
    if options.directed and not parsed.mutual:
        parsed.mutual = mutual_rows(table, layout, lines, report)
    return parsed if is_tie is None else without_mirror_images(parsed, options)


def _has_two_stocks(comments: list[str], layout: Layout, codes: Array) -> bool:
    """Tell whether one name means two nodes: in KONECT's bipartite files, or Neo4j's ID spaces."""
    spaces = {m[1] for name in layout.names[:200] if (m := re.search(r"_ID\((.+)\)$", name))}
    if len(spaces) > 1:
        return bool(len(np.intersect1d(*codes.T)))
    return any(re.match(r"bip( |$)", comment) for comment in comments)


def _share_numbers(body: Body) -> bool:
    """Tell whether two kinds of node use the same numbers. Mutual ties are not that."""
    pairs = body.codes[body.codes.min(axis=1) >= 0]
    if not len(np.intersect1d(*pairs.T)):
        return False
    is_mirrored = np.isin(edge_keys(pairs[:, ::-1], True), edge_keys(pairs, True)).mean() > 0.9
    return not is_mirrored and all(
        body.cells[code].isdecimal() for code in np.intersect1d(*pairs.T)
    )


def _empty_nobody(
    body: Body, given: tuple[str, ...] | None, is_literal: bool, report: ImportReport
) -> None:
    if given is None and not is_literal and (codes := nobody_codes(body.cells, body.codes)):
        raise DoubtError(
            f"{listed(codes)} would meet many others, but may be a code for nobody.",
            Choice("no edge there", {"nobody": tuple(codes)}),
            Choice("a node like any other", {"nobody": ()}),
        )
    if found := [name for name in given or () if name in body.cells]:
        is_nobody = np.isin(body.codes, [body.cells.index(name) for name in found])
        body.codes[is_nobody] = -1
        report.changes.append(
            f"Read {listed(found)} as nobody, in {counted(int(is_nobody.sum()), 'cell')}."
        )


def _check_not_few(n_nodes: int, n_rows: int, layout: Layout) -> None:
    if n_nodes > _FEW or n_rows < _MANY or layout.is_roster:
        return
    columns = columns_of(layout.names, layout.rows, layout.header is not None)
    wider = [
        c
        for c in columns
        if len(c.values) > 2 * n_nodes and c.other_use[0] < 0.3 and not c.lists_each_once
    ]
    if wider[1:]:
        raise DoubtError(
            f"{n_rows:,} rows give only {counted(n_nodes, 'node')}, so the ends may be categories.",
            Choice(
                listed([c.name for c in wider[:2]]),
                {"columns": (wider[0].position, wider[1].position)},
            ),
            Choice("just those few", {"columns": layout.ends}),
        )


def _check_has_edges(pairs: Array, layout: Layout) -> None:
    is_plain = len(layout.names) < 4 and named_ends(layout.names) and not len(pairs)
    if (pairs[:, 0] == pairs[:, 1]).all() and not is_plain and len(layout.rows) > 1:
        raise DoubtError(
            "No row gives an edge between two nodes, so other columns may hold them; set columns "
            "to those.",
            LITERAL,
        )


def _check_widths(body: Body, layout: Layout, options: ReadOptions, report: ImportReport) -> None:
    width = len(layout.names)
    if body.widths is None or not len(wide := body.lines[body.widths > width]):
        return
    has_attributes = any(cell.startswith("{") for row in layout.rows for cell in row.cells[2:3])
    if not options.columns and not has_attributes:
        if body.wordy_lines:
            raise InputError(
                f"Line {body.wordy_lines[0]} has more than the {width} cells of the other rows; "
                "put quotes around a name that holds the delimiter, or set columns."
            )
        if not layout.header and len(np.unique(body.widths[body.widths > 1])) > 2:
            raise DoubtError(
                f"The rows differ in length (first on line {wide[0]}), as in a list of neighbours.",
                NEIGHBOURS,
                Choice("the first two columns", {"columns": layout.ends}),
            )
    sentences = report.changes if options.columns or has_attributes else report.assumptions
    sentences.append(f"Cells past the first {width} were ignored on {on_lines(wide)}.")


def _skip_repeated_headers(body: Body, layout: Layout, report: ImportReport) -> None:
    """Blank the repeats of the header that joined files have."""
    if not layout.header or len(layout.ends) != 2:
        return
    names = [layout.names[column] for column in layout.ends]
    if all(name in body.cells for name in names):
        again = (body.codes == [body.cells.index(name) for name in names]).all(axis=1)
        if again.any():
            body.codes[again] = -1
            report.changes.append(
                f"Skipped a repeat of the header on {on_lines(body.lines[again])}."
            )


def _used(cells: list[str], codes: Array) -> tuple[list[str], Array]:
    """Drop the cells that no row refers to."""
    used = np.zeros(len(cells) + 1, bool)  # The extra place takes the −1 of empty cells.
    used[codes] = True
    if used[:-1].all():
        return cells, codes
    return merged([cell if used[code] else None for code, cell in enumerate(cells)], codes)


def _unescaped(cells: list[str], codes: Array, report: ImportReport) -> tuple[list[str], Array]:
    if "'" not in "".join(cells) or (labels := list(map(unescape_label, cells))) == cells:
        return cells, codes
    count = sum(map(str.__ne__, labels, cells))
    report.changes.append(f"Removed the protective apostrophe from {counted(count, 'name')}.")
    return merged(labels, codes)


def _check_declared_size(
    comments: list[str], n_rows: int, n_nodes: int, report: ImportReport
) -> None:
    """Compare with the counts in the comments of SNAP and KONECT, which reveal a cut-off file."""
    text = "\n".join(comments)
    if snap := re.search(r"^nodes: (\d{1,18}) edges: (\d{1,18})$", text, re.M):
        nodes, edges = map(int, snap.groups())
    elif konect := re.match(r"(?:bip|a?sym)\b.*\n(\d{1,18}) \d+ \d+$", text, re.M):
        nodes, edges = 0, int(konect[1])
    else:
        return
    for declared, found, noun in ((edges, n_rows, "edge"), (nodes, n_nodes, "node")):
        if found < declared:
            report.assumptions.append(
                f"A comment declares {counted(declared, noun)}, but the rows hold only {found:,}; "
                "check that the file is not cut off."
            )
            return


def _note_size_line(layout: Layout, n_rows: int, report: ImportReport) -> None:
    """Point out a first row such as "34 78" whose last number counts the rows below it."""
    first = layout.rows[0]
    counts = first.cells[: first.width]
    if layout.header or len(counts) > 3 or not re.fullmatch(r"[0-9]{1,18}", counts[0]):
        return
    ends = [row.at(column) for row in layout.rows[1:] for column in layout.ends]
    covers = len(set(ends)) <= int(counts[0])
    if n_rows > 2 and covers and (len(counts) == 1 or counts[-1] == str(n_rows - 1)):
        report.assumptions.append(
            f"Line {first.line} was read as data; set header to true if it counts nodes and edges."
        )


def _is_directed(comments: list[str], layout: Layout) -> bool:
    kinds = [n for n, name in enumerate(layout.names) if plain(name) in ("type", "direction")]
    is_neo4j = bool({"startid", "start"} & set(map(plain, layout.names[:200]))) and bool(
        named_ends(layout.names)
    )
    return (
        (layout.is_roster and bool(layout.header))
        or is_neo4j
        or any(re.match(r"(directed|asym)\b", comment) for comment in comments)
        or any(row.at(column).lower() == "directed" for row in layout.rows for column in kinds)
    )
