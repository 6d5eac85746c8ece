"""The versions of the release file. An old one is brought up to date one step at a time."""

from collections.abc import Callable

from eprealize.errors import InputError, quoted
from eprealize.files.own_files import RELEASE_FORMAT
from eprealize.release.file_fields import Fields
from eprealize.release.kept import SUMMARIES, parts_for

FORMAT = RELEASE_FORMAT
_OF_VERSION_1 = ("triangles", "components")
# The same release must keep its bytes, so these two orders stand. New names follow them.
_ORDER_OF_USES = (
    *("assortativity", "groupings", "directed", "reciprocity", "weights", "budget", "crowds"),
    *("combinations", "sides", "times", "blur"),
)
_ORDER_OF_FIELDS = (
    *("kind", "epsilon", "origin", "kept", "labels", "blocks", "crowds", "groupings", "directed"),
    *("weights", "combinations", "sides", "times", "budget", "spent"),
)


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
        if not isinstance(name, str) or name not in _additions():
            raise InputError(f"It uses {quoted(name)}. Upgrade eprealize to open it.")
    return fields


def _additions() -> list[str]:
    """Return all that "uses" may name: what a reader of version 1 would pass over."""
    numbers = [name for name, summary in SUMMARIES.items() if summary.numbers]
    names = [*_ORDER_OF_USES, *numbers, *(part.name for part in parts_for())]
    return [name for name in dict.fromkeys(names) if name not in _OF_VERSION_1]


def additions_in(fields: Fields) -> list[str]:
    """Return what "uses" must list for these fields."""
    held = fields.keys() | fields["kept"].keys()
    if not fields["groupings"]:
        held.remove("groupings")
    if fields.get("directed") is not True:
        held.discard("directed")
    return [name for name in _additions() if name in held]


def in_lowest_version(fields: Fields) -> Fields:
    """Return a file's fields in order, under their head: as version 1 if they use nothing new."""
    fields = {"groupings": []} | fields
    fields = {name: fields[name] for name in _ORDER_OF_FIELDS if name in fields} | fields
    if uses := additions_in(fields):
        return {"format": FORMAT, "version": 2, "uses": uses, **fields}
    del fields["groupings"]
    return {"format": FORMAT, "version": 1, **fields}
