"""Tables about groups of nodes, with noise: the edges between them, and who has which values."""

from collections.abc import Sequence

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, undirected
from eprealize.graph.sparse import Sparse, block_totals, rows_of
from eprealize.layers.model import pair_counts
from eprealize.partition.model import profile_of
from eprealize.release.blur.noise import HUB_SHARE, Noise

COMBINATION_NOISE = 1.5
"""In people. It is more than a size has, since such a table adds to what both sizes tell."""
_MOST_STRAYS = 0.02  # of the edges, which noise may put into cells that have none
_MEAN_ABOVE_0 = 0.4  # of a standard normal number that is cut off at 0
_FITS = 30


def pairs_between(sizes: Array) -> Array:
    """Return the number of node pairs between each two groups."""
    return pair_counts(sizes, *np.indices((len(sizes),) * 2))


def cell_noise(groups: Array, links: Sparse) -> Array:
    """Return the standard deviation of the noise on each cell, given each node's links by group."""
    ends = block_totals(groups, links).toarray()
    cells = ends - np.diag(ends.diagonal() / 2)
    most = np.zeros(cells.shape)
    np.maximum.at(most, (groups[rows_of(links)], links.indices), links.data)
    deviation = np.maximum(np.sqrt(cells + 0.25), HUB_SHARE * np.maximum(most, most.T))
    # In a cell that is nearly full, people differ only by the few pairs that are missing.
    missing = pairs_between(np.bincount(groups)) - cells
    deviation = np.minimum(deviation, np.maximum(2 * np.sqrt(missing + 0.25), HUB_SHARE * missing))
    # Among hundreds of groups, the empty cells would otherwise get most of the edges.
    n_empty = np.triu(cells == 0).sum()
    bearable = _MOST_STRAYS * np.triu(cells).sum() / max(_MEAN_ABOVE_0 * n_empty, 1)
    return np.where(cells > 0, deviation, np.minimum(deviation, bearable))


def blurred_mixing(
    graph: Graph, groups: Array, sizes: Array, n_ties: int, is_possible: Array, noise: Noise
) -> Array:
    """Return a mixing table with so many ties, for groups that are said to have these `sizes`.

    Each cell grows with its number of pairs, so that it tells no more than the sizes do of which
    group has lost someone. Cells that are not `is_possible` get no noise.
    """
    links = profile_of(undirected(graph), groups)
    ends = block_totals(groups, links).toarray()
    cells, pairs = ends - np.diag(ends.diagonal() / 2), pairs_between(sizes)
    scaled = cells * pairs / np.maximum(pairs_between(np.bincount(groups)), 1) * noise.common
    wanted = scaled + noise.z(cells.shape) * cell_noise(groups, links) * is_possible
    upper, table = np.triu_indices(len(sizes)), np.zeros(cells.shape, np.int64)
    table[upper] = noise.apportioned(wanted[upper], n_ties, high=pairs[upper])
    return table + np.triu(table, 1).T


def blurred_combinations(
    columns: Sequence[Array], sizes: Sequence[Array], noise: Noise
) -> tuple[Array, Array]:
    """Return combinations of values, and how many nodes are said to have each.

    They add up to the blurred `sizes`, so no margin can be averaged. Only noisy tables of two
    attributes go into them: among many attributes, a combination would be one person's.
    """
    rows, counts = np.arange(len(sizes[0]))[:, None], sizes[0]
    for column, wanted in zip(columns[1:], sizes[1:], strict=True):
        tables = [_noisy_table(earlier, column, noise) for earlier in columns[: rows.shape[1]]]
        table = _whole(_fitted(rows, counts, wanted, tables), counts, wanted, noise)
        row, value = table.nonzero()
        rows, counts = np.column_stack([rows[row], value]), table[row, value]
    return rows, counts


def _noisy_table(first: Array, second: Array, noise: Noise) -> Array:
    table = np.zeros((first.max() + 1, second.max() + 1))
    np.add.at(table, (first, second), 1)
    return np.maximum(table + COMBINATION_NOISE * noise.z(table.shape), 0.01)


def _fitted(rows: Array, counts: Array, sizes: Array, tables: Sequence[Array]) -> Array:
    """Share out each row's nodes among one more attribute's values, by proportional fitting."""
    fit = np.outer(counts, sizes) / sizes.sum()
    for _ in range(_FITS):
        for values, table in zip(rows.T, tables, strict=True):
            reached = np.zeros(table.shape)
            np.add.at(reached, values, fit)
            fit *= (table / np.maximum(reached, 1e-12))[values]
    for _ in range(_FITS):
        fit *= sizes / fit.sum(axis=0)
        fit *= (counts / fit.sum(axis=1))[:, None]
    return fit


def _whole(fit: Array, counts: Array, sizes: Array, noise: Noise) -> Array:
    """Round a table to its row sums `counts` and its column sums `sizes`, a column at a time."""
    table, left = np.zeros(fit.shape, np.int64), counts.copy()
    for value in np.argsort(sizes, kind="stable"):
        table[:, value] = noise.apportioned(fit[:, value], sizes[value], high=left)
        left -= table[:, value]
    return table
