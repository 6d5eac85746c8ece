"""Which columns of an edge list say when."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from eprealize.errors import InputError, quoted
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.report import ReadOptions, listed
from eprealize.formats.tables.clock import Moments, moments_of, unit_named
from eprealize.formats.tables.dates import is_written_time
from eprealize.formats.tables.evidence import Column, columns_of
from eprealize.formats.tables.kinds import words_in
from eprealize.formats.tables.layout import Layout, position_of
from eprealize.graph.log import DAY

_WORDS = {
    "start": "start started starts starttime startdate begin began beginn onset from first in",
    "end": "end ended ends endtime enddate ende stop finish terminus until to last out",
    "time": "time times date datetime timestamp stamp when step timestep epoch t ts day tick zeit "
    "uhrzeit datum sent created year week wave round hour minute second month",
    "duration": "duration dur dauer length len seconds secs minutes mins hours",
    # These may stand beside the others without changing their meaning.
    "filler": "of in at the call contact local clock hhmm no number ms s sec min h hr hrs days",
}
START, END, TIME, DURATION, _FILLER = (set(words.split()) for words in _WORDS.values())
CALENDAR = ("year", "month", "day")
_FIRST_ROWS = 200


class TimeColumns(NamedTuple):
    """The `parts` add up to the start, as a date and a clock do. An `end` may be a duration."""

    parts: list[Column]
    end: Column | None = None


def says(column: Column, words: set[str]) -> bool:
    """Tell whether a whole word of a column's name is one of these."""
    return bool(column.key) and not words.isdisjoint(words_in(column.name))


def is_duration(column: Column) -> bool:
    """Tell whether a column is named as one. The length of a message is not."""
    is_bare = _says_only(column, DURATION) or column.key in ("sec", "min")
    return is_bare or says(column, {"duration", "dur", "dauer"})


def share_a_format(columns: list[Column], options: ReadOptions) -> bool:
    """Tell whether `time_format` is that of all these columns, joined by blanks."""
    first_cells = " ".join(column.cells[0] for column in columns)
    return len((options.time_format or "").split()) == len(first_cells.split()) > 0


def kind_of_times(column: Column) -> str:
    """Return the kind of `Moments` in a column's first rows."""
    return _first_moments(column).kind


def time_candidates(layout: Layout) -> list[Column]:
    """Return the columns that could say when, going by the first rows."""
    return _candidates(_first_rows(layout)[1])


def _first_rows(layout: Layout) -> tuple[list[Column], list[Column]]:
    """Return all columns of the first rows, and the filled ones that hold no nodes."""
    columns = columns_of(layout.names, layout.rows[:_FIRST_ROWS], layout.header is not None)
    return columns, [c for c in columns if c.position not in layout.ends and c.values]


def _candidates(others: list[Column]) -> list[Column]:
    named = [c for c in others if _is_written(c) or (c.is_numeric and _is_named_time(c))]
    return named or [c for c in others if c.is_numeric and _looks_like_time(c)]


def chosen_columns(layout: Layout, options: ReadOptions) -> TimeColumns:
    """Return those that the options name, or the likeliest."""
    columns, others = _first_rows(layout)
    found = _candidates(others)
    if (asked := options.time) is True:
        found = found or [c for c in others if len(others) == 1 and not c.key and c.is_numeric]
        if not found:
            raise InputError("No column seems to hold times; name it with time.")
        days, rest = _days_and_rest(found, False)
        lengths = [c for c in others if is_duration(c) and any(v[0].isdigit() for v in c.values)]
        return _start_and_end(days, [c for c in rest if c not in lengths] or rest, lengths, layout)
    named = asked if isinstance(asked, tuple) else (asked or 0,)
    given = [columns[position_of(layout.names[: len(columns)], name)] for name in named]
    if clash := [column.name for column in given if column.position in layout.ends]:
        raise InputError(f"{quoted(clash[0])} holds nodes, not times; set columns.")
    if share_a_format(given, options):
        return TimeColumns(given)
    if kind_of_times(given[0]) == "clock" and not any(map(_is_day, given)):
        given += [column for column in found if kind_of_times(column) == "date"][:1]
    days, rest = _days_and_rest(given, True)
    if rest[2:]:
        raise InputError(f"{listed([c.name for c in given])} do not make a start and an end.")
    return TimeColumns([*days, *rest[:1]], next(iter(rest[1:]), None))


