"""Recognising a table that is an adjacency matrix."""

from eprealize.formats.tables.table import HEAD_ROWS, TITLE_ROWS, Row, is_number

_NO_EDGE = {"", "0", "0.0", "0,0", "-", ".", "na", "nan", "false"}
_EDGE = {"1", "1.0", "1,0", "x", "true"}


def looks_like_matrix(head: list[Row]) -> bool:
    """Tell whether the first rows of a table are those of a matrix, with or without labels."""
    full = [n for n, row in enumerate(head[:TITLE_ROWS]) if sum(map(bool, row.cells)) > 1]
    return any(_is_labelled(head[top:]) or _is_bare(head[top:]) for top in full[:2])


def _is_labelled(rows: list[Row]) -> bool:
    top, below = rows[0], rows[1:]
    if len(below) < 2 or max(row.width for row in rows) < 3:
        return False
    if not all(_is_entry(cell) for row in below for cell in row.cells[1:]):
        return False
    sides = [row.at(0) for row in below]
    if len(set(sides)) < len(sides):
        return False
    names = top.cells[: top.width]
    for labels in (names[1:], names):
        complete = len(sides) == len(labels) or len(sides) > 10
        # Three rows of weighted edges between numbered nodes can match by chance.
        telling = len(labels) > 3 or not top.at(0) or not all(map(is_number, names))
        if complete and telling and set(sides) <= set(labels):
            return True
    return top.width > 3 and not top.at(0) and _is_binary([row.cells[1:] for row in below])


def _is_bare(rows: list[Row]) -> bool:
    size = max(row.width for row in rows)
    entries = [[row.at(c).lower() for c in range(size)] for row in rows[: min(size, HEAD_ROWS)]]
    if size < 3 or len(rows) < 3 or not all(_is_entry(c) for row in entries for c in row):
        return False
    if _is_binary([row.cells for row in rows]):
        return True
    if len(rows) != size and not 10 < len(rows) < size:
        return False
    span = range(len(entries))
    hollow = all(entries[i][i] in _NO_EDGE for i in span)
    return size > 4 or hollow or all(entries[i][j] == entries[j][i] for i in span for j in span)


def _is_entry(cell: str) -> bool:
    return cell.lower() in _NO_EDGE or cell.lower() in _EDGE or is_number(cell)


def _is_binary(rows: list[list[str]]) -> bool:
    cells = {cell.lower() for row in rows for cell in row} - _NO_EDGE - _EDGE
    return all(is_number(cell) and float(cell.replace(",", ".")) in (0, 1) for cell in cells)
