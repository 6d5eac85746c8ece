"""From the values that a file gives its edges to the weights that were asked for."""

from collections.abc import Mapping, Sequence
from typing import Any

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.column_names import WEIGHTS, plain
from eprealize.formats.report import ReadOptions, listed
from eprealize.graph.weights import checked_weights


def weight_field(names: Sequence[str], options: ReadOptions) -> str | None:
    """Return which of the edges' fields holds the weights: the one asked for, or a usual one."""
    if isinstance(asked := options.weight, str):
        if found := [n for n in names if n == asked] or [
            n for n in names if plain(n) == plain(asked)
        ]:
            return found[0]
        others = f"choose from {listed(names)}" if names else "they have no values at all"
        raise InputError(f"The edges have no {quoted(asked)} to take weights from; {others}.")
    usual = sorted(
        (name for name in names if plain(name) in WEIGHTS), key=lambda n: plain(n) != "weight"
    )
    return usual[0] if usual else None


def weights_on_lines(values: Any, lines: Array | None) -> Array:
    """Return one value per edge as weights, or refuse the first bad one by its line."""
    return checked_weights(
        values, len(values), lambda i: f"link {i + 1}" if lines is None else f"line {lines[i]}"
    )


def weights_among(
    records: Sequence[Mapping[str, Any]],
    defaults: Mapping[str, Any],
    lines: Array | None,
    options: ReadOptions,
) -> Array | None:
    """Return the weights in each edge's named values, or None if there are none."""
    names = list(dict.fromkeys(name for record in records for name in record))
    if not records or (name := weight_field(names, options)) is None:
        return None
    return weights_on_lines([record.get(name, defaults.get(name)) for record in records], lines)


def only_values(values: Any, lines: Array, options: ReadOptions) -> Array | None:
    """Return the weights of a format that has one nameless value per edge, if they are wanted."""
    if not options.is_weighted:
        return None
    weight_field(["weight"], options)
    return weights_on_lines(values, lines)