def _days_and_rest(found: list[Column], is_asked: bool) -> tuple[list[Column], list[Column]]:
    """Part the columns that give the day, and perhaps the hour, from those that go with them."""
    by_key = {column.key: column for column in found if column.is_numeric}
    days = [by_key[key] for key in CALENDAR if set(CALENDAR) <= set(by_key)]
    days = days or [c for c in found if kind_of_times(c) == "date"][:1]
    days = days or [c for c in found if _is_day(c)][:1]
    units = [by_key[key] for key in ("hour", "minute", "second") if key in by_key]
    if "hour" in by_key and (days or units[1:]):
        days += units
    rest = [column for column in found if column not in days]
    within = [c for c in rest if kind_of_times(c) == "clock" or _is_digits_of_clock(c)]
    if days[1:] or (days and within and not is_duration(within[0])):
        return days, rest if is_asked else within
    return [], found


def _start_and_end(
    days: list[Column], found: list[Column], lengths: list[Column], layout: Layout
) -> TimeColumns:
    starts, ends = ([c for c in found if says(c, words)] for words in (START, END))
    if starts and ends and starts[0] is not ends[0]:
        return TimeColumns([*days, starts[0]], ends[0])
    sure = [column for column in found if kind_of_times(column) != "count"] or found
    sure = [column for column in sure if column.key not in (*CALENDAR, "week")] or sure
    if len(sure) > 1:
        first, second = (_first_moments(column).seconds for column in sure[:2])
        is_twice = len(first) == len(second) and np.ptp(first - second) < 1  # spelled in two ways
        if len(sure) == 2 and not (layout.header or is_twice) and (second >= first).all():
            return TimeColumns([*days, sure[0]], sure[1])
        if not (is_twice and abs(first[0] - second[0]) <= DAY):
            raise DoubtError(
                f"Each of {listed([column.name for column in sure])} could hold the times.",
                *(Choice(f"the times in {quoted(c.name)}", {"time": c.name}) for c in sure[:3]),
            )
    parts = [*days, *sure[:1]]
    return TimeColumns(parts, next((column for column in lengths if column not in parts), None))


def _first_moments(column: Column) -> Moments:
    with suppress(InputError):  # any doubt comes up again when the column is read
        return moments_of(column.filled or [""], column.name, ReadOptions(day_first=True))
    return Moments(np.zeros(len(column.filled)), "count")


def _says_only(column: Column, words: set[str]) -> bool:
    return says(column, words) and set(words_in(column.name)) <= words | _FILLER


def _is_day(column: Column) -> bool:
    is_numbered = column.is_numeric and unit_named(column.name) == "d" and not is_duration(column)
    return is_numbered or kind_of_times(column) == "date"


def _is_digits_of_clock(column: Column) -> bool:
    clock_words = START | END | {"time", "zeit", "uhrzeit", "day", "seconds", "minutes"}
    return (
        _says_only(column, clock_words)
        and kind_of_times(column) == "count"
        and not is_duration(column)
    )


def _is_written(column: Column) -> bool:
    return 2 * sum(map(is_written_time, column.filled[:50])) > len(column.filled[:50])


def _is_named_time(column: Column) -> bool:
    return says(column, TIME) or _says_only(column, START | END) or "time" in column.key[-4:]


def _looks_like_time(column: Column) -> bool:
    if column.key:
        return kind_of_times(column) == "moment" and not says(column, {"id", "no", "number"})
    return column.position == 0 or column.rises or kind_of_times(column) != "count"
