"""The attributes as an attacker uses them: as groups, and only those that tell about edges."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.model import Graph, degrees, undirected
from eprealize.memo import memoized
from eprealize.release.kept.attributes import values_of
from eprealize.release.kept.columns import is_numeric, value_numbers
from eprealize.release.kept.grouping import MAX_GROUPS, mixing_table

_BANDS = 5
_CLEARLY = 3  # standard deviations from random mixing
_WORTH = 0.005  # of the edges, which must lie otherwise than at random


@dataclass(frozen=True, eq=False)
class Column:
    """An attribute as groups. Edges lie inside them `pull` times as often as by chance."""

    name: str
    groups: Array
    pull: float
    evidence: float


@memoized
def known_groups(graph: Graph) -> dict[str, list[Array]]:
    """Return the groups that each attribute gives: its values, and bands of many numbers."""
    found = {}
    for name, column in graph.attributes.items():
        ways = [value_numbers(column)[1]]
        if ways[0].max() >= 2 * _BANDS and is_numeric(column):
            with suppress(InputError):
                ways.append(values_of(graph, f"{name}:{_BANDS}").groups)
        if ways := [groups for groups in ways if 0 < groups.max() < graph.n_nodes - 1]:
            found[name] = ways
    return found


@memoized
def columns_of(graph: Graph) -> list[Column]:
    """Return each way to group the nodes, the most telling first."""
    ways = known_groups(graph).items()
    found = [_column(graph, name, groups) for name, each in ways for groups in each]
    return sorted(found, key=lambda column: -column.evidence)


def telling_columns(graph: Graph, kept: tuple[str, ...] = ()) -> list[Column]:
    """Return those by which edges do not mix at random, and the `kept`; or else the best one."""
    columns = columns_of(graph)
    return [c for c in columns if c.evidence >= _CLEARLY or c.name in kept] or columns[:1]


def _column(graph: Graph, name: str, groups: Array) -> Column:
    edges = undirected(graph).edges
    m, degree = max(len(edges), 1), degrees(graph).astype(float)
    volume = np.bincount(groups, degree)
    expected = (volume @ volume - degree @ degree) / (4 * m)
    inside = int(np.equal(*groups[edges].T).sum())
    gap = abs(inside - expected)
    evidence = gap / np.sqrt(expected * (1 - expected / m) + 1) if gap >= _WORTH * m else 0.0
    if 2 < len(volume) <= MAX_GROUPS:  # two values may attract each other, and not themselves
        by_chance = np.outer(volume, volume) / (2 * m)
        is_filled = np.triu(by_chance >= 5, 1)
        gaps = (mixing_table(edges, groups, len(volume)) - by_chance)[is_filled]
        chi_square, freedom = (gaps**2 / by_chance[is_filled]).sum(), len(gaps)
        evidence = max(evidence, (chi_square - freedom) / np.sqrt(2 * freedom + 2))
    return Column(name, groups, (inside + 1) / (expected + 1), float(evidence))
