"""The release file, as docs/release-format.md describes it."""

import io
import json
from collections.abc import Hashable
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.errors import EprealizeError, InputError, number_between, one_of, quoted
from eprealize.files import FilePath, read_bytes
from eprealize.graph import check_size, inverse
from eprealize.labels import natural_order
from eprealize.partition.model import Sparse
from eprealize.release.layers import largest_residual, pair_counts
from eprealize.release.making import KEEPABLE
from eprealize.release.model import (
    KINDS,
    Release,
    check_blocks,
    layers_of,
    release_totals,
)
from eprealize.release.number_lists import list_text, list_values
from eprealize.release.realizability import check_realizable

FORMAT = "eprealize-release"
VERSION = 1
_COUNTS = {
    "profile": ("profile", ("node", "block", "count")),
    "quotient": ("layers", ("first", "second", "edges")),
}
_CLOSING = b"]}\n}\n"
_LONG_TABLE = 50_000
"""Entries from which a table is worth compiled code. One takes about 10 bytes."""


def release_bytes(release: Release) -> bytes:
    """Return the file's content: the same bytes for the same release."""
    if release.kind == "profile":
        entries = release._counts.tocoo(copy=False)
        counts = entries.data
    else:
        entries = sparse.triu(release_totals(release), format="csr").tocoo()
        counts = entries.data // (1 + (entries.row == entries.col))
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "kind": release.kind,
        "epsilon": release.epsilon,
        "origin": release.origin,
        "kept": dict(release.kept),
        "labels": release.labels,
        "blocks": release.blocks,
    }
    encode = json.JSONEncoder(separators=(",", ":"), default=_plain).encode
    lines = "".join(f'\n"{name}": {encode(value)},' for name, value in fields.items())
    content = io.BytesIO()
    content.write(f"{{{lines}".encode())
    lists = entries.row, entries.col, counts
    for opening, values in zip(_openings(release.kind), lists, strict=True):
        content.write(opening)
        if len(values) < _LONG_TABLE:
            content.write(encode(values)[1:-1].encode())
            continue
        for at in range(0, len(values), _LONG_TABLE):  # in pieces, so that no second copy is held
            content.write(b"," if at else b"")
            content.write(list_text(values[at : at + _LONG_TABLE]))
    content.write(_CLOSING)
    return content.getvalue()


def load_release(path: FilePath) -> Release:
    """Return the release in a file. A damaged or inconsistent one raises `InputError`."""
    return parse_release(read_bytes(path), str(path))


def is_release(content: bytes) -> bool:
    """Tell whether a file's content claims to be a release."""
    return b"{" in content[:64] and f'"{FORMAT}"'.encode() in content


def parse_release(content: bytes, name: str) -> Release:
    """Return the release in a file's content, with `name` leading any error."""
    try:
        return _checked_release(_as_written(content) or json.loads(content))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause = f"It is cut off or is no release file: the JSON breaks at {place}."
    except EprealizeError as error:
        cause = str(error)
    except RecursionError:
        cause = "It is nested too deeply to be a release file."
    except ValueError:
        cause = "It is not readable JSON text, so it is no release file."
    raise InputError(f"{name}: {cause}")


def _openings(kind: str) -> list[bytes]:
    """Return the text before each of the table's three lists."""
    table, (first, *others) = _COUNTS[kind]
    return [f'\n"{table}": {{"{first}":['.encode(), *(f'],"{name}":['.encode() for name in others)]


def _as_written(content: bytes) -> dict[str, Any] | None:
    """Return the fields of a long file that ends as `release_bytes` ends it, or else None."""
    if len(content) < 10 * _LONG_TABLE or not content.endswith(_CLOSING):
        return None
    at = last_line = content.rfind(b"\n", 0, -len(_CLOSING))
    kind = next((kind for kind in KINDS if content.startswith(_openings(kind)[0], at)), None)
    if kind is None:
        return None
    table, names = _COUNTS[kind]
    lists = {}
    for name, opening in zip(names, _openings(kind), strict=True):
        if not content.startswith(opening, at):
            return None
        begin, at = at + len(opening), content.find(b"]", at + len(opening))
        lists[name] = list_values(content, begin, at)
    if at != len(content) - len(_CLOSING) or any(values is None for values in lists.values()):
        return None
    try:
        return json.loads(content[:last_line] + f'\n"{table}": 0}}'.encode()) | {table: lists}
    except ValueError:
        return None


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def _checked_release(fields: Any) -> Release:
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'It is no release file: it lacks "format": "{FORMAT}".')
    version = _field(fields, "version", int)
    if version != VERSION:
        advice = "Upgrade eprealize to open it." if version > VERSION else "No such version exists."
        raise InputError(f"Its format version is {quoted(version)}, not {VERSION}. {advice}")
    kind = one_of('"kind"', fields.get("kind"), KINDS)
    number_between('"epsilon"', fields.get("epsilon"), 0)
    origin = [one_of('"origin"', o, ("initial", "pooled")) for o in _field(fields, "origin", list)]
    labels = [_label(label) for label in _field(fields, "labels", list)]
    blocks = _integers(fields, "blocks")
    if not labels or len(labels) != len(blocks):
        raise InputError(f'It has {len(labels):,} "labels" but {len(blocks):,} "blocks".')
    if len(set(labels)) < len(labels):
        raise InputError('Two of its "labels" are the same.')
    check_blocks(blocks, int(blocks.max()) + 1)
    order = natural_order(labels)
    release = Release(
        kind,
        tuple(labels[node] for node in order.tolist()),
        blocks[order],
        fields["epsilon"],
        _counts(fields, kind, blocks, inverse(order)),
        tuple(origin),
        _kept(_field(fields, "kept", dict), len(labels)),
    )
    del fields[_COUNTS[kind][0]]  # frees its memory for the checks
    if (residual := _checked_residual(release)) > release.epsilon + 1e-9:
        raise InputError(f'Its counts stray {residual:.3g} from their averages, beyond "epsilon".')
    return release


