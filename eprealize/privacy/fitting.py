"""Odds from a prior: the chance x·y·s / (1 + x·y·s), with x and y scaled to fit the counts."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import Graph
from eprealize.graph.sparse import entries_at, rows_of
from eprealize.privacy.attack import Attack
from eprealize.privacy.earlier import Aligned
from eprealize.privacy.listing import chances_of
from eprealize.privacy.pairs import Pairs, in_parts
from eprealize.progress import still_working
from eprealize.release.model import Release, counts_of, exactness_of

_MAX_ROUNDS = 50
_TOLERANCE = 0.004  # of the edge ends
_LOG_ODDS = 40.0
_DOUBT = 0.05  # the share of the edges that may lie where an inexact table has none
_LEVELS = 200  # to each unit of log odds
_EDGE, _KNOWN, _SOUGHT = 1, 2, 3  # the states of a pair; 0 is no edge
_CELL = np.int32  # cells take most of a large attack's memory

Clue = Callable[[Array, Array], Array]
"""From pairs of nodes and their chances by the counts to a prior that uses more of the release."""


Table = tuple[Array, Array]
"""Each node's group, and the numbers of edges between the groups."""


class Margin(NamedTuple):
    """The cells of a table that count each pair, and the `wanted` sums. NaN asks for nothing."""

    cells: Array
    wanted: Array


class CandidatePairs:
    """The pairs among which an attacker seeks the edges that `is_known` leaves.

    The fit sees the weights of `pairs` and the counts of the release and the `others`, and no real
    edge. The score counts each edge sought, and the weights of the pairs that are none; with a
    `node`, just those that it is in.
    """

    def __init__(
        self,
        original: Graph,
        release: Release,
        pairs: Pairs,
        is_known: Array | None = None,
        others: Sequence[Aligned] = (),
        node: int | None = None,
    ) -> None:
        edges, counts = original.edges, counts_of(release)
        is_known = np.zeros(len(edges), bool) if is_known is None else is_known
        self.known = edges[is_known]
        (self.ends, self.weight), self.chance, state = _open_pairs(
            original, release, pairs, is_known
        )
        self.hits = state == _SOUGHT
        self.guesses = np.where(state == 0, self.weight, self.hits)
        if node is not None:
            is_own = (self.ends == node).any(axis=1)
            self.hits, self.guesses = self.hits & is_own, self.guesses * is_own
        self._is_directed = original.directed
        self._unknown = 1 - len(self.known) / max(len(edges), 1)
        seen = _tallied(counts.cells_at(self.known), counts.matrix.nnz)
        wanted = counts.matrix.data - seen
        if len(self.known) and not exactness_of(release).proves_edges:
            # The known edges tell of the degrees too.
            wanted = self._unknown * (counts.matrix.data + seen / (1 - self._unknown)) / 2
        own = Margin(in_parts(counts.cells_at, self.ends).astype(_CELL), wanted)
        self._n_ends = wanted.sum()
        self.margins = [own, *map(self._margin, others)]

    def _margin(self, other: Aligned) -> Margin:
        """Counts with noise, or of a changed graph, are scaled and rule out nothing."""
        counts, nodes = counts_of(other.release), other.nodes
        if counts.directed and not self._is_directed:
            out, into = counts.matrix[:, : counts.n_blocks], counts.matrix[:, counts.n_blocks :]
            counts = replace(counts, matrix=(out + into).sorted_indices())
        size, is_shared = counts.matrix.nnz, (nodes >= 0)[self.ends].all(axis=1)
        found = in_parts(lambda ends: counts.cells_at(nodes[ends]), self.ends[is_shared])
        cells = np.full(self.ends.shape, size + 1, _CELL)
        cells[is_shared] = found % (size + 1)  # no count is the next
        known = nodes[self.known]
        seen = _tallied(counts.cells_at(known[(known >= 0).all(axis=1)]), size)
        if other.is_exact:
            return Margin(cells, np.append(counts.matrix.data - seen, [0, np.nan]))
        total = 2 * (self.weight * self.chance)[is_shared].sum() + seen.sum() * self._unknown
        present = np.bincount(counts.rows_at(nodes[nodes >= 0]), None, counts.matrix.shape[0])
        told = counts.matrix.data * (present / np.bincount(counts.rows))[rows_of(counts.matrix)]
        told *= total / max(told.sum(), 1)
        left = np.maximum(told - seen, _DOUBT * told) + 1e-6
        return Margin(cells, np.append(left, [_DOUBT * total * self._unknown + 1e-6, np.nan]))

    def starts(self, clues: Iterable[Clue]) -> Iterator[Array]:
        """Yield the odds of each pair from the counts, and then those with each clue."""
        yield odds_of(self.chance)
        for clue in clues:
            yield in_parts(clue, self.ends, self.chance)

    def attack(self, prior: Array, tables: Sequence[Table] = ()) -> Attack:
        """Return the attack that goes by `fitted`."""
        return self.ranked(self.fitted(prior, tables))

    def fitted(self, prior: Array, tables: Sequence[Table] = ()) -> Array:
        """Return a prior's odds, fitted to all counts and to any tables of edges between groups."""
        margins = list(self.margins)
        for groups, mixing in tables:
            ends, table = np.sort(groups[self.ends], axis=1), np.triu(mixing).ravel()
            # Scaled, since a mutual pair is two edges.
            wanted = table * self._n_ends / max(2 * table.sum(), 1)
            margins.append(Margin(ends[:, :1] * len(mixing) + ends[:, 1:], wanted))
        return _fitted(prior, self.weight, *_joined(margins))

    def proved(self) -> Array:
        """Mark the pairs that must be edges, by filling and emptying cells in turn."""
        cells, wanted = _joined(self.margins)
        is_edge, is_open = self.chance == 1, (self.chance < 1) & (self.weight > 0)
        while True:
            left = wanted - _tallied(cells[is_edge & (self.weight > 0)], len(wanted))
            room = _tallied(cells[is_open], len(wanted))
            is_gap, is_sure = (left == 0)[cells].any(axis=1), (left == room)[cells].any(axis=1)
            if not (is_open & (is_gap | is_sure)).any():
                return is_edge & (self.weight > 0)
            is_edge |= is_open & is_sure & ~is_gap
            is_open &= ~(is_gap | is_sure)

    def ranked(self, odds: Array, is_hit: Array | None = None) -> Attack:
        """Return the attack that goes by falling odds. It may seek only some of the edges."""
        with np.errstate(divide="ignore"):
            level = (_LOG_ODDS - np.log(odds).clip(-_LOG_ODDS, _LOG_ODDS)) * _LEVELS
        # Centred, so that noise does not part equal odds of 1.
        return Attack.of(
            (level + 0.5).astype(np.int64), self.guesses, self.hits if is_hit is None else is_hit
        )


