"""The attackers that are scored on the real graph. Each knows who each node is."""

from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees, possible_edges, undirected
from eprealize.graph.sparse import Sparse, entries_at
from eprealize.privacy.attack import Attack, odds_attack
from eprealize.privacy.fitting import CandidatePairs, Clue, odds_of
from eprealize.privacy.listing import best_odds, chances_of
from eprealize.privacy.noisy import role_clue, without_roles
from eprealize.privacy.pairs import is_sampled, ranked_pairs
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.privacy.strengths import Rates, rates_of
from eprealize.privacy.values import kept_attributes, known_groups
from eprealize.privacy.vote import Vote, votes_on
from eprealize.release.model import Release, counts_of, exactness_of
from eprealize.wording import Term

_AFFINITIES = 3, 10, 30  # how many times as likely an edge may be inside a group
_REPLIES = 20, 20_000  # likewise, if the reverse of an edge is known
_MAX_SPLITS = 10
_MAX_WEDGES = 60_000_000


class AttackInput(NamedTuple):
    """A release and its original, with nodes in one order. The insider has a share `known`."""

    original: Graph
    release: Release
    votes: tuple[Vote, ...] = ()
    rates: Rates | None = None
    known: float = 0.5
    seed: int = 0
    drawn: Release | None = None  # a private release, whose degrees then stand in for it

    @classmethod
    def of(
        cls, original: Graph, release: Release, seed: int = 0, is_rough: bool = False
    ) -> "AttackInput":
        """Work out all that the release holds beyond its counts. That can take a while."""
        if not exactness_of(release).proves_edges:
            return cls(original, without_roles(release), seed=seed, drawn=release)
        inputs = cls(original, release, votes_on(release, seed, is_rough), seed=seed)
        if release.weighted:
            return inputs._replace(rates=rates_of(inputs.candidates(), release))
        return inputs

    def candidates(self, groups: Array | None = None) -> CandidatePairs:
        """Return the pairs to rank, for an attacker who knows no edge."""
        pairs = ranked_pairs(best_odds(self.release), np.random.default_rng(self.seed), groups)
        return CandidatePairs(self.original, self.release, pairs)

    @property
    def edge_votes(self) -> tuple[Vote, ...]:
        """The votes, if they can tell the pairs of a layer apart."""
        return self.votes if counts_of(self.release).splits_roles else ()

    @property
    def models(self) -> list[Clue]:
        """The clues from the number of mutual pairs, from strengths, and from noisy roles."""
        clues: list[Clue] = []
        if self.release.kept.get("reciprocity"):
            clues.append(self._reciprocity_clue)
        if self.drawn:
            clues.append(role_clue(self.drawn))
        if self.rates:
            clues.append(self.rates.odds)
        return clues

    @property
    def clues(self) -> list[Clue]:
        """The votes and the models."""
        return [*(vote.odds for vote in self.edge_votes), *self.models]

    def _reciprocity_clue(self, pairs: Array, chance: Array) -> Array:
        """An edge is the likelier, the likelier its reverse is."""
        release = self.release
        share = min(2 * release.kept["reciprocity"] / release.n_edges, 0.99)
        pull = share / (1 - share) / assess_risk(release).overlap
        return odds_of(chance) * (1 + pull * chances_of(release, pairs[:, ::-1]))


class Outcome(NamedTuple):
    """The shares that a blind guess and the attack find, and its nearly sure guesses."""

    blind: float
    found: float
    sure: float


class Attacker(NamedTuple):
    """`attack` yields outcomes with the attribute that each used. That fills `{}` in the term."""

    term: Term
    knows: Literal["nothing", "attribute", "edges"]
    attack: Callable[[AttackInput], Iterator[tuple[str, Outcome]]]


def outsider_attacks(inputs: AttackInput) -> list[Attack]:
    """Return the attacks from the release alone, the one that finds most first."""
    original, release = inputs.original, inputs.release
    attacks = [
        odds_attack(original, release),
        *(v.attack(original, release) for v in inputs.edge_votes),
    ]
    if models := inputs.models:
        candidates = inputs.candidates()
        attacks += [
            candidates.attack(model(candidates.ends, candidates.chance)) for model in models
        ]
    return sorted(attacks, key=lambda attack: -float(attack.precision(original.n_edges)))


def _outsider(inputs: AttackInput) -> Iterator[tuple[str, Outcome]]:
    yield "", _best(_outcome(inputs.original, attack) for attack in outsider_attacks(inputs))


