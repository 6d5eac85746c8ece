"""Weights, told only coarsely: exact ones are fingerprints.

A *tally* has the weight of each node, layer or cell of a mixing table, rounded to a power of 1.25.
But for a profile's strengths, no edge counts for more than half of any figure. A blurred release
has noise in place of that rounding, and gives its powers to one decimal.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from eprealize.compiled import Array, portable
from eprealize.errors import InputError, number_between
from eprealize.graph.model import Graph, edge_keys, undirected
from eprealize.graph.sparse import entries_at, numbered
from eprealize.release.blur.amounts import LEAST_NOISE, RealWeights, blurred_classes
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import BLUR, Fields, field_of, integers_of
from eprealize.release.kept.base import Summary
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.groupings import groupings_among
from eprealize.release.kept.part import Original, Part

BASE = 1.25
LEAST_AT_NODE, LEAST = 3, 5
"""With fewer edges, a node, or a layer, cell or class, would tell single weights."""
FEWEST_NODES = 3
"""So few can have `LEAST` edges among them, with directions. Crowds see to it that more do."""
_TENTH = 1.0225651825635729  # the tenth root of BASE
_CLASSES = 30
_MOST_POWER = 1200  # past any sum of weights that a graph may have


class Tally(NamedTuple):
    """The power of `BASE` for each place, or NaN for those with too few edges.

    These share one `rest`: the power for the mean weight of their edges.
    """

    powers: Array
    rest: float

    def totals(self, edges: Array) -> Array:
        """Return the weight of each place, given its number of edges."""
        is_few = np.isnan(self.powers)
        whole, tenths = np.divmod(np.rint(10 * np.where(is_few, self.rest, self.powers)), 10)
        rounded = portable.powers(BASE, whole) * portable.powers(_TENTH, tenths)
        return np.where(is_few, edges * rounded, rounded)


@dataclass(frozen=True, eq=False)
class Weights(Part):
    """So many edges, `counts`, have each of `means`. `tallies` go with those of `Places`."""

    name = "weights"
    is_attacked = True

    is_whole: bool
    counts: Array
    means: Array
    tallies: tuple[Tally, ...]
    is_blurred: bool = False

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> "Weights":
        places = Places(original.counts, groupings_among(before))
        groups = [each.groups for each in original.memberships]
        return coarse_weights(original.graph, places, groups, original.rank)

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> "Weights":
        graph, places = original.graph, Places(original.counts, groupings_among(before))
        groups, wanted = [each.groups for each in original.memberships], places.edges()
        rising, pairs = _rising(graph, original.rank)
        crowd, n_edges = places.counts.least, wanted[1].sum()
        # As many as there are said to be, or the classes' sizes would tell the true number.
        ranks = np.linspace(0, len(rising) - 1, n_edges).round().astype(np.int64)
        classes = classes_of(pairs[ranks], rising[ranks], max(LEAST, crowd), crowd)
        counts, means = blurred_classes(*classes, n_edges, noise)
        usual = counts @ means / counts.sum() if len(counts) else 1.0
        at_home = original.homes.inside.weights if original.homes else None
        is_whole = _are_whole(rising if at_home is None else np.append(rising, at_home))
        tallies = []
        for real, edges, fewest in zip(
            real_weights(graph, places, groups), wanted, places.least(), strict=True
        ):
            each = noise.scaled(np.where(real.edges > 0, real.mean, usual), real.noise)
            is_few = edges < fewest
            powers = np.where(is_few, np.nan, _fine_power(each * edges.clip(1)))
            pooled = edges[is_few] @ each[is_few] / edges[is_few].sum().clip(1)
            rest = noise.scaled(pooled if edges[is_few].sum() >= fewest else usual, LEAST_NOISE)
            tallies.append(Tally(powers, float(_fine_power(rest))))
        return cls(is_whole, counts, means, tuple(tallies), True)

    def save(self) -> Fields:
        number = float if self.is_blurred else int
        strengths, layers, *cells = (
            {"powers": [None if math.isnan(p) else number(p) for p in powers], "rest": rest}
            for powers, rest in self.tallies
        )
        classes = {"whole": self.is_whole, "counts": self.counts, "means": self.means}
        return classes | {"strengths": strengths, "layers": layers, "cells": cells}

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> "Weights":
        own = field_of(fields, cls.name, dict)
        try:
            return _checked(own, Places(counts, groupings_among(before)), BLUR in fields)
        except InputError as error:
            raise InputError(f'In "weights": {error}') from None

    def fewest(self, counts: Counts) -> int:
        return counts.smallest if counts.has_crowds else FEWEST_NODES

    def sentences(self, counts: Counts) -> list[str]:
        if self.is_blurred:
            return [
                "The release holds about the total weight of each crowd, layer and cell of a "
                "mixing table, and about the mean weights of classes of edges."
            ]
        return [
            f"The release holds the total weight of each {counts.unit}, layer and cell of a mixing "
            "table to within 12%, and the mean weights of classes of edges. Small whole numbers "
            "are alone in such a band, and so exact."
        ]

    def reordered(self, counts: Counts, order: Array) -> Self:
        rows, (strengths, *others) = counts.row_order(order), self.tallies
        powers = strengths.powers.reshape(len(rows), -1)[rows].ravel()
        return replace(self, tallies=(strengths._replace(powers=powers), *others))


SUMMARY = Summary(
    part=Weights,
    words="how strong links are",
    applies=lambda graph: graph.weights is not None,
    needs="weights; read the graph with weight set",
)


class Places(NamedTuple):
    """Where weights are tallied: at the counts' rows, in layers, and in each grouping's cells.

    With directions, a row has two places, out and in. A cell holds both ways.
    """

    counts: Counts
    groupings: Sequence[Grouping]

    def edges(self) -> list[Array]:
        """Return, for each tally, the number of edges or edge ends at each place."""
        counts, k = self.counts, self.counts.n_blocks
        halves = [
            counts.matrix[:, at : at + k].sum(axis=1) for at in range(0, counts.matrix.shape[1], k)
        ]
        cells = [grouping.mixing[np.triu(grouping.mixing) > 0] for grouping in self.groupings]
        return [np.column_stack(halves).ravel(), counts.layer_table.edges, *cells]

    def least(self) -> list[int]:
        """Return, for each tally, the edges that a place needs for a figure of its own."""
        least = max(LEAST, self.counts.least)
        at_row = LEAST_AT_NODE if self.counts.has_degrees else least
        return [at_row, *[least] * (1 + len(self.groupings))]

    def at(self, pairs: Array, groups: Sequence[Array]) -> list[Array]:
        """Return, for each tally, a column or two with the places of some pairs, or -1.

        Only as many groupings count as there are `groups` of the nodes.
        """
        counts, (first, second, *_) = self.counts, self.counts.layer_table
        rows, ends = counts.rows_at(pairs), counts.blocks[pairs]
        found = [
            2 * rows + np.arange(2) if counts.directed else rows,
            _among(first, second, counts.n_blocks, ends if counts.directed else np.sort(ends)),
        ]
        for grouping, group in zip(self.groupings, groups, strict=False):
            cells = np.triu(grouping.mixing).nonzero()
            found.append(_among(cells[0], cells[1], len(grouping.mixing), np.sort(group[pairs])))
        return found


def contact_matrix(weights: Weights, grouping: Grouping, index: int) -> Array:
    """Return the released weight between each two groups of the grouping at `index`."""
    upper, cells = np.zeros(grouping.mixing.shape), np.triu(grouping.mixing) > 0
    upper[cells] = weights.tallies[2 + index].totals(grouping.mixing[cells])
    return upper + np.triu(upper, 1).T


def printed_matrix(weights: Weights, grouping: Grouping, index: int) -> Array:
    """Return `contact_matrix` to three digits, as it is no more precise."""
    rows = contact_matrix(weights, grouping, index)
    return np.array([[float(f"{cell:.3g}") for cell in row] for row in rows])


def _among(first: Array, second: Array, size: int, ends: Array) -> Array:
    return entries_at(numbered(first, second, (size, size)), *ends.T)[:, None] - 1


def coarse_weights(
    graph: Graph, places: Places, groups: Sequence[Array], rank: Array | None = None
) -> Weights:
    """Return what may be published about a graph's weights. Crowds need each node's `rank`."""
    (rising, pairs), crowd = _rising(graph, rank), places.counts.least
    least = max(LEAST, crowd)
    counts, means = classes_of(pairs, rising, least, crowd)
    usual = (means * counts).sum() / len(rising) if len(rising) else 1
    tallies = []
    for at, edges, fewest in zip(
        places.at(pairs, groups), places.edges(), places.least(), strict=True
    ):
        is_few = edges < fewest
        totals = _totals(at, rising, len(edges), is_capped=fewest != LEAST_AT_NODE)
        powers = np.where(is_few, np.nan, power_of(np.where(is_few, 1, totals)))
        pooled = pairs[is_few[at].any(axis=1)]
        rest = usual  # where the pooled edges are too few for a figure of their own
        if len(pooled) >= least and len(np.unique(pooled)) >= crowd:
            rest = _totals(np.where(is_few[at], 0, 1), rising, 2)[0] / edges[is_few].sum()
        tallies.append(Tally(powers, int(power_of(rest))))
    if len(rising) < least:
        means = portable.powers(BASE, power_of(means))
    rounded = np.array([float(f"{mean:.3g}") for mean in means])
    return Weights(_are_whole(rising), counts, rounded, tuple(tallies))


def real_weights(graph: Graph, places: Places, groups: Sequence[Array]) -> Iterator[RealWeights]:
    """Yield, for each tally, what the graph has at its places. A blurred release may lack some."""
    for index, edges in enumerate(places.edges()):
        rising, pairs = _rising(graph if index < 2 else undirected(graph), None)
        at = places.at(pairs, groups[: max(index - 1, 0)])[index] % (len(edges) + 1)
        totals = _totals(at, rising, len(edges) + 1)[:-1]
        yield RealWeights.of(graph.n_nodes, pairs, rising, at, totals)


def _rising(graph: Graph, rank: Array | None) -> tuple[Array, Array]:
    """Return the weights and their edges, sorted so that no sum depends on the nodes' order."""
    weights = np.asarray(graph.weights)
    ties = () if rank is None else edge_keys(rank[graph.edges], graph.directed)[None]
    order = np.lexsort((*ties, weights))
    return weights[order], graph.edges[order]


