"""A node attribute as it is kept: in bands or merged as the owner chose, and then as is safe.

A *choice* names an attribute. `age:4` asks for four bands, and `job:A|B;C|D` merges A with B, and
C with D.
"""

import math
import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.graph.households import likely_households
from eprealize.graph.model import Graph, degrees, undirected
from eprealize.memo import memoized, once
from eprealize.release.kept.columns import (
    banded,
    bands_in,
    is_numeric,
    number_in,
    plain_value,
    value_name,
    value_numbers,
)
from eprealize.release.kept.grouping import pooled
from eprealize.release.kept.merging import LEAST, merged
from eprealize.release.kept.placing import PLUS, placed

_MAX_BANDS = 50
_WITHIN, _BETWEEN = "|", ";"
_OF_A_PERSON = re.compile("manager|supervis|boss|reports.?to|mentor|advis[eo]r|leader|vorgesetzt")


class Values(NamedTuple):
    """`groups` has each node's position in `values`."""

    attribute: str
    values: tuple[Hashable, ...]
    groups: Array


class Choice(NamedTuple):
    """An attribute, with its number of bands or 0, and the lists of values to merge."""

    name: str
    bands: int = 0
    merges: tuple[tuple[str, ...], ...] = ()

    def __str__(self) -> str:
        rule = self.bands or _BETWEEN.join(map(_WITHIN.join, self.merges))
        return f"{self.name}:{rule}" if rule else self.name


def values_of(
    graph: Graph,
    choice: str,
    least: int = 1,
    published: Sequence[Array] = (),
    before: Sequence[Hashable] = (),
) -> Values:
    """Return an attribute as it would be kept.

    No value then has fewer than `least` nodes, or differs by fewer from a group in `published`.
    But the values that were shown `before` stay as long as they nearly do: a change would tell
    which of them has lost someone.
    """
    asked = parsed_choice(graph, choice)
    column = _column(graph, asked)
    distinct, own = value_numbers(column)
    _check_shareable(graph, asked.name, column, distinct, own)
    values, position = merged(distinct, own, least, published, bool(asked.bands))
    groups = position[own]
    if _is_same_choice(asked, values, before):
        placing = placed(graph, asked.name, before)
        sizes = np.bincount(placing.groups + 1, None, len(before) + 1)
        hidden = np.bincount(placing.own, placing.is_merged).max()
        if not sizes[0] and 2 * sizes[1:].min() >= max(least, LEAST) > hidden / 2:
            values, groups = tuple(before), placing.groups
    return Values(asked.name, values, groups)


def _is_same_choice(asked: Choice, fresh: Sequence[Hashable], before: Sequence[Hashable]) -> bool:
    """Tell whether the values that were shown before could come from this choice."""
    if asked.bands:
        n_before, n_fresh = (sum(len(bands_in(str(v))) for v in each) for each in (before, fresh))
        return n_before in (asked.bands, n_fresh)

    def chosen(values: Iterable[Hashable]) -> set[str]:
        return {str(value) for value in values if PLUS in str(value) or bands_in(str(value))}

    return bool(before) and chosen(before) == chosen(fresh)


def _check_shareable(
    graph: Graph, name: str, column: list[Hashable], distinct: list[Hashable], groups: Array
) -> None:
    home = pooled(groups, LEAST)
    is_rare = home != np.arange(len(home))
    known = groups[[value is not None for value in column]]
    if 2 * is_rare[known].sum() > len(known):
        way = (
            f" Put its numbers in bands, as in {quoted(f'{name}:4')}." if is_numeric(column) else ""
        )
        if name in likely_households(graph):
            way = " It looks like households, so describe it as those instead (--households)."
        raise InputError(
            f"The attribute {quoted(name)} would single people out: it has {len(distinct):,} "
            f"values, and most nodes share theirs with fewer than {LEAST - 1} others.{way}"
        )
    if named := _people_named(graph, name, [distinct[i] for i in np.flatnonzero(~is_rare)]):
        raise InputError(
            f"The attribute {quoted(name)} names people of the network, such as {quoted(named)}, "
            "and its values would be shared. Replace them by codes for teams, or leave it out."
        )


@memoized
def offered(graph: Graph) -> dict[str, Values | str]:
    """Return the choices worth offering for a graph, each with its values or why it is refused."""
    found: dict[str, Values | str] = {}
    for name, column in graph.attributes.items():
        is_wide = len(set(map(plain_value, column))) > 5 and is_numeric(column)
        for choice in [name, f"{name}:3", f"{name}:5"] if is_wide else [name]:
            found[choice] = tried(graph, choice)
    return found


@once
def tried(graph: Graph, choice: str) -> Values | str:
    """Return a choice's values, or why it is refused."""
    try:
        return values_of(graph, choice)
    except InputError as error:
        return str(error)


def parsed_choice(graph: Graph, choice: str) -> Choice:
    """Return what a choice asks for, or refuse one that names no attribute."""
    if isinstance(choice, str):
        if choice in graph.attributes:
            return Choice(choice)
        names = (name for name in graph.attributes if choice.startswith(f"{name}:"))
        if name := max(names, key=len, default=""):
            rule = choice.removeprefix(f"{name}:")
            if _WITHIN in rule:
                lists = (tuple(each.split(_WITHIN)) for each in rule.split(_BETWEEN))
                return Choice(name, merges=tuple(lists))
            if rule.isdecimal():
                if len(rule) > 2 or not 2 <= int(rule) <= _MAX_BANDS:
                    raise InputError(f"{quoted(choice)} must ask for 2 to {_MAX_BANDS} bands.")
                return Choice(name, int(rule))
    known = ", ".join(map(quoted, graph.attributes))
    way = f"choose from {known}" if known else "add a node table"
    raise InputError(f"The nodes have no attribute {quoted(choice)}; {way}.")


def _column(graph: Graph, asked: Choice) -> list[Hashable]:
    column = list(map(plain_value, graph.attributes[asked.name]))
    if asked.bands:
        return banded(asked.name, column, asked.bands)
    if not asked.merges:
        return column
    counts = Counter(map(value_name, column))
    listed = Counter(text for each in asked.merges for text in each)
    for text, times in listed.items():
        if times > 1 or text not in counts:
            fault = "is named twice" if times > 1 else f"is no value of {quoted(asked.name)}"
            raise InputError(f"In the merging {quoted(str(asked))}, {quoted(text)} {fault}.")
    home = {text: PLUS.join(each) for each in asked.merges for text in each}
    return [home.get(value_name(value), value) for value in column]


def _people_named(graph: Graph, name: str, shared: list[Hashable]) -> str:
    """Return a value that is some node's label or name. A code can be one by chance."""
    texts = {_folded(value): str(value) for value in shared if value is not None}
    node_of = _nodes_by_name(graph)
    found = [text for text in texts if text in node_of]
    if words := [text for text in found if len(text) > 2 and math.isnan(number_in(text))]:
        return texts[words[0]]
    if not found or len(found) < 0.8 * len(texts):
        return ""
    named = np.array(
        [node_of.get(_folded(plain_value(value)), -1) for value in graph.attributes[name]]
    )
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
            found |= {_folded(value): node for value, node in once if math.isnan(number_in(value))}
    return found | {_folded(label): node for node, label in enumerate(graph.labels)}


def _folded(value: object) -> str:
    return " ".join(sorted(str(value).casefold().replace(",", " ").split()))
