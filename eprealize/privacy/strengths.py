"""What kept weights give away: which pairs are edges, and which edges are heavy.

In the maximum-entropy model with given strengths, an edge's weight is exponential with the rate
β₁ + β₂ of its ends, and its odds of being an edge at all are divided by that rate. So two nodes
whose strengths nothing else explains are very likely linked, and heavily.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.privacy.fitting import CandidatePairs, odds_of
from eprealize.privacy.listing import best_odds
from eprealize.privacy.pairs import ranked_pairs
from eprealize.release.kept.weights import Places, Weights
from eprealize.release.model import Release, counts_of, part_of

HEAVY = 0.05
"""The share of the edges that are scored apart."""
_REFITS, _STEPS = 3, 6


class Rates(NamedTuple):
    """β by the places of the first tally, and a factor for each layer."""

    places: Places
    beta: Array
    factor: Array

    def at(self, pairs: Array) -> Array:
        """Return 1 over the expected weight of each pair, if it is an edge."""
        ends, layer = self.places.at(pairs, [])
        return self.beta[ends].sum(axis=1) * self.factor[layer[:, 0]]

    def odds(self, pairs: Array, chance: Array) -> Array:
        """Return the prior, as a `Clue` does."""
        return odds_of(chance) * self.beta.mean() / self.at(pairs)


class Heavy(NamedTuple):
    """The share of the heaviest edges that is found, and where the very heaviest comes in that."""

    found: float
    heaviest: tuple[str, str]
    place: int


def rates_of(candidates: CandidatePairs, release: Release) -> Rates | None:
    """Fit the rates to the published strengths and layer totals. No real edge plays a part."""
    if not (told := part_of(release, Weights)) or not release.n_edges:
        return None
    places = Places(counts_of(release), ())
    (at_ends, in_layers), (ends, layer) = places.edges(), places.at(candidates.ends, [])
    strength, total = told.tallies[0].totals(at_ends), told.tallies[1].totals(in_layers)
    beta = (
        np.maximum(at_ends, 1) / np.where(strength > 0, strength, total.sum() / release.n_edges) / 2
    )
    factor, odds, layer = np.ones(len(total)), odds_of(candidates.chance), layer[:, 0]
    (u, v), least = ends.T.copy(), beta * 1e-4
    for _ in range(_REFITS):
        edges = candidates.weight * odds / (1 + odds)
        for _ in range(_STEPS):
            weight = edges / ((beta[u] + beta[v]) * factor[layer])
            have = np.bincount(u, weight, len(beta)) + np.bincount(v, weight, len(beta))
            beta = np.maximum(beta * _ratio(have, strength), least)
            factor *= _ratio(np.bincount(layer, weight, len(total)), total) ** 0.3
        odds = candidates.fitted(
            Rates(places, beta, factor).odds(candidates.ends, candidates.chance)
        )
    return Rates(places, beta, factor)


def _ratio(have: Array, wanted: Array) -> Array:
    return np.divide(have, wanted, np.ones(len(have)), where=have * wanted > 0).clip(0.2, 5)


def heavy_ties(original: Graph, release: Release, rates: Rates | None, seed: int) -> Heavy:
    """Name as many pairs as there are heavy edges, by their chance of being one."""
    candidates = CandidatePairs(
        original, release, ranked_pairs(best_odds(release), np.random.default_rng(seed))
    )
    weights, count = np.asarray(original.weights), max(round(HEAVY * original.n_edges), 1)
    cut = np.sort(weights)[-count]
    # Edges that tie at the cut share the places that are left.
    share = (count - (weights > cut).sum()) / (weights == cut).sum()
    is_hit = np.zeros(len(candidates.ends))
    is_hit[candidates.hits] = np.where(weights == cut, share, weights > cut)
    by_chance = by_weight = candidates.chance
    if rates:
        odds, rate = (
            candidates.fitted(rates.odds(candidates.ends, candidates.chance)),
            rates.at(candidates.ends),
        )
        by_weight = odds / (1 + odds) / rate
        by_chance = odds / (1 + odds) * np.exp(-np.minimum(rate * cut, 30))
    found = max(
        float(candidates.ranked(each, is_hit).precision(count))
        for each in (by_chance, candidates.chance)
    )
    top = np.flatnonzero(candidates.hits)[weights.argmax()]
    u, v = (str(original.labels[node]) for node in candidates.ends[top])
    return Heavy(found, (u, v), round(candidates.guesses[by_weight >= by_weight[top]].sum()))
