"""What a release asks of each node and group: strengths, in mean weights, and their spread."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, at_nodes, end_counts
from eprealize.realization.spreads import Spreads, spreads_of
from eprealize.release.kept.spread import Spread, log_strengths
from eprealize.release.kept.weights import Places, Weights, contact_matrix
from eprealize.release.model import Release, counts_of, groupings_of, part_of


class Loads(NamedTuple):
    """What dealing must reach besides the sums of degrees.

    Attributes:
        by_node: Strengths. Without weights, these and those `by_group` are 0.
        measures: By node, a column for each measure whose spread is kept.
        deviations: By group, the standard deviations that those are to have.
    """

    by_node: Array
    by_group: Array
    measures: Array
    deviations: Array

    def spreads(self, group: Array, strictness: float) -> Spreads:
        """Return how far each group's spread is off."""
        return spreads_of(self.measures, self.deviations, group, strictness)

    def surplus(self, group: Array) -> Array:
        """Return each group's strength beyond that wanted."""
        return np.bincount(group, self.by_node, len(self.by_group)) - self.by_group


def node_strengths(release: Release, graph: Graph) -> Array:
    """Share out each row's strength by its nodes' edges in a sample: one column, or out and in."""
    counts, ends, told = counts_of(release), at_nodes(graph), part_of(release, Weights)
    if not told:
        return np.zeros(ends.shape)
    edges = Places(counts, ()).edges()[0]
    means = told.tallies[0].totals(edges) / np.maximum(edges, 1)
    return ends * means.reshape(-1, ends.shape[1])[counts.rows]


def loads_of(release: Release, graph: Graph) -> list[Loads]:
    """Return those of each grouping."""
    by_node, found = node_strengths(release, graph).sum(axis=1), []
    by_node *= 2 * graph.n_edges / (by_node.sum() or 1)
    spread, ties = part_of(release, Spread), end_counts(graph).astype(float)
    ties *= 1 - release.kept.get("reciprocity", 0) / max(graph.n_edges, 1)  # yet to pair up
    measures = np.column_stack([ties, log_strengths(by_node[:, None])])
    for index, grouping in enumerate(groupings_of(release)):
        by_group = np.zeros(len(grouping.sizes))
        if told := part_of(release, Weights):
            table = contact_matrix(told, grouping, index)
            by_group = table.sum(axis=1) + table.diagonal()
        deviations = np.zeros((len(by_group), 0))
        if spread and grouping.attribute is not None:
            deviations = spread.deviations[release.attributes.index(grouping.attribute)]
        by_group = by_group * by_node.sum() / (by_group.sum() or 1)
        own = measures[:, : deviations.shape[1]].copy()
        found.append(Loads(by_node, by_group, own, deviations.copy()))
    return found
