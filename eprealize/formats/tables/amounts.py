"""Amounts as people write them: with currency signs and thousands separators."""

import re

from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import MISSING
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.report import ImportReport

_CURRENCY = r"[A-Z]{0,2}\$|[£¥\u20a0-\u20bf]|[A-Z]{3}|kr\.?|zł|Kč|Ft|Rs\.?"
_AMOUNT = re.compile(rf"(-?)\s*({_CURRENCY})?\s*(-?[\d.,'’\s]*\d)\s*({_CURRENCY})?")
_GROUPED = {
    ".": re.compile(r"-?([1-9]\d{0,2}(,\d{2,3})*,\d{3}|\d*)(\.\d+)?"),
    ",": re.compile(r"-?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d+)?"),
}
"""The numbers that can be written with each decimal mark."""


def plain_amounts(
    cells: list[str], name: str, decimal: str | None, report: ImportReport
) -> list[str]:
    """Return a column's cells as plain numbers, read one way for them all."""
    is_plain = not re.search(r"[^\d.\0]|\.\d*\.", "\0".join(cells))
    if is_plain and report.delimiter != ";" and not decimal:
        return cells
    matches = {cell: match for cell in cells if (match := _AMOUNT.fullmatch(cell))}
    if len(currencies := {sign for m in matches.values() for sign in (m[2], m[4]) if sign}) > 1:
        raise InputError(f"{quoted(name)} mixes currencies: {', '.join(sorted(currencies))}.")
    digits = {cell: m[1] + re.sub(r"['’\s]", "", m[3]) for cell, m in matches.items()}
    mark = decimal or _decimal_mark(list(digits.values()), name, report.delimiter)
    numbers = {
        cell: text.replace("," if mark == "." else ".", "").replace(",", ".")
        for cell, text in digits.items()
        if _GROUPED[mark].fullmatch(text)
    }
    if example := next((c for c, n in numbers.items() if n != c.replace(",", ".")), None):
        report.changes.append(f"Read {quoted(example)} as {numbers[example]}, and so on.")
    return ["" if cell in MISSING - {"nan", "NaN"} else numbers.get(cell, cell) for cell in cells]


def _decimal_mark(numbers: list[str], name: str, delimiter: str | None) -> str:
    misfits = {
        mark: next((n for n in numbers if not shape.fullmatch(n)), "")
        for mark, shape in _GROUPED.items()
    }
    if all(misfits.values()):
        shown = " and ".join(map(quoted, dict.fromkeys(misfits.values())))
        raise InputError(
            f"{quoted(name)} has {shown}: thousands and decimals must be marked one way."
        )
    marked = [number for number in numbers if not number.lstrip("-").isdigit()]
    if any(misfits.values()) or not marked:
        return "," if misfits["."] else "."
    is_mixed = len(marked) < len(numbers)
    if "." in marked[0] and (delimiter != ";" or not is_mixed):
        return "."
    if "," in marked[0] and delimiter == "," and is_mixed:  # decimal commas go with semicolons
        return "."
    raise DoubtError(
        f"In {quoted(name)}, {quoted(marked[0])} has a mark for thousands or for decimals.",
        Choice("1,200.50", {"decimal": "."}),
        Choice("1.200,50", {"decimal": ","}),
    )
