"""Recognising a table that is an adjacency matrix, and where its labels are."""

import re
from typing import NamedTuple

from eprealize.formats.column_names import NOMINATIONS, as_in_r, named_ends, plain
from eprealize.formats.tables.table import TITLE_ROWS, Row, as_number, is_number

MISSING = {"na", "nan", "n/a"}
_NO_EDGE = {"", "-", ".", "false", "no", *MISSING}
_EDGE = {"x", "true", "yes"}
_JUDGED = 60


class Shape(NamedTuple):
    """The position in the head of a matrix's first row, and which labels it has."""

    top: int
    has_header: bool
    has_sides: bool


def entry_value(cell: str) -> float | None:
    """Return the weight that a tidy cell stands for, or None if it cannot be an entry."""
    if is_number(cell):
        return as_number(cell)
    word = cell.lower()
    return 0 if word in _NO_EDGE else 1 if word in _EDGE else None


def looks_like_matrix(head: list[Row]) -> bool:
    """Tell whether the first rows of a table are those of a matrix, with or without labels."""
    tops = _tops(head)
    if any(_is_labelled(head[top:]) for top in tops):
        return True
    if any(named_ends(head[top].cells) or _is_survey(head[top]) for top in tops):
        return False
    kinds = (_is_bare, _has_sides_only, _is_blemished)
    return _is_triangle(head) or any(is_kind(head[top:]) for top in tops for is_kind in kinds)


def could_be_matrix(head: list[Row]) -> bool:
    """Tell whether a table is a square of numbers."""
    return len(head) > 1 and all(
        row.width == len(head) and all(map(is_number, row.cells[: row.width])) for row in head
    )


def lists_members(head: list[Row]) -> bool:
    """Tell whether each row has an id of its own, and then only yes or no under some names."""
    top, *below = head
    is_listed = len({row.at(0) for row in below}) == len(below) > 2 < top.width
    return is_listed and not _are_entries(top.cells) and _is_binary([r.cells[1:] for r in below])


def find_shape(head: list[Row], header: bool | None) -> Shape:
    """Return the shape of a table that is to be read as a matrix."""
    tops = _tops(head)
    for top in tops:
        if header is not False and _is_labelled(head[top:]):
            return Shape(top, True, True)
    width = max(row.width for row in head)
    titles = (
        not _are_entries(row.cells[1:] if row.width > 1 else row.cells) and row.width < width - 1
        for row in head[:TITLE_ROWS]
    )
    top = next((n for n, is_title in enumerate(titles) if not is_title), 0)
    first, below = head[top], head[top + 1 :]
    sides = [row.at(0) for row in below]
    has_sides = _are_labels(sides) or (lists_members(head[top:]) and not _is_binary([sides]))
    if header is None:
        names = first.cells[has_sides : first.width]
        is_extra = len(below) == len(names) or len(names) > len(below) > 10
        numbered = is_extra and len(set(names)) == len(names) > 2 and not _is_binary([names])
        header = numbered or not _are_entries(names)
    return Shape(top, header, has_sides)


def as_in_rows(names: list[str], sides: list[str]) -> list[str]:
    """Undo what R does to the names of columns: X101 for 101, Ann.Lee for Ann Lee, V1 for none."""
    if names[-len(sides) :] == [f"V{n + 1}" for n in range(len(sides))]:
        return names[: -len(sides)] + sides
    spelling, known = {as_in_r(side): side for side in sides}, set(sides)
    return [name if name in known or not name else spelling.get(name, name) for name in names]


def _is_survey(top: Row) -> bool:
    return sum(bool(re.search(NOMINATIONS, plain(cell))) for cell in top.cells) in range(
        2, top.width
    )


def _tops(head: list[Row]) -> list[int]:
    return [n for n, row in enumerate(head[:TITLE_ROWS]) if sum(map(bool, row.cells)) > 1][:2]


