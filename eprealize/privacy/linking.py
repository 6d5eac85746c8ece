"""Linkability: how many pseudonyms someone who knows degrees and an attribute can match."""

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.privacy.values import known_groups
from eprealize.release.kept.weights import Places
from eprealize.release.model import Release, counts_of

ROUGHLY = 0.1


def linked_share(original: Graph, release: Release, error: float = 0.0) -> float:
    """Return the share of the nodes matched rightly, by one who knows degrees to within `error`.

    Each person is matched at random among the nodes with a fitting published degree. Where the
    release ties an attribute to roles, that is in proportion to each role's real mix of values,
    which is at least what the release tells.
    """
    counts = counts_of(release)
    published = Places(counts, ()).edges()[0].reshape(counts.matrix.shape[0], -1)
    rows = counts.rows_at(np.arange(release.n_nodes))
    published = (published / np.bincount(rows)[:, None])[rows]
    told = original.attributes if "initial" in release.origin else release.attributes
    ways = [g for name, ways in known_groups(original).items() if name in told for g in ways]
    return max(
        _matched(published, release.blocks, groups, error) for groups in [0 * release.blocks, *ways]
    )


def _matched(degree: Array, blocks: Array, groups: Array, error: float) -> float:
    """`degree` has one column, or with directions two, which must both fit."""
    distinct, kind = np.unique(degree, axis=0, return_inverse=True)
    kind, ones = kind.ravel(), np.ones(len(blocks))
    by_role = sparse.csr_array((ones / np.bincount(blocks)[blocks], (blocks, groups)))
    mass = (sparse.csr_array((ones, (kind, blocks))) @ by_role).toarray()
    fitting = np.array(
        [
            mass[(np.abs(distinct - own) <= error * own + 1e-9).all(axis=1)].sum(axis=0)
            for own in distinct
        ]
    )
    return float(np.mean(by_role[blocks, groups] / fitting[kind, groups]))
