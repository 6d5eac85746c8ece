"""Checks on the weights that a user gives."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted

LIGHTEST, HEAVIEST = 1e-100, 1e100
"""Beyond these, sums and squares of weights would leave the range of a float."""


def weight_choice(weight: object) -> bool:
    """Tell whether a `weight` argument asks for weights."""
    if not isinstance(weight, str | bool | None):
        raise InputError(f"weight must be a name, True or None, not {quoted(weight)}.")
    return weight is not None and weight is not False


def checked_weights(values: Any, count: int, place: Callable[[int], str]) -> Array:
    """Return `count` values as weights, or name the place of the first that cannot be one."""
    given: Any
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        given, weights = values, values.astype(float)
    else:
        given = list(values) if np.iterable(values) else []
        weights = np.array([as_weight(value) for value in given], float)
    if weights.shape != (count,):
        raise InputError(f"weights must have one number for each of the {count:,} edges.")
    if len(wrong := np.flatnonzero(~is_weight(weights))):
        raise InputError(weight_fault(place(wrong[0]), given[wrong[0]]))
    return weights


def is_weight(numbers: Array) -> Array:
    """Mark the numbers that can be weights, or that stand for no edge."""
    return (numbers == 0) | ((numbers >= LIGHTEST) & (numbers <= HEAVIEST))


def as_weight(value: object) -> float:
    """Return the number that a value or its text stands for, or NaN. A decimal comma is fine."""
    if isinstance(value, str) and value.isascii() and "_" not in value:
        value = value.replace(",", ".")
    elif not isinstance(value, Real | np.bool_):
        return math.nan
    try:
        return float(value)
    except ValueError:
        return math.nan
    except OverflowError:
        return math.inf


def weight_fault(place: str, value: Any) -> str:
    """Return the sentence that refuses a value."""
    number, value = as_weight(value), value.item() if isinstance(value, np.generic) else value
    if value is None or (isinstance(value, str) and not value.strip()):
        return f"The weight is missing at {place}; give every edge one, or leave weights out."
    fault = (
        "not a number"
        if math.isnan(number)
        else "negative"
        if number < 0
        else "infinite"
        if math.isinf(number)
        else f"not from {LIGHTEST:g} to {HEAVIEST:g}"
    )
    return f"The weight at {place} is {quoted(value)}, which is {fault}."
