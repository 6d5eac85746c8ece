"""Rows and columns of text, whichever kind of file they come from."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import multimode
from typing import NamedTuple, Protocol

import numpy as np

from eprealize.compiled import Array
from eprealize.formats.column_names import COUNTERS, is_node_word, named_ends, plain
from eprealize.formats.report import ImportReport, on_lines
from eprealize.formats.size_limits import check_filled
from eprealize.formats.spreadsheet import tidy
from eprealize.formats.tables.kinds import is_known_name, kind_of

HEAD_ROWS = 1000
TITLE_ROWS = 20
_HEAD_CELLS = 200_000
_NUMBER = re.compile(r"[+-]?(\d++([.,]\d*+)?|[.,]\d++)([eE][+-]?\d++)?")


class Row(NamedTuple):
    """The cells of a row, and the line on which it starts."""

    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        """Return a cell; those past the end of the row are empty."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width


@dataclass
class Body:
    """Some columns of a table's rows, each distinct cell stored once.

    Attributes:
        cells: The distinct cells, tidy and not empty.
        codes: For each row and column, a position in `cells`, or −1 for an empty cell.
        lines: The line of each row.
        widths: For each row, the number of cells up to the last filled one; None if all are alike.
        n_respelled: How many cells became one with another when they were tidied.
    """

    cells: list[str]
    codes: Array
    lines: Array
    widths: Array | None = None
    n_respelled: int = 0
    wordy_lines: list[int] = field(default_factory=list)
    """The rows that run past the expected width with something other than a number."""


class Table(Protocol):
    """What the readers of tables need from a file."""

    head: list[Row]
    """The first rows that are not empty, up to `HEAD_ROWS`, with tidy cells."""
    comments: list[Row]
    """The comments above and among the first `TITLE_ROWS` rows, split and without their marker."""

    def rows(self, first_line: int) -> Iterator[Row]:
        """Yield the untidy rows from `first_line` on."""

    def later_rows(self) -> list[Row]:
        """Return up to `HEAD_ROWS` tidy rows from all over the table past its head."""

    def body(self, first_line: int, columns: Sequence[int], width: int) -> Body:
        """Return `columns` of the rows from `first_line` on, expected to be `width` cells wide."""


def head_of(rows: Iterable[Row]) -> list[Row]:
    """Return the `Table.head` of untidy rows."""
    head: list[Row] = []
    n_cells = 0
    for line, cells in rows:
        if any(cleaned := list(map(tidy, cells))):
            head.append(Row(line, cleaned))
            n_cells += len(cells)
            if len(head) == HEAD_ROWS or (n_cells > _HEAD_CELLS and len(head) > 12):
                break
    return head


def commented_header(table: Table, delimiter: str | None) -> Row | None:
    """Return the last comment above the first row, if it names the columns.

    Any remark splits at blanks, so with those it takes words that are known to head columns.
    """
    first = table.head[0]
    above = [row for row in table.comments if row.line < first.line]
    if (
        not above
        or (row := Row(above[-1].line, list(map(tidy, above[-1].cells)))).width != first.width
    ):
        return None
    names = row.cells[: row.width]
    is_plain = all(re.fullmatch(r"([^\W\d][\w.]*( \w+)?)?", name) for name in names)
    n_known = sum(bool(kind_of(name, [])) or plain(name) in COUNTERS for name in names)
    is_known = len(names) > 1 and (3 * n_known >= len(names) or delimiter != " ")
    is_repeated = any(
        plain(cell) in map(plain, names) or is_node_word(cell) or is_known_name(cell)
        for cell in filter(plain, first.cells)
    )
    return row if named_ends(names) or (is_plain and is_known and not is_repeated) else None


def below_labels(rows: list[Row], report: ImportReport) -> list[Row]:
    """Return the rows below a header, without the questions and ids that a survey puts first."""
    count = 0
    if rows[2:] and rows[1].at(rows[1].width - 1).startswith('{"ImportId"'):
        count = 2
    elif rows[1:] and has_questions(rows[0], rows[1:]):
        count = 1
    if count:
        lines = on_lines([row.line for row in rows[:count]])
        report.changes.append(f"Skipped the survey's questions below the header ({lines}).")
    return rows[count:]


def has_questions(row: Row, below: list[Row]) -> bool:
    """Tell whether a row asks a question in a column where no row below it does."""

    def asks(cell: str) -> bool:
        return " " in cell and cell.rstrip(" *)").endswith("?")

    asked = [column for column, cell in enumerate(row.cells[:200]) if asks(cell)]
    return any(not any(asks(other.at(column)) for other in below) for column in asked)


def counts_rows(cells: Sequence[str | None]) -> bool:
    """Tell whether a column counts up from 0 or 1."""
    return any(all(c == str(n) for n, c in enumerate(cells, start)) for start in (0, 1))


def body_of_rows(rows: Iterable[Row], columns: Sequence[int], width: int) -> Body:
    """Return the `Body` of untidy rows of any length."""
    position: dict[str, int] = {}
    codes, lines, widths = array("i"), array("q"), array("i")
    wordy = []
    needed = max(columns) + 1
    n_cells = 0
    for line, cells in rows:
        filled = len(cells)
        if len(columns) > 2:
            n_cells += filled
            check_filled(len(codes), n_cells)
        while filled and not cells[filled - 1].strip():
            filled -= 1
        if filled > width and not is_edge_data(tidy(cells[width])):
            wordy.append(line)
        padded = cells if len(cells) >= needed else cells + [""] * needed
        for column in columns:
            codes.append(position.setdefault(padded[column], len(position)))
        lines.append(line)
        widths.append(filled)
    body = tidy_body(list(position), np.array(codes).reshape(-1, len(columns)), np.array(lines))
    body.widths, body.wordy_lines = np.array(widths), wordy
    return body


def tidy_body(cells: list[str], codes: Array, lines: Array) -> Body:
    """Return the `Body` for distinct but untidy cells."""
    joined = "".join(cells)
    plain = joined.isascii() and joined.isprintable() and " " not in joined
    cleaned = cells if plain else list(map(tidy, cells))
    if cleaned == cells and "" not in cells:
        return Body(cells, codes, lines)
    kept, codes = merged([cell or None for cell in cleaned], codes)
    # Plain spaces around a cell are layout, and not worth a mention.
    respelled = 0 if plain else len({cell.strip() for cell in cells} - {""}) - len(kept)
    return Body(kept, codes, lines, n_respelled=max(respelled, 0))


def merged(cells: Sequence[str | None], codes: Array) -> tuple[list[str], Array]:
    """Return `cells` with each once and none that is None, and the codes to go with them."""
    kept = [cell for cell in dict.fromkeys(cells) if cell is not None]
    position = {cell: code for code, cell in enumerate(kept)} | {None: -1}
    return kept, np.array([position[cell] for cell in (*cells, None)], np.int32)[codes]


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or comma."""
    return bool(_NUMBER.fullmatch(cell))


def as_number(cell: str) -> float:
    """Return the value of a cell that `is_number`."""
    return float(cell.replace(",", "."))


def is_edge_data(cell: str) -> bool:
    """Tell whether a cell is a weight, or the attributes that NetworkX writes after an edge."""
    return is_number(cell) or cell.startswith("{")


def commonest(widths: Iterable[int]) -> int:
    """Return the most frequent width, the narrower of two that tie, or 0 if there are none."""
    return min(multimode(widths), default=0)
