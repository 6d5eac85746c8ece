"""Delimited text as a `Table`: Arrow reads regular files, and Python the ragged ones."""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import named_ends
from eprealize.formats.opening.decoding import count_line_ends, to_utf8
from eprealize.formats.report import ImportReport, ReadOptions, on_lines
from eprealize.formats.spreadsheet import tidy
from eprealize.formats.tables.splitting import (
    BLANK,
    DELIMITERS,
    checked_delimiter,
    guess_delimiter,
    split_line,
    split_rows,
)
from eprealize.formats.tables.table import (
    HEAD_ROWS,
    TITLE_ROWS,
    Body,
    Row,
    body_of_rows,
    head_of,
    tidy_body,
)
from eprealize.wording import counted

_SNIFFED_LINES = 200
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*', re.I)
_COMMENT = re.compile(r"[ \t]*(?:(?:#+|%+|//)(?: |$)|```\w*$|(?=.*---)[-+|: ]+$)")
_MARKED = re.compile(r"[ \t]*([#%])")
_LINE = re.compile(rb"[\r\n]([^\r\n#%][^\r\n]*+)[\r\n]")
_QUOTED = re.compile(r'"[^"]*+"')
_UNQUOTED_IN_R = re.compile(r"(?:NA|NaN|Inf|TRUE|FALSE|[\W\de])*+")
_BARE_NA = re.compile(rb'("[^"]*+")|(?<![^\s,;|])NA(?![^\s,;|])')
_LINE_END = re.compile(rb"\r\n?|\n")


