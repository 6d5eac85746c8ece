"""What a user can say about a file, and what the reader says back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any
from zoneinfo import available_timezones

from eprealize.compiled import Array
from eprealize.errors import InputError, one_of, quoted, whole_number
from eprealize.graph.log import DAY, HOUR
from eprealize.graph.weights import weight_choice

_SHOWN_LINES = 5
TIME_UNITS = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": HOUR, "d": DAY}
TIME_UNITS |= {"w": 7 * DAY, "y": 365 * DAY}
End = str | int | tuple[str | int, ...]
"""A column by name or by position from 0, or several that make up one id."""
_TYPES = (
    (("format", "encoding", "delimiter", "time_format", "time_zone"), str | None, "text"),
    (("directed", "two_sided", "respell"), bool, "True or False"),
    (("header", "day_first"), bool | None, "True or False"),
)


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for the reader's guesses. None leaves the choice to the reader.

    Each is as for `read_graph`.
    """

    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: tuple[End, ...] | None = None
    sheet: str | int | None = None
    directed: bool = False
    weight: str | bool | None = None
    without: tuple[str, ...] = ()
    two_sided: bool = False
    time: End | bool | None = None
    day_first: bool | None = None
    decimal: str | None = None
    direction: str | int | bool | None = None
    nobody: tuple[str, ...] | None = None
    source_attributes: tuple[str | int, ...] = ()
    target_attributes: tuple[str | int, ...] = ()
    node_key: End | None = None
    node_ignore: tuple[str | int, ...] = ()
    respell: bool = True
    time_format: str | None = None
    time_unit: str | None = None
    time_zone: str | None = None
    time_step: int | None = None

    @property
    def is_weighted(self) -> bool:
        """Whether weights are asked for."""
        return weight_choice(self.weight)

    @property
    def is_timed(self) -> bool:
        """Whether times are asked for."""
        return self.time is not None and self.time is not False

    def __post_init__(self) -> None:
        if not isinstance(self.time, str | Integral | None):
            object.__setattr__(self, "time", _columns("time", self.time))
        if self.is_weighted and self.is_timed and isinstance(self.weight, str):
            raise InputError("With time, each pair is weighted by its rows, so leave out weight.")
        for names, types, wanted in _TYPES:
            for name in names:
                if not isinstance(value := getattr(self, name), types):
                    raise InputError(f"{name} must be {wanted}, not {quoted(value)}.")
        if not (self.sheet is None or _is_column(self.sheet)):
            raise InputError(f"sheet must be a name or a position, not {quoted(self.sheet)}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {quoted(self.decimal)}.')
        self._check_times()
        if self.columns is not None:
            ends = _columns("columns", self.columns, may_nest=True)
            if len(ends) < 2 or (ends[2:] and not all(map(_is_column, ends))):
                raise InputError(
                    f"columns must be two names or two positions, not {quoted(self.columns)}."
                )
            object.__setattr__(self, "columns", ends)
        for name in ("source_attributes", "target_attributes", "node_ignore"):
            object.__setattr__(self, name, _columns(name, getattr(self, name)))
        if not (self.node_key is None or _is_column(self.node_key)):
            object.__setattr__(self, "node_key", _columns("node_key", self.node_key))
        if self.nobody is not None:
            object.__setattr__(self, "nobody", tuple(map(str, _columns("nobody", self.nobody))))

    def _check_times(self) -> None:
        if self.time_unit is not None:
            one_of("time_unit", self.time_unit, TIME_UNITS)
        if self.time_step is not None:
            whole_number("time_step", self.time_step, 1)
        if self.time_zone and self.time_zone not in available_timezones():
            raise InputError(
                f'time_zone must be a name such as "Europe/Paris", not {quoted(self.time_zone)}.'
            )


@dataclass
class ImportReport:
    """How a file was understood. A field that does not apply to the format stays empty.

    Attributes:
        delimiter: One character; a space stands for any run of spaces and tabs.
        columns: Those of `column_names` that hold the ends of the edges.
        column_names: From the header, or "column 1", "column 2" and so on without one.
        sheets: The sheets of a workbook, or the files of an archive that has several.
        first_rows: The first rows below the header.
        assumptions: A sentence for each choice that the file left open, and how to override it.
        changes: A sentence for each way in which the graph differs from the file.
        has_directions: The file says so, or some pairs come both ways, and not all of them do.
        has_weights: It has weights of its own.
        n_repeats: How many rows repeat an earlier one in its direction, as in a log.
        has_node_list: A node table gives every node, and would without the edges too.
        time_columns: Those that could say when.
        time_cells: Those of the first and of the last time.
        id_columns: The positions that make up each end, or a node table's key.
        described_columns: Those of an edge list that were found to hold attributes of nodes.
        has_either_order: Pairs of a log come in both orders, which may or may not mean anything.
    """

    format: str
    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    columns: tuple[str, ...] | None = None
    column_names: tuple[str, ...] = ()
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    first_rows: list[list[str]] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    has_directions: bool = False
    has_weights: bool = False
    n_repeats: int = 0
    has_node_list: bool = False
    time_columns: tuple[str, ...] = ()
    id_columns: tuple[tuple[int, ...], ...] = ()
    weight_column: str | None = None
    direction_column: str | None = None
    kept_times: tuple[str, ...] = ()
    time_cells: tuple[str, ...] = ()
    described_columns: tuple[str, ...] = ()
    has_either_order: bool = False
    node_table: "ImportReport | None" = None


def on_lines(lines: Array | list[int]) -> str:
    """Return "line 3" or "lines 3, 8, 9, 12, 20 and 7 more"."""
    shown = [str(line) for line in lines[:_SHOWN_LINES]]
    more = f" and {len(lines) - len(shown):,} more" if len(lines) > len(shown) else ""
    shown = list(dict.fromkeys(shown))  # a row of a roster has several edges
    return f"{'lines' if shown[1:] or more else 'line'} {', '.join(shown)}{more}"


def listed(names: Sequence[str]) -> str:
    """Return the first few names, in quotes."""
    return ", ".join(map(quoted, names[:10])) + (", …" if names[10:] else "")


def _is_column(column: object) -> bool:
    return isinstance(column, str | Integral) and not isinstance(column, bool)


def _columns(name: str, given: Any, may_nest: bool = False) -> tuple[Any, ...]:
    if not isinstance(given, tuple | list) or not (may_nest or all(map(_is_column, given))):
        wanted = "two names or two" if name == "columns" else "a list of names or"
        raise InputError(f"{name} must be {wanted} positions, not {quoted(given)}.")
    return tuple(each if _is_column(each) else _columns(name, each) or (0,) for each in given)
