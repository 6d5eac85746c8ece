"""A reading of a table as one role for each column, and the options that such roles ask for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from eprealize.errors import InputError
from eprealize.formats.report import End, ImportReport, ReadOptions
from eprealize.formats.tables.layout import position_of

FROM, TO, ALSO_TO = "From", "To", "Also to"
FROM_PART, TO_PART = "Part of From", "Part of To"
FROM_TRAIT, TO_TRAIT = "About From", "About To"
WEIGHT, TIME, DIRECTION, IGNORE = "Weight", "Time", "Direction", "Ignore"
ID, ID_PART, ATTRIBUTE = "Id", "Part of the id", "Attribute"
EDGE_ROLES = (
    *(FROM, TO, WEIGHT, TIME, IGNORE, FROM_TRAIT, TO_TRAIT),
    *(FROM_PART, TO_PART, ALSO_TO, DIRECTION),
)
NODE_ROLES = ID, ID_PART, ATTRIBUTE, IGNORE
_ENDS = FROM, TO
_SINGLE = *_ENDS, WEIGHT, DIRECTION, ID
_RIVALS = {WEIGHT: TIME, TIME: WEIGHT}  # a log is weighted by its rows

Roles = tuple[str, ...]


def edge_roles(report: ImportReport, options: ReadOptions) -> Roles:
    """Return what each column of an edge list was read as."""
    names = list(report.column_names)
    roles = dict.fromkeys(range(len(names)), IGNORE)
    held: dict[str, Sequence[Any]] = {
        WEIGHT: [report.weight_column] if report.weight_column else [],
        DIRECTION: [report.direction_column] if report.direction_column else [],
        TIME: report.kept_times,
        FROM_TRAIT: report.described_columns + options.source_attributes,
        TO_TRAIT: options.target_attributes,
    }
    for role, columns in held.items():
        roles |= {position_of(names, column): role for column in columns}
    for at, (*parts, last) in enumerate(report.id_columns):
        roles |= dict.fromkeys(parts, TO_PART if at else FROM_PART)
        roles[last] = _ENDS[at] if at < len(_ENDS) else ALSO_TO
    return tuple(roles[column] for column in range(len(names)))


def node_roles(report: ImportReport, options: ReadOptions) -> Roles:
    """Return what each column of a node table was read as."""
    names = list(report.column_names)
    roles = dict.fromkeys(range(len(names)), ATTRIBUTE)
    roles |= {position_of(names, column): IGNORE for column in options.node_ignore}
    *parts, last = report.id_columns[0]
    return tuple((roles | dict.fromkeys(parts, ID_PART) | {last: ID}).values())


def with_role(roles: Roles, column: int, role: str) -> Roles:
    """Give a column a role. One that only a single column can have is taken from its holder."""
    changed = [IGNORE if old == _RIVALS.get(role) else old for old in roles]
    if role in _SINGLE and role in roles:
        is_swap = role in _ENDS and roles[column] in _ENDS
        changed[roles.index(role)] = roles[column] if is_swap else IGNORE
    changed[column] = role
    return tuple(changed)


def edge_options(roles: Roles, report: ImportReport, options: ReadOptions) -> ReadOptions:
    """Return the options that turn the reading in `report` into that with `roles`."""
    before = edge_roles(report, options)
    ends = _id(roles, FROM, FROM_PART), _id(roles, TO, TO_PART), *_having(roles, ALSO_TO)
    if ends[2:] and {FROM_PART, TO_PART} & set(roles):
        raise InputError(f"“{ALSO_TO}” cannot go with ids in several parts.")
    found = [report.column_names.index(name) for name in report.described_columns]
    said: dict[str, Any] = {
        "columns": ends,
        "source_attributes": tuple(c for c in _having(roles, FROM_TRAIT) if c not in found),
        "target_attributes": _having(roles, TO_TRAIT),
    }
    if (times := _having(roles, TIME)) != _having(before, TIME):
        said |= {"time": times if times[1:] else next(iter(times), None), "weight": True}
    if (weights := _having(roles, WEIGHT)) != _having(before, WEIGHT):
        said["weight"] = report.column_names[weights[0]] if weights else bool(times)
    if (turning := _having(roles, DIRECTION)) != _having(before, DIRECTION):
        said |= {"direction": turning[0], "directed": True} if turning else {"direction": False}
    return replace(options, **said)


def node_options(roles: Roles, options: ReadOptions) -> ReadOptions:
    """Return the options that read a node table with `roles`."""
    return replace(options, node_key=_id(roles, ID, ID_PART), node_ignore=_having(roles, IGNORE))


def without_edge_roles(options: ReadOptions) -> ReadOptions:
    """Return the options with every column of the edges left to the reader again."""
    return replace(
        options,
        columns=None,
        weight=options.is_weighted,
        time=options.is_timed or None,
        direction=None,
        source_attributes=(),
        target_attributes=(),
    )


def _having(roles: Roles, wanted: str) -> tuple[int, ...]:
    return tuple(column for column, role in enumerate(roles) if role == wanted)


def _id(roles: Roles, whole: str, part: str) -> End:
    if whole not in roles:
        raise InputError(f"Mark one column as “{whole}”.")
    return (*_having(roles, part), roles.index(whole)) if part in roles else roles.index(whole)
