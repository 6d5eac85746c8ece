"""The insider, who has some of the edges and all attributes, and seeks the other edges."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees, subgraph, undirected
from eprealize.graph.sparse import Sparse, entries_at
from eprealize.memo import once
from eprealize.privacy.attack import Attack
from eprealize.privacy.attack_input import AttackInput, Outcome
from eprealize.privacy.columns import telling_columns
from eprealize.privacy.features import is_middle
from eprealize.privacy.fitting import CandidatePairs, odds_of
from eprealize.privacy.learning import LEAST_KNOWN, Prior, learned_priors
from eprealize.privacy.pairs import in_parts
from eprealize.release.model import counts_of

_REPLIES = 20, 20_000  # how many times as likely an edge may be, if its reverse is known
_MAX_SPLITS, _MAX_COLUMNS = 10, 8
_MAX_WEDGES = 60_000_000
_MAX_CLOSE = 2_000_000  # pairs with common neighbours that are listed; a sample stands for the rest


class Split(NamedTuple):
    """Which edges are known, and what is learned from them."""

    is_known: Array
    prior: Prior | None


def insider_outcomes(inputs: AttackInput) -> Iterator[tuple[str, Outcome]]:
    """On a small graph it matters which edges are known, so take the mean of several draws."""
    by_split = [
        [inputs.outcome(attack, split.is_known) for attack in _attacks(inputs, split)]
        for split in _splits(inputs.original, inputs.known, inputs.seed)
        if inputs.node is None or (inputs.is_sought & ~split.is_known).any()
    ]
    if by_split:
        yield "", Outcome.best(Outcome(*means) for means in np.mean(by_split, axis=0).tolist())


@once
def _splits(original: Graph, share: float, seed: int) -> list[Split]:
    """No release plays a part, so the control and every setting share these."""
    n, m = original.n_nodes, original.n_edges
    n_known = min(round(share * m), max(m - 1, 0))
    count = max(min(2_000_000 // n**2, 20_000 // (n_known + 1), _MAX_SPLITS), 1)
    masks = [np.random.default_rng([seed, at]).permutation(m) < n_known for at in range(count)]
    if n_known < LEAST_KNOWN:
        return [Split(is_known, None) for is_known in masks]
    groupings = [column.groups for column in telling_columns(original)[:_MAX_COLUMNS]]
    priors = learned_priors([subgraph(original, each) for each in masks], groupings, seed)
    return list(map(Split, masks, priors))


def _attacks(inputs: AttackInput, split: Split) -> Iterator[Attack]:
    candidates, lifts = _candidates_and_lifts(inputs, split)
    starts = candidates.starts(clues := inputs.clues)
    if clues and inputs.adds_no_counts:
        next(starts)  # by the counts alone it is the control's attack, which counts in any case
    for start in starts:
        yield from (candidates.attack(start * lift) for lift in lifts)


def _candidates_and_lifts(inputs: AttackInput, split: Split) -> tuple[CandidatePairs, list[Array]]:
    """Return the pairs to rank, and by how much each rule multiplies their odds."""
    known = subgraph(inputs.original, split.is_known)
    degree, back = degrees(known) + 1.0, known.to_scipy().T.tocsr()
    common = _common_neighbours(known, degree)
    listed = [_closest(common)]
    if known.directed:
        listed.append(back)
    if split.prior:
        listed.append(split.prior.near)
    candidates = inputs.candidates(None, split.is_known, listed)
    u, v = candidates.ends.T
    by_degree = degree[u] * degree[v] / degree.sum()
    lifts = [0.1 * by_degree + entries_at(common, u, v)]
    if counts_of(inputs.release).splits_roles:  # its odds hold the degrees already
        lifts[0] /= by_degree
    if known.directed:
        is_reply = entries_at(back, u, v) > 0
        lifts += [np.where(is_reply, pull, 1) * lifts[0] for pull in _REPLIES]
    if split.prior:  # in place of the odds of the counts, but what those prove stays
        plain = np.minimum(odds_of(candidates.chance), 1e3)
        lifts.append(in_parts(split.prior.at, candidates.ends) / plain)
    return candidates, lifts


def _closest(common: Sparse) -> Sparse:
    if common.nnz <= _MAX_CLOSE:
        return common
    return common > np.partition(common.data, -_MAX_CLOSE)[-_MAX_CLOSE]


def _common_neighbours(known: Graph, degree: Array) -> Sparse:
    """Return the sum of 1/degree over the common neighbours of each pair that could be an edge."""
    n, edges = len(degree), undirected(known).edges
    ends = np.concatenate([edges, edges[:, ::-1]])
    ends = ends[is_middle(degree, _MAX_WEDGES)[ends[:, 0]]]
    halves = sparse.csr_array((degree[ends[:, 0]] ** -0.5, tuple(ends.T)), shape=(n, n))
    upper = sparse.triu(halves.T @ halves, 1, "csr")
    return (upper + upper.T).tocsr() if known.directed else upper