class DelimitedText:
    """A `Table` over the bytes of a text file. It records its guesses in `report`."""

    def __init__(self, content: bytes, options: ReadOptions, report: ImportReport) -> None:
        self._text = to_utf8(content, options.encoding, report)
        self._report = report
        self._skipped: dict[int, str] = {}
        self._doubtful: set[int] = set()
        self._marked_rows: set[int] = set()
        self._first_row = 0
        self._hint = _SEP_LINE.fullmatch(next(self._lines()).rstrip("\r\n"))
        content_lines = (line for line in self._lines() if line.strip())
        plain = (line for line in content_lines if not _COMMENT.match(line.rstrip()))
        sample = list(islice(plain, _SNIFFED_LINES))
        if given := options.delimiter or (self._hint and self._hint[1]):
            self.delimiter = checked_delimiter(given)
        else:
            unmarked = [line for line in sample if not _MARKED.match(line)]
            self.delimiter = guess_delimiter(unmarked or sample, report)
        report.delimiter = self.delimiter
        self._empty_bare_na(sample)
        later = (split_line(line, self.delimiter)[1:2] for line in sample)
        self._name_marks = {cell[0] for cells in later for cell in cells if cell[1:]}
        self.head = head_of(self.rows(1))
        if not self.head:
            raise InputError("The file holds only comments and empty rows.")
        self.comments = [
            Row(line, split_line(text.lstrip("#%/ \t"), self.delimiter))
            for line, text in self._skipped.items()
            if line < self.head[:TITLE_ROWS][-1].line
        ]

    def rows(self, first_line: int) -> Iterator[Row]:
        """Yield the untidy rows from `first_line` on."""
        lines = self._lines(self._offset(first_line))
        for row in split_rows(lines, self.delimiter, self._is_comment, first_line):
            if not self._first_row and any(map(tidy, row.cells)):
                self._first_row = row.line
            yield row

    def later_rows(self) -> list[Row]:
        """Return up to `HEAD_ROWS` tidy rows from all over the table past its head."""
        text, start = self._text, self._offset(self.head[-1].line + 1)
        places = range(max(start - 1, 0), len(text), (len(text) - start) // HEAD_ROWS + 1)
        lines = {m.start(): m[1] for at in places if (m := _LINE.search(text, at, at + 4096))}
        return head_of(Row(0, split_line(line.decode(), self.delimiter)) for line in lines.values())

    def body(self, first_line: int, columns: Sequence[int], width: int) -> Body:
        """Return `columns` of the rows from `first_line` on, expected to be `width` cells wide."""
        start = self._offset(first_line)
        body = self._regular(start, first_line, columns, width)
        if body is None:
            body = body_of_rows(self._checked_rows(first_line, width), columns, width)
        if late := [line for line in self._skipped if line > first_line]:
            self._report.changes.append(
                f"Skipped {counted(len(late), 'comment')} between the rows ({on_lines(late)})."
            )
        if self._doubtful:
            self._report.assumptions.append(
                f"A leading # or % was taken to start a comment on "
                f"{on_lines(sorted(self._doubtful))}; put a name that starts so in quotes."
            )
        if self._marked_rows:
            self._report.assumptions.append(
                f"A leading # or % was taken as part of a name on "
                f"{on_lines(sorted(self._marked_rows))}; put a space after it to start a comment."
            )
        return body

    def _empty_bare_na(self, sample: list[str]) -> None:
        """R puts all text in quotes, so that an NA without them is a missing value."""
        if not sample or not sample[0].startswith('"') or b"NA" not in self._text:
            return
        if all(_UNQUOTED_IN_R.fullmatch(_QUOTED.sub("", line)) for line in sample):
            before, self._text = self._text, _BARE_NA.sub(lambda m: m[1] or b'""', self._text)
            if self._text != before:
                self._report.changes.append("NA without quotes was read as empty, as R means it.")

    def _offset(self, line: int) -> int:
        ends = islice(_LINE_END.finditer(self._text), line - 1)
        return max((end.end() for end in ends), default=0)

    def _lines(self, start: int = 0) -> Iterator[str]:
        stream = io.BytesIO(self._text)
        stream.seek(start)
        return io.TextIOWrapper(stream, "utf-8", newline="")

    def _is_comment(self, line: int, text: str) -> bool:
        if line == 1 and self._hint:
            return True
        if text[0].isalnum():
            return False
        if not _COMMENT.match(text):
            # With no space after it, the marker may belong to a name such as #python.
            marked = _MARKED.match(text)
            if not marked:
                return False
            cells = split_line(text, self.delimiter)
            inside = self.delimiter != BLANK and 0 < self._first_row < line
            if len(cells) > 1 and (marked[1] in self._name_marks or named_ends(cells)):
                return False
            if len(cells) > 1 and inside:
                self._marked_rows.add(line)
                return False
            if len(cells) > 1 and not re.match("%(bip|sym|asym) ", text):
                self._doubtful.add(line)
        self._skipped[line] = text
        return True

    def _checked_rows(self, first_line: int, width: int) -> Iterator[Row]:
        others = [mark for mark in DELIMITERS if mark not in (BLANK, self.delimiter)]
        short, phrases = [], []
        row = None
        for row in self.rows(first_line):
            if len(row.cells) < width and tidy("".join(row.cells)):
                short.append(row.line)
                if len(row.cells) == 1 and any(mark in row.cells[0].strip() for mark in others):
                    raise InputError(
                        f"Line {row.line} lacks the delimiter {quoted(self.delimiter)} "
                        "that the other rows have."
                    )
                if len(row.cells) == 1 and " " in row.cells[0].strip():
                    phrases.append(row.line)
            yield row
        if phrases:
            self._report.assumptions.append(
                f"Words with no delimiter were read as one node on {on_lines(phrases)}; put # and "
                "a space before them if they are a remark."
            )
        if row and short == [row.line] and not self._text.endswith((b"\n", b"\r")):
            raise InputError(
                f"The file seems cut off: line {row.line} stops after {len(row.cells)} of "
                f"{width} cells, with no line end."
            )

    def _regular(
        self, start: int, first_line: int, columns: Sequence[int], width: int
    ) -> Body | None:
        """Read with Arrow, unless the rows need more care than it takes."""
        import pyarrow as pa
        from pyarrow import csv

        text, delimiter = self._text, self.delimiter
        has_quotes = text.find(b'"', start) >= 0
        if delimiter == BLANK:
            if text.find(b"\t", start) >= 0:
                text = text.replace(b"\t", b" ")
            if has_quotes or self._has_uneven_blanks(text, start):
                return None
        if not delimiter.isascii() or self._has_comments(start):
            return None
        if has_quotes and (text.count(b'"', start) % 2 or self._has_padded_quotes(start)):
            return None
        first = next(islice(self._lines(start), 1), "").rstrip("\r\n")
        n_cells = len(split_line(first, delimiter)) + (delimiter == BLANK and first[-1:].isspace())
        if n_cells < max(width, max(columns) + 1):
            return None
        names = [str(column) for column in range(n_cells)]
        wanted = [names[column] for column in columns]
        kept = list(dict.fromkeys(wanted + names[width:]))
        try:
            table = csv.read_csv(
                _arrows_own(memoryview(text)[start:]),
                csv.ReadOptions(column_names=names, block_size=1 << 22),
                csv.ParseOptions(
                    delimiter=delimiter, newlines_in_values=has_quotes, ignore_empty_lines=False
                ),
                csv.ConvertOptions(
                    check_utf8=False,
                    column_types=dict.fromkeys(kept, pa.string()),
                    include_columns=kept,
                ),
            )
        except pa.ArrowException:
            return None
        n_rows = table.num_rows
        if has_quotes and n_rows != count_line_ends(text, start) + (text[-1] not in b"\r\n"):
            return None
        if any(table[name].unique().to_pylist() != [""] for name in names[width:]):
            return None
        chunks = [chunk for name in wanted for chunk in table[name].chunks]
        encoded = pa.chunked_array(chunks, pa.string()).dictionary_encode()
        del table, chunks
        codes = np.concatenate([np.from_dlpack(chunk.indices) for chunk in encoded.chunks])
        cells = encoded.chunks[-1].dictionary.to_pylist()
        lines = np.arange(first_line, first_line + n_rows)
        return tidy_body(cells, codes.reshape(len(columns), n_rows).T, lines)

    @staticmethod
    def _has_uneven_blanks(text: bytes, start: int) -> bool:
        rare = {b"\r": b"\r ", b"#": b" #"}  # one byte is quicker to rule out than two
        marks = [b"  ", b"\n ", b"(", *(mark for byte, mark in rare.items() if byte in text)]
        return text.startswith(b" ", start) or any(text.find(mark, start) >= 0 for mark in marks)

    def _has_comments(self, start: int) -> bool:
        text = self._text
        for marker in (b"#", b"%", b"//", b"```", b"---"):
            if text.find(marker[:1], start) >= 0 and text.find(marker, start) >= 0:
                at_line_start = re.compile(rb"[\r\n][ \t|+:]*" + marker)
                if not start or at_line_start.search(text, start - 1):
                    return True
        return False

    def _has_padded_quotes(self, start: int) -> bool:
        padded = re.compile(rb"[\r\n" + re.escape(self.delimiter.encode()) + rb'] +"')
        text = self._text
        return text.startswith(b" ", start) or bool(padded.search(text, max(start - 1, 0)))


def _arrows_own(content: memoryview) -> Any:
    """Return a reader on a copy in Arrow's memory.

    One of Arrow's threads may be the last to let go of the input, after the call has returned. For
    Python's memory it needs the interpreter lock, and asking for that at exit aborts the process.
    """
    import pyarrow as pa

    copy = pa.allocate_buffer(len(content))
    memoryview(copy).cast("B")[:] = content
    return pa.BufferReader(copy)
