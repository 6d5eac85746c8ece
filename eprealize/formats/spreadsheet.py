"""Cells that stay text in a spreadsheet, and labels that read back as they were written.

A cell that would start a formula gets an apostrophe in front: `=x` is written `'=x`. A label that
`tidy` would alter, or an empty one, goes between two apostrophes. Other apostrophes, as in
`'t Hooft`, are part of the text.
"""

import csv
import re
import unicodedata
from numbers import Number
from typing import Any

_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@\uff1d\uff0b\uff0d\uff20])")
_PADDING = " \t\n\r\v\f\0\x1a\x85\xa0\u2002\u2003\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


def escape_cell(text: str) -> str:
    """Return `text` in a form that no spreadsheet runs as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def unescape_cell(cell: str) -> str:
    """Undo `escape_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def tidy(cell: str) -> str:
    """Return a cell without padding, and with one spelling for accents and spaces."""
    cell = cell.strip(_PADDING)
    if cell.isascii() or cell[0] == cell[-1] == "'":
        return cell
    return unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip(_PADDING)


def escape_label(label: str) -> str:
    """Return the cell that `tidy` leaves alone and `unescape_label` turns into `label`."""
    return f"'{label}'" if _is_fragile(label) else escape_cell(label)


def unescape_label(cell: str) -> str:
    """Undo `escape_label`."""
    if not cell.startswith("'"):
        return cell
    if len(cell) > 1 and cell.endswith("'") and _is_fragile(cell[1:-1]):
        return cell[1:-1]
    return unescape_cell(cell)


def table_bytes(frame: Any) -> bytes:
    """Return a pandas table, less its index, as UTF-8 CSV with all text escaped."""
    safe = frame.set_axis(range(frame.shape[1]), axis=1)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind not in "biufmM":
            column = safe[position].astype(object)
            safe[position] = column.map(_escaped, na_action="ignore")
    names = [escape_cell(str(name)) for name in frame.columns]
    # Text is quoted, or a spreadsheet set to semicolons would start a formula in "a;=b".
    risky = any(re.search(r"[;\t]", str(cell)) for cell in [*names, *_texts(safe)])
    quoting = csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL
    text = safe.to_csv(index=False, header=names, lineterminator="\r\n", quoting=quoting)
    # Without the mark, Excel reads UTF-8 as a code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", errors="backslashreplace")


def _texts(frame: Any) -> list[str]:
    columns = (frame[name].tolist() for name in frame if frame[name].dtype.kind == "O")
    return [cell for column in columns for cell in column if isinstance(cell, str)]


def _escaped(value: object) -> object:
    return value if isinstance(value, Number) else escape_cell(str(value))


def _is_fragile(label: str) -> bool:
    core = label.strip("'")
    # A formula that ends in an apostrophe would look wrapped once it has one in front.
    return not core or tidy(core) != core or (label.endswith("'") and bool(_FORMULA.match(label)))
