"""What a log and a release tell about times, in words."""

import calendar
from collections.abc import Sequence

import numpy as np

from eprealize.errors import quoted
from eprealize.graph.log import DAY, HOUR, Log, weekday_of
from eprealize.release.kept.times import Times
from eprealize.wording import duration


def first_moment(times: Times) -> str:
    """Return when the first slot starts, as in "a Monday at 08:40"."""
    clock = f"{times.time_of_day // HOUR:02}:{times.time_of_day % HOUR // 60:02}"
    if times.weekday is None:
        return f"{clock}, if the owner's clock started at midnight"
    return f"a {calendar.day_name[times.weekday]} at {clock}"


def span(times: Times) -> str:
    """Return how long the slots last together, as in "32.5 hours"."""
    return _length(times.n_slots * times.scales[0])


def as_read(log: Log, cells: Sequence[str] = ()) -> str:
    """Return a log's first and last time, beside the cells that gave those, its step and span."""
    ends = [log.origin + int(pick(log.ticks)) * log.step for pick in (np.min, np.max)]
    first, last = (
        _moment(seconds, log.has_dates) + (f" (from {quoted(cells[at])})" if cells else "")
        for at, seconds in enumerate(ends)
    )
    clock = " The clock is UTC; set time_zone for the local one." if log.is_utc else ""
    return (
        f"First time: {first}. Last: {last}. Step: {duration(log.step)}. "
        f"Span: {_length(ends[1] - ends[0])}.{clock}"
    )


def _moment(seconds: int, has_dates: bool) -> str:
    if has_dates:
        moment = str(np.datetime64(seconds, "s")).replace("T", " ")
        return f"{calendar.day_abbr[weekday_of(seconds)]} {moment}"
    return f"{_length(seconds)} after 0"


def time_unit_for(seconds: int) -> tuple[str, int]:
    """Return the name and the seconds of a unit in which a span is a handy number."""
    units = {"years": 365 * DAY, "days": DAY, "hours": HOUR, "minutes": 60}
    return next((each for each in units.items() if abs(seconds) >= 3 * each[1]), ("seconds", 1))


def _length(seconds: int) -> str:
    name, length = time_unit_for(seconds)
    return f"{seconds} s" if length == 1 else f"{seconds / length:.1f} {name}"
