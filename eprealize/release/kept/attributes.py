"""A node attribute as groups: its values, with rare ones merged and numbers in bands."""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.graph.labels import natural_order
from eprealize.graph.model import Graph, degrees, undirected
from eprealize.memo import memoized
from eprealize.release.kept.differencing import homes_apart
from eprealize.release.kept.grouping import Grouping, mixing_table, pooled

LEAST = 5
"""A value that fewer nodes have is rare."""
_OTHER = "(other)"
_MAX_BANDS = 50
_OF_A_PERSON = re.compile("manager|supervis|boss|reports.?to|mentor|advis[eo]r|leader|vorgesetzt")


class Values(NamedTuple):
    """`groups` has each node's position in `values`. The one at `taker` has the `merged`."""

    attribute: str
    values: tuple[Hashable, ...]
    groups: Array
    merged: tuple[Hashable, ...]
    taker: int


def values_of(graph: Graph, choice: str, least: int = 1, published: Sequence[Array] = ()) -> Values:
    """Return an attribute as it would be kept. `NAME:4` puts its numbers in four bands.

    No value then has fewer than `least` nodes, or differs by fewer from a group in `published`.
    """
    name, column = _column(graph, choice)
    distinct, groups = value_numbers(column)
    home = pooled(groups, LEAST)
    is_rare = home != np.arange(len(home))
    known = groups[[value is not None for value in column]]
    if 2 * is_rare[known].sum() > len(known):
        way = (
            f" Put its numbers in bands, as in {quoted(f'{name}:4')}." if is_numeric(column) else ""
        )
        raise InputError(
            f"The attribute {quoted(name)} would single people out: it has {len(distinct):,} "
            f"values, and most nodes share theirs with fewer than {LEAST - 1} others.{way}"
        )
    if named := _people_named(graph, name, [distinct[i] for i in np.flatnonzero(~is_rare)]):
        raise InputError(
            f"The attribute {quoted(name)} names people of the network, such as {quoted(named)}, "
            "and its values would be shared. Replace them by codes for teams, or leave it out."
        )
    home = homes_apart(groups, published, least, max(least, LEAST))
    is_rare = home != np.arange(len(home))
    used, groups = np.unique(home[groups], return_inverse=True)
    other = _OTHER
    while other in distinct:
        other = f"({other})"
    values = tuple(distinct[i] if i < len(distinct) else other for i in used.tolist())
    merged = tuple(distinct[i] for i in np.flatnonzero(is_rare))
    return Values(name, values, groups, merged, int(np.searchsorted(used, home[is_rare.argmax()])))


def value_numbers(column: Sequence[Any]) -> tuple[list[Hashable], Array]:
    """Return the different values of a column in natural order, and each node's position there."""
    plain = list(map(_plain, column))
    distinct = list(set(plain))
    distinct = [distinct[i] for i in natural_order(list(map(repr, distinct)))]
    position = {value: index for index, value in enumerate(distinct)}
    return distinct, np.array([position[value] for value in plain])


class _Placing(NamedTuple):
    groups: Array  # each node's position among the kept values
    is_merged: Array  # its own value is not among them


def real_groups(graph: Graph, kept: Grouping) -> Array | None:
    """Return each node's position among the kept values, if the graph gives that grouping."""
    placing = _real_placing(graph, kept)
    return None if placing is None else placing.groups


def merged_nodes(graph: Graph, kept: Grouping) -> Array:
    """Mark the nodes whose own value the release does not show: it is merged into another."""
    placing = _real_placing(graph, kept)
    return np.ones(graph.n_nodes, bool) if placing is None else placing.is_merged


def nearest_groups(graph: Graph, kept: Grouping) -> Array | None:
    """Return `real_groups` for a graph that has changed since. None if it lacks the attribute."""

    def gap(groups: Array) -> int:
        return np.abs(np.bincount(groups, None, len(kept.sizes)) - kept.sizes).sum()

    return min((each.groups for each in _placings(graph, kept)), key=gap, default=None)


def _real_placing(graph: Graph, kept: Grouping) -> _Placing | None:
    for placing in _placings(graph, kept):
        if np.array_equal(np.bincount(placing.groups), kept.sizes):
            mixing = mixing_table(undirected(graph).edges, placing.groups, len(kept.sizes))
            if np.array_equal(mixing, kept.mixing):
                return placing
    return None


def _placings(graph: Graph, kept: Grouping) -> Iterator[_Placing]:
    """A release does not say how many bands were asked for, so each number is tried."""
    position: dict[Hashable, int] = {str(value): at for at, value in enumerate(kept.values)}
    position |= {value: at for at, value in enumerate(kept.values)}
    with suppress(InputError):
        for bands in ["", *(f":{count}" for count in range(2, _MAX_BANDS + 1))]:
            column = _column(graph, f"{kept.attribute}{bands}")[1]
            groups = np.array([position.get(v, position.get(str(v), -1)) for v in column])
            is_merged = groups < 0
            missing = kept.sizes - np.bincount(groups[~is_merged], None, len(kept.sizes))
            groups[is_merged] = missing.argmax()  # all merged values are under one
            yield _Placing(groups, is_merged)