def _checked_residual(release: Release) -> float:
    if release.kind == "profile":
        layers = layers_of(release)
        check_realizable(layers)
        return largest_residual(layers, release.sizes)
    # The most even spread, without building it: a small file can describe a huge graph.
    fraction = release.quotient.data % 1
    return float(np.maximum(fraction, 1 - fraction)[fraction > 0].max(initial=0))


def _field(fields: dict[str, Any], name: str, kind: type) -> Any:
    if type(fields.get(name)) is not kind:
        wanted = {int: "a whole number", list: "a list", dict: "an object"}[kind]
        raise InputError(f'Its field "{name}" is missing or is not {wanted}.')
    return fields[name]


def _integers(fields: dict[str, Any], name: str) -> Array:
    if isinstance(fields.get(name), np.ndarray):
        return fields[name]
    values = _field(fields, name, list)
    if set(map(type, values)) - {int} or (values and not 0 <= min(values) <= max(values) < 2**53):
        raise InputError(f'Its field "{name}" must list whole numbers, 0 or more.')
    return np.array(values, np.int64)


def _label(value: Any) -> Hashable:
    if isinstance(value, dict):
        raise InputError('Its "labels" must be text or numbers.')
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _counts(fields: dict[str, Any], kind: str, blocks: Array, position: Array) -> Sparse:
    table, names = _COUNTS[kind]
    rows, columns, counts = (_integers(_field(fields, table, dict), name) for name in names)
    sizes = np.bincount(blocks)
    shape = (len(blocks) if kind == "profile" else len(sizes), len(sizes))
    if not len(rows) == len(columns) == len(counts):
        raise InputError(f'The three lists of "{table}" differ in length.')
    outside = (rows >= shape[0]) | (columns >= shape[1]) | (counts == 0)
    _refuse_entry(table, outside, "is 0, or names a node or block that does not exist")
    repeated = np.diff(rows * shape[1] + columns, prepend=-1) <= 0
    _refuse_entry(table, repeated, "is repeated or out of order")
    check_size(len(blocks), int(counts.sum(dtype=float)) // (2 if kind == "profile" else 1))
    if kind == "profile":
        _refuse_entry(
            table, counts > sizes[columns], "has more neighbours than the block has nodes"
        )
        return sparse.csr_array((counts, (position[rows], columns)), shape=shape)
    _refuse_entry(table, rows > columns, "has its higher block first")
    _refuse_entry(table, counts > pair_counts(sizes, rows, columns), "has more edges than pairs")
    upper = sparse.csr_array((counts, (rows, columns)), shape=shape)
    return (upper + upper.T).tocsr().sorted_indices()


def _refuse_entry(table: str, wrong: Array, fault: str) -> None:
    if wrong.any():
        raise InputError(f'Entry {int(np.argmax(wrong)) + 1:,} of "{table}" {fault}.')


def _kept(given: dict[str, Any], n: int) -> dict[str, float]:
    names = list(chain.from_iterable(pair for pair in KEEPABLE.values() if pair[0] in given))
    if set(names) != set(given):
        raise InputError(
            '"kept" may hold triangles with clustering, and components with largest_component.'
        )
    spans = {"triangles": (0, min(n**3 // 6, 2**53)), "clustering": (0, 1)}
    for name in names:
        number_between(f'"{name}"', given[name], *spans.get(name, (1, n)))
        if name != "clustering":
            _field(given, name, int)
    return {name: given[name] for name in names}
