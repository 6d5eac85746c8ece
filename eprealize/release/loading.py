"""Reading a release file, and checking all of it."""

import json
from collections.abc import Hashable
from typing import Any

from eprealize.errors import EprealizeError, InputError, number_between, one_of
from eprealize.files import FilePath, read_bytes
from eprealize.graph.labels import natural_order
from eprealize.release.counts import COUNTS
from eprealize.release.counts.base import Counts
from eprealize.release.exactness import exactness_in
from eprealize.release.file_fields import Fields, field_of, integers_of
from eprealize.release.file_text import file_fields
from eprealize.release.kept import NUMBERS, SUMMARIES, parts_for
from eprealize.release.kept.part import Part
from eprealize.release.model import Release, check_blocks, reordered
from eprealize.release.versions import FORMAT, additions_in, up_to_date


def load_release(path: FilePath) -> Release:
    """Return the release in a file, of this or any earlier version, checked in full.

    Args:
        path: The JSON file, as `Release.save` writes it.

    Returns:
        The release, with its nodes in the natural order of their labels.

    Raises:
        InputError: The file cannot be read, is damaged or newer, or no graph fits it.

    >>> Release.from_quotient([4], [[2]], 0).save("ring.json")
    >>> load_release("ring.json").n_edges
    4
    """
    return parse_release(read_bytes(path), str(path))


def parse_release(content: bytes, name: str) -> Release:
    """Return the release in a file's content, with `name` leading any error."""
    try:
        return _checked_release(file_fields(content))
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


def _checked_release(fields: Any) -> Release:
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError(f'It is no release file: it lacks "format": "{FORMAT}".')
    fields = up_to_date(fields, field_of(fields, "version", int))
    origin = [
        one_of('"origin"', o, ("initial", "pooled")) for o in field_of(fields, "origin", list)
    ]
    labels = [_label(label) for label in field_of(fields, "labels", list)]
    if len(set(labels)) < len(labels):
        raise InputError('Two of its "labels" are the same.')
    counts = _counts(fields, len(labels))
    epsilon = len(labels) if counts.has_crowds else fields.get("epsilon")
    number_between('"epsilon"', epsilon, 0)
    exactness = exactness_in(fields)
    kept = _kept(field_of(fields, "kept", dict), counts, exactness.has_guarantee)
    if (residual := counts.checked_residual()) > epsilon + 1e-9:
        raise InputError(f'Its counts stray {residual:.3g} from their averages, beyond "epsilon".')
    parts = _parts(fields, counts)
    is_plain = counts.has_degrees and not counts.directed and not any(p.steers for p in parts)
    if exactness.has_guarantee and not is_plain:
        raise InputError('With a "budget", it may hold only a profile and a number of triangles.')
    if fields["uses"] != additions_in(fields) or counts.has_crowds != ("crowds" in fields):
        raise InputError('Its "version" and "uses" do not say what it holds.')
    release = Release((), epsilon, counts, tuple(origin), kept, parts, exactness)
    order = natural_order(labels)
    return reordered(release, order, tuple(labels[node] for node in order.tolist()))


def _counts(fields: Fields, n_labels: int) -> Counts:
    kind = COUNTS[one_of('"kind"', fields.get("kind"), COUNTS)]
    blocks = integers_of(fields, "blocks")
    if not n_labels or n_labels != len(blocks):
        raise InputError(f'It has {n_labels:,} "labels" but {len(blocks):,} "blocks".')
    check_blocks(blocks, int(blocks.max()) + 1)
    lists = [integers_of(field_of(fields, kind.file_field, dict), name) for name in kind.file_lists]
    del fields[kind.file_field]  # frees its memory for the checks that follow
    if len(set(map(len, lists))) > 1:
        raise InputError(f'The three lists of "{kind.file_field}" differ in length.')
    return kind.from_lists(blocks, lists[0], lists[1], lists[2], fields)


def _parts(fields: Fields, counts: Counts) -> tuple[Part, ...]:
    field_of(fields, "groupings", list)  # every file has it, though it may be empty
    held = additions_in(fields)
    parts: list[Part] = []
    for kind in parts_for():
        if kind.name in held:
            parts.append(kind.load(fields, counts, parts))
    return tuple(parts)


def _label(value: Any) -> Hashable:
    if isinstance(value, dict):
        raise InputError('Its "labels" must be text or numbers.')
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _kept(given: Fields, counts: Counts, is_private: bool) -> dict[str, float]:
    sets = [summary.numbers for summary in SUMMARIES.values() if summary.numbers]
    sets = [{"triangles": NUMBERS["triangles"]}] if is_private else sets
    names = [name for numbers in sets if numbers.keys() <= given.keys() for name in numbers]
    if len(names) != len(given):
        raise InputError(f'"kept" may hold {", and ".join(map(" with ".join, sets))}.')
    for name in names:
        number_between(f'"{name}"', given[name], *NUMBERS[name].span(len(counts.blocks)))
        if NUMBERS[name].is_whole:
            field_of(given, name, int)
    if "reciprocity" in given and (
        not counts.directed or given["reciprocity"] > counts.matrix.sum() // 4
    ):
        raise InputError('"reciprocity" needs directions, and two edges for each mutual pair.')
    return {name: given[name] for name in names}