@memoized
def offered(graph: Graph) -> dict[str, Values | str]:
    """Return the choices worth offering for a graph, each with its values or why it is refused."""
    found: dict[str, Values | str] = {}
    for name, column in graph.attributes.items():
        is_wide = len(set(map(_plain, column))) > 5 and is_numeric(column)
        for choice in [name, f"{name}:3", f"{name}:5"] if is_wide else [name]:
            try:
                found[choice] = values_of(graph, choice)
            except InputError as error:
                found[choice] = str(error)
    return found


def split_choice(graph: Graph, choice: str) -> tuple[str, int]:
    """Return the attribute that a choice names, and its number of bands or 0."""
    if isinstance(choice, str):
        name, _, bands = choice.rpartition(":")
        if choice in graph.attributes:
            return choice, 0
        if name in graph.attributes and bands.isdecimal():
            if len(bands) > 2 or not 2 <= int(bands) <= _MAX_BANDS:
                raise InputError(f"{quoted(choice)} must ask for 2 to {_MAX_BANDS} bands.")
            return name, int(bands)
    known = ", ".join(map(quoted, graph.attributes))
    way = f"choose from {known}" if known else "add a node table"
    raise InputError(f"The nodes have no attribute {quoted(choice)}; {way}.")


def _column(graph: Graph, choice: str) -> tuple[str, list[Hashable]]:
    name, bands = split_choice(graph, choice)
    column = list(map(_plain, graph.attributes[name]))
    return name, _banded(name, column, bands) if bands else column


def _people_named(graph: Graph, name: str, shared: list[Hashable]) -> str:
    """Return a value that is some node's label or name. A code can be one by chance."""
    texts = {_folded(value): str(value) for value in shared if value is not None}
    node_of = _nodes_by_name(graph)
    found = [text for text in texts if text in node_of]
    if words := [text for text in found if len(text) > 2 and math.isnan(_number(text))]:
        return texts[words[0]]
    if not found or len(found) < 0.8 * len(texts):
        return ""
    named = np.array([node_of.get(_folded(_plain(value)), -1) for value in graph.attributes[name]])
    edges = undirected(graph).edges
    tied = (named[edges] == edges[:, ::-1]).sum() / max((named >= 0).sum(), 1)
    by_chance = degrees(undirected(graph))[named[named >= 0]].mean() / graph.n_nodes
    is_tied = tied > max(0.5, (1 + by_chance) / 2)
    return texts[found[0]] if is_tied or _OF_A_PERSON.search(name.casefold()) else ""


@memoized
def _nodes_by_name(graph: Graph) -> dict[str, int]:
    """A column of text that differs for nearly all nodes holds names too."""
    found: dict[str, int] = {}
    for column in graph.attributes.values():
        counts = Counter(value for value in column if isinstance(value, str))
        if len(counts) > 0.8 * graph.n_nodes:
            once = (
                (v, node) for node, v in enumerate(column) if isinstance(v, str) and counts[v] == 1
            )
            found |= {_folded(value): node for value, node in once if math.isnan(_number(value))}
    return found | {_folded(label): node for node, label in enumerate(graph.labels)}


def _folded(value: object) -> str:
    return " ".join(sorted(str(value).casefold().replace(",", " ").split()))


def is_numeric(column: Sequence[Any]) -> bool:
    """Tell whether a column has numbers, perhaps as text, and nothing else but gaps."""
    known = {value for value in map(_plain, column) if value is not None}
    return bool(known) and all(math.isfinite(_number(value)) for value in known)


def _plain(value: Any) -> Hashable:
    """Return a value that JSON can hold, and that equals no other in a different spelling."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return None if math.isnan(value) else str(value) if math.isinf(value) else _whole(value)
    return value if value is None or isinstance(value, str | int) else str(value)


def _whole(value: float) -> float:
    return int(value) if value.is_integer() else value


def _number(value: Any) -> float:
    try:
        return float(str(value).replace(",", "."))
    except ValueError:
        return math.nan


def _banded(name: str, column: list[Hashable], count: int) -> list[Hashable]:
    """Cut at round numbers near the quantiles, and name no extreme: that is someone's value."""
    if not is_numeric(column):
        raise InputError(f"Only numbers can be put in bands, and {quoted(name)} holds other text.")
    numbers = np.array(list(map(_number, column)))
    quantiles = np.nanquantile(numbers, np.arange(1, count) / count)
    spread = np.ptp(np.nanquantile(numbers, [0.25, 0.75])) or np.nanmax(np.abs(numbers)) or 1
    cuts = np.unique(quantiles.round(-math.floor(math.log10(spread / count))))
    texts = [f"{cut + 0:.12g}" for cut in cuts]
    between = (f"{low} to under {high}" for low, high in pairwise(texts))
    names = [f"under {texts[0]}", *between, f"{texts[-1]} or more"]
    bands = np.searchsorted(cuts, numbers, "right").tolist()
    return [None if value is None else names[b] for value, b in zip(column, bands, strict=True)]
