"""From the values that a release shows back to the nodes of the owner's graph.

A release does not say which bands or merging were asked for. Its names do.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.graph.model import Graph, undirected
from eprealize.release.kept.columns import (
    band_name,
    bands_in,
    is_numeric,
    number_in,
    value_name,
    value_numbers,
)
from eprealize.release.kept.grouping import Grouping, mixing_table
from eprealize.release.kept.merging import OR, OTHER

PLUS = " + "
"""Joins the values that the owner chose to merge. They then count as one value."""


class Placing(NamedTuple):
    """Where the nodes' own values are among those that are shown.

    Attributes:
        groups: Each node's position among them, or -1 if no name covers its value.
        own: Each node's own value or band, as a number.
        is_merged: Its value does not show: it is "other", or the lesser part of a merged group.
    """

    groups: Array
    own: Array
    is_merged: Array


def placed(graph: Graph, attribute: str, shown: Sequence[Hashable]) -> Placing:
    """Return where the nodes belong by the names alone."""
    distinct, own = value_numbers(graph.attributes[attribute])
    texts = list(map(value_name, distinct))
    made_up = [name for name in shown if isinstance(name, str) and name not in texts]
    distinct, asked = value_numbers(_as_asked(distinct, made_up))
    own, position = asked[own], {value_name(name): at for at, name in enumerate(shown)}
    position |= {name: at for at, name in enumerate(shown)}  # type: ignore[misc]
    rest = next((position[name] for name in made_up if _has(name.strip("()"), OTHER)), -1)

    def named(value: Hashable) -> int:
        holding = (position[name] for name in made_up if _has(name, value_name(value)))
        found = position.get(value, position.get(value_name(value)))  # type: ignore[call-overload]
        return next(holding, -1) if found is None else found

    homes, sizes = np.array(list(map(named, distinct))), np.bincount(own)
    is_shown = np.zeros(len(distinct), bool)
    for home in np.unique(homes[homes >= 0]):
        is_shown[np.argmax(sizes * (homes == home))] = True
    return Placing(np.where(homes < 0, rest, homes)[own], own, ~is_shown[own])


def nearest_groups(graph: Graph, kept: Grouping) -> Array | None:
    """Return each node's position among the kept values. None if the graph lacks the attribute.

    The graph may have changed since, or the grouping be blurred.
    """
    if kept.attribute not in graph.attributes:
        return None
    groups = placed(graph, str(kept.attribute), kept.values).groups
    # Before version 0.4.0, a few rare values could go under the name of another.
    missing = kept.sizes - np.bincount(groups[groups >= 0], None, len(kept.sizes))
    return np.where(groups < 0, missing.argmax(), groups)


def real_groups(graph: Graph, kept: Grouping) -> Array | None:
    """Return `nearest_groups` if the graph gives just that grouping."""
    groups = nearest_groups(graph, kept)
    if groups is None or not np.array_equal(np.bincount(groups), kept.sizes):
        return None
    mixing = mixing_table(undirected(graph).edges, groups, len(kept.sizes))
    return groups if np.array_equal(mixing, kept.mixing) else None


def other_values_error(kept: Grouping) -> InputError:
    """Return the error for a graph that a grouping was not made from."""
    return InputError(
        f"The release keeps {quoted(kept.attribute)}, but the graph's nodes do not have those "
        "values. Read it with the node table that the release was made from."
    )


def merged_nodes(graph: Graph, kept: Grouping) -> Array:
    """Mark the nodes whose own value the release does not show."""
    return placed(graph, str(kept.attribute), kept.values).is_merged


def _has(name: str, part: str) -> bool:
    return f"{OR}{part}{OR}" in f"{OR}{name}{OR}"


def _as_asked(distinct: list[Hashable], names: list[str]) -> list[Hashable]:
    """Return each value's band, or what the owner merged it into, or else the value itself."""
    if is_numeric(distinct) and (bands := [band for name in names for band in bands_in(name)]):

        def band_of(value: Hashable) -> Hashable:
            inside = (band for band in bands if band[0] <= number_in(value) < band[1])
            return next((band_name(*band) for band in inside), value)

        return list(map(band_of, distinct))
    chosen = (part for name in names for part in [name, *name.split(OR)] if PLUS in part)
    home = {text: part for part in chosen for text in part.split(PLUS)}
    return [home.get(value_name(value), value) for value in distinct]
