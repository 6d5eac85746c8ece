"""Reading a table that has one node per row, for isolated nodes and attributes."""

import re
from collections import Counter

from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import COUNTERS, MISSING, TOTALS, is_node_word, plain
from eprealize.formats.parsed import Parsed
from eprealize.formats.report import ImportReport, ReadOptions, listed, on_lines
from eprealize.formats.spreadsheet import unescape_label
from eprealize.formats.tables.kinds import kind_of
from eprealize.formats.tables.layout import position_of
from eprealize.formats.tables.table import (
    TITLE_ROWS,
    Row,
    Table,
    below_labels,
    commented_header,
    commonest,
    counts_rows,
    is_number,
)
from eprealize.wording import counted

ID_JOINT = "-"
_SUMMARIES = {"mean", "average", "median", "count"}
_ROW_NUMBERS = {*COUNTERS, "x", "1", "v1", "rowid", "rownumber"} - {"id"}
_GAPS = {*map(str.casefold, MISSING), "n/a", "#n/a", "\\n", ".", "-", "?", "missing"}
_COUNTED = {"count", "number", "n", "rows", "nodes", "people", "persons", "staff", "participants"}


def add_nodes(
    parsed: Parsed,
    table: Table,
    report: ImportReport,
    known_header: Row | None = None,
    options: ReadOptions = ReadOptions(),  # noqa: B008 (it is frozen)
) -> None:
    """Add the nodes of `table` to `parsed`, with its other columns as attributes in text."""
    position = {label: index for index, label in enumerate(parsed.labels)}
    header, rows = _split_head(table.head, position, report)
    if known_header:
        header, rows = known_header, table.head[1:]
    elif commented := commented_header(table, report.delimiter):
        header, rows = commented, table.head
    elif header:
        rows = below_labels(rows, report)
        is_short = commonest(row.width for row in rows) == len(header.cells) + 1
        if is_short and counts_rows([row.at(0) for row in rows]):  # R names no row numbers
            header = Row(header.line, ["", *header.cells])
    width = header.width if header else max(row.width for row in rows)
    names = [(header and header.at(c)) or f"column {c + 1}" for c in range(width)]
    if len(set(names)) < width:
        raise InputError("Two columns of the header have the same name.")
    body = table.body(rows[0].line, range(width), width)
    if body.widths is not None and len(wide := body.lines[body.widths > width]):
        raise InputError(f"Line {wide[0]} has more than the {width} cells of the other rows.")
    cells = [*map(unescape_label, body.cells), None]
    columns = [[cells[code] for code in codes.tolist()] for codes in body.codes.T]
    report.column_names, report.first_rows = tuple(names), [row.cells for row in rows[:10]]
    spelt = [_as_spelt(column, position) if options.respell else column for column in columns]
    if options.node_key is None:
        keys = [_key_column(names, spelt, position, report)]
    else:
        given = options.node_key if isinstance(options.node_key, tuple) else [options.node_key]
        keys = [position_of(names, column) for column in given]
    key, report.id_columns = keys[-1], (tuple(keys),)
    if keys[1:]:
        parts = zip(*(columns[column] for column in keys), strict=True)
        spelt[key] = [ID_JOINT.join(map(str, each)) if all(each) else None for each in parts]
    elif changed := [
        f"{a} as {b}" for a, b in zip(columns[key], spelt[key], strict=True) if a != b
    ]:
        report.assumptions.append(
            f"Read {listed(changed)}, as in the edges; set respell to false if they differ."
        )
    if not any(spelt[key]):
        raise InputError(f"The column {quoted(names[key])}, which names the nodes, is empty.")
    if known_header and position.keys().isdisjoint(spelt[key]):
        raise InputError("No column names any node of the graph.")
    columns[key] = spelt[key]
    footers = _footers(columns[key], position)
    if footers:
        report.assumptions.append(
            f"Skipped {on_lines(body.lines[footers])} as totals or a remark; give it an edge, or "
            "move it up, if it is a node."
        )

    n_known = len(position)
    row_of: dict[int, int] = {}
    nameless = []
    for row, label in enumerate(columns[key]):
        if row in footers:
            continue
        if label is None:
            if body.codes[row].max() >= 0:
                nameless.append(int(body.lines[row]))
            continue
        first = row_of.setdefault(position.setdefault(label, len(position)), row)
        if first != row and (body.codes[first] != body.codes[row]).any():
            raise InputError(
                f"Lines {body.lines[first]} and {body.lines[row]} give different values for "
                f"{quoted(label)}."
            )
    parsed.labels = list(position)
    n_added = len(position) - n_known
    for values in parsed.attributes.values():
        values.extend([None] * n_added)
    skipped = {names[key], *(names[position_of(names, each)] for each in options.node_ignore)}
    for name, column in zip(names, columns, strict=True):
        if name not in skipped and any(column):
            column = _with_gaps(column)
            parsed.attributes[name] = [
                column[row_of[node]] if node in row_of else None for node in range(len(position))
            ]
    if nameless:
        report.changes.append(f"Skipped {on_lines(nameless)}, where the node has no name.")
    if n_added:
        report.changes.append(f"Added {counted(n_added, 'isolated node')}.")
    if n_missing := len(position) - len(row_of):
        report.changes.append(f"Kept {counted(n_missing, 'node')} that only the edges name.")


