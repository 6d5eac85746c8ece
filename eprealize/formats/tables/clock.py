"""Cells as seconds on the local clock: numbers, dates and times of day, as people write them."""

import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.graph.log import DAY

_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::([0-6]\d)(?:[.,]\d+)?)?\s*([ap]m)?", re.I)
_LOCAL = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d)(?:[ T,]+(.+))?")
_ISO = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?([ T].+)?")
_WORDED = re.compile(r"(\w{3,9},? )?(\d\d?[ -][^\W\d]{3,9}|[^\W\d]{3,9} \d\d?,?)[ -]\d{4}\b.*")
UNIX_SECONDS = 3e8, 4e9  # 1979 to 2096
_SHEET_DAYS, _SHEET_EPOCH = (20_000, 80_000), 25_569


class Moments(NamedTuple):
    """Seconds for each cell, NaN where it is no time. A "date" has no time of day."""

    seconds: Array
    kind: Literal["count", "clock", "date", "moment"]

    @property
    def has_dates(self) -> bool:
        """Whether they count from 1970."""
        return self.kind in ("date", "moment")


def is_written_time(cell: str) -> bool:
    """Tell whether a cell is spelled as a date or a time of day."""
    return any(shape.fullmatch(cell) for shape in (_CLOCK, _LOCAL, _ISO, _WORDED))


def moments_of(cells: Sequence[str], name: str, day_first: bool | None = None) -> Moments:
    """Return the times in a column's distinct cells, read one way for them all."""
    judged = list(filter(None, cells[:200]))
    if 2 * sum(map(is_written_time, judged)) <= len(judged):
        return _from_numbers(cells, name)
    if 2 * sum(bool(_CLOCK.fullmatch(cell)) for cell in judged) > len(judged):
        return Moments(np.array(list(map(_time_of_day, cells))), "clock")
    seconds = _from_dates(_in_iso(cells, name, day_first))
    return Moments(seconds, "moment" if any(":" in cell for cell in judged) else "date")


def _from_numbers(cells: Sequence[str], name: str) -> Moments:
    import pandas as pd

    try:
        numbers = np.array([*map(float, cells[:-1]), float(cells[-1] or "nan")])
    except ValueError:
        texts = [cell.replace(",", ".") for cell in cells]
        numbers = np.array(pd.to_numeric(texts, errors="coerce"), float)
    numbers[np.abs(numbers) > 1e19] = np.nan
    if not len(known := numbers[~np.isnan(numbers)]):
        return Moments(numbers, "count")
    low, high, is_named = known.min(), known.max(), bool(re.search("dat|day|when", name, re.I))
    if (low > 1.9e7 and high < 2.1e7) or (low > 1.9e13 and high < 2.1e13):  # as in 20240131
        seconds = _from_dates([f"{cell[:8]}T{cell[8:] or '00'}" for cell in cells])
        if np.array_equal(np.isnan(seconds), np.isnan(numbers)):
            return Moments(seconds, "date" if high < 1e8 else "moment")
    has_fractions = bool((known % 1).any())
    is_sheet = is_named or (has_fractions and len(np.unique(known // 1)) < len(known) / 3)
    if _SHEET_DAYS[0] < low and high < _SHEET_DAYS[1] and is_sheet:
        return Moments(
            np.round((numbers - _SHEET_EPOCH) * DAY), "moment" if has_fractions else "date"
        )
    for unit in (1, 1e3, 1e6, 1e9):
        if UNIX_SECONDS[0] < np.median(known) / unit < UNIX_SECONDS[1]:
            return Moments(numbers / unit, "moment")
    return Moments(np.where(np.abs(numbers) < 1e12, numbers, np.nan), "count")


def _time_of_day(cell: str) -> float:
    if not (match := _CLOCK.fullmatch(cell)):
        return np.nan
    hours, half = int(match[1]), (match[4] or "").lower()
    if half:
        hours = hours % 12 + (12 if half == "pm" else 0)
    return 3600 * hours + 60 * int(match[2]) + int(match[3] or 0)


def _in_iso(cells: Sequence[str], name: str, day_first: bool | None) -> list[str]:
    matches = list(map(_LOCAL.fullmatch, cells))
    if not (found := list(filter(None, matches))):
        return list(cells)
    if day_first is None:
        day_first = _is_day_first(found, name)

    def respelled(match: re.Match[str]) -> str:
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        year = match[4] if match[4][2:] else f"{19 if int(match[4]) > 68 else 20}{match[4]}"
        return f"{year}-{month:0>2}-{day:0>2} {match[5] or ''}".strip()

    return [respelled(match) if match else cell for cell, match in zip(cells, matches, strict=True)]


def _is_day_first(dates: Sequence[re.Match[str]], name: str) -> bool:
    early, late = (next((d[0] for d in dates if int(d[part]) > 12), "") for part in (1, 3))
    if early and late:
        raise InputError(
            f"{quoted(name)} has both {quoted(early)} and {quoted(late)}: the day comes first in "
            "one, and the month in the other. Write all dates one way."
        )
    doubtful = next((date for date in dates if int(date[1]) != int(date[3])), None)
    if early or late or not doubtful or doubtful[2] == ".":  # nobody puts points after the month
        return not late
    raise DoubtError(
        f"In {quoted(name)}, {quoted(doubtful[0])} could have the day or the month first.",
        Choice("the day first", {"day_first": True}),
        Choice("the month first", {"day_first": False}),
    )


def _from_dates(cells: Sequence[str]) -> Array:
    """With zones, all are put on the clock of the first, so that their order holds."""
    import pandas as pd

    texts = pd.Series(cells, dtype=object)
    times = pd.to_datetime(texts, errors="coerce", utc=True, format="ISO8601")
    others = texts[times.isna()]
    others = others[[bool(_ISO.fullmatch(cell) or _WORDED.fullmatch(cell)) for cell in others]]
    seconds = _since_1970(times)
    if len(others):
        seconds[others.index] = _since_1970(
            pd.to_datetime(others, errors="coerce", utc=True, format="mixed")
        )
    if not len(known := np.flatnonzero(~np.isnan(seconds))):
        return seconds
    zone = pd.to_datetime(cells[known[seconds[known].argmin()]]).utcoffset()
    return seconds + (zone.total_seconds() if zone else 0)


def _since_1970(times: Any) -> Array:
    return np.array((times.dt.tz_localize(None) - np.datetime64(0, "s")).dt.total_seconds(), float)