def _are_whole(weights: Array) -> bool:
    return bool((weights % 1 == 0).all() & (weights < 2**53).all())


def _fine_power(values: Array) -> Array:
    return np.round(np.log(values) / np.log(BASE), 1)


def classes_of(pairs: Array, rising: Array, least: int, crowd: int) -> tuple[Array, Array]:
    """Return the size and the mean of each class of some pairs' rising values."""
    counts = _class_sizes(pairs, least, crowd)
    of_class = np.repeat(np.arange(len(counts)), counts)[:, None]
    return counts, _totals(of_class, rising, len(counts)) / counts


def _totals(at: Array, weights: Array, size: int, is_capped: bool = True) -> Array:
    """Return the weight at each place, with that of its heaviest edge capped at all the others'."""
    place, part = at.ravel(), weights.repeat(at.shape[1])
    if not is_capped:
        return np.bincount(place, part, size)
    edge, heaviest = np.arange(len(place)) // at.shape[1], np.zeros(size, np.int64)
    np.maximum.at(heaviest, place, edge)  # the weights rise
    is_top = edge == heaviest[place]
    top, others = (np.bincount(place, part * mask, size) for mask in (is_top, ~is_top))
    return np.where(others > 0, others + np.minimum(top, others), 1)


def power_of(values: Array | float) -> Array:
    """Return the nearest whole power of `BASE`."""
    return np.round(np.log(values) / np.log(BASE))


