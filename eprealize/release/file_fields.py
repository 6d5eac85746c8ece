"""Typed fields of a release file."""

from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError

Fields = dict[str, Any]
BLUR = "blur"
"""The field that a blurred release has."""


def field_of(fields: Fields, name: str, kind: type) -> Any:
    """Return a field that must be of one type."""
    if type(fields.get(name)) is not kind:
        wanted = {int: "a whole number", list: "a list", dict: "an object"}[kind]
        raise InputError(f'Its field "{name}" is missing or is not {wanted}.')
    return fields[name]


def integers_of(fields: Fields, name: str) -> Array:
    """Return a field that must list whole numbers."""
    if isinstance(fields.get(name), np.ndarray):
        return fields[name]
    values = field_of(fields, name, list)
    if set(map(type, values)) - {int} or (values and not 0 <= min(values) <= max(values) < 2**53):
        raise InputError(f'Its field "{name}" must list whole numbers, 0 or more.')
    return np.array(values, np.int64)
