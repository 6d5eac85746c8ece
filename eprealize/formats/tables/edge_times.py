"""Reading when each row of an edge list took place."""

from collections.abc import Callable
from dataclasses import dataclass, replace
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
from eprealize.formats.tables.table import Row, Table
from eprealize.formats.tables.time_columns import (
    CALENDAR,
    END,
    chosen_columns,
    is_duration,
    kind_of_times,
    says,
    share_a_format,
)
from eprealize.formats.timed_rows import When
from eprealize.graph.log import DAY, HOUR


def read_times(
    table: Table, layout: Layout, lines: Array, options: ReadOptions, report: ImportReport
) -> tuple[When, list[str]]:
    """Return when the rows on some lines took place, and the names of the columns that say so."""
    parts, end = chosen_columns(layout, options)
    columns = [*parts, end] if end else parts
    cells = {c: column_on(table, layout, c.position, lines, report) for c in columns}
    rows = _Rows(cells, lines, layout.units, options)
    start, durations = rows.sum_of(parts), None
    if end:
        durations = rows.durations(start, parts, end, report)
        if (durations < 0).any():
            raise InputError(
                f"The contact on line {lines[durations.argmin()]} ends before it starts. Mend or "
                f"empty its {quoted(end.name)}, or set time to the start alone."
            )
    seconds = _on_local_clock(start, options, report)
    names = [column.name for column in cells]
    report.kept_times = tuple(names)
    report.changes.append(f"Kept the times in {listed(names)}.")
    report.time_cells = rows.text(parts, seconds.argmin()), rows.text(parts, seconds.argmax())
    is_utc = start.offset == 0 and not options.time_zone
    return When(seconds, durations, start.has_dates, is_utc), names


@dataclass
class _Rows:
    """The rows on some `lines`. `cells` has each column's distinct cells, and which is in a row."""

    cells: dict[Column, tuple[list[str], Array]]
    lines: Array
    units: Row | None
    options: ReadOptions

    def text(self, columns: list[Column], row: int | np.integer) -> str:
        return " ".join(texts[codes[row]] for texts, codes in map(self.cells.__getitem__, columns))

    def read(self, columns: list[Column], parse: Callable[[list[str], str], Moments]) -> Moments:
        """Parse each distinct text once, and give the result for every row."""
        texts, codes = self.cells[columns[0]]
        if columns[1:]:
            each_row = np.column_stack([self.cells[column][1] for column in columns])
            _, firsts, codes = np.unique(each_row, True, True, axis=0)
            texts, codes = [self.text(columns, row) for row in firsts], codes.ravel()
        name = " ".join(column.name for column in columns)
        unit = self.units.at(columns[-1].position) if self.units else ""
        found = parse(texts, f"{name} {unit}" if unit_named(unit) else name)
        if len(wrong := np.flatnonzero(np.isnan(seconds := found.seconds[codes]))):
            cell, line = texts[codes[wrong[0]]], self.lines[wrong[0]]
            fault = f"{quoted(cell)}, which cannot be read; mend it, or set time_format"
            raise InputError(
                f"The time in {quoted(name)} on line {line} is {fault if cell else 'missing'}."
            )
        return found._replace(seconds=seconds)

    def sum_of(self, parts: list[Column]) -> Moments:
        """Return the time that some columns give together. A unit or a format is the last one's."""
        options = self.options
        if not parts[1:] or share_a_format(parts, options):
            return self.read(parts, partial(moments_of, options=options))
        is_calendar = tuple(column.key for column in parts[:3]) == CALENDAR
        days, others = (parts[:3], parts[3:]) if is_calendar else (parts[:1], parts[1:])
        of_days = replace(options, time_unit=None, time_format="%Y %m %d" if is_calendar else None)
        total = self.read(days, partial(moments_of, options=of_days))
        for column in others:
            within = self.read([column], partial(_within_a_day, options=options)).seconds
            total = Moments(total.seconds + within, "moment" if total.has_dates else "count")
        return total

    def durations(
        self, start: Moments, parts: list[Column], end: Column, report: ImportReport
    ) -> Array:
        """Return how long each row lasts, whether `end` gives that or a second time."""
        lengths = partial(_lengths, decimal=self.options.decimal, report=report)
        may_be_length = kind_of_times(end) == "count" and not says(end, END)
        is_unlike_start = start.kind != "count" and not self.options.time_format
        if is_duration(end) or (may_be_length and is_unlike_start):
            return self.read([end], lengths).seconds
        days = parts[:-1] if kind_of_times(end) in ("clock", "count") else []
        found = self.sum_of([*days, end])
        if may_be_length and (found.seconds < start.seconds).mean() > 0.5:
            return self.read([end], lengths).seconds
        durations = found.seconds - start.seconds
        return durations % DAY if days or found.kind == "clock" else durations  # past midnight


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
