"""The JSON text of a release file, as docs/release-format.md describes it.

A long table of counts is written and read without a Python object for each number. With the `json`
module alone, saving or loading a million edges takes over twice as long, as
`python -m benchmarks shortcuts` shows.
"""

import io
import json
from typing import Any

import numpy as np

from eprealize.compiled import Array, inline_kernel
from eprealize.release.counts import COUNTS
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import Fields

_COMMA, _ZERO = b",0"
_MAX_DIGITS = 15  # such numbers are below 2⁵³
_CLOSING = b"]}\n}\n"
_LONG_TABLE = 50_000
"""Entries from which a table is worth compiled code. One takes about 10 bytes."""


def file_bytes(fields: Fields, counts: Counts) -> bytes:
    """Return a file with one line for each field, and a last one for the counts."""
    encode = json.JSONEncoder(separators=(",", ":"), default=_plain).encode
    lines = "".join(f'\n"{name}": {encode(value)},' for name, value in fields.items())
    content = io.BytesIO()
    content.write(f"{{{lines}".encode())
    for opening, values in zip(_openings(type(counts)), counts.to_lists(), strict=True):
        content.write(opening)
        if len(values) < _LONG_TABLE:
            content.write(encode(values)[1:-1].encode())
            continue
        for at in range(0, len(values), _LONG_TABLE):  # in pieces, so that no second copy is held
            content.write(b"," if at else b"")
            content.write(list_text(values[at : at + _LONG_TABLE]))
    content.write(_CLOSING)
    return content.getvalue()


def file_fields(content: bytes) -> Any:
    """Return what `json.loads` does, but with a long table's lists as arrays."""
    return _as_written(content) or json.loads(content)


def _openings(kind: type[Counts]) -> list[bytes]:
    """Return the text before each of the table's three lists."""
    table, (first, *others) = kind.file_field, kind.file_lists
    return [f'\n"{table}": {{"{first}":['.encode(), *(f'],"{name}":['.encode() for name in others)]


def _as_written(content: bytes) -> dict[str, Any] | None:
    """Return the fields of a long file that ends as `file_bytes` ends it, or else None."""
    if len(content) < 10 * _LONG_TABLE or not content.endswith(_CLOSING):
        return None
    at = last_line = content.rfind(b"\n", 0, -len(_CLOSING))
    kind = next((k for k in COUNTS.values() if content.startswith(_openings(k)[0], at)), None)
    if kind is None:
        return None
    table, names = kind.file_field, kind.file_lists
    lists = {}
    for name, opening in zip(names, _openings(kind), strict=True):
        if not content.startswith(opening, at):
            return None
        begin, at = at + len(opening), content.find(b"]", at + len(opening))
        lists[name] = list_values(content, begin, at)
    if at != len(content) - len(_CLOSING) or any(values is None for values in lists.values()):
        return None
    try:
        return json.loads(content[:last_line] + f'\n"{table}": 0}}'.encode()) | {table: lists}
    except ValueError:
        return None


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def list_text(values: Array) -> memoryview:
    """Return what stands between the brackets of a list of numbers, none of them negative."""
    text = np.empty(len(values) * (len(str(values.max(initial=0))) + 1), np.uint8)
    return text[_write_backwards(values.astype(np.int64), text) : -1].data


def list_values(content: bytes, begin: int, end: int) -> Array | None:
    """Undo `list_text` for a range of `content`. Return None if it is spelled any other way."""
    values = np.empty(content.count(b",", begin, end) + 1, np.int64)
    return values if _read(np.frombuffer(content, np.uint8)[begin:end], values) else None


@inline_kernel
def _write_backwards(values: Array, text: Array) -> int:
    at, ten = len(text), np.uint64(10)
    for index in range(len(values) - 1, -1, -1):
        at -= 1
        text[at], value = _COMMA, np.uint64(values[index])
        while True:
            at -= 1
            text[at], value = np.uint64(_ZERO) + value % ten, value // ten
            if not value:
                break
    return at


@inline_kernel
def _read(text: Array, values: Array) -> bool:
    filled = value = digits = 0
    for byte in text:
        if byte == _COMMA and digits:
            values[filled] = value
            filled, value, digits = filled + 1, 0, 0
        elif _ZERO <= byte <= _ZERO + 9 and digits < _MAX_DIGITS and (value or not digits):
            value, digits = 10 * value + byte - _ZERO, digits + 1
        else:
            return False
    values[filled] = value
    return digits > 0
