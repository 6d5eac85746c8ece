"""Cells that are not one name each: lists, floats for whole numbers, missing values and totals."""

import re
from collections.abc import Callable
from email.utils import getaddresses
from itertools import islice, starmap

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import MISSING, TOTALS
from eprealize.formats.doubt import LITERAL, NEIGHBOURS, DoubtError
from eprealize.formats.report import ImportReport, on_lines
from eprealize.formats.tables.table import Body, is_number, merged

_SEPARATORS = {";": "semicolon", "|": "pipe", "\n": "line end", ",": "comma", " ": "blank"}
_ADDRESS = re.compile(r"[^@]*\w@[\w.-]+>?")
_FLOAT = re.compile(r"-?\d+\.0")
_IN_R = re.compile(r"[1-9](\.\d{1,3})?e\+(0[5-9]|1[0-4])")
_LIST = re.compile(r"\[(.*)\]|\{(.*)\}|c\((.*)\)", re.S)  # as Python and R print them
_TOTALS = {spell(word) for word in TOTALS for spell in (str, str.title, str.upper)} | {
    "Grand Total"
}
_JUDGED = 2000


def mend_cells(body: Body, is_roster: bool, report: ImportReport) -> None:
    """Leave one node's name in each cell of the two columns, or none."""
    joined = "\0".join(body.cells)
    _skip_totals(body, joined, report)
    if "<" in joined and "@" in joined and _split_addresses(body):
        report.changes.append("Mail addresses were told apart, each under its first spelling.")
    else:
        _split_lists(body, joined, is_roster, report)
    if "e+" in joined:
        _expand_exponents(body, report)
    _empty_missing(body, joined, report)
    if ".0" in joined:
        _floats_to_whole(body, is_roster, report)


def could_be_mended(labels: list[str]) -> bool:
    """Tell whether `mend_cells` might take any of these names for something else."""
    joined = "\0".join(labels)
    marks = [mark for mark in _SEPARATORS if mark in joined]
    return (
        bool(_among(labels, joined, _TOTALS | MISSING))
        or (".0" in joined and any(map(_FLOAT.fullmatch, labels)))
        or any(_known_share(labels, mark) or mark in ";|" for mark in marks)
        or ("e+" in joined and any(map(_IN_R.fullmatch, labels)))
        or ("<" in joined and "@" in joined)
        or ("[" in joined or "{" in joined or "c(" in joined)
    )


def _among(cells: list[str], joined: str, wanted: set[str]) -> list[int]:
    return [cells.index(word) for word in sorted(wanted) if word in joined and word in cells]


def _replace(body: Body, changed: dict[int, str]) -> None:
    cells = [changed.get(code, cell) for code, cell in enumerate(body.cells)]
    body.cells, body.codes = merged(cells, body.codes)


def _skip_totals(body: Body, joined: str, report: ImportReport) -> None:
    """A node called Total has edges to names; a row of totals has a sum beside it, or nothing."""
    for code in _among(body.cells, joined, _TOTALS):
        is_in = (body.codes == code).any(axis=1)
        others = {
            body.cells[n] for n in np.unique(body.codes[is_in]).tolist() if n not in (code, -1)
        }
        if not is_in.any() or not all(map(is_number, others)):
            continue
        if is_in.sum() > 1 and others and len(np.unique(body.lines[is_in])) > 1:
            place = on_lines(np.unique(body.lines[is_in]))
            raise DoubtError(
                f"{quoted(body.cells[code])} stands beside numbers on {place}; delete those rows "
                "if they are totals.",
                LITERAL,
            )
        body.codes[is_in] = -1
        report.assumptions.append(
            f"Skipped {on_lines(np.unique(body.lines[is_in]))} as totals; set format to edgelist "
            f"if {quoted(body.cells[code])} is a node."
        )


