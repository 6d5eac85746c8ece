"""A small release from numbers that someone typed."""

import re
from fractions import Fraction

import numpy as np

from eprealize.errors import InputError, quoted
from eprealize.release.model import Release
from eprealize.wording import counted

MAX_NODES = 40
MAX_ROLES = 6
MAX_CHARACTERS = 1000
_NUMBER = re.compile(r"\d{1,6}(\.\d{0,12}|/[1-9]\d{0,5})?|\.\d{1,12}", re.ASCII)


def typed_release(kind: str, sizes: str, table: str, epsilon: float) -> Release:
    """Return the release with these role sizes and a quotient or profile, given row by row."""
    members = [size for row in _rows("Role sizes", sizes) for size in row]
    if any(size < 1 or size % 1 for size in members):
        raise InputError("Role sizes must be whole numbers, 1 or more.")
    if len(members) > MAX_ROLES or sum(members) > MAX_NODES:
        raise InputError(f"There is room here for {MAX_ROLES} roles and {MAX_NODES} nodes.")
    blocks = np.repeat(np.arange(len(members)), np.array(members, int))
    by_node = kind == "profile"
    name, unit = ("Per-node counts", "node") if by_node else ("Role averages", "role")
    rows, needed = _rows(name, table), len(blocks if by_node else members)
    if len(rows) != needed:
        raise InputError(f"{name} need {counted(needed, 'row')}, one per {unit}, not {len(rows)}.")
    for number, row in enumerate(rows, 1):
        if len(row) != len(members):
            wanted = counted(len(members), "number")
            raise InputError(f"Row {number} needs {wanted}, one per role, not {len(row)}.")
        if by_node and any(count % 1 for count in row):
            raise InputError(f"Row {number} has a fraction, but a node's counts are whole.")
    if by_node:
        return Release.from_profile(blocks, rows)
    return Release.from_quotient(members, rows, epsilon)


def moved_averages(table: str, release: Release) -> list[tuple[float, float]]:
    """Return each typed average that no graph has, with the nearest that the release took."""
    typed, taken = np.ravel(_rows("Role averages", table)), release.quotient.toarray().ravel()
    return [pair for pair in zip(typed, taken, strict=True) if abs(pair[0] - pair[1]) > 1e-9]


def _rows(name: str, text: str) -> list[list[float]]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} may take up at most {MAX_CHARACTERS:,} characters.")
    rows = [re.findall(r"[^\s,\[(]+", line) for line in re.split(r"[\n;\])]", text)]
    if not any(rows):
        raise InputError(f"{name} are missing. Type numbers with spaces between them.")
    for word in (word for row in rows for word in row if not _NUMBER.fullmatch(word)):
        raise InputError(
            f"{name}: {quoted(word)} is not a number from 0 to 999999, such as 2, 0.5 or 1/3."
        )
    return [[float(Fraction(word)) for word in row] for row in rows if row]