def _class_sizes(pairs: Array, least: int, crowd: int) -> Array:
    """Cut by rank, finest at the top, into classes of `least` edges among `crowd` nodes or more."""
    n_edges, falling = len(pairs), pairs[::-1]

    def is_enough(begin: int, end: int) -> bool:
        few = falling[begin : min(end, begin + crowd**2)]  # as a rule these settle it
        return end - begin >= least and any(
            len(np.unique(a)) >= crowd for a in (few, falling[begin:end])
        )

    shares = np.linspace(0, 1, _CLASSES + 1)[1:]
    rising = portable.geometric(least, max(n_edges, least), _CLASSES)
    wanted = np.sqrt(rising * n_edges * shares * shares * shares)
    cuts = [0]
    for cut in [least, *wanted.astype(int).tolist()]:
        if is_enough(cuts[-1], cut) and is_enough(cut, n_edges):
            cuts.append(cut)
    return np.diff([*cuts, n_edges] if n_edges else cuts).astype(np.int64)[::-1]


def _checked(fields: Fields, places: Places, is_blurred: bool) -> Weights:
    """Return the weights of a file, if they agree with its counts."""
    counts, edges = integers_of(fields, "counts"), places.edges()
    means = [number_between('"means"', m, 1e-110, 1e110) for m in field_of(fields, "means", list)]
    if len(counts) != len(means) or sum(counts.tolist()) != edges[1].sum():
        raise InputError('"counts" must hold each edge once, with one of "means" for each.')
    if not isinstance(is_whole := fields.get("whole"), bool):
        raise InputError('"whole" must be true or false.')
    given = [field_of(fields, name, dict) for name in ("strengths", "layers")]
    given += field_of(fields, "cells", list)
    if len(given) != len(edges):
        raise InputError('"cells" must have an entry for each grouping.')
    tallies = tuple(map(partial(_tally, is_blurred), given, edges, places.least()))
    return Weights(is_whole, counts, np.array(means), tallies, is_blurred)


def _tally(is_blurred: bool, fields: Any, edges: Array, least: int) -> Tally:
    powers = field_of(fields if isinstance(fields, dict) else {}, "powers", list)
    numbers = [fields.get("rest"), *(power for power in powers if power is not None)]
    kinds, noun = ((int, float), "numbers") if is_blurred else ((int,), "whole numbers")
    if any(type(number) not in kinds or not abs(number) <= _MOST_POWER for number in numbers):
        raise InputError(
            f'"powers" and "rest" must be {noun} from -{_MOST_POWER} to {_MOST_POWER}.'
        )
    listed = np.array(powers, float)
    if not np.array_equal(np.isnan(listed), edges < least):
        raise InputError(f'"powers" must have an entry for each place, null under {least} edges.')
    return Tally(listed, numbers[0])