def _as_spelt(column: list[str | None], known: dict[str, int]) -> list[str | None]:
    """Return a column as the edges spell its names, where just case, zeros or a format differ."""
    own = set(filter(None, column))
    if not (strangers := own - known.keys()) or not (missing := known.keys() - own):
        return column
    theirs, ours = (Counter(map(_bare, names)) for names in (known, own))
    spelling = {bare: name for name in missing if theirs[bare := _bare(name)] == ours[bare] == 1}
    return [
        spelling.get(_bare(cell), cell) if cell and cell in strangers else cell for cell in column
    ]


def _bare(name: str) -> str:
    if re.fullmatch(r"\d+(\.0)?|\d(\.\d{1,3})?e\+(0\d|1[0-4])", name):
        return f"{float(name):.0f}" if "e" in name else name.removesuffix(".0").lstrip("0")
    return name.casefold()


def _with_gaps(column: list[str | None]) -> list[str | None]:
    """Among numbers, NA or NULL is a gap."""
    gaps = {cell for cell in set(column) if cell and cell.casefold() in _GAPS}
    others = set(filter(None, column)) - gaps
    is_numeric = bool(others) and all(map(is_number, others))
    return [None if cell in gaps else cell for cell in column] if is_numeric else column


def _footers(labels: list[str | None], known: dict[str, int]) -> list[int]:
    """Return the last rows if they hold totals, or words below a column of numbers.

    The table alone decides what looks like one, since a private release lists the nodes exactly. A
    node that is named just like a total needs an edge, and its table then counts as no full list.
    """
    filled = [row for row, label in enumerate(labels) if label]
    are_numbers = all(is_number(str(labels[row])) for row in filled[: max(len(filled) - 5, 1)])
    footers = []
    for row in reversed(filled[-5:]):
        label = str(labels[row])
        is_remark = are_numbers and label[0].isalpha() and not is_number(label[-1])
        if label in known or not (_is_total(label) or (is_remark and " " in label)):
            break
        footers.append(row)
    return footers[::-1]


def _is_total(label: str) -> bool:
    """Tell "Total" and "Total staff: 34" from a name such as "Total Energies"."""
    first, *others = label.split() or [""]
    is_name = any(word[0].isupper() and plain(word) not in _COUNTED for word in others[:1])
    return plain(label) in TOTALS | _SUMMARIES or (plain(first) in TOTALS and not is_name)


