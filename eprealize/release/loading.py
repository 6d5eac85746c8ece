"""Reading a release file, and checking all of it."""

import json
from collections.abc import Hashable
from typing import Any

from eprealize.compiled import Array
from eprealize.errors import EprealizeError, InputError, number_between, one_of
from eprealize.files import FilePath, read_bytes
from eprealize.graph.labels import natural_order
from eprealize.release.counts import COUNTS
from eprealize.release.counts.base import Counts
from eprealize.release.exactness import Exact, Noisy
from eprealize.release.file_fields import field_of, integers_of
from eprealize.release.file_groupings import checked_combinations, checked_groupings
from eprealize.release.file_text import file_fields
from eprealize.release.file_times import checked_times
from eprealize.release.file_weights import checked_weights
from eprealize.release.kept import NUMBERS, SUMMARIES
from eprealize.release.kept.weights import Places
from eprealize.release.model import Release, check_blocks, reordered
from eprealize.release.spending import checked_spending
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
    kind = COUNTS[one_of('"kind"', fields.get("kind"), COUNTS)]
    origin = [
        one_of('"origin"', o, ("initial", "pooled")) for o in field_of(fields, "origin", list)
    ]
    labels = [_label(label) for label in field_of(fields, "labels", list)]
    blocks = integers_of(fields, "blocks")
    if not labels or len(labels) != len(blocks):
        raise InputError(f'It has {len(labels):,} "labels" but {len(blocks):,} "blocks".')
    if len(set(labels)) < len(labels):
        raise InputError('Two of its "labels" are the same.')
    check_blocks(blocks, int(blocks.max()) + 1)
    lists = [integers_of(field_of(fields, kind.file_field, dict), name) for name in kind.file_lists]
    if len(set(map(len, lists))) > 1:
        raise InputError(f'The three lists of "{kind.file_field}" differ in length.')
    counts = kind.from_lists(blocks, lists[0], lists[1], lists[2], fields)
    if counts.has_crowds:
        fields["epsilon"] = len(blocks)
    number_between('"epsilon"', fields.get("epsilon"), 0)
    del lists, fields[kind.file_field]  # frees their memory for the checks
    exactness = Noisy(*checked_spending(fields)) if "budget" in fields else Exact()
    kept = _kept(field_of(fields, "kept", dict), len(labels), "budget" in fields)
    if (residual := counts.checked_residual()) > fields["epsilon"] + 1e-9:
        raise InputError(f'Its counts stray {residual:.3g} from their averages, beyond "epsilon".')
    if (n_mutual := int(kept.get("reciprocity", 0))) > counts.matrix.sum() // 4 or (
        "reciprocity" in kept and not counts.directed
    ):
        raise InputError('"reciprocity" needs directions, and two edges for each mutual pair.')
    sides = _sides(integers_of(fields, "sides"), counts) if "sides" in fields else None
    groupings = checked_groupings(field_of(fields, "groupings", list), counts, n_mutual, sides)
    combinations = None
    if "combinations" in fields:
        combinations = checked_combinations(field_of(fields, "combinations", dict), groupings)
    weights = None
    if "weights" in fields:
        weights = checked_weights(field_of(fields, "weights", dict), Places(counts, groupings))
    times = checked_times(field_of(fields, "times", dict), weights) if "times" in fields else None
    if exactness.budget and (counts.directed or groupings or weights or not counts.has_degrees):
        raise InputError('With a "budget", it may hold only a profile and a number of triangles.')
    if fields["uses"] != additions_in(fields) or counts.has_crowds != ("crowds" in fields):
        raise InputError('Its "version" and "uses" do not say what it holds.')
    order = natural_order(labels)
    in_order = tuple(labels[node] for node in order.tolist())
    release = Release(
        (),
        fields["epsilon"],
        counts,
        tuple(origin),
        kept,
        groupings,
        weights,
        exactness,
        combinations,
        sides,
        times,
    )
    return reordered(release, order, in_order)


def _sides(sides: Array, counts: Counts) -> Array:
    first, second = counts.layer_table[:2]
    if len(sides) != counts.n_blocks or sides.max() > 1 or (sides[first] == sides[second]).any():
        raise InputError('"sides" must have 0 or 1 for each block, and no edge within a side.')
    return sides


def _label(value: Any) -> Hashable:
    if isinstance(value, dict):
        raise InputError('Its "labels" must be text or numbers.')
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _kept(given: dict[str, Any], n: int, is_private: bool) -> dict[str, float]:
    sets = [summary.numbers for summary in SUMMARIES.values() if summary.numbers]
    sets = [{"triangles": NUMBERS["triangles"]}] if is_private else sets
    names = [name for numbers in sets if numbers.keys() <= given.keys() for name in numbers]
    if len(names) != len(given):
        raise InputError(f'"kept" may hold {", and ".join(map(" with ".join, sets))}.')
    for name in names:
        number_between(f'"{name}"', given[name], *NUMBERS[name].span(n))
        if NUMBERS[name].is_whole:
            field_of(given, name, int)
    return {name: given[name] for name in names}
