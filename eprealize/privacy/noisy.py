"""How an attacker reads a private release.

Its counts by role are one random draw from noisy degrees and a noisy table of mixing. So the
attacker goes back to those two, and rules out no pair just because a count happens to be 0.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.privacy.fitting import Clue, odds_of
from eprealize.release.counts.profile import ProfileCounts
from eprealize.release.model import Release, counts_of, sides_of


def without_roles(release: Release) -> Release:
    """Return the release of only the noisy degrees, and of any sides."""
    degree, sides = counts_of(release).matrix.sum(axis=1), sides_of(release)
    if sides is None or not np.ptp(sides):
        counts = ProfileCounts(0 * release.blocks, sparse.csr_array(degree[:, None]))
    else:
        counts = ProfileCounts(
            sides, sparse.csr_array(degree[:, None] * (sides[:, None] != [0, 1]))
        )
    return replace(release, kept={}, _counts=counts, _parts=())


def role_clue(release: Release) -> Clue:
    """Return the clue that some pairs of roles have more edges than their degrees explain."""
    table = counts_of(release).totals.toarray() + 1
    lift = table * table.sum() / np.outer(table.sum(axis=1), table.sum(axis=0))

    def clue(pairs: Array, chance: Array) -> Array:
        return odds_of(chance) * lift[*release.blocks[pairs].T]

    return clue