def _split_addresses(body: Body) -> bool:
    """Split lists of addresses, in which a display name may hold a comma. Tell if any changed."""
    if 2 * sum(bool(_ADDRESS.search(cell[-300:])) for cell in body.cells) <= len(body.cells):
        return False
    first: dict[str, str] = {}

    def named(cell: str) -> list[str]:
        found = getaddresses([re.sub(r'("[^"]*")|[;\n]', lambda m: m[1] or ",", cell).strip(", ")])
        if not all("@" in address for _, address in found):  # as in Sand, Bo <bo@m.example>
            found = [("", each) for each in re.findall(r"[^\s<,;]+@[^\s>,;]+", cell)] or [
                ("", cell)
            ]
        spellings = [cell] if len(found) == 1 else list(starmap(_spelled, found))
        return [
            first.setdefault(a.casefold(), s) for (_, a), s in zip(found, spellings, strict=True)
        ]

    parts = {cell: named(cell) for cell in sorted(body.cells, key=lambda cell: cell.count("@"))}
    if all(names == [cell] for cell, names in parts.items()):
        return False
    _split_by(body, lambda cell: parts.get(cell, []))
    return True


def _spelled(name: str, address: str) -> str:
    name = f'"{name}"' if "," in name else name
    return f"{name} <{address}>" if name else address


def _expand_exponents(body: Body, report: ImportReport) -> None:
    """R writes the id 100000 as 1e+05."""
    found = {
        code: f"{float(cell):.0f}" for code, cell in enumerate(body.cells) if _IN_R.fullmatch(cell)
    }
    if found and all(cell.isdigit() or _IN_R.fullmatch(cell) for cell in body.cells):
        code = next(iter(found))
        report.changes.append(
            f"Read {quoted(body.cells[code])} as {quoted(found[code])}, as R means it."
        )
        _replace(body, found)


def _pieces(cell: str, mark: str) -> list[str]:
    if inside := _LIST.fullmatch(cell):
        return [
            p for piece in inside[inside.lastindex or 0].split(mark) if (p := piece.strip(" '\""))
        ]
    return [piece for part in cell.split(mark) if (piece := part.strip())]


def _known_share(cells: list[str], mark: str) -> float:
    """Return the share of the pieces between marks that are names by themselves."""
    lists = islice((cell for cell in cells if mark in cell), _JUDGED)
    pieces = {piece for cell in lists for piece in _pieces(cell, mark)}
    singles = {cell for cell in cells if mark not in cell}
    are_numbers = bool(singles) and all(
        cell.isdigit() or _LIST.fullmatch(cell) for cell in islice(singles, _JUDGED)
    )
    known = sum(
        (piece in singles and mark != " ")
        or (are_numbers and piece.isdigit())
        or bool(_ADDRESS.fullmatch(piece[:300]))
        for piece in pieces
    )
    return known / max(len(pieces), 1)


def _split_lists(body: Body, joined: str, is_told: bool, report: ImportReport) -> None:
    for mark in (mark for mark in _SEPARATORS if mark in joined):
        has_mark = np.array([*(mark in cell for cell in body.cells), False])[body.codes]
        share = _known_share(body.cells, mark)
        is_one_sided = has_mark[:, 1].any() and not has_mark[:, 0].any()
        is_likely = is_one_sided and (mark in ";|" or (mark == "," and share >= 0.25))
        if share > 0.5 or (is_told and is_likely):
            _split_at(body, mark, has_mark)
            place = on_lines(np.unique(body.lines[_has_several(body.lines)]))
            report.assumptions.append(
                f"Cells were split into several names at each {_SEPARATORS[mark]} ({place}); set "
                "format to edgelist if each cell is one name."
            )
            return _split_lists(body, "\0".join(body.cells), is_told, report)
        if is_likely and _pieces_recur(body.cells, mark):
            row = has_mark[:, 1].argmax()
            raise DoubtError(
                f"Line {body.lines[row]} has {quoted(body.cells[body.codes[row, 1]])}, which may "
                "be a list of several names.",
                NEIGHBOURS,
                LITERAL,
            )
    if len(body.cells) and _are_printed_lists(body):
        _split_at(body, ",", np.zeros((1, 2), bool))
    return None


