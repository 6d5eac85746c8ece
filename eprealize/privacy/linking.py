"""Linkability: how many pseudonyms can be matched from names, degrees, strengths and a value."""

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.privacy.columns import known_groups
from eprealize.release.kept.weights import BASE, Places, Weights
from eprealize.release.model import Release, counts_of, node_classes, part_of

ROUGHLY = 0.1


def linked_share(original: Graph, release: Release, error: float = 0.0) -> float:
    """Return the share of the nodes matched rightly, by one who knows figures to within `error`.

    Each person is matched at random among the nodes with a fitting published degree and strength.
    Where the release ties an attribute to roles, that is in proportion to each role's real mix of
    values, which is at least what the release tells. Or they go in the order of their names.
    """
    counts = counts_of(release)
    rows, n_rows = counts.rows, counts.matrix.shape[0]
    degree = Places(counts, ()).edges()[0].reshape(n_rows, -1) / np.bincount(rows)[:, None]
    published, leeway = degree, error * degree
    if told := part_of(release, Weights):
        powers = told.tallies[0].powers.reshape(n_rows, -1)
        published = np.hstack([degree, np.nan_to_num(powers, nan=-1e6)])
        leeway = np.hstack([leeway, np.full_like(powers, np.ceil(np.log1p(error) / np.log(BASE)))])
    known = original.attributes if "initial" in release.origin else release.attributes
    ways = [g for name, ways in known_groups(original).items() if name in known for g in ways]
    shares = []
    for groups in [0 * release.blocks, *ways]:
        shares.append(_matched(published[rows], leeway[rows], release.blocks, groups))
        if not error or not counts.has_degrees:  # a node's row is then known for sure
            shares.append(_matched_by_name(release, published[rows], groups))
    return max(shares)


def _matched(figures: Array, leeway: Array, blocks: Array, groups: Array) -> float:
    """Every column of `figures` must fit."""
    distinct, first, kind = np.unique(figures, axis=0, return_index=True, return_inverse=True)
    kind, ones = kind.ravel(), np.ones(len(blocks))
    by_role = sparse.csr_array((ones / np.bincount(blocks)[blocks], (blocks, groups)))
    fitting = mass = (sparse.csr_array((ones, (kind, blocks))) @ by_role).toarray()
    if leeway.any():
        near = (np.abs(distinct - figures[at]) <= leeway[at] + 1e-9 for at in first)
        fitting = np.array([mass[is_near.all(axis=1)].sum(axis=0) for is_near in near])
    return float(np.mean(by_role[blocks, groups] / fitting[kind, groups]))


def _matched_by_name(release: Release, figures: Array, groups: Array) -> float:
    """Among nodes with the same figures, pair the names and the pseudonyms in their order.

    Look-alikes of a profile or a quotient get their pseudonyms in the order of their names. Several
    runs of them with the same figures are interleaved evenly.
    """
    order, bounds = node_classes(release)
    sizes, blocks = np.diff(bounds), release.blocks
    is_pure = len(np.unique(blocks << 32 | groups)) == release.n_blocks  # roles tell the values
    told = np.column_stack([figures, groups]) if is_pure else figures
    kind = np.unique(told, axis=0, return_inverse=True)[1].ravel()
    place = (np.arange(len(order)) - bounds[:-1].repeat(sizes) + 0.5) / sizes.repeat(sizes)
    return float(
        np.mean(order[np.lexsort((place, kind[order]))] == np.argsort(kind, kind="stable"))
    )
