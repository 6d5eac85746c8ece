"""A file on its way to a reader."""

import io
from collections.abc import Iterator
from dataclasses import dataclass

from eprealize.formats.opening.decoding import to_utf8
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.formats.size_limits import SizeLimits


@dataclass(frozen=True)
class InputFile:
    """A file's content and name, what the user said about it, and the report to fill in."""

    content: bytes
    name: str
    options: ReadOptions
    limits: SizeLimits
    report: ImportReport

    def text(self) -> str:
        """Return the content as text, with one kind of line end."""
        return self._stream().read().rstrip("\0\x1a")

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield the number and the trimmed text of each line that is not blank."""
        for number, line in enumerate(self._stream(), 1):
            if text := line.strip(" \t\n\f\0\x1a\xa0\ufeff"):
                yield number, text

    def _stream(self) -> io.TextIOWrapper:
        utf8 = to_utf8(self.content, self.options.encoding, self.report)
        return io.TextIOWrapper(io.BytesIO(utf8), "utf-8")