def _are_printed_lists(body: Body) -> bool:
    codes = body.codes[:_JUDGED]
    first, second = ([_LIST.fullmatch(body.cells[n]) for n in side if n >= 0] for side in codes.T)
    return bool(second) and all(second) and not any(first)


def _pieces_recur(cells: list[str], mark: str) -> bool:
    pieces = [piece for cell in cells for piece in _pieces(cell, mark)]
    return len(set(pieces)) < len(pieces) or mark == ";"


def _has_several(lines: Array) -> Array:
    return np.append(lines[1:] == lines[:-1], False)


def _split_at(body: Body, mark: str, has_mark: Array) -> None:
    if (is_both := has_mark.all(axis=1)).any():
        raise InputError(
            f"Line {body.lines[is_both.argmax()]} has several names at both ends; give each "
            "source a row of its own, or set format to edgelist if each cell is one name."
        )
    _split_by(body, lambda cell: _pieces(cell, mark))


def _split_by(body: Body, pieces: Callable[[str], list[str]]) -> None:
    position: dict[str, int] = {}
    parts = [
        [position.setdefault(piece, len(position)) for piece in pieces(cell)] or [-1]
        for cell in [*body.cells, ""]
    ]
    rows = [
        (first, second, line)
        for (a, b), line in zip(body.codes.tolist(), body.lines.tolist(), strict=True)
        for first in parts[a]
        for second in parts[b]
    ]
    table = np.array(rows, np.int64)
    body.cells, body.codes, body.lines = list(position), table[:, :2], table[:, 2]


def _empty_missing(body: Body, joined: str, report: ImportReport) -> None:
    """NA is a name like any other, unless all others are numbers or it only ever stands in."""
    codes = _among(body.cells, joined, MISSING)
    used = (body.cells[n] for n in np.unique(body.codes).tolist() if n >= 0) if codes else ()
    others = [cell for cell in used if cell not in MISSING]
    if others and all(map(is_number, others)):
        body.codes[is_missing := np.isin(body.codes, codes)] = -1
        report.assumptions.append(
            f"Among numbers, {quoted(body.cells[codes[0]])} was read as empty "
            f"({on_lines(body.lines[is_missing.any(axis=1)])}); set format to edgelist if it is "
            "a node."
        )
        return
    for code in codes:
        is_in = body.codes[:, 1] == code
        rest = body.codes[~is_in]
        if is_in.any() and len(rest) and not np.isin([code, *body.codes[is_in, 0]], rest).any():
            body.codes[is_in, 1] = -1
            report.assumptions.append(
                f"{quoted(body.cells[code])} was read as empty, because it stands only beside "
                f"nodes with no other edge ({on_lines(body.lines[is_in])}); set format to "
                "edgelist if it is a node."
            )


def _floats_to_whole(body: Body, is_roster: bool, report: ImportReport) -> None:
    """pandas writes a whole column as floats once a cell of it is empty."""
    is_float = np.array([*(bool(_FLOAT.fullmatch(cell)) for cell in body.cells), False])
    is_whole = np.array([*(cell.lstrip("-").isdigit() for cell in body.cells), False])
    sides = [side[side >= 0] for side in body.codes.T]
    if not (is_float | is_whole)[np.concatenate(sides)].all() or not is_whole[body.codes].any():
        return
    if is_roster or not any(is_float[side].any() and is_whole[side].any() for side in sides):
        floats = np.flatnonzero(is_float).tolist()
        if floats:
            example = body.cells[floats[0]]
            report.changes.append(
                f"Read {quoted(example)} as {quoted(example[:-2])}, and so on, since a whole "
                "column was written as decimals."
            )
        _replace(body, {code: body.cells[code][:-2] for code in floats})
