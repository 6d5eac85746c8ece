"""Long JSON lists of whole numbers, written and read without a Python object for each."""

import numpy as np

from eprealize.compiled import Array, step

_COMMA, _ZERO = b",0"
_MAX_DIGITS = 15  # such numbers are below 2⁵³


def list_text(values: Array) -> memoryview:
    """Return what stands between the brackets of a list of numbers, none of them negative."""
    text = np.empty(len(values) * (len(str(values.max(initial=0))) + 1), np.uint8)
    return text[_write_backwards(values.astype(np.int64), text) : -1].data


def list_values(content: bytes, begin: int, end: int) -> Array | None:
    """Undo `list_text` for a range of `content`. Return None if it is spelled any other way."""
    values = np.empty(content.count(b",", begin, end) + 1, np.int64)
    return values if _read(np.frombuffer(content, np.uint8)[begin:end], values) else None


@step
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


@step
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
