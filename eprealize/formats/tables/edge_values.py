"""The other columns of an edge list: weights, directions, and attributes of the ends."""

import re
from collections.abc import Container

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import WEIGHTS, plain
from eprealize.formats.edge_weights import weight_field
from eprealize.formats.parsed import Parsed
from eprealize.formats.report import ImportReport, ReadOptions, listed
from eprealize.formats.tables.amounts import plain_amounts
from eprealize.formats.tables.kinds import side_named, twin_of, words_in
from eprealize.formats.tables.layout import Layout, position_of
from eprealize.formats.tables.table import Table, as_number, is_number
from eprealize.graph.weights import as_weight, is_weight, weight_fault
from eprealize.wording import Note, counted

_IN = re.compile(r"(in(coming|bound|box)?|i|received|missed|mtc?|eingehend)(call|sms|text)?")
_OUT = re.compile(r"(out(going|bound|box)?|o|sent|made|placed|moc?|ausgehend)(call|sms|text)?")
_TIME_DIGITS = 8
_NAMED = re.compile(r"""['"]([^'"]+)['"]:\s*([^\s,}]+)""")  # as in NetworkX's {'weight': 3}


def read_weights(
    table: Table,
    layout: Layout,
    lines: Array,
    options: ReadOptions,
    report: ImportReport,
    taken: Container[str] = (),
) -> Array | None:
    """Return the weights on some lines if they are asked for, and note the columns left out.

    The columns that are `taken` describe nodes, or say when.
    """
    filled = {
        name: column
        for column, name in enumerate(layout.names[:200])
        if column not in layout.ends
        and name not in taken
        and (layout.header or any(row.at(column) for row in layout.rows))
    }
    firsts = {
        n: next(filter(None, (row.at(c) for row in layout.rows)), "") for n, c in filled.items()
    }
    own = [
        name
        for name, column in filled.items()
        if firsts[name]
        and (
            plain(name) in WEIGHTS
            or (column == 2 and not layout.header and is_number(firsts[name]))
        )
        and (name not in report.time_columns or len(firsts[name]) < _TIME_DIGITS)
    ]
    is_named = any(first.startswith("{") for first in firsts.values())
    report.has_weights = bool(own) or (is_named and "weight" in " ".join(layout.rows[0].cells))
    chosen = None
    if options.is_weighted and not is_named:
        chosen = weight_field(
            [n for n in filled if firsts[n] or options.weight is not True], options
        )
        chosen = chosen or next(iter(own), None)
    for name in (name for name in own if name != chosen):
        cells = [row.at(filled[name]) for row in layout.rows]
        has_zero = not chosen and any(is_number(cell) and not as_number(cell) for cell in cells)
        remark = ", so a row with weight 0 is an edge too" if has_zero else ""
        words = f"Weights in {quoted(name)} were ignored{remark}."
        report.changes.append(Note(words, "dropped", what="weights"))
    if others := [name for name in filled if firsts[name] and name not in (*own, chosen)]:
        words = f"Ignored {counted(len(others), 'other column')}: {listed(others)}."
        has_times = not options.is_timed and not set(others).isdisjoint(report.time_columns)
        report.changes.append(Note(words, "dropped", what="times" if has_times else "columns"))
    if is_named and options.is_weighted:
        return _named_weights(table, lines, options)
    if chosen is None:
        return None
    if chosen != options.weight:
        report.changes.append(f"Kept the weights in {quoted(chosen)}.")
    report.weight_column = chosen
    cells, codes = column_on(table, layout, filled[chosen], lines, report)
    return _as_weights(plain_amounts(cells, chosen, options.decimal, report), codes, lines)


