"""Reading UCINET's DL language: matrices, edge lists and node lists, of one or two modes."""

import re
from array import array
from collections.abc import Iterator

import numpy as np

from eprealize.errors import InputError, quoted
from eprealize.formats.edge_weights import only_values
from eprealize.formats.networks.collector import note_count, with_names
from eprealize.formats.networks.numbered import node_number, whole
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.parsed import Parsed, without_mirror_images
from eprealize.formats.tables.table import as_number, is_number

_WORD = re.compile(r"""" ?([^"]*)"|([^\s,="]+)""")
_SECTION = re.compile(
    r"\b(?:(row|col|column|matrix|level)\s+)?(labels?(\s+embedded)?|data)\s*:", re.I
)
_EMBEDDED = re.compile(r"\b(?:(row|col|column|matrix|level)\s+)?labels?[\s=]+embedded", re.I)
_SETTING = re.compile(r"\b(n|nr|nc|nm|format|diagonal)\b[\s=]*(\w+)", re.I)
_SHORT = {
    "fm": "fullmatrix",
    "lh": "lowerhalf",
    "uh": "upperhalf",
    "el": "edgelist",
    "nl": "nodelist",
}
_FORMAT = re.compile(r"(fullmatrix|lowerhalf|upperhalf|edgelist|nodelist)(1b?|2)?")

Lines = Iterator[tuple[int, list[str]]]
Entries = Iterator[tuple[int, int, int, str]]
"""The line, row, column and value of each."""


class _Side:
    """The rows or the columns, which the data name by number or, if `is_embedded`, by label."""

    def __init__(self, size: int, labels: list[str], is_embedded: bool) -> None:
        self.size, self.is_embedded = size, is_embedded
        self.labels = dict(enumerate(labels))
        self._position = {label.casefold(): node for node, label in enumerate(labels)}

    def node(self, word: str, line: int) -> int:
        """UCINET ignores letter case."""
        if self.is_embedded or (not word.isdigit() and word.casefold() in self._position):
            node = self._position.setdefault(word.casefold(), len(self.labels))
            self.labels.setdefault(node, word)
        else:
            node = node_number(word, line) - 1
        if not 0 <= node < self.size:
            raise InputError(f"Line {line} names {quoted(word)}, past the {self.size:,} declared.")
        return node


def read_dl(source: InputFile) -> Parsed:
    """Read a DL file. All its matrices go into one graph."""
    settings, labels, embedded, lines = _header(source.text())
    spelt = re.sub(r"^(fm|lh|uh|el|nl)", lambda m: _SHORT[m[1]], settings.get("format", "fm"))
    if not (format := _FORMAT.fullmatch(spelt)):
        raise InputError(f"The DL format {quoted(spelt)} is not read; export it as edgelist1.")
    height, width = (whole(settings.get(key, settings.get("n", ""))) for key in ("nr", "nc"))
    if height is None or width is None:
        raise InputError("The DL file lacks its size, as in N = 5.")
    source.limits.check_counts(max(height, width))
    row_labels, column_labels = (labels.get(key, labels.get("", [])) for key in ("row", "col"))
    is_two_mode = format[2] == "2" or height != width
    is_two_mode |= bool(row_labels and column_labels and row_labels != column_labels)
    rows = columns = _Side(height, row_labels or column_labels, bool(embedded))
    if is_two_mode:
        source.limits.check_counts(height + width)
        rows = _Side(height, row_labels, bool(embedded & {"", "row"}))
        columns = _Side(width, column_labels, bool(embedded & {"", "col"}))
    is_matrix = not format[1].endswith("list")
    if is_matrix:
        has_diagonal = not settings.get("diagonal", "").startswith(("a", "n"))
        count = whole(settings.get("nm", "1")) or 1
        entries = _matrices(lines, rows, columns, format[1], has_diagonal, embedded, count)
    else:
        entries = _lists(lines, rows, columns, format[0])
    ends, places, values = array("q"), array("q"), []
    for line, row, column, value in entries:
        if not is_number(value) and not _is_missing(value):
            raise InputError(f"Line {line} has {quoted(value)} where a number belongs.")
        if not _is_missing(value) and as_number(value):
            ends.extend((row, column + height * is_two_mode))
            places.append(line)
            values.append(value)
    ids = [f"{'L' if is_two_mode else ''}{n + 1}" for n in range(height)]
    ids += [f"R{n + 1}" for n in range(width * is_two_mode)]
    parsed = Parsed(ids, np.array(ends).reshape(-1, 2), np.array(places))
    parsed.weighted = any(as_number(value) != 1 for value in set(values))
    parsed.weights = only_values(values, np.array(places), source.options)
    parsed.mutual = format[1].endswith("half")
    for side in {rows, columns}:
        if len(side.labels) > side.size:
            raise InputError(f"The file has {len(side.labels):,} labels for {side.size:,} nodes.")
        if side.labels:
            note_count(side.size, len(side.labels), "node", 1, source.report)
    names = rows.labels | {node + height * is_two_mode: n for node, n in columns.labels.items()}
    if is_matrix:
        parsed = without_mirror_images(parsed, source.options)
    return with_names(parsed, names, {}, source.report)


