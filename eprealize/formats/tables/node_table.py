"""Reading a table that has one node per row, for isolated nodes and attributes."""

from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import TOTALS, is_node_word, plain
from eprealize.formats.parsed import Parsed
from eprealize.formats.report import ImportReport, on_lines
from eprealize.formats.spreadsheet import unescape_label
from eprealize.formats.tables.table import TITLE_ROWS, Row, Table, commonest, is_number
from eprealize.wording import counted

_SUMMARIES = {"mean", "average", "median", "count"}
_COUNTED = {"count", "number", "n", "rows", "nodes", "people", "persons", "staff", "participants"}


def add_nodes(
    parsed: Parsed, table: Table, report: ImportReport, known_header: Row | None = None
) -> None:
    """Add the nodes of `table` to `parsed`, with its other columns as attributes in text."""
    position = {label: index for index, label in enumerate(parsed.labels)}
    header, rows = _split_head(table.head, position, report)
    if known_header:
        header, rows = known_header, table.head[1:]
    width = header.width if header else max(row.width for row in rows)
    names = [(header and header.at(c)) or f"column {c + 1}" for c in range(width)]
    if len(set(names)) < width:
        raise InputError("Two columns of the header have the same name.")
    body = table.body(rows[0].line, range(width), width)
    if body.widths is not None and len(wide := body.lines[body.widths > width]):
        raise InputError(f"Line {wide[0]} has more than the {width} cells of the other rows.")
    cells = [*map(unescape_label, body.cells), None]
    columns = [[cells[code] for code in codes.tolist()] for codes in body.codes.T]
    spelt = [_as_spelt(column, position) for column in columns]
    key = _key_column(names, spelt, position, report)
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
    for name, column in zip(names, columns, strict=True):
        if name != names[key] and any(column):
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
    """Return a column with `2` or with `2.0`, as the edges have it. pandas writes either."""
    if not known.keys().isdisjoint(column):
        return column
    other = [cell and (cell[:-2] if cell.endswith(".0") else f"{cell}.0") for cell in column]
    return column if known.keys().isdisjoint(other) else other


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
    key = max(range(len(names)), key=lambda c: (matches[c], is_id[c], is_node_word(names[c])))
    if known and not matches[key]:
        if len(names) > 1 and not any(is_id):
            raise InputError("No column names any node of the graph.")
        key = is_id.index(True) if any(is_id) else 0
        report.assumptions.append(
            "No row names a node that has edges; check that both files spell names alike."
        )
    elif not is_id[key] and (key or any(is_id)):
        report.assumptions.append(
            f"Nodes were taken from the column {quoted(names[key])}, which fits the edges best."
        )
    return key
