"""Written dates and times of day. A format is settled on, and pandas reads the column with it."""

import re
import warnings
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import product
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.doubt import Choice, DoubtError

CLOCK = re.compile(r"\d{1,3}:[0-5]\d(:[0-6]\d([.,]\d+)?)?\s*([ap]m)?", re.I)
_NUMERIC = re.compile(r"(\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d)(?=$|[ T,])")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"{_NUMERIC.pattern}|\d{{4}}[-/.]\d\d?[-/.]\d\d?($|[ T])|(\w{{3,9}},? )?"
    rf"(\d\d?[ -]?{_MONTH}[ -]?\d\d|{_MONTH} +\d\d?,? (\d{{4}}|\d\d:))",
    re.I,
)
_ZONE_NAME = re.compile(r"(?<=:\d\d| [AP]M) ([A-Z]{2,4}T)\b")
# What pandas cannot work out for itself: short years, glued months, and other clocks.
_DAYS = ("%d-%b-%y", "%d-%b-%Y", "%d%b%Y", "%d%b%y", "%d %b %y", "%Y-%m-%d", "%Y/%m/%d")
_WORDED = ("%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y", "%b %d %Y", "%A, %B %d, %Y")
_CLOCKS = (
    "%H:%M",
    "%H:%M:%S",
    "%H:%M:%S.%f",
    "%I:%M %p",
    "%I:%M:%S %p",
    "%I:%M%p",
    "%H.%M",
    "%H.%M.%S",
)
_YEAR_LAST = ("%a %b %d %H:%M:%S %z %Y", "%a %b %d %H:%M:%S %Y")
_MOST_FORMATS = 4  # a spreadsheet leaves out seconds that are 0, and the clock at midnight


def is_written_time(cell: str) -> bool:
    """Tell whether a cell is spelled as a date or a time of day."""
    return bool(CLOCK.fullmatch(cell) or _DATE.match(cell))


def seconds_of(cells: Sequence[str], format: str) -> tuple[Array, float | None]:
    """Return the seconds since 1970, or NaN. With zones, also the earliest cell's offset."""
    import pandas as pd

    try:
        times = pd.to_datetime(pd.Series(cells, dtype=object), "coerce", utc=True, format=format)
    except (ValueError, re.error):
        raise InputError(f"time_format {quoted(format)} is no format of strptime.") from None
    seconds = since_1970(times)
    if np.isnan(seconds).all():
        return seconds, None
    offset = pd.to_datetime(cells[int(np.nanargmin(seconds))], format=format).utcoffset()
    return seconds, None if offset is None else offset.total_seconds()


def since_1970(times: Any) -> Array:
    """Return what a pandas series of times shows on its clock, in seconds."""
    return np.array((times.dt.tz_localize(None) - np.datetime64(0, "s")).dt.total_seconds(), float)


def read_dates(
    cells: Sequence[str], name: str, day_first: bool | None
) -> tuple[Array, float | None]:
    """Return `seconds_of` for the format that the cells have."""
    seconds, offset = seconds_of(cells, "ISO8601")
    unread = [at for at in np.flatnonzero(np.isnan(seconds)).tolist() if cells[at]]
    texts = _without_zone_names([cells[at] for at in unread], name)
    day_first = _is_day_first(texts, name) if day_first is None else day_first
    for _ in range(_MOST_FORMATS):
        if not texts or not (format := next(_formats_for(texts[0], day_first), "")):
            break
        found, own_offset = seconds_of(texts, format)
        seconds[unread], offset = found, own_offset if offset is None else offset
        left = np.flatnonzero(np.isnan(found)).tolist()
        unread, texts = [unread[at] for at in left], [texts[at] for at in left]
    return seconds, offset


def _without_zone_names(cells: list[str], name: str) -> list[str]:
    """GMT+0200 is an offset. One zone's names for winter and summer leave the local clock."""
    if not re.search(r"[A-Z]{2}[TC]\b|\(", text := "\n".join(cells)):
        return cells
    text = re.sub(r"(GMT|UTC)(?=[+-])| \(.*\)", "", text)
    zones = set(_ZONE_NAME.findall(text))
    if zones != {"GMT", "BST"} and len({re.sub("[SD]?T$", "", zone) for zone in zones}) > 1:
        raise InputError(
            f"{quoted(name)} has times in several zones ({', '.join(sorted(zones))}), whose names "
            "do not tell their offsets. Write them all in one, or with offsets such as +01:00."
        )
    text = text.replace(" GMT", " +0000") if zones == {"GMT"} else text
    return _ZONE_NAME.sub("", text.replace(" UTC", " +0000")).split("\n")


def _formats_for(cell: str, day_first: bool) -> Iterator[str]:
    """Yield the formats that read a cell, the likeliest first."""
    from pandas.tseries.api import guess_datetime_format

    if numeric := _NUMERIC.match(cell):
        order = ("%d", "%m") if day_first else ("%m", "%d")
        days: Sequence[str] = [numeric[2].join([*order, "%Y" if numeric[4][2:] else "%y"])]
        first = []
    else:
        with warnings.catch_warnings(action="ignore"):
            first, days = [guess_datetime_format(cell) or "", *_YEAR_LAST], _DAYS + _WORDED
    timed = map("".join, product(days, (" ", ", ", ":", "T"), _CLOCKS, ("", " %z", "%z")))
    for format in (*first, *days, *timed):
        try:
            datetime.strptime(cell, format)
        except ValueError:
            continue
        yield format


def _is_day_first(cells: Sequence[str], name: str) -> bool:
    dates = list(filter(None, map(_NUMERIC.match, dict.fromkeys(cell[:11] for cell in cells))))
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
