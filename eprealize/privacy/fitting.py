"""Odds from a prior: the chance x·y·s / (1 + x·y·s), with x and y scaled to fit the counts."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import Graph
from eprealize.graph.sparse import entries_at
from eprealize.privacy.attack import Attack
from eprealize.privacy.listing import chances_of
from eprealize.privacy.pairs import Pairs
from eprealize.release.model import Release, counts_of

_MAX_ROUNDS = 50
_TOLERANCE = 0.004  # of the edge ends
_LOG_ODDS = 40.0
_LEVELS = 200  # to each unit of log odds

Clue = Callable[[Array, Array], Array]
"""From pairs of nodes and their chances by the counts to a prior that uses more of the release."""


class CandidatePairs:
    """The pairs among which an attacker seeks the edges that `is_known` leaves.

    The fit sees the weights of `pairs` and the release's counts, and no real edge. The score counts
    each edge sought, and the weights of the pairs that are none.
    """

    def __init__(
        self, original: Graph, release: Release, pairs: Pairs, is_known: Array | None = None
    ) -> None:
        edges, counts, n = original.edges, counts_of(release), original.n_nodes
        is_known = np.zeros(len(edges), bool) if is_known is None else is_known
        self.known, sought = edges[is_known], edges[~is_known]
        states = sparse.csr_array((1 + is_known.astype(np.int8), tuple(edges.T)), shape=(n, n))
        state = np.append(entries_at(states, *pairs.ends.T), np.full(len(sought), 3, np.int8))
        listed = pairs.plus(Pairs(sought, np.zeros(len(sought))))
        chance = chances_of(release, listed.ends)
        is_open = (state != 2) & (chance > 0)
        (self.ends, self.weight), self.chance = listed.where(is_open), chance[is_open]
        self.hits = state[is_open] == 3
        self.guesses = np.where(state[is_open] == 0, self.weight, self.hits)
        self.cells = counts.cells_at(self.ends)
        used = counts.cells_at(self.known)
        seen = np.bincount(used[used >= 0], None, counts.matrix.nnz)
        self.wanted = counts.matrix.data - seen
        if release.budget and len(self.known):  # the known edges tell of degrees too
            share = len(self.known) / len(edges)
            self.wanted = (1 - share) * (counts.matrix.data + seen / share) / 2

    def starts(self, clues: Iterable[Clue]) -> Iterator[Array]:
        """Yield the odds of each pair from the counts, and then those with each clue."""
        yield odds_of(self.chance)
        for clue in clues:
            yield clue(self.ends, self.chance)

    def attack(
        self, prior: Array, groups: Array | None = None, mixing: Array | None = None
    ) -> Attack:
        """Return the attack that goes by `fitted`."""
        return self.ranked(self.fitted(prior, groups, mixing))

    def fitted(
        self, prior: Array, groups: Array | None = None, mixing: Array | None = None
    ) -> Array:
        """Return a prior's odds, fitted to the counts and any table of edges between `groups`."""
        cells, wanted = self.cells, self.wanted
        if groups is not None and mixing is not None:
            ends = np.sort(groups[self.ends], axis=1)
            cell = len(wanted) + ends[:, 0] * len(mixing) + ends[:, 1]
            table = (
                np.triu(mixing) * wanted.sum() / max(2 * np.triu(mixing).sum(), 1)
            )  # mutual: two
            cells, wanted = np.column_stack([cells, cell]), np.append(wanted, table)
        return _fitted(prior, self.weight, cells, wanted.astype(float))

    def ranked(self, odds: Array, is_hit: Array | None = None) -> Attack:
        """Return the attack that goes by falling odds. It may seek only some of the edges."""
        with np.errstate(divide="ignore"):
            level = (_LOG_ODDS - np.log(odds).clip(-_LOG_ODDS, _LOG_ODDS)) * _LEVELS
        # Centred, so that noise does not part equal odds of 1.
        return Attack.of(
            (level + 0.5).astype(np.int64), self.guesses, self.hits if is_hit is None else is_hit
        )


def odds_of(chance: Array) -> Array:
    """Return p / (1 − p), and a very high number for certainty."""
    return chance / np.maximum(1 - chance, 1e-12)


def _fitted(prior: Array, weight: Array, cells: Array, wanted: Array) -> Array:
    factor, odds = (wanted > 0).astype(float), np.empty(len(prior))
    for _ in range(_MAX_ROUNDS):
        expected, slope = np.zeros((2, len(wanted)))
        _add_up(prior, weight, cells, factor, odds, expected, slope)
        free = np.flatnonzero(slope > 0)
        want, have = wanted[free], expected[free]
        if np.abs(want - have).sum() <= _TOLERANCE * want.sum():
            break
        # A part of a Newton step, since all factors of a pair move at once.
        step = np.log(want / have) * have / slope[free] * 1.3 / cells.shape[1]
        factor[free] *= np.exp(step.clip(-1.5, 1.5))
    return odds


@inline_kernel
def _add_up(
    prior: Array,
    weight: Array,
    cells: Array,
    factor: Array,
    odds: Array,
    expected: Array,
    slope: Array,
) -> None:
    for pair in range(len(prior)):
        scaled = prior[pair]
        for k in range(cells.shape[1]):
            scaled *= factor[cells[pair, k]]
        odds[pair], against = scaled, 1 / (1 + scaled)
        edges = weight[pair] * scaled * against
        for k in range(cells.shape[1]):
            expected[cells[pair, k]] += edges
            slope[cells[pair, k]] += edges * against
