"""How much the members of each value differ: in their degrees, and in their log strengths.

Without it, every group gets the whole network's spread, and so hubs that it does not have.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, number_between
from eprealize.graph.model import Graph, at_nodes, degrees
from eprealize.release.blur.noise import HUB_SHARE, MOST_SHARE, Noise
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import BLUR, Fields, field_of
from eprealize.release.kept.base import Summary
from eprealize.release.kept.groupings import groupings_among
from eprealize.release.kept.part import Original, Part
from eprealize.release.kept.weights import Weights

NEEDS_BLUR = "Keeping spread needs blur, and an attribute to be kept."
_MEASURES = "degree", "log_strength"
_LEAST = np.array([0.5, 0.05])  # by measure, so that a group of equals is blurred too
_LEAST_NOISE = 0.01
_WIDER = 1.5  # than a size's noise, since each measure is one more look at the same person


@dataclass(frozen=True, eq=False)
class Spread(Part):
    """`deviations` has a table for each kept attribute: by value, one or both of `_MEASURES`."""

    name = "spread"
    is_attacked = True

    deviations: tuple[Array, ...]

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> Self:
        raise InputError(NEEDS_BLUR)  # an exact sum of squares is one more equation to solve

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> Self:
        values = node_measures(original.graph, "weights" in original.keep)
        named = [each.groups for each in original.memberships if each.attribute is not None]
        if not named:
            raise InputError(NEEDS_BLUR)
        real = (RealSpread.of(values, groups) for groups in named)
        rounded = np.vectorize(lambda deviation: float(f"{deviation:.3g}"))
        return cls(tuple(rounded(noise.scaled(each.deviation, each.noise)) for each in real))

    def save(self) -> list[Fields]:
        return [dict(zip(_MEASURES, each.T.tolist(), strict=False)) for each in self.deviations]

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> Self:
        named = [kept for kept in groupings_among(before) if kept.attribute is not None]
        measures = _MEASURES[: 1 + any(isinstance(part, Weights) for part in before)]
        entries, tables = field_of(fields, cls.name, list), []
        for entry, kept in zip(entries, named, strict=False):
            lists = [field_of(entry if isinstance(entry, dict) else {}, m, list) for m in measures]
            if all(len(each) == len(kept.values) for each in lists):
                table = [[number_between('"spread"', v, 0, 1e9) for v in each] for each in lists]
                tables.append(np.array(table, float).T)
        if BLUR not in fields or not len(entries) == len(named) == len(tables) > 0:
            raise InputError(
                '"spread" needs "blur", and a number for each value of each attribute.'
            )
        return cls(tuple(tables))

    def fewest(self, counts: Counts) -> int:
        return counts.smallest  # the groupings know their own sizes

    def sentences(self, counts: Counts) -> list[str]:
        return ["For each value, it holds about how much its nodes differ in their contacts."]


SUMMARY = Summary(
    part=Spread,
    words="how much the people of a group differ",
    applies=lambda graph: bool(graph.attributes),
    needs="an attribute; add a node table",
    is_on_request=True,
)


class RealSpread(NamedTuple):
    """A graph's standard deviations, by group and measure.

    Attributes:
        parts: By node and measure: by which share its group's would change without it.
        noise: The standard deviation of the blur, as a share.
    """

    deviation: Array
    parts: Array
    noise: Array

    @classmethod
    def of(cls, values: Array, groups: Array) -> Self:
        """Return them, given a row of `node_measures` for each node."""
        sizes, least = np.bincount(groups)[:, None], _LEAST[: values.shape[1]]
        gaps = values - (group_sums(values, groups) / sizes)[groups]
        squares, others = group_sums(gaps**2, groups), (sizes - 1).clip(1)[groups]
        deviation = np.maximum(np.sqrt(squares / sizes), least)
        without = (squares[groups] - gaps**2 * sizes[groups] / others).clip(0) / others
        parts = np.log(np.maximum(np.sqrt(without), least) / deviation[groups])
        most = np.zeros(deviation.shape)
        np.maximum.at(most, groups, np.abs(parts))
        noise = (_WIDER * np.maximum(1 / sizes, HUB_SHARE * most)).clip(_LEAST_NOISE, MOST_SHARE)
        return cls(deviation, parts, noise)


def group_sums(values: Array, groups: Array) -> Array:
    """Return the sums of some rows by group."""
    sums = np.zeros((groups.max() + 1, values.shape[1]))
    np.add.at(sums, groups, values)
    return sums


def node_measures(graph: Graph, with_weights: bool) -> Array:
    """Return a column of degrees, and one of log strengths if asked."""
    if not with_weights:
        return degrees(graph)[:, None].astype(float)
    return np.column_stack([degrees(graph), log_strengths(at_nodes(graph, graph.weights))])


def log_strengths(strengths: Array) -> Array:
    """Return them from a column or two. A node without edges counts as the lightest with any.

    They are rounded, since the last digit of a logarithm differs by processor.
    """
    total = strengths.sum(axis=1)
    return np.log(np.maximum(total, total[total > 0].min(initial=total.max() or 1))).round(3)
