"""The sheets of an Excel or OpenDocument workbook as `Table`s."""

import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import likely_ends, named_ends
from eprealize.formats.opening.choice import choose_part, is_nodes_name
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.size_limits import in_units
from eprealize.formats.tables.matrix_shape import looks_like_matrix
from eprealize.formats.tables.table import HEAD_ROWS, TITLE_ROWS, Body, Row, body_of_rows, head_of

_MEMORY = 512 * 2**20
_MEMORY_PER_BYTE = 16
_SECONDS = 20
_BYTES_PER_SECOND = 2**19


class Sheet:
    """A `Table` over the rows of a sheet. Their lines are their row numbers."""

    def __init__(self, rows: list[Row], is_visible: bool) -> None:
        self._rows, self.is_visible = rows, is_visible
        self.head = head_of(rows)
        self.comments: list[Row] = []

    def rows(self, first_line: int) -> Iterator[Row]:
        """Yield the untidy rows from `first_line` on."""
        return (row for row in self._rows if row.line >= first_line)

    def later_rows(self) -> list[Row]:
        """Return up to `HEAD_ROWS` tidy rows from all over the table past its head."""
        later = list(self.rows(self.head[-1].line + 1))
        return head_of(later[:: len(later) // HEAD_ROWS + 1])

    def body(self, first_line: int, columns: Sequence[int], width: int) -> Body:
        """Return `columns` of the rows from `first_line` on, expected to be `width` cells wide."""
        return body_of_rows(self.rows(first_line), columns, width)


def edge_sheet(source: InputFile) -> tuple[Sheet, dict[str, Sheet]]:
    """Return the sheet with the graph, and by name any that holds its nodes."""
    sheets = _sheets(source)
    name = choose_part(
        list(sheets), lambda n: _rank(sheets[n]), source.options.sheet, "sheet", source.report
    )
    if not sheets[name].head:
        raise InputError(f"The sheet {quoted(name)} is empty.")
    tables = ((n, s) for n, s in sheets.items() if n != name and is_nodes_name(n) and s.head[1:])
    return sheets[name], dict(islice(tables, 1))


def node_sheet(source: InputFile) -> Sheet:
    """Return the sheet of a workbook that was given as a node table."""
    sheets = {name: sheet for name, sheet in _sheets(source).items() if sheet.head}
    if not sheets:
        raise InputError("The workbook is empty.")
    name = max(sheets, key=lambda n: (is_nodes_name(n), _lists_each_once(sheets[n])))
    if len(sheets) > 1 and not is_nodes_name(name):
        source.report.assumptions.append(
            f"The sheet {quoted(name)} was read; call another one Nodes to choose it."
        )
    return sheets[name]


def _lists_each_once(sheet: Sheet) -> bool:
    """Tell whether a sheet could list nodes: it names no two ends, and repeats no first cell."""
    has_ends = any(named_ends(row.cells) for row in sheet.head[:TITLE_ROWS])
    return not has_ends and len({row.at(0) for row in sheet.head}) == len(sheet.head)


def _rank(sheet: Sheet) -> int:
    if not sheet.head:
        return -1
    top = [row.cells for row in sheet.head[:TITLE_ROWS]]
    has_edges = (
        any(map(named_ends, top)) or any(map(likely_ends, top[:2])) or looks_like_matrix(sheet.head)
    )
    has_pairs = sum(row.width > 1 for row in sheet.head) > 1
    return 4 * bool(has_edges) + 2 * has_pairs + sheet.is_visible


def _sheets(source: InputFile) -> dict[str, Sheet]:
    _refuse_merged_rows(source)
    size = len(source.content)
    memory = _MEMORY + _MEMORY_PER_BYTE * size
    script = Path(__file__).with_name("sheet_process.py")
    try:
        result = subprocess.run(
            [sys.executable, "-P", script, str(memory)],
            input=source.content,
            capture_output=True,
            timeout=_SECONDS + size / _BYTES_PER_SECOND,
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"The workbook {quoted(source.name)} takes too long for its size."
        ) from None
    lines = result.stdout.splitlines()
    if result.returncode:
        place = f"The workbook {quoted(source.name)}"
        if len(lines) % 2:
            place = f"The sheet {quoted(json.loads(lines[-1])[0])}"
        raise InputError(f"{place} {_cause(result.stderr.lower(), memory)}.")
    source.limits.check_unpacked(len(result.stdout), size)
    sheets = {}
    for about, rows in zip(lines[::2], lines[1::2], strict=True):
        name, is_visible = json.loads(about)
        sheets[name] = Sheet(list(map(Row._make, json.loads(rows))), is_visible)
    if not sheets:
        raise InputError(f"The workbook {quoted(source.name)} has no sheet with cells.")
    return sheets


def _refuse_merged_rows(source: InputFile) -> None:
    """Calamine does not tell of merged cells in OpenDocument, so rows would lose names."""
    with (
        suppress(zipfile.BadZipFile, KeyError, zlib.error),
        zipfile.ZipFile(io.BytesIO(source.content)) as book,
    ):
        if re.search(rb'number-rows-spanned="(?!1")', book.open("content.xml").read(_MEMORY)):
            raise InputError(
                f"The workbook {quoted(source.name)} has cells that are merged across rows. Save "
                "it as .xlsx, or unmerge and fill them."
            )


def _cause(complaint: bytes, memory: int) -> str:
    if any(sign in complaint for sign in (b"memory", b"capacity overflow", b"limit exceeded")):
        return (
            f"needs more than the limit of {in_units(memory)} for a file of its size; delete any "
            "stray cell far from the table"
        )
    if b"modulenotfounderror" in complaint:
        return "cannot be read until python-calamine is installed"
    if b"password" in complaint:
        return "needs a password; save it without one"
    return "is cut off, damaged or another kind of document"