def incoming_rows(
    table: Table, layout: Layout, lines: Array, options: ReadOptions, report: ImportReport
) -> tuple[Array, list[str]]:
    """Mark the lines that lead from the second end to the first, and name the column for that."""
    if isinstance(options.direction, bool) or options.direction is None:
        first = layout.names[layout.ends[0]]
        is_settled = side_named(first) == 0 and "ego" not in words_in(first)
        is_open = layout.header and options.direction is not False and not is_settled
        others = [c for c in range(len(layout.names[:200])) if c not in layout.ends and is_open]
        found = [c for c in others if _says_direction({plain(row.at(c)) for row in layout.rows})]
    else:
        found = [position_of(layout.names, options.direction)]
    if not found:
        return np.zeros(0, bool), []
    cells, codes = column_on(table, layout, found[0], lines, report)
    is_in = np.array([bool(_IN.fullmatch(plain(cell))) for cell in cells])[codes]
    name = layout.names[found[0]]
    report.changes.append(
        f"Turned {counted(int(is_in.sum()), 'row')}, which {quoted(name)} calls incoming."
    )
    report.direction_column = name
    return is_in, [name]


def _says_direction(values: set[str]) -> bool:
    into, out = (set(filter(way.fullmatch, values)) for way in (_IN, _OUT))
    return bool(into and out) and len(values - into - out) < 2


def add_traits(
    parsed: Parsed, table: Table, layout: Layout, options: ReadOptions, report: ImportReport
) -> list[str]:
    """Give nodes the attributes that stand beside them in the rows, and return those columns."""
    taken, lines = [], np.asarray(parsed.lines)
    for side, columns in enumerate((options.source_attributes, options.target_attributes)):
        for at, column in enumerate(position_of(layout.names, each) for each in columns):
            taken.append(own := layout.names[column])
            name = twin_of(own)[0] if layout.header else f"attribute {at + 1}"
            values = parsed.attributes.setdefault(name or own, [None] * len(parsed.labels))
            cells, codes = column_on(table, layout, column, lines, report)
            for node, code in np.unique(
                np.column_stack([parsed.pairs[:, side], codes]), axis=0
            ).tolist():
                if cells[code] and values[node] not in (None, cells[code]):
                    raise InputError(
                        f"{quoted(own)} has two values for {quoted(parsed.labels[node])}."
                    )
                values[node] = cells[code] or values[node]
    return taken


def mutual_rows(table: Table, layout: Layout, lines: Array, report: ImportReport) -> Array | bool:
    """Mark the lines that Gephi's column Type, or Kumu's Direction, calls undirected."""
    is_mutual: Array | bool = False
    for column, name in enumerate(layout.names[:200]):
        if plain(name) in ("type", "direction") and column not in layout.ends:
            cells, codes = column_on(table, layout, column, lines, report)
            is_mutual |= np.array([c.lower() in ("undirected", "mutual") for c in cells])[codes]
    return is_mutual


def column_on(
    table: Table, layout: Layout, column: int, lines: Array, report: ImportReport
) -> tuple[list[str], Array]:
    """Return a column's distinct cells, the last one empty, and which stands on each line."""
    said = len(report.assumptions), len(report.changes)
    body = table.body(layout.rows[0].line, [column], len(layout.names))
    del report.assumptions[said[0] :], report.changes[said[1] :]  # noted with the ends already
    return [*body.cells, ""], body.codes[np.searchsorted(body.lines, lines), 0]


def _named_weights(table: Table, lines: Array, options: ReadOptions) -> Array | None:
    rows = table.rows(int(lines[0])) if len(lines) else ()
    values = {line: dict(_NAMED.findall(" ".join(cells))) for line, cells in rows}
    name = weight_field(
        list(dict.fromkeys(name for row in values.values() for name in row)), options
    )
    if name is None:
        return None
    cells = [values[line].get(name, "") for line in lines.tolist()]
    return _as_weights(cells, np.arange(len(cells)), lines)


def _as_weights(cells: list[str], codes: Array, lines: Array) -> Array:
    weights = np.array(list(map(as_weight, cells)))[codes]
    if len(wrong := np.flatnonzero(~is_weight(weights))):
        raise InputError(weight_fault(f"line {lines[wrong[0]]}", cells[codes[wrong[0]]]))
    return weights
