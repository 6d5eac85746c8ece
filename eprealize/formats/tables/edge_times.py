"""Reading when each row of an edge list took place."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import MISSING
from eprealize.formats.report import TIME_UNITS, ImportReport, ReadOptions, listed
from eprealize.formats.tables.amounts import plain_amounts
from eprealize.formats.tables.clock import Moments, moments_of, numbers_in, unit_named
from eprealize.formats.tables.dates import since_1970
from eprealize.formats.tables.edge_values import column_on
from eprealize.formats.tables.evidence import Column
from eprealize.formats.tables.layout import Layout
from eprealize.formats.tables.table import Table
from eprealize.formats.tables.time_columns import (
    CALENDAR,
    END,
    chosen_columns,
    is_duration,
    kind_of_times,
    says,
)
from eprealize.formats.timed_rows import When
from eprealize.graph.log import DAY, HOUR

Cells = tuple[list[str], Array]
"""A column's distinct cells, and which stands in each row."""


def read_times(
    table: Table, layout: Layout, lines: Array, options: ReadOptions, report: ImportReport
) -> tuple[When, list[str]]:
    """Return when the rows on some lines took place, and the names of the columns that say so."""
    parts, end = chosen_columns(layout, options)
    cells = {
        c: column_on(table, layout, c.position, lines, report) for c in filter(None, [*parts, end])
    }
    start, durations = _sum_of(parts, cells, lines, options), None
    if end:
        durations = _durations(start, parts, end, cells, lines, options, report)
        if (durations < 0).any():
            raise InputError(
                f"The contact on line {lines[durations.argmin()]} ends before it starts. Mend or "
                f"empty its {quoted(end.name)}, or set time to the start alone."
            )
    seconds = _on_local_clock(start, options, report)
    names = [column.name for column in cells]
    report.kept_times = tuple(names)
    report.changes.append(f"Kept the times in {listed(names)}.")
    first, last = (
        _joined(parts, cells, [int(row)])[0][0] for row in (seconds.argmin(), seconds.argmax())
    )
    report.time_cells = first, last
    is_utc = start.offset == 0 and not options.time_zone
    return When(seconds, durations, start.has_dates, is_utc), names


def _joined(
    columns: list[Column], cells: dict[Column, Cells], rows: Array | list[int] | slice
) -> Cells:
    if not columns[1:] and isinstance(rows, slice):
        return cells[columns[0]]
    each_row = np.column_stack([cells[column][1][rows] for column in columns])
    distinct, codes = np.unique(each_row, axis=0, return_inverse=True)
    texts = ([cells[c][0][at] for at in own] for c, own in zip(columns, distinct.T, strict=True))
    return list(map(" ".join, zip(*texts, strict=True))), codes.ravel()


def _read(
    columns: list[Column], cells: dict[Column, Cells], lines: Array, parse: Callable[..., Moments]
) -> Moments:
    texts, codes = _joined(columns, cells, slice(None))
    found = parse(texts, name := " ".join(column.name for column in columns))
    if len(wrong := np.flatnonzero(np.isnan(seconds := found.seconds[codes]))):
        cell = texts[codes[wrong[0]]]
        fault = f"{quoted(cell)}, which cannot be read; mend it, or set time_format"
        fault = fault if cell else "missing"
        raise InputError(f"The time in {quoted(name)} on line {lines[wrong[0]]} is {fault}.")
    return found._replace(seconds=seconds)


def _sum_of(
    parts: list[Column], cells: dict[Column, Cells], lines: Array, options: ReadOptions
) -> Moments:
    """Return the time that some columns give together. A unit or a format is that of the last."""
    n_words = sum(len(column.cells[0].split()) for column in parts)
    if not parts[1:] or len((options.time_format or "").split()) == n_words:
        return _read(parts, cells, lines, partial(moments_of, options=options))
    is_calendar = tuple(column.key for column in parts[:3]) == CALENDAR
    days, others = (parts[:3], parts[3:]) if is_calendar else (parts[:1], parts[1:])
    of_days = replace(options, time_unit=None, time_format="%Y %m %d" if is_calendar else None)
    total = _read(days, cells, lines, partial(moments_of, options=of_days))
    for column in others:
        within = _read([column], cells, lines, partial(_within_a_day, options=options)).seconds
        total = Moments(total.seconds + within, "moment" if total.has_dates else "count")
    return total


def _within_a_day(texts: list[str], name: str, options: ReadOptions) -> Moments:
    """Beside a day, 0905 is a clock. Longer numbers could be that or seconds."""
    found = moments_of(texts, name, options)
    if found.kind != "count" or options.time_unit or unit_named(name):
        return found
    hours, minutes = np.divmod(found.seconds, 100)
    if (hours > 24).any() or (minutes > 59).any() or not (hours > 0).any():
        raise InputError(
            f"{quoted(name)} has numbers such as {quoted(texts[0])} beside the day; set time_unit, "
            'or a time_format such as "%H%M%S".'
        )
    return Moments(hours * HOUR + minutes * 60, "clock")


def _durations(
    start: Moments,
    parts: list[Column],
    end: Column,
    cells: dict[Column, Cells],
    lines: Array,
    options: ReadOptions,
    report: ImportReport,
) -> Array:
    lengths = partial(_lengths, decimal=options.decimal, report=report)
    is_count, is_end = kind_of_times(end) == "count", says(end, END)
    if is_duration(end) or (
        is_count and start.kind != "count" and not (is_end or options.time_format)
    ):
        return _read([end], cells, lines, lengths).seconds
    days = parts[:-1] if kind_of_times(end) in ("clock", "count") else []
    found = _sum_of([*days, end], cells, lines, options)
    if is_count and not is_end and (found.seconds < start.seconds).mean() > 0.5:
        return _read([end], cells, lines, lengths).seconds
    durations = found.seconds - start.seconds
    return durations % DAY if days or found.kind == "clock" else durations  # past midnight


def _lengths(texts: list[str], name: str, decimal: str | None, report: ImportReport) -> Moments:
    """A row without one, such as a text message among calls, is a moment."""
    if any(":" in text for text in texts[:200]):
        seconds = moments_of(texts, name, ReadOptions()).seconds
    else:
        numbers = numbers_in(plain_amounts(texts, name, decimal, report))
        seconds = numbers * TIME_UNITS[unit_named(name) or "s"]
    return Moments(np.where([not text or text in MISSING for text in texts], 0, seconds), "count")


def _on_local_clock(start: Moments, options: ReadOptions, report: ImportReport) -> Array:
    import pandas as pd

    seconds = start.seconds
    if start.offset is not None and options.time_zone:
        times = pd.Series(pd.to_datetime(seconds, unit="s", utc=True))
        return since_1970(times.dt.tz_convert(options.time_zone))
    if start.kind == "clock" and not options.time_format:
        falls = np.diff(seconds, prepend=0).clip(max=0)
        if falls.any() and (falls[falls < 0] < -DAY / 2).all():
            report.assumptions.append(
                "The times of day run past midnight, so later rows were put on the next day; set "
                "time_format if all are of one day."
            )
            return seconds + DAY * np.cumsum(falls < 0)
    return seconds + (start.offset or 0)  # the clock of the first, so that their order holds