def _colleague(inputs: AttackInput) -> Iterator[tuple[str, Outcome]]:
    original, release = inputs.original, inputs.release
    tables = {
        kept.attribute: (groups, kept.mixing) for kept, groups in kept_attributes(original, release)
    }
    for name, ways in known_groups(original).items():
        outcomes = []
        for groups in ways:
            candidates = inputs.candidates(groups)
            is_inside = np.equal(*groups[candidates.ends].T)
            for start, affinity in product(candidates.starts(inputs.clues), _AFFINITIES):
                prior = np.where(is_inside, affinity * start, start)
                outcomes.append(_outcome(original, candidates.attack(prior)))
                if name in tables:
                    outcomes.append(_outcome(original, candidates.attack(prior, *tables[name])))
        yield name, _best(outcomes)


def _insider(inputs: AttackInput) -> Iterator[tuple[str, Outcome]]:
    """On a small graph it matters which edges are known, so take the mean of several draws."""
    original, odds = inputs.original, best_odds(inputs.release)
    n, m = original.n_nodes, original.n_edges
    n_known = min(round(inputs.known * m), max(m - 1, 0))
    pairs = ranked_pairs(odds, np.random.default_rng(inputs.seed))
    by_split = []
    for split in range(min(max(2_000_000 // n**2, 1), _MAX_SPLITS)):
        is_known = np.random.default_rng([inputs.seed, split]).permutation(m) < n_known
        known = Graph(original.labels, original.edges[is_known], directed=original.directed)
        degree = degrees(known) + 1.0
        common = _common_neighbours(known, degree)
        listed = pairs.with_all_of(common) if is_sampled(odds) else pairs
        if original.directed:
            listed = listed.with_all_of(back := known.to_scipy().T.tocsr())
        candidates = CandidatePairs(original, inputs.release, listed, is_known)
        u, v = candidates.ends.T
        by_degree = degree[u] * degree[v] / degree.sum()
        lifts = [0.1 * by_degree + entries_at(common, u, v)]
        if counts_of(inputs.release).splits_roles:  # its odds hold the degrees already
            lifts[0] /= by_degree
        if original.directed:
            is_reply = entries_at(back, u, v) > 0
            lifts += [np.where(is_reply, pull, 1) * lifts[0] for pull in _REPLIES]
        attacks = (
            candidates.attack(start * lift)
            for start in candidates.starts(inputs.clues)
            for lift in lifts
        )
        by_split.append([_outcome(original, attack, n_known) for attack in attacks])
    yield "", _best(Outcome(*means) for means in np.mean(by_split, axis=0).tolist())


def _common_neighbours(known: Graph, degree: Array) -> Sparse:
    """Return the sum of 1/degree over the common neighbours of each pair that could be an edge.

    If that would fill the memory, the largest hubs, which say least, are left out.
    """
    n, rising = len(degree), np.sort(degree)
    most = rising[np.cumsum(rising**2) <= _MAX_WEDGES][-1] if n * n > 2 * _MAX_WEDGES else np.inf
    edges = undirected(known).edges
    ends = np.concatenate([edges, edges[:, ::-1]])
    ends = ends[degree[ends[:, 0]] <= most]
    halves = sparse.csr_array((degree[ends[:, 0]] ** -0.5, tuple(ends.T)), shape=(n, n))
    upper = sparse.triu(halves.T @ halves, 1, "csr")
    return (upper + upper.T).tocsr() if known.directed else upper


def _outcome(original: Graph, attack: Attack, n_known: int = 0) -> Outcome:
    sought = original.n_edges - n_known
    blind = sought / max(possible_edges(original) - n_known, 1)
    return Outcome(blind, max(float(attack.precision(sought)), blind), min(attack.sure, sought))


def _best(outcomes: Iterable[Outcome]) -> Outcome:
    return Outcome(*map(max, zip(*outcomes, strict=True)))


ATTACKERS = {
    "outsider": Attacker(Term("Outsider", "knows nothing else"), "nothing", _outsider),
    "colleague": Attacker(Term("Colleague", "knows everyone's “{used}”"), "attribute", _colleague),
    "insider": Attacker(Term("Insider", "knows {known:.0%} of the edges"), "edges", _insider),
}
OUTSIDERS = [name for name, attacker in ATTACKERS.items() if attacker.knows == "nothing"]