def _is_labelled(rows: list[Row]) -> bool:
    top, below = rows[0], rows[1:]
    if len(below) < 2 or max(row.width for row in rows) < 3:
        return False
    sides = [row.at(0) for row in below]
    names = as_in_rows(top.cells[: top.width], sides)
    if len(names) > 3 and not all(map(is_number, sides)):
        shared = set(map(str.casefold, sides)) & set(map(str.casefold, names)) - {""}
        most = len(shared) >= max(3, len(sides) - 2)
        if sides == names[1:] or (most and _are_entries([row.at(1) for row in below])):
            return True
    if len(set(sides)) < len(sides) or not all(_are_entries(r.cells[1:]) for r in below[:_JUDGED]):
        return False
    is_worded = not top.at(0) or not all(map(is_number, names))
    for labels in (names[1:], names):
        is_cut = is_worded and sides == labels[: len(sides)]
        complete = len(sides) == len(labels) or len(sides) > 10 or is_cut
        # Three rows of weighted edges between numbered nodes can match by chance.
        if complete and (is_worded or len(labels) > 3) and set(sides) <= set(labels):
            return True
    if named_ends(names) or top.width < 4:
        return False
    is_wide = top.width > 5 and not _are_entries(sides) and not _are_entries(names[1:])
    return (is_wide or not top.at(0)) and _is_binary([row.cells[1:] for row in below[:_JUDGED]])


def _is_bare(rows: list[Row]) -> bool:
    size = max(row.width for row in rows)
    if size < 3 or len(rows) < 3 or not all(_are_entries(r.cells) for r in rows[:_JUDGED]):
        return False
    if _is_binary([row.cells for row in rows[:_JUDGED]]) and (size > 3 or len(rows) == 3):
        return True
    if len(rows) != size and not 10 < len(rows) < size:
        return False
    if size > 4:
        return True
    entries = [[entry_value(row.at(c)) for c in range(size)] for row in rows]
    hollow = not any(entries[i][i] for i in range(size))
    return hollow or entries == [list(column) for column in zip(*entries, strict=True)]


def _is_triangle(rows: list[Row]) -> bool:
    rising = len(rows) > 2 and all(row.width == n for n, row in enumerate(rows, 1))
    return rising and all(_are_entries(row.cells) for row in rows[:_JUDGED])


def _has_sides_only(rows: list[Row]) -> bool:
    entries = [Row(row.line, row.cells[1:]) for row in rows]
    is_square = len(rows) == max(row.width for row in entries) or len(rows[0].cells) > _JUDGED
    is_named = _are_labels([row.at(0) for row in rows])
    if not is_named or (_are_entries([row.at(0) for row in rows]) and len(rows) < 4):
        return False
    return _is_triangle(entries) or (is_square and _is_bare(entries))


def _is_blemished(rows: list[Row]) -> bool:
    """Tell whether a table is all but a matrix, so that its fault is named and not read past."""
    size = max(row.width for row in rows)
    if size < 4 or len(rows) < 4 or abs(len(rows) - size) > 2:
        return False
    columns = [[row.at(c) for row in rows[1:_JUDGED]] for c in range(min(size, _JUDGED))]
    values = [list(map(entry_value, column)) for column in columns]
    entries = [column for column in values if column.count(None) < 2]
    if not {value for column in entries for value in column} <= {0, 1, None}:
        return False
    return len(entries) >= len(values) - 1 and any(None not in column for column in values[:2])


def _are_labels(cells: list[str]) -> bool:
    """Tell whether a first column holds names or counts the rows."""
    counts = len(cells) > 2 and any(
        cells == [str(n + start) for n in range(len(cells))] for start in (0, 1, 2)
    )
    return counts or 2 * sum(entry_value(cell) is None for cell in cells) > len(cells)


def _are_entries(cells: list[str]) -> bool:
    return all(entry_value(cell) is not None for cell in set(cells))


def _is_binary(rows: list[list[str]]) -> bool:
    return all(entry_value(cell) in (0, 1) for cell in {cell for row in rows for cell in row})
