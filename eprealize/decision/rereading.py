"""The reading that an older record was made with, where today's guesses about its file differ."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from eprealize.decision.file import Filed
from eprealize.decision.fingerprint import fingerprint_of
from eprealize.errors import InputError
from eprealize.formats.opening.decoding import CODE_PAGES
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.graph.model import Graph

Reader = Callable[[ReadOptions], tuple[Graph, ImportReport | None]]
_GUESSED_OTHERWISE = "0.3."


def reading_of(filed: Filed, read: Reader) -> ReadOptions:
    """Return the options that give a record's graph, or else those that it names.

    A record holds only what its owner said. So the options that were left to the reader are tried
    in turn, and the graph's fingerprint tells which are right.
    """
    said = filed.decision.reading
    if filed.eprealize.startswith(_GUESSED_OTHERWISE) and filed.decision.source.edges:
        for options in _readings(said, read):
            with suppress(InputError):
                if fingerprint_of(read(options)[0]) == filed.decision.fingerprint:
                    return options
    return said


def _readings(said: ReadOptions, read: Reader) -> Iterator[ReadOptions]:
    yield said
    try:
        report = read(replace(said, time=None, without=()))[1]
    except InputError:
        report = None
    reports = filter(None, [report, report and report.node_table])
    if not said.encoding and not (report and all(each.encoding == "utf-8" for each in reports)):
        yield from (replace(said, encoding=name) for name in CODE_PAGES)
    if not (said.is_timed and report):
        return
    others = [name for name in report.column_names if name not in (report.columns or ())]
    pairs = [(start, end) for start in report.time_columns for end in others if end != start]
    times: list[Any] = [said.time, *others, *pairs] if said.time is True else [said.time]
    for time in times:
        yield from (replace(said, time=time, time_unit=unit) for unit in (None, "s", "d"))
    yield replace(said, time_step=1)
    yield from (replace(said, time_format=clock) for clock in ("%H:%M", "%H:%M:%S"))
    if any("GMT" in cell or "UTC" in cell for cell in report.first_rows[0]):
        # GMT+0200 was read with its sign reversed, which moved the clock by whole hours.
        yield from (replace(said, time_zone=f"Etc/GMT{hours:+}") for hours in range(-14, 13))