def _open_pairs(
    original: Graph, release: Release, pairs: Pairs, is_known: Array
) -> tuple[Pairs, Array, Array]:
    """Return the possible pairs and then the edges sought, with their chances and states."""
    edges, n, sought = original.edges, original.n_nodes, original.edges[~is_known]
    marks = np.where(is_known, _KNOWN, _EDGE).astype(np.int8)
    states = sparse.csr_array((marks, tuple(edges.T)), shape=(n, n))
    state = np.append(entries_at(states, *pairs.ends.T), np.full(len(sought), _SOUGHT, np.int8))
    listed = pairs.plus(Pairs(sought, np.zeros(len(sought))))
    chance = in_parts(lambda ends: chances_of(release, ends), listed.ends)
    is_open = (state != _KNOWN) & (chance > 0)
    return listed.where(is_open), chance[is_open], state[is_open]


def odds_of(chance: Array) -> Array:
    """Return p / (1 − p), and a very high number for certainty."""
    return chance / np.maximum(1 - chance, 1e-12)


def _tallied(cells: Array, size: int) -> Array:
    return np.bincount(cells[cells >= 0], None, size)


def _joined(margins: Sequence[Margin]) -> Margin:
    if len(margins) == 1:
        return Margin(margins[0].cells, margins[0].wanted.astype(float))
    starts = np.cumsum([0, *(len(margin.wanted) for margin in margins)]).tolist()
    cells = [margin.cells + start for margin, start in zip(margins, starts, strict=False)]
    return Margin(
        np.hstack(cells, dtype=_CELL), np.concatenate([m.wanted for m in margins], dtype=float)
    )


def _fitted(prior: Array, weight: Array, cells: Array, wanted: Array) -> Array:
    factor, odds = (~(wanted <= 0)).astype(float), np.empty(len(prior))
    for _ in range(max(_MAX_ROUNDS, 15 * cells.shape[1])):
        still_working()
        expected, slope = np.zeros((2, len(wanted)))
        _add_up(prior, weight, cells, factor, odds, expected, slope)
        free = np.flatnonzero((slope > 0) & (wanted > 0))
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
