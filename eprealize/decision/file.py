"""A decision as JSON. Its fields are those of the classes, and are checked against their types."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, is_dataclass, replace
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin

from eprealize.decision.checking import check_values
from eprealize.decision.model import Decision
from eprealize.errors import InputError, quoted
from eprealize.files.own_files import DECISION_FORMAT as FORMAT
from eprealize.privacy.earlier import Earlier
from eprealize.release.loading import parse_release
from eprealize.release.model import Release, release_bytes
from eprealize.trial.recipe import OPTIONS, Recipe

VERSION = 2
_LIST, _LIST_VERSION = "eprealize-history", 2
Content = TypeVar("Content")


@dataclass(frozen=True)
class Filed:
    """A decision as it was saved. Once it is published, `checksums` are those of the shared files.

    A release that the recipe is given lies in a file of its own, if `has_stored_release`. The
    history is a file too. It lists `n_earlier` earlier releases, and then `n_sent` that were sent
    besides. The last of those is the decision's own, if that is published.
    """

    decision: Decision
    eprealize: str
    date: str
    has_stored_release: bool = False
    checksums: dict[str, str] = field(default_factory=dict)
    n_earlier: int = 0
    n_sent: int = 0


@dataclass(frozen=True)
class _Listed:
    releases: tuple[Earlier, ...]


def decision_fields(filed: Filed) -> dict[str, Any]:
    """Return what the file holds."""
    decision = filed.decision
    plain = asdict(replace(filed, decision=replace(decision, recipe=Recipe(), sent=())))
    del plain["decision"]["sent"]
    plain["decision"]["recipe"] = {name: getattr(decision.recipe, name) for name in OPTIONS}
    return {"format": FORMAT, "version": VERSION, **plain}


def decision_bytes(filed: Filed) -> bytes:
    """Return the content of its file: the same bytes for the same decision."""
    # Positions and seeds may be NumPy's integers.
    return json.dumps(decision_fields(filed), indent=1, default=int).encode() + b"\n"


def parse_decision(content: bytes, name: str) -> Filed:
    """Undo `decision_bytes`, with `name` leading any error."""
    return _parsed(_filed, FORMAT, content, name)


def _filed(given: dict[str, Any], version: int) -> Filed:
    _check_version(version, VERSION)
    filed = _typed(Filed, _from_version_1(given) if version == 1 else given, "")
    check_values(filed.decision)
    return filed


def _from_version_1(given: dict[str, Any]) -> dict[str, Any]:
    """Add what version 2 files: the answers about earlier releases and names, and all sendings."""
    try:
        decision = given["decision"]
        had_earlier = bool(given["n_earlier"])
        decision["approval"] |= {"had_earlier": had_earlier, "lacks_record": False}
        decision["approval"]["names_checked"] = []
        decision["ledger"] |= {"never_sent": [], "withdrawn": decision["source"]["left_out"]}
        unsaid = dict.fromkeys(["time_format", "time_unit", "time_zone", "time_step"])
        decision["source"]["options"] |= unsaid
        decision["recipe"] |= {"blur": False, "households": ""}
        if given["has_stored_release"] and decision["recipe"]["kind"] == "crowds":
            decision["recipe"]["epsilon"] = None  # it filed the number of nodes in its place
        return given | {"n_sent": int(bool(given["checksums"]))}
    except KeyError as error:
        raise InputError(f"It lacks {quoted(error.args[0])}.") from None
    except TypeError:
        raise InputError("It is damaged: one of its parts is of the wrong kind.") from None


def _check_version(version: int, newest: int) -> None:
    if version > newest:
        raise InputError("It was saved by a newer eprealize; upgrade to open it.")


def releases_bytes(releases: Iterable[Earlier]) -> bytes:
    """Return the content of the file that lists what was sent."""
    entries = [vars(each) | {"release": release_bytes(each.release).decode()} for each in releases]
    whole = {"format": _LIST, "version": _LIST_VERSION, "releases": entries}
    return json.dumps(whole).encode() + b"\n"


def parse_releases(content: bytes, name: str) -> tuple[Earlier, ...]:
    """Undo `releases_bytes`."""
    return _parsed(_listed, _LIST, content, name)


def _listed(given: dict[str, Any], version: int) -> tuple[Earlier, ...]:
    _check_version(version, _LIST_VERSION)
    if version == 1 and isinstance(entries := given.get("releases"), list):
        added: dict[str, Any] = {"digests": {}, "needed_variances": [], "drawn_for": ""}
        added["has_names"] = None
        given = given | {"releases": [e | added if isinstance(e, dict) else e for e in entries]}
    return _typed(_Listed, given, "").releases


def _parsed(
    read: Callable[[dict[str, Any], int], Content], format: str, content: bytes, name: str
) -> Content:
    try:
        given = json.loads(content)
        if not isinstance(given, dict) or given.pop("format", None) != format:
            raise InputError(f"It is no {format.removeprefix('eprealize-')} file.")
        version = _typed(int, given.pop("version", None), "version")
        return read(given, version)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (ValueError, OverflowError, RecursionError):
        raise InputError(f"{name}: It is cut off or damaged: it is no readable JSON.") from None


def _typed(kind: Any, value: Any, name: str) -> Any:
    """Return a value from JSON as one of this type."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:
        errors = []
        for part in parts:
            try:
                return _typed(part, value, name)
            except InputError as error:
                errors.append(error)
        raise errors[0]
    if kind is Release and isinstance(value, str):
        return parse_release(value.encode(), name)
    if is_dataclass(kind) and kind is not Release and isinstance(value, dict):
        return _built(kind, value)
    if origin in (dict, Mapping) and isinstance(value, dict):
        return {key: _typed(parts[1], each, key) for key, each in value.items()}
    if origin is tuple and isinstance(value, list):
        return tuple(_typed(parts[0], each, name) for each in value)
    if kind is float and type(value) in (int, float) and 0 <= value < math.inf:
        return value
    if type(value) is kind is not float:
        return value
    raise InputError(f"{quoted(name)} cannot be {quoted(value)}.")


def _built(kind: Any, given: dict[str, Any]) -> Any:
    known = OPTIONS if kind is Recipe else {each.name: each for each in fields(kind)}
    if kind is Decision:
        del known["sent"]  # the history has those
    # A field that is left out or passed over could change the decision in silence.
    if odd := sorted(known.keys() ^ given.keys()):
        fault = "lacks" if odd[0] in known else "has the unknown field"
        raise InputError(f"It {fault} {quoted(odd[0])}.")
    return kind(**{name: _typed(known[name].type, value, name) for name, value in given.items()})
