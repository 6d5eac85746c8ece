"""Weights, told only coarsely: exact ones are fingerprints.

A *tally* has the weight of each node, layer or cell of a mixing table, rounded to a power of 1.25.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, portable
from eprealize.graph.model import Graph
from eprealize.graph.sparse import entries_at, numbered
from eprealize.release.counts.base import Counts
from eprealize.release.kept.base import Summary
from eprealize.release.kept.grouping import Grouping

BASE = 1.25
LEAST_AT_NODE, LEAST = 3, 5
"""With fewer edges, a node, or a layer, cell or class, would tell single weights."""
_CLASSES = 30

SUMMARY = Summary(
    {},
    lambda _: (),
    applies=lambda graph: graph.weights is not None,
    needs="weights; read the graph with weight set",
)


class Tally(NamedTuple):
    """The power of `BASE` for each place, or NaN for those with too few edges.

    These share one `rest`: the power for the mean weight of their edges.
    """

    powers: Array
    rest: int

    def totals(self, edges: Array) -> Array:
        """Return the weight of each place, given its number of edges."""
        is_few = np.isnan(self.powers)
        rounded = portable.powers(BASE, np.where(is_few, self.rest, self.powers))
        return np.where(is_few, edges * rounded, rounded)


class Weights(NamedTuple):
    """So many edges, `counts`, have each of `means`. `tallies` go with those of `Places`."""

    is_whole: bool
    counts: Array
    means: Array
    tallies: tuple[Tally, ...]

    def reordered(self, counts: Counts, order: Array) -> "Weights":
        """Return the weights for `counts.reordered(order)`."""
        rows = counts.row_order(order)
        powers = self.tallies[0].powers.reshape(len(rows), -1)[rows].ravel()
        return self._replace(tallies=(self.tallies[0]._replace(powers=powers), *self.tallies[1:]))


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
        at_row = LEAST_AT_NODE if self.counts.has_degrees else LEAST
        return [at_row, *[LEAST] * (1 + len(self.groupings))]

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


def _among(first: Array, second: Array, size: int, ends: Array) -> Array:
    return entries_at(numbered(first, second, (size, size)), *ends.T)[:, None] - 1


def coarse_weights(graph: Graph, places: Places, groups: Sequence[Array]) -> Weights:
    """Return what may be published about a graph's weights."""
    # Rising, so that no sum depends on the order of the nodes.
    order = np.argsort(weights := np.asarray(graph.weights), kind="stable")
    rising, tallies = weights[order], []
    at_places = places.at(graph.edges[order], groups)
    for at, edges, least in zip(at_places, places.edges(), places.least(), strict=True):
        totals = np.bincount(at.ravel(), rising.repeat(at.shape[1]), len(edges))
        is_few = edges < least
        few = np.sort(totals[is_few]).sum() / max(edges[is_few].sum(), 1)
        powers = np.where(is_few, np.nan, _power(np.where(is_few, 1, totals)))
        tallies.append(Tally(powers, int(_power(few or 1))))
    counts = _class_sizes(len(rising))
    means = np.add.reduceat(rising, counts.cumsum() - counts) / counts
    if len(rising) < LEAST:
        means = portable.powers(BASE, _power(means))
    rounded = np.array([float(f"{mean:.3g}") for mean in means])
    return Weights(
        bool((rising % 1 == 0).all() & (rising < 2**53).all()), counts, rounded, tuple(tallies)
    )


def _power(values: Array | float) -> Array:
    return np.round(np.log(values) / np.log(BASE))


def _class_sizes(n_edges: int) -> Array:
    """Cut by rank alone, finest at the top, into classes of `LEAST` edges or more."""
    shares = np.linspace(0, 1, _CLASSES + 1)[1:]
    rising = portable.geometric(LEAST, max(n_edges, LEAST), _CLASSES)
    wanted = np.sqrt(rising * n_edges * shares * shares * shares)
    cuts = [0]
    for cut in [LEAST, *wanted.astype(int).tolist()]:
        if cuts[-1] + LEAST <= cut <= n_edges - LEAST:
            cuts.append(cut)
    return np.diff([*cuts, n_edges] if n_edges else cuts).astype(np.int64)[::-1]
