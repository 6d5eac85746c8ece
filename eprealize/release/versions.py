"""The versions of the release file. An old one is brought up to date one step at a time."""

from collections.abc import Callable
from typing import Any

from eprealize.errors import InputError, quoted
from eprealize.files.own_files import RELEASE_FORMAT

Fields = dict[str, Any]

FORMAT = RELEASE_FORMAT
_ADDITIONS: dict[str, Callable[[Fields], object]] = {
    "assortativity": lambda fields: "assortativity" in fields["kept"],
    "groupings": lambda fields: fields["groupings"],
    "directed": lambda fields: fields.get("directed") is True,
    "reciprocity": lambda fields: "reciprocity" in fields["kept"],
    "weights": lambda fields: "weights" in fields,
    "budget": lambda fields: "budget" in fields,
    "crowds": lambda fields: "crowds" in fields,
    "combinations": lambda fields: "combinations" in fields,
    "sides": lambda fields: "sides" in fields,
    "times": lambda fields: "times" in fields,
}
"""What "uses" may name in version 2, and how to tell whether a file does."""


def _from_version_1(fields: Fields) -> Fields:
    return fields | {"version": 2, "uses": [], "groupings": []}


MIGRATIONS: list[Callable[[Fields], Fields]] = [_from_version_1]
"""The first turns the fields of version 1 into those of version 2, and so on."""


def up_to_date(fields: Fields, version: int) -> Fields:
    """Return the fields of a file of any version as the newest version has them."""
    newest = len(MIGRATIONS) + 1
    if not 1 <= version <= newest:
        advice = "Upgrade eprealize to open it." if version > newest else "No such version exists."
        raise InputError(f"Its format version is {quoted(version)}, not 1 to {newest}. {advice}")
    for migrate in MIGRATIONS[version - 1 :]:
        fields = migrate(fields)
    # A reader that skipped what it does not know would misjudge the risk.
    if not isinstance(uses := fields.get("uses"), list):
        raise InputError('Its field "uses" is missing or is not a list.')
    for name in uses:
        if not isinstance(name, str) or name not in _ADDITIONS:
            raise InputError(f"It uses {quoted(name)}. Upgrade eprealize to open it.")
    return fields


def additions_in(fields: Fields) -> list[str]:
    """Return what "uses" must list for these fields."""
    return [name for name, is_used in _ADDITIONS.items() if is_used(fields)]


def in_lowest_version(fields: Fields) -> Fields:
    """Return a file's fields under their head: as version 1 if they use nothing new."""
    if uses := additions_in(fields):
        return {"format": FORMAT, "version": 2, "uses": uses, **fields}
    return {"format": FORMAT, "version": 1} | {k: v for k, v in fields.items() if k != "groupings"}
