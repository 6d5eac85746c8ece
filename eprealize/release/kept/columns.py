"""An attribute's column as plain values, and the bands that its numbers can be put in."""

import math
import re
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.graph.labels import natural_order

_CUT = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"
_BAND = re.compile(rf"(?:({_CUT}) to )?under ({_CUT})|({_CUT}) or more")


def value_numbers(column: Sequence[Any]) -> tuple[list[Hashable], Array]:
    """Return the different values of a column in natural order, and each node's position there."""
    plain = list(map(plain_value, column))
    distinct = list(set(plain))
    distinct = [distinct[i] for i in natural_order(list(map(repr, distinct)))]
    position = {value: index for index, value in enumerate(distinct)}
    return distinct, np.array([position[value] for value in plain])


def is_numeric(column: Sequence[Any]) -> bool:
    """Tell whether a column has numbers, perhaps as text, and nothing else but gaps."""
    known = {value for value in map(plain_value, column) if value is not None}
    return bool(known) and all(math.isfinite(number_in(value)) for value in known)


def plain_value(value: Any) -> Hashable:
    """Return a value that JSON can hold, and that equals no other in a different spelling."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return None if math.isnan(value) else str(value) if math.isinf(value) else _whole(value)
    return value if value is None or isinstance(value, str | int) else str(value)


def _whole(value: float) -> float:
    return int(value) if value.is_integer() else value


def number_in(value: Any) -> float:
    """Return the number that a value is, perhaps as text, or NaN."""
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        return math.nan


def value_name(value: object) -> str:
    """Return an attribute's value as it is shown."""
    return "(no value)" if value is None else str(value)


def banded(name: str, column: list[Hashable], count: int) -> list[Hashable]:
    """Cut at round numbers near the quantiles, and name no extreme: that is someone's value."""
    if not is_numeric(column):
        raise InputError(f"Only numbers can be put in bands, and {quoted(name)} holds other text.")
    numbers = np.array(list(map(number_in, column)))
    quantiles = np.nanquantile(numbers, np.arange(1, count) / count)
    spread = np.ptp(np.nanquantile(numbers, [0.25, 0.75])) or np.nanmax(np.abs(numbers)) or 1
    cuts = np.unique(quantiles.round(-math.floor(math.log10(spread / count))))
    names = [band_name(low, high) for low, high in pairwise([-math.inf, *cuts, math.inf])]
    bands = np.searchsorted(cuts, numbers, "right").tolist()
    return [None if value is None else names[b] for value, b in zip(column, bands, strict=True)]


def band_name(low: float, high: float) -> str:
    """Return the name of the numbers from `low` to under `high`. One of the two may be infinite."""
    if high == math.inf:
        return f"{low + 0:.12g} or more"
    return (
        f"under {high + 0:.12g}" if low == -math.inf else f"{low + 0:.12g} to under {high + 0:.12g}"
    )


def bands_in(name: str) -> list[tuple[float, float]]:
    """Undo `band_name`, for each band that a name mentions."""
    found = _BAND.findall(name)
    return [(float(low or last or "-inf"), float(high or "inf")) for low, high, last in found]
