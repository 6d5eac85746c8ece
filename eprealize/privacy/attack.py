"""The best-guess attack: rank all pairs by their odds, from the release alone, and score them."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph import Graph, aligned, edge_keys
from eprealize.privacy.counted import best_odds
from eprealize.privacy.odds import odds_of
from eprealize.release.model import Release
from eprealize.structure import offsets


class Attack(NamedTuple):
    """Running totals as the attacker goes from the likeliest pairs to the least likely."""

    guesses: Array
    hits: Array
    expected_hits: Array

    def precision(self, guesses: Array | int, *, expected: bool = False) -> Array:
        """Return the share of right guesses, averaged over the order of equally likely pairs."""
        hits = self.expected_hits if expected else self.hits
        return np.interp(guesses, self.guesses, hits) / np.maximum(guesses, 1)


def scored_attack(original: Graph, release: Release) -> Attack:
    """Return how the attack on `release` fares against the graph that it was made from."""
    odds = best_odds(release)
    # The fit cannot order chances that differ by less than this.
    levels, level = np.unique(-odds.chance.round(5), return_inverse=True)
    real = level[_entries_of(release, aligned(original, release.labels).edges)]
    return Attack(
        offsets(np.bincount(level, odds.pairs).astype(np.int64)),
        offsets(np.bincount(real, minlength=len(levels))),
        np.append(0, np.cumsum(np.bincount(level, odds.pairs * odds.chance))),
    )


def _entries_of(release: Release, edges: Array) -> Array:
    """Return the entry of the odds that each edge of a fitting graph belongs to."""
    odds = best_odds(release)
    examples = odds.members[odds.start[np.column_stack([odds.left, odds.right])]]
    ends = np.concatenate([examples, edges])
    if len(ends) and odds is odds_of(release):
        # An entry is known by the blocks of its two ends, and their counts towards each other.
        kinds = release.blocks[ends]
        if release.profile is not None:
            counts = release.profile[ends.ravel(), kinds[:, ::-1].ravel()]
            kinds = kinds << 32 | counts.reshape(-1, 2)
        ends = np.unique(kinds, return_inverse=True)[1].reshape(-1, 2)
    keys = edge_keys(ends)
    order = np.argsort(keys[: len(examples)])
    return order[np.searchsorted(keys[order], keys[len(examples) :])]
