"""What steering gives away: the edges and the values on which many samples agree.

Nodes that a release describes alike are interchangeable, so they pool their votes.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.graph.sparse import Sparse, entries_at
from eprealize.graph.structure import components_and_largest, offsets, stable_order
from eprealize.layers.model import pair_counts
from eprealize.memo import once
from eprealize.privacy.attack import Attack, levels_of
from eprealize.privacy.fitting import odds_of
from eprealize.privacy.listing import chances_of
from eprealize.progress import steps
from eprealize.realization.sampling import realize, voting_samples
from eprealize.realization.steering.rounds import FULL, QUICK, ROUGH
from eprealize.realization.steering.samples import steered
from eprealize.release.kept import NUMBERS, kept_numbers
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import dealt_groups
from eprealize.release.kept.groupings import Groupings
from eprealize.release.kept.times import Times
from eprealize.release.kept.weights import Weights
from eprealize.release.model import Release, class_of, counts_of, groupings_of, without

VOTES = 60
_LEAST_SAMPLES, _ROUGH_SAMPLES = 12, 4
_TRUST = 5  # the odds of the counts weigh as much as so many votes
_CLEARLY = 0.02
_SMALL = 2_000  # edges up to which one sample can be steered all the way in no time
_KEPT = 8  # pairs of classes with the most votes, per edge
_ROOM = 8_000_000  # such pairs while the vote goes on


class Vote(NamedTuple):
    """The outcome of `count` samples. `classes` is by node, and `sizes` by class."""

    count: int  # type: ignore[assignment]
    classes: Array
    sizes: Array
    edges: Sparse  # by two classes, the lower first unless `directed`
    values: dict[str, Sparse]  # by kept attribute, and then by class and value
    directed: bool

    def chances(self, pairs: Array, odds: Array) -> Array:
        """Return the chance of some pairs of nodes, given that from the counts alone."""
        ends = self._ends(pairs)
        cast = self.count * self.pairs(*ends)
        return (entries_at(self.edges, *ends) + _TRUST * odds) / (cast + _TRUST)

    def odds(self, pairs: Array, chance: Array) -> Array:
        """Return `chances` as a `Clue` does."""
        return odds_of(self.chances(pairs, chance))

    def attack(self, original: Graph, release: Release) -> Attack:
        """Return how the pairs with votes fare. Certain edges come first."""
        first, second = self.edges.nonzero()
        order, bounds = stable_order(self.classes), offsets(self.sizes)
        examples = order[np.column_stack([bounds[first], bounds[second + 1] - 1])]
        odds = chances_of(release, examples)
        level = levels_of(np.where(odds == 1, 2, self.chances(examples, odds)))
        hits = entries_at(self.counted(original), first, second)
        return Attack.of(level, self.pairs(first, second), hits)

    def pairs(self, first: Array, second: Array) -> Array:
        """Return the number of node pairs between two classes."""
        return pair_counts(self.sizes, first, second, self.directed)

    def counted(self, graph: Graph) -> Sparse:
        """Return a graph's numbers of edges between the classes."""
        ones = np.ones(graph.n_edges, np.int32)
        return sparse.csr_array((ones, self._ends(graph.edges)), shape=self.edges.shape)

    def _ends(self, pairs: Array) -> tuple[Array, Array]:
        first, second = self.classes[pairs].T
        if self.directed:
            return first, second
        return np.minimum(first, second), np.maximum(first, second)


@once
def votes_on(release: Release, seed: int, is_rough: bool) -> tuple[Vote, ...]:
    """Return the vote of random samples, unless it can add nothing, and perhaps a second one.

    From a random start, steering seldom finds a graph of tight cliques. So one sample first links
    nodes of like degree, and gets a vote of its own if it then comes nearer to the kept numbers,
    or if steering fails to split the graph at all.
    """
    splits_roles = counts_of(release).splits_roles
    if not (release.kept or groupings_of(release)) or not (splits_roles or release.attributes):
        return ()
    release = without(release, Weights, Times)  # no steering of edges looks at them
    sizes = np.bincount(classes := class_of(release))
    blank = Vote(
        0, classes, sizes, sparse.csr_array((len(sizes),) * 2, dtype=np.int32), {}, release.directed
    )
    named = [g for g in groupings_of(release) if g.attribute is not None]
    count, effort = (
        (_ROUGH_SAMPLES, ROUGH) if is_rough else (_samples_needed(release, blank), QUICK)
    )
    edges, values = blank.edges, {str(g.attribute): 0 for g in named}
    for synthetic in steps(
        voting_samples(release, count, seed, effort), count, "Samples are voting"
    ):
        edges = edges + blank.counted(synthetic)
        if edges.nnz > (room := max(_ROOM, 4 * release.n_edges)):
            edges = _strongest(edges, blank, room // 2)
        for kept in named:
            dealt = np.ones_like(classes), (classes, dealt_groups(kept, synthetic))
            values[str(kept.attribute)] += sparse.csr_array(dealt, (len(sizes), len(kept.values)))
    vote = blank._replace(
        count=count, edges=_strongest(edges, blank, _KEPT * release.n_edges), values=values
    )
    if release.kept and splits_roles and not is_rough:
        effort = FULL if release.n_edges <= _SMALL else effort
        alike = replace(without(release, Groupings, Combinations), kept={"assortativity": 1.0})
        start = next(voting_samples(alike, 1, seed, effort))
        everyone, stream = np.arange(release.n_nodes), np.uint64(seed % 2**64)
        built = steered(release, everyone, start.edges, stream, effort)
        largest = release.kept.get("largest_component", math.inf)
        if _miss(release, built) < _miss(release, synthetic) - _CLEARLY:
            return vote, blank._replace(count=VOTES, edges=VOTES * blank.counted(built))
        if components_and_largest(synthetic)[1] > 1.25 * largest:
            return vote, blank._replace(count=VOTES, edges=VOTES * blank.counted(start))
    return (vote,)


def _miss(release: Release, synthetic: Graph) -> float:
    """Return the sum of a sample's relative errors in the kept numbers."""
    reached, n = kept_numbers(synthetic, release.kept), release.n_nodes
    return sum(
        abs(reached.get(name, 0) - goal) / NUMBERS[name].unit(goal, n)
        for name, goal in release.kept.items()
    )


def _samples_needed(release: Release, vote: Vote) -> int:
    """Return how many samples give `VOTES` votes on three quarters of a sample's edges."""
    if not release.n_edges:
        return _LEAST_SAMPLES
    first, second = vote.classes[realize(release).edges].T
    pooled = np.quantile(vote.pairs(first, second), 0.25)
    return max(math.ceil(VOTES / pooled), _LEAST_SAMPLES)


def _strongest(edges: Sparse, blank: Vote, count: int) -> Sparse:
    """Keep `count` pairs. Stray votes would take most of the memory, and change few guesses."""
    first, second = edges.nonzero()
    share = edges.data / blank.pairs(first, second)
    edges.data[np.argsort(-share, kind="stable")[count:]] = 0
    edges.eliminate_zeros()
    return edges.copy()
