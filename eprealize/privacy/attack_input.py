"""All that the attackers get, and how an attack is scored."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph, possible_edges
from eprealize.graph.sparse import Sparse
from eprealize.memo import memoized, once
from eprealize.partition.model import side_blocks
from eprealize.privacy.attack import Attack
from eprealize.privacy.earlier import Aligned, Earlier, aligned_to, besides, degrees_release
from eprealize.privacy.fitting import CandidatePairs, Clue, Table, odds_of
from eprealize.privacy.listing import best_odds, chances_of
from eprealize.privacy.noisy import role_clue, without_roles
from eprealize.privacy.pairs import is_sampled, ranked_pairs
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.privacy.strengths import Rates, rates_of
from eprealize.privacy.values import kept_attributes
from eprealize.privacy.vote import Vote, votes_on
from eprealize.release.blurring import unblurred
from eprealize.release.kept.placing import nearest_groups, real_groups
from eprealize.release.model import Release, counted_graph, counts_of, exactness_of, groupings_of


class Outcome(NamedTuple):
    """The shares that a blind guess and the attack find, and its nearly sure guesses."""

    blind: float
    found: float
    sure: float

    @classmethod
    def best(cls, outcomes: Iterable["Outcome"]) -> "Outcome":
        """Return the highest of each figure."""
        return cls(*map(max, zip(*outcomes, strict=True)))


class AttackInput(NamedTuple):
    """A release and its original, with nodes in one order, and all that was read off the release.

    An attacker ranks `candidates` by the release and by its own knowledge. It may look at the
    original only for that knowledge, such as the insider's share `known` of the edges. `outcome`
    then scores the ranking against the real edges.
    """

    original: Graph
    release: Release
    votes: tuple[Vote, ...] = ()
    rates: Rates | None = None
    known: float = 0.5
    seed: int = 0
    drawn: Release | None = None  # a private release, whose degrees then stand in for it
    blurred: Release | None = None  # a blurred one, whose exact numbers stand in for it
    housed: Graph | None = None  # with households, all links. `original` has those outside
    earlier: tuple[Aligned, ...] = ()
    knows_degrees: bool = True  # as the control does
    node: int | None = None  # only its edges are sought
    named: tuple[str, ...] = ()  # attributes that the colleague tries in any case
    results: dict[Hashable, Any] | None = None  # of attacks that are asked for twice

    @classmethod
    def of(
        cls, original: Graph, release: Release, seed: int = 0, is_rough: bool = False
    ) -> "AttackInput":
        """Work out all that the release holds beyond its counts. That can take a while."""
        if release.blurred:
            counted = counted_graph(original, release)
            exact = cls.of(counted, unblurred(release, original), seed, is_rough)
            return exact._replace(blurred=release, housed=original if release.households else None)
        if not exactness_of(release).has_real_roles:
            return cls(original, without_roles(release), seed=seed, drawn=release, results={})
        votes = votes_on(release, seed, is_rough)
        inputs = cls(original, release, votes, seed=seed, named=release.attributes, results={})
        if release.weighted:
            alone = inputs._replace(knows_degrees=False)
            return inputs._replace(rates=rates_of(alone.candidates(), release))
        return inputs

    def after(self, earlier: Sequence[Earlier]) -> "AttackInput":
        """Return what attackers get who have some earlier releases too."""
        others = besides(self.original, self.told, earlier)
        placed = tuple(aligned_to(self.original, each.release) for each in others)
        named = {*self.named, *(name for each in placed for name in each.release.attributes)}
        return self._replace(earlier=placed, named=tuple(sorted(named)))

    @property
    def told(self) -> Release:
        """The release as it leaves."""
        return self.drawn or self.blurred or self.release

    @property
    def whole(self) -> Graph:
        """The owner's graph, with any links at home."""
        return self.housed or self.original

    def with_homes(self, outcome: Outcome) -> Outcome:
        """Count the links at home as found: whoever knows who lives with whom can name them."""
        if not self.housed:
            return outcome
        everything = int(self._replace(original=self.housed).is_sought.sum())
        at_home = everything - int(self.is_sought.sum())
        share = at_home / max(everything, 1)
        blind = everything / possible_edges(self.housed) if self.node is None else outcome.blind
        return Outcome(blind, share + (1 - share) * outcome.found, outcome.sure + at_home)

    @property
    def singles(self) -> list["AttackInput"]:
        """Those of this release alone, and of each earlier one that the graph still fits."""
        own = {name: getattr(self, name) for name in ("known", "knows_degrees", "node", "named")}
        fitting = (each.release for each in self.earlier if _fits(self.original, each))
        others = (_input_of(self.original, release, self.seed) for release in fitting)
        return [self._replace(earlier=()), *(other._replace(**own) for other in others)]

    @property
    def adds_no_counts(self) -> bool:
        """Whether the release's counts are just sums of the degrees, which the attacker has."""
        n_sides = 1 + int(side_blocks(self.original).max())
        is_alone = self.knows_degrees and not self.earlier and not self.drawn
        return is_alone and self.release.crowds is not None and self.release.n_blocks == n_sides

    @property
    def others(self) -> list[Aligned]:
        """The further counts to fit."""
        if not self.knows_degrees or counts_of(self.release).has_degrees:
            return list(self.earlier)
        return [*self.earlier, aligned_to(self.original, degrees_release(self.original))]

    def candidates(
        self,
        groups: Array | None = None,
        is_known: Array | None = None,
        listed: Iterable[Sparse] = (),
    ) -> CandidatePairs:
        """Return the pairs to rank. A sample has more within `groups`, and all `listed`."""
        odds = best_odds(self.release)
        pairs = ranked_pairs(odds, np.random.default_rng(self.seed), groups)
        if is_sampled(odds):
            for table in (*listed, *self._own_pairs()):
                pairs = pairs.with_all_of(table)
        found = CandidatePairs(self.original, self.release, pairs, is_known, self.others, self.node)
        if self.adds_no_counts:  # a fit to the degrees is one to their sums too, and far quicker
            del found.margins[0]
        return found

    def outcome(self, attack: Attack, is_known: Array | None = None) -> Outcome:
        """Return how an attack fares that names as many pairs as there are edges to find."""
        graph, is_own = self.original, self.is_sought
        n_known = 0 if is_known is None else int((is_own & is_known).sum())
        sought, pairs = int(is_own.sum()) - n_known, possible_edges(graph)
        if self.node is not None:
            others = graph.n_nodes - 1
            if graph.sides is not None:
                others = int((graph.sides != graph.sides[self.node]).sum())
            pairs = others * (1 + graph.directed)
        blind = sought / max(pairs - n_known, 1)
        return Outcome(blind, max(float(attack.precision(sought)), blind), min(attack.sure, sought))

    @property
    def is_sought(self) -> Array:
        """Marks the edges that count in a score."""
        edges = self.original.edges
        return np.ones(len(edges), bool) if self.node is None else (edges == self.node).any(axis=1)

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
        """The votes and the models of each release."""
        return [c for one in self.singles for c in (*(v.odds for v in one.edge_votes), *one.models)]

    @property
    def tables(self) -> dict[str, list[Table]]:
        """The mixing tables of all releases, by attribute."""
        found: dict[str, list[Table]] = {}
        for kept, real in kept_attributes(self.original, self.release):
            found[str(kept.attribute)] = [(real, kept.mixing)]
        for kept in (kept for each in self.earlier for kept in groupings_of(each.release)):
            if kept.attribute is None or kept.attribute not in self.original.attributes:
                continue
            groups, mixing = real_groups(self.original, kept), kept.mixing
            if groups is None:  # the graph has changed, so no cell is surely empty
                groups, mixing = nearest_groups(self.original, kept), mixing + 0.5
            known = found.setdefault(kept.attribute, [])
            if groups is not None and not any(np.array_equal(groups, old) for old, _ in known):
                known.append((groups, mixing))
        return found

    def _own_pairs(self) -> Iterator[Sparse]:
        if (node := self.node) is not None:
            n = self.original.n_nodes
            others = np.delete(np.arange(n), node)
            star = sparse.csr_array((np.ones(n - 1), (0 * others + node, others)), shape=(n, n))
            yield (
                (star + star.T).tocsr()
                if self.original.directed
                else sparse.triu(star + star.T, 1, "csr")
            )

    def _reciprocity_clue(self, pairs: Array, chance: Array) -> Array:
        """An edge is the likelier, the likelier its reverse is."""
        release = self.release
        share = min(2 * release.kept["reciprocity"] / release.n_edges, 0.99)
        pull = share / (1 - share) / assess_risk(release).overlap
        return odds_of(chance) * (1 + pull * chances_of(release, pairs[:, ::-1]))


@memoized
def control_input(original: Graph) -> AttackInput:
    """Return what the attackers' controls get: each node's degree, and no release besides."""
    return AttackInput(original, degrees_release(original), results={})


def _fits(original: Graph, earlier: Aligned) -> bool:
    named = (kept for kept in groupings_of(earlier.release) if kept.attribute is not None)
    return earlier.is_exact and all(real_groups(original, kept) is not None for kept in named)


@once
def _input_of(original: Graph, release: Release, seed: int) -> AttackInput:
    return AttackInput.of(original, release, seed)