def _split_head(
    head: list[Row], known: dict[str, int], report: ImportReport
) -> tuple[Row | None, list[Row]]:
    width = commonest(row.width for row in head)
    top = 0
    for number, row in enumerate(head[:TITLE_ROWS]):
        if row.at(0) in known or any(map(is_node_word, row.cells)) or row.width > 1:
            top = number if row.at(0) not in known and row.width >= width else 0
            break
    top += _is_captions(head[top : top + 2], known)
    first, below = head[top], head[top + 1 :]
    named = any(map(is_node_word, first.cells))
    is_data = unescape_label(first.at(0)) in known and plain(first.at(0)) != "id"
    is_data |= not named and _is_like_others(first, below)
    if is_data or (not named and (first.width == 1 or not below)):
        if not is_data:
            report.assumptions.append(
                f"Line {first.line} ({quoted(first.at(0))}) was read as a node; name the column "
                "Id if it is a header."
            )
        return None, head
    if not below:
        raise InputError(f"There are no rows below the header on line {first.line}.")
    if top:
        titles = on_lines([row.line for row in head[:top]])
        report.changes.append(f"Skipped {counted(top, 'title row')} above the table ({titles}).")
    if not named:
        report.assumptions.append(
            f"Line {first.line} was read as a header; add one with a column Id if it is a node."
        )
    return first, below


def _is_like_others(first: Row, below: list[Row]) -> bool:
    """Tell whether a row's id is shaped like the others', or its values are like theirs."""
    shape, *shapes = (re.sub(r"\d+", "0", row.at(0)) for row in (first, *below[:50]))
    recurs = [any(row.at(c) == first.at(c) for row in below) for c in range(1, first.width)]
    is_alike = [recurs[c - 1] or _is_value(first, below, c) for c in range(1, first.width)]
    return ("0" in shape and set(shapes) == {shape}) or (bool(recurs) and all(is_alike))


def _is_value(first: Row, below: list[Row], column: int) -> bool:
    """A year may head a column of numbers, but then hardly lies near them."""
    cells = [row.at(column) for row in (first, *below)]
    return all(map(is_number, cells)) and len(cells[0]) <= max(map(len, cells[1:]), default=0) < 4


def _is_captions(rows: list[Row], known: dict[str, int]) -> bool:
    """Tell whether the first of two rows only groups the columns that the second names."""
    if len(rows) < 2 or any(cell in known for row in rows for cell in row.cells):
        return False
    filled = [sum(map(bool, row.cells)) for row in rows]
    return filled[0] < filled[1] and any(map(is_node_word, rows[1].cells))


def _key_column(
    names: list[str], columns: list[list[str | None]], known: dict[str, int], report: ImportReport
) -> int:
    """Return the column that names the nodes as the edges do."""
    matches = [len(known.keys() & set(column)) for column in columns]
    is_id = [plain(name) == "id" or ":ID" in name for name in names]

    def fitness(c: int) -> tuple[int, ...]:
        """The key has no repeats, and is no row number while another column fits."""
        rows = {tuple(row) for row in zip(*columns, strict=True) if row[c]}
        is_once = len(set(filter(None, columns[c]))) == len(rows)
        is_counter = counts_rows(columns[c]) and (
            names[c].startswith("column ") or plain(names[c]) in _ROW_NUMBERS
        )
        is_near = 2 * matches[c] >= max(matches) > 0 or (
            matches[c] > 0 and kind_of(names[c], []) == "id"
        )
        is_key = is_near and is_once and kind_of(names[c], []) in ("id", "")
        return is_key, not (is_key and is_counter), matches[c], is_id[c], is_node_word(names[c])

    key = max((c for c in range(len(names)) if matches[c] or not any(matches)), key=fitness)
    if known and not matches[key]:
        if len(names) > 1 and not any(is_id):
            raise InputError("No column names any node of the graph.")
        key = is_id.index(True) if any(is_id) else 0
        report.assumptions.append(
            "No row names a node that has edges; check that both files spell names alike."
        )
    elif rivals := [
        names[c] for c in range(len(names)) if c != key and fitness(c)[:3] == fitness(key)[:3]
    ]:
        if known:
            report.assumptions.append(
                f"Nodes were taken from the column {quoted(names[key])}; set node_key if "
                f"{quoted(rivals[0])}, which fits the edges as well, names them."
            )
    elif not is_id[key] and (key or any(is_id)):
        report.assumptions.append(
            f"Nodes were taken from the column {quoted(names[key])}, which fits the edges best."
        )
    return key
