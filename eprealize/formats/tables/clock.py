"""A column's cells as seconds: numbers in some unit, dates, or times of day."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import quoted
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.report import TIME_UNITS, ReadOptions
from eprealize.formats.tables.dates import CLOCK, is_written_time, read_dates, seconds_of
from eprealize.formats.tables.kinds import words_in
from eprealize.graph.log import DAY

UNIX_SECONDS = 3e8, 4e9  # 1979 to 2096
_SHEET_DAYS, _SHEET_EPOCH = (20_000, 80_000), 25_569
_UNIT_WORDS = {
    "ms": "ms msec msecs millis millisecond milliseconds",
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours",
    "d": "day days",
    "w": "week weeks",
    "y": "year years",
}
_UNIT_OF = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_PACKED = {8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class Moments(NamedTuple):
    """Seconds for each cell, NaN where it is no time. A "date" has no time of day.

    With an `offset` they are in UTC, and the file's own clock is ahead by so many seconds.
    """

    seconds: Array
    kind: Literal["count", "clock", "date", "moment"]
    offset: float | None = None

    @property
    def has_dates(self) -> bool:
        """Whether they count from 1970."""
        return self.kind in ("date", "moment")


def unit_named(name: str) -> str | None:
    """Return the unit that a whole word of a column's name gives. "Time of day" gives none."""
    words = words_in(name)
    said = (
        w for at, w in enumerate(words) if words[at - 1 : at] not in (["of"], ["in"]) or w != "day"
    )
    return next((_UNIT_OF[word] for word in said if word in _UNIT_OF), None)


def moments_of(cells: Sequence[str], name: str, options: ReadOptions) -> Moments:
    """Return the times in a column's distinct cells, read one way for them all."""
    judged = list(filter(None, cells[:200]))
    if format := options.time_format:
        seconds, offset = seconds_of(cells, format)
    elif 2 * sum(map(is_written_time, judged)) <= len(judged):
        return _from_numbers(cells, name, options.time_unit)
    elif 2 * sum(bool(CLOCK.fullmatch(cell)) for cell in judged) > len(judged):
        return Moments(np.array(list(map(_time_of_day, cells))), "clock")
    else:
        seconds, offset = read_dates(cells, name, options.day_first)
    known = seconds[~np.isnan(seconds)]
    if len(known) and np.ptp(known // DAY) == 0 and known[0] < -65 * 365 * DAY:
        return Moments(seconds % DAY, "clock")  # on the day zero of a spreadsheet, or of strptime
    has_clock = (known % DAY).any() or any(":" in cell for cell in judged)
    return Moments(seconds, "moment" if has_clock else "date", offset)


def numbers_in(cells: Sequence[str]) -> Array:
    """Return each cell's number, or NaN. The last cell may be empty."""
    import pandas as pd

    try:
        numbers = np.array([*map(float, cells[:-1]), float(cells[-1] or "nan")])
    except ValueError:
        numbers = np.array(pd.to_numeric([c.replace(",", ".") for c in cells], "coerce"), float)
    return np.where(np.abs(numbers) < 1e19, numbers, np.nan)


def _from_numbers(cells: Sequence[str], name: str, given: str | None) -> Moments:
    numbers = numbers_in(cells)
    if not len(known := numbers[~np.isnan(numbers)]):
        return Moments(numbers, "count")
    if not given and (format := _PACKED.get(len(cells[0]))) and cells[0][:2] in ("19", "20"):
        seconds = seconds_of(cells, format)[0]
        if np.array_equal(np.isnan(seconds), np.isnan(numbers)):
            return Moments(seconds, "moment" if "%H" in format else "date")
    for unit in [given] if given else ("s", "ms", "us", "ns"):
        if (
            UNIX_SECONDS[0] < np.median(known) * TIME_UNITS[unit] < UNIX_SECONDS[1]
            and unit[-1] == "s"
        ):
            return Moments(numbers / round(1 / TIME_UNITS[unit]), "moment", 0)
    has_fractions, said = bool((known % 1).any()), given or unit_named(name)
    is_serial = _SHEET_DAYS[0] < known.min() and known.max() < _SHEET_DAYS[1]
    if is_serial and said in ("d", None):
        is_dense = has_fractions and len(np.unique(known // 1)) < len(known) / 3
        if said or is_dense or {"date", "datetime", "datum", "when"} & set(words_in(name)):
            seconds = np.round((numbers - _SHEET_EPOCH) * DAY)
            return Moments(seconds, "moment" if has_fractions else "date")
    if has_fractions and not said and (is_serial or 2 * len(np.unique(known // 1)) <= len(known)):
        raise _unit_doubt(name, cells[0])
    seconds = np.round(numbers * TIME_UNITS[said or "s"], 6)
    return Moments(np.where(np.abs(seconds) < 1e12, seconds, np.nan), "count")


def _unit_doubt(name: str, cell: str) -> DoubtError:
    return DoubtError(
        f"{quoted(name)} has fractions and no unit, as in {quoted(cell)}.",
        Choice("days, as in a spreadsheet's serial numbers", {"time_unit": "d"}),
        Choice("hours", {"time_unit": "h"}),
        Choice("seconds", {"time_unit": "s"}),
    )


def _time_of_day(cell: str) -> float:
    """Hours may pass 24, as in timetables and durations, so no format for dates would do."""
    if not (match := CLOCK.fullmatch(cell)):
        return np.nan
    hours, minutes, *seconds = (int(part[:3].rstrip(" .,apAP")) for part in cell.split(":"))
    if half := (match[3] or "").lower():
        hours = hours % 12 + (12 if half == "pm" else 0)
    return 3600 * hours + 60 * minutes + sum(seconds)
