"""The columns of an edge list that say when: a moment, a date and a time, or a start and an end."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.report import ImportReport, ReadOptions, listed
from eprealize.formats.tables.clock import Moments, is_written_time, moments_of
from eprealize.formats.tables.edge_values import column_on
from eprealize.formats.tables.evidence import Column, columns_of
from eprealize.formats.tables.layout import Layout, position_of
from eprealize.formats.tables.table import Table
from eprealize.formats.timed_rows import When
from eprealize.graph.log import DAY, HOUR

_START = re.compile("start|begin|onset|^from|^first|^in$")
_END = re.compile("^end|(?<!fri)end$|stop|finish|terminus|until|^to$|^last|^out$")
_TIME = re.compile("time|date|stamp|when|step|epoch|^(t|ts|day|tick|zeit|datum|sent|created(at)?)$")
_DURATION = re.compile("dur|length|^(sec(ond)?s?|min(ute)?s?|hours)$")
_UNITS = {"ms|milli": 0.001, "min": 60, "hour|hrs?$": HOUR, "day": DAY}
_FIRST_ROWS = 200


class TimeColumns(NamedTuple):
    """Positions. `date` goes with columns that have only a time of day."""

    start: int
    end: int | None = None
    date: int | None = None


def time_candidates(layout: Layout) -> list[Column]:
    """Return the columns that could say when, going by the first rows."""
    columns = columns_of(layout.names, layout.rows[:_FIRST_ROWS], layout.header is not None)
    others = [c for c in columns if c.position not in layout.ends and c.values]
    return [c for c in others if _is_written(c) or (c.is_numeric and _is_time(c))]


def read_times(
    table: Table, layout: Layout, lines: Array, options: ReadOptions, report: ImportReport
) -> tuple[When, list[str]]:
    """Return when the rows on some lines took place, and the names of the columns that say so."""
    columns = columns_of(layout.names, layout.rows, layout.header is not None)
    chosen = _chosen(columns, layout, options)

    def read(position: int, parse: Callable[[list[str]], Moments]) -> Moments:
        cells, codes = column_on(table, layout, position, lines, report)
        found = parse(cells)
        if len(wrong := np.flatnonzero(np.isnan(seconds := found.seconds[codes]))):
            cell, name = cells[codes[wrong[0]]], quoted(layout.names[position])
            fault = f"{quoted(cell)}, which cannot be read" if cell else "missing"
            raise InputError(f"The time in {name} on line {lines[wrong[0]]} is {fault}.")
        return found._replace(seconds=seconds)

    def moments(position: int) -> Moments:
        return read(position, lambda c: moments_of(c, layout.names[position], options.day_first))

    start = moments(chosen.start)
    durations = None
    if chosen.end is not None:
        durations = _durations(columns[chosen.end], start, moments(chosen.end))
        if (durations < 0).any():
            raise InputError(
                f"The contact on line {lines[durations.argmin()]} ends before it starts."
            )
    if chosen.date is not None:
        start = Moments(moments(chosen.date).seconds + start.seconds, "moment")
    names = [layout.names[position] for position in chosen if position is not None]
    report.kept_times = tuple(names)
    report.changes.append(f"Kept the times in {listed(names)}.")
    return When(start.seconds, durations, start.has_dates), names


def _durations(second: Column, start: Moments, end: Moments) -> Array:
    is_length = end.kind != start.kind and not (end.has_dates and start.has_dates)
    is_length |= (
        end.kind == "count"
        and not _END.search(second.key)
        and (end.seconds < start.seconds).mean() > 0.5
    )
    if is_length or _DURATION.search(second.key):
        unit = next((unit for word, unit in _UNITS.items() if re.search(word, second.key)), 1)
        return end.seconds * (unit if end.kind == "count" else 1)
    durations = end.seconds - start.seconds
    return durations % DAY if start.kind == "clock" else durations  # past midnight


def _chosen(columns: list[Column], layout: Layout, options: ReadOptions) -> TimeColumns:
    asked, found = options.time, time_candidates(layout)
    if asked is not True:
        named = asked if isinstance(asked, tuple) else (asked or 0,)
        given = [position_of(layout.names, name) for name in named]
        if clash := set(given) & set(layout.ends):
            raise InputError(
                f"{quoted(layout.names[clash.pop()])} holds nodes, not times; set columns."
            )
        dates = [c for c in found if _kind(c) == "date" and c.position not in given]
        found = [columns[position] for position in given]
        found += dates[:1] if _kind(found[0]) == "clock" and "date" not in map(_kind, found) else []
    if not found:
        raise InputError("No column seems to hold times; name it with time.")
    date = None
    if {"date", "clock"} <= set(kinds := list(map(_kind, found))):
        date = found[kinds.index("date")].position
        found = [column for column, kind in zip(found, kinds, strict=True) if kind != "date"]
    if asked is True:
        found = _start_and_end(found, columns, layout)
    return TimeColumns(found[0].position, found[1].position if found[1:] else None, date)


def _start_and_end(found: list[Column], columns: list[Column], layout: Layout) -> list[Column]:
    lengths = [
        c
        for c in columns
        if _DURATION.search(c.key) and c.is_numeric and c.position not in layout.ends
    ]
    found = [column for column in found if column not in lengths] or found
    starts, ends = ([c for c in found if word.search(c.key)] for word in (_START, _END))
    if starts and ends and starts[0] is not ends[0]:
        return [starts[0], ends[0]]
    sure = [column for column in found if _kind(column) != "count"] or found
    if len(sure) == 1:
        return [sure[0], *(column for column in lengths[:1] if column is not sure[0])]
    first, second = (moments_of(c.cells, c.name, True).seconds for c in sure[:2])
    if np.allclose(first, second, rtol=0, atol=DAY, equal_nan=True) and np.ptp(first - second) < 1:
        return sure[:1]  # one time, spelled in two ways
    if len(sure) == 2 and not layout.header and (second >= first).all():
        return sure
    raise DoubtError(
        f"Each of {listed([column.name for column in sure])} could hold the times.",
        *(Choice(f"the times in {quoted(c.name)}", {"time": c.name}) for c in sure[:3]),
    )


def _is_written(column: Column) -> bool:
    return 2 * sum(map(is_written_time, column.filled[:50])) > len(column.filled[:50])


def _is_time(column: Column) -> bool:
    if column.key:
        is_named = any(word.search(column.key) for word in (_TIME, _START, _END))
        return is_named or (_kind(column) == "moment" and not column.key.endswith("id"))
    return column.position == 0 or column.rises or _kind(column) != "count"


def _kind(column: Column) -> str:
    return moments_of(column.filled, column.name, True).kind
