"""The strengths that a release asks of each node and group, in units of the mean weight."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, at_nodes
from eprealize.release.kept.weights import Places, Weights, contact_matrix
from eprealize.release.model import Release, counts_of, groupings_of, part_of


class Loads(NamedTuple):
    """What dealing must add up besides degrees. Without weights, all is 0."""

    by_node: Array
    by_group: Array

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
    for index, grouping in enumerate(groupings_of(release)):
        by_group = np.zeros(len(grouping.sizes))
        if told := part_of(release, Weights):
            table = contact_matrix(told, grouping, index)
            by_group = table.sum(axis=1) + table.diagonal()
        found.append(Loads(by_node, by_group * by_node.sum() / (by_group.sum() or 1)))
    return found