def _is_missing(value: str) -> bool:
    """UCINET writes a huge number for a missing one."""
    return value.lower() in ("na", ".", "m") or (is_number(value) and as_number(value) >= 1e37)


def _words(text: str) -> list[str]:
    return [inside or bare for inside, bare in _WORD.findall(text)]


def _header(text: str) -> tuple[dict[str, str], dict[str, list[str]], set[str], Lines]:
    """Return the settings, the lists of labels, the sides with embedded labels, and the data."""
    labels: dict[str, list[str]] = {}
    phrases, start, kind = "", 0, None
    for section in _SECTION.finditer(text):
        part = text[start : section.start()]
        if kind is not None:  # a phrase on a line of its own ends a list of labels
            end = re.search(r"^[ \t]*(\w+[ \t]*=|(\w+ )?labels? embedded)|\Z", part, re.I | re.M)
            cut = end.start() if end else 0
            labels[kind], part = _words(part[:cut]), part[cut:]
        phrases += f" {part} {section[0] if section[3] else ''}"
        start, kind = section.end(), None if section[3] else (section[1] or "").lower()[:3]
        if section[2].lower() == "data":
            break
    else:
        raise InputError("The DL file has no line DATA:, so it is cut off or keeps them elsewhere.")
    settings = {key.lower(): value.lower() for key, value in _SETTING.findall(phrases)}
    embedded = {side.lower()[:3] for side in _EMBEDDED.findall(phrases)} - {"mat", "lev"}
    numbered = enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1)
    return settings, labels, embedded, ((line, _words(row)) for line, row in numbered)


def _lists(lines: Lines, rows: _Side, columns: _Side, format: str) -> Entries:
    row = -1
    for line, words in lines:
        if words in ([], ["!"]):  # which parts two matrices
            continue
        # In nodelist1b a count comes first, and the rows are in order.
        row = (row + 1) % max(rows.size, 1) if format == "nodelist1b" else rows.node(words[0], line)
        if format.startswith("edge") and words[1:]:
            yield line, row, columns.node(words[1], line), words[2] if words[2:] else "1"
        else:
            named = (word for word in words[1:] if word != "0" or columns.is_embedded)
            yield from ((line, row, columns.node(word, line), "1") for word in named)


def _matrices(
    lines: Lines,
    rows: _Side,
    columns: _Side,
    format: str,
    has_diagonal: bool,
    embedded: set[str],
    count: int,
) -> Entries:
    """A row may run over several lines, so only the count of the words says where it ends."""
    words = ((line, word) for line, row in lines for word in row)

    def take() -> tuple[int, str]:
        if found := next(words, None):
            return found
        raise InputError("The matrix has fewer entries than declared, so the file may be cut off.")

    def node(side: _Side) -> int:
        line, word = take()
        return side.node(word, line)

    for _ in range(count if rows.size * columns.size > 1 else 1):
        order = [node(columns) for _ in range(columns.size)] if embedded & {"", "col"} else None
        for at in range(rows.size):
            row = node(rows) if embedded & {"", "row"} else at
            low, high = (
                at * (format == "upperhalf"),
                at + 1 if format == "lowerhalf" else columns.size,
            )
            for column in range(low, min(high, columns.size)):
                if has_diagonal or column != at:
                    line, value = take()
                    yield line, row, order[column] if order else column, value
    if extra := next(words, None):
        raise InputError(f"Line {extra[0]} runs past the matrix; check N, and NM for their number.")
