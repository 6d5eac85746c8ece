"""Tables whose rows are not plain edges: rosters, both ends in one cell, all pairs, nodes too."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats import column_names as words
from eprealize.formats.doubt import LITERAL, Choice, DoubtError
from eprealize.formats.parsed import Parsed
from eprealize.formats.report import ImportReport, ReadOptions, listed
from eprealize.formats.spreadsheet import tidy
from eprealize.formats.tables.edge_values import column_on
from eprealize.formats.tables.kinds import twin_of
from eprealize.formats.tables.layout import Layout
from eprealize.formats.tables.matrix_shape import entry_value
from eprealize.formats.tables.node_table import ID_JOINT, add_nodes
from eprealize.formats.tables.table import Body, Row, Table, body_of_rows
from eprealize.formats.tables.workbook import Sheet
from eprealize.graph.model import edge_keys
from eprealize.wording import counted

_NOBODY = re.compile(r"0+|-\d*|9{2,}|\.|n/?a|nan|none|null", re.I)
_IS_TIE = {"tie", "edge", "link", "linked", "connected", "istie", "isedge", "adjacent"}
_ASKS_FOR_TIE = re.compile(r"(is|are|has)?(friends?|friendship|knows?|met|contact|nominated|tied)")
_FLAGS = {"0", "1"}, {"0.0", "1.0"}, {"false", "true"}, {"no", "yes"}
_MOST_ROWS = 3  # for each possible pair: both ways, and each node with itself
_ALL = 0.9  # of the possible pairs


def ends_of(table: Table, layout: Layout, report: ImportReport) -> Body:
    """Return the two ends of each edge. A row may give several."""
    first = layout.rows[0].line
    if layout.is_roster:
        body = body_of_rows(_nominations(table, layout), (0, 1), 2)
        _empty_fillers(body, report)
        return body
    if layout.parts:
        rows = (
            Row(row.line, [_id_in(row, end) for end in layout.parts]) for row in table.rows(first)
        )
        return body_of_rows(rows, (0, 1), 2)
    if len(layout.ends) == 1:
        return body_of_rows(_unpacked(table, layout), (0, 1), 2)
    return table.body(first, layout.ends, len(layout.names))


def _id_in(row: Row, columns: tuple[int, ...]) -> str:
    parts = [tidy(row.at(column)) for column in columns]
    return ID_JOINT.join(parts) if all(parts) else ""


def _nominations(table: Table, layout: Layout) -> Iterator[Row]:
    ego, *alters = layout.ends
    rest = max(len(layout.names), alters[-1] + 1)
    for row in table.rows(layout.rows[0].line):
        cells = [row.cells[column] for column in alters if column < len(row.cells)]
        if row.cells != (layout.header and layout.header.cells):
            for cell in [cell for cell in cells + row.cells[rest:] if cell.strip()] or [""]:
                yield Row(row.line, [row.at(ego), cell])


def _empty_fillers(body: Body, report: ImportReport) -> None:
    """Empty the codes that surveys use for "nobody", unless a row starts with one."""
    egos = set(body.codes[:, 0].tolist())
    codes = [n for n, cell in enumerate(body.cells) if n not in egos and _NOBODY.fullmatch(cell)]
    numbers = [cell for cell in body.cells if cell.isdigit()]
    longest = Counter(map(len, numbers)).most_common(1)[0][0] if numbers else 0
    # Among a hundred people, one may well be number 99.
    codes = [
        code
        for code in codes
        if (cell := body.cells[code])[0] != "9"
        or len(cell) > longest
        or cell[:-1] + "8" not in numbers
    ]
    if codes:
        body.codes[np.isin(body.codes, codes)] = -1
        report.assumptions.append(
            f"{listed([body.cells[code] for code in codes])} was read as nobody; give it a row of "
            "its own if it is a node."
        )


def _unpacked(table: Table, layout: Layout) -> Iterator[Row]:
    keys = list(map(words.plain, layout.names))
    relations = [column for column, key in enumerate(keys) if key.endswith("interaction")]
    for row in table.rows(layout.rows[0].line):
        if cell := tidy(row.at(layout.ends[0])):
            marks = [mark for c in relations if (mark := f" ({row.at(c)}) ") in cell]
            ends = cell.split(marks[0]) if marks else re.split(r" \([^()]+\) ", cell)
            if len(ends) != 2:
                raise InputError(
                    f"Line {row.line} has {quoted(cell)}, which does not name two ends as in "
                    "'a (relation) b'; export the table with columns for source and target."
                )
            yield Row(row.line, ends)


def add_described(
    parsed: Parsed, table: Table, layout: Layout, lines: Array, report: ImportReport
) -> list[str]:
    """Add the nodes that some lines describe in the other columns, and return those columns."""
    own = layout.ends[1:] if layout.is_roster else layout.ends
    columns = [column for column in range(len(layout.names)) if column not in own]
    if not layout.header or not len(lines) or len(columns) <= layout.is_roster:
        return []
    wanted = set(lines.tolist())
    rows = [
        Row(row.line, [row.at(column) for column in columns])
        for row in table.rows(int(lines[0]))
        if row.line in wanted
    ]
    if not any(tidy(cell) for row in rows for cell in row.cells):
        return []
    before = set(parsed.attributes), len(parsed.labels)
    header = Row(layout.header.line, [layout.names[column] for column in columns])
    keyed = ReadOptions(node_key=columns.index(layout.ends[0]) if layout.is_roster else None)
    with suppress(InputError):  # they are remarks, totals, or details of the edges
        add_nodes(parsed, Sheet([header, *rows], True), ImportReport(""), header, keyed)
    if n_added := len(parsed.labels) - before[1]:
        report.changes.append(f"Added {counted(n_added, 'isolated node')} from rows with no edge.")
    if added := [name for name in parsed.attributes if name not in before[0]]:
        report.changes.append(f"Read as attributes of the nodes: {listed(added)}.")
    report.described_columns = tuple(added)
    return added


def ties_among(
    table: Table, layout: Layout, pairs: Array, lines: Array, report: ImportReport
) -> Array | None:
    """Mark the ties, if the rows list pairs that are none, with a 0 in another column."""
    if len(layout.names) < 3 or layout.is_roster or not len(pairs):
        return None
    keys = list(map(words.plain, layout.names[:200]))
    is_complete = _lists_all_pairs(pairs)
    marks, twins = {}, [twin_of(name) for name in layout.names[:200]]
    stems = {stem for stem, side in twins if side and (stem, 0) in twins}
    for column, key in enumerate(keys):
        is_other = column in layout.ends or key in words.DETAILS - words.WEIGHTS
        is_other |= layout.names[column] in report.time_columns or twins[column][0] in stems - {
            "",
            "column",
        }
        is_flag = {row.at(column).lower() for row in layout.rows} in _FLAGS
        is_weight = key in words.WEIGHTS or (not layout.header and len(keys) == 3)
        is_weight |= bool(_ASKS_FOR_TIE.fullmatch(key))
        if is_other or not (is_complete or key in _IS_TIE or (is_flag and is_weight)):
            continue
        cells, codes = column_on(table, layout, column, lines, report)
        values = np.array(list(map(entry_value, cells)), float)[codes]
        is_index = len(np.unique(values)) == len(values) and key not in words.WEIGHTS
        if not np.isnan(values).any() and values.any() and not values.all() and not is_index:
            marks[column] = values != 0
    chosen = [c for c in marks if keys[c] in _IS_TIE | words.WEIGHTS] or list(marks)
    if any((marks[column] != marks[chosen[0]]).any() for column in chosen):
        names = [layout.names[column] for column in chosen]
        raise DoubtError(
            f"The rows list every pair, and each of {listed(names)} could say which are ties.",
            *(Choice(f"the ties in {quoted(name)}", {"weight": name}) for name in names[:2]),
            LITERAL,
        )
    if not chosen:
        return None
    is_tie = marks[chosen[0]]
    report.assumptions.append(
        f"{counted(int((~is_tie).sum()), 'row')} with 0 in {quoted(layout.names[chosen[0]])} gave "
        f"no edge, because {'every pair is listed' if is_complete else 'it marks the ties'}; set "
        "format to edgelist if every row is an edge."
    )
    return is_tie


def _lists_all_pairs(pairs: Array) -> bool:
    sides = [np.bincount(side, minlength=pairs.max() + 1) > 0 for side in pairs.T]
    n, n_shared = int((sides[0] | sides[1]).sum()), int((sides[0] & sides[1]).sum())
    possible = n * (n - 1) // 2 if n_shared else int(sides[0].sum()) * int(sides[1].sum())
    is_log = len(pairs) > _MOST_ROWS * max(possible, n)
    if is_log or len(pairs) < max(_ALL * possible, 6) or min(side.sum() for side in sides) < 2:
        return False
    return len(np.unique(edge_keys(pairs[pairs[:, 0] != pairs[:, 1]]))) >= _ALL * possible
