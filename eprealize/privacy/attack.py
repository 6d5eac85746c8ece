"""An attack ranks pairs of nodes, names the likeliest, and is scored on the real edges."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.privacy.listing import best_odds, entries_of
from eprealize.release.model import Release

NEARLY_SURE = 0.9


class Attack(NamedTuple):
    """Running totals as the attacker goes from the likeliest pairs to the least likely."""

    guesses: Array
    hits: Array

    @classmethod
    def of(cls, level: Array, pairs: Array, hits: Array) -> "Attack":
        """Return the attack that names lots of so many `pairs` and `hits`, by rising `level`."""
        return cls(*(np.append(0, np.bincount(level, n).cumsum()) for n in (pairs, hits)))

    def precision(self, guesses: Array | int) -> Array:
        """Return the share of right guesses, averaged over the order of equally likely pairs."""
        return np.interp(guesses, self.guesses, self.hits) / np.maximum(guesses, 1)

    @property
    def sure(self) -> float:
        """The most guesses, from the top, of which `NEARLY_SURE` are right."""
        spare = self.hits - NEARLY_SURE * self.guesses + 1e-9
        last = np.flatnonzero(spare >= 0)[-1]
        if last + 1 == len(spare):
            return float(self.guesses[-1])
        step = spare[last] / (spare[last] - spare[last + 1])
        return float(self.guesses[last] + step * (self.guesses[last + 1] - self.guesses[last]))


def levels_of(chances: Array) -> Array:
    """Return 0 for the highest chance, and so on. A fit cannot order ones that hardly differ."""
    return np.unique(-chances.round(5), return_inverse=True)[1]


def odds_attack(original: Graph, release: Release) -> Attack:
    """Return how the odds of `release` fare against its original, with nodes in one order."""
    odds, entries = best_odds(release), entries_of(release, original.edges)
    hits = np.bincount(entries[entries >= 0], minlength=len(odds.pairs))
    return Attack.of(levels_of(odds.chance), odds.pairs, hits)
