"""A prior that an insider learns: boosted trees tell some hidden known edges from other pairs.

Stacking predictors so is after Ghasemian et al. (2020). No release plays a part.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import (
    Graph,
    degrees,
    edge_keys,
    edges_from_keys,
    possible_edges,
    subgraph,
)
from eprealize.graph.sparse import Sparse, entries_at
from eprealize.graph.windows import distinct
from eprealize.importing import ONE_AT_A_TIME
from eprealize.privacy.features import Features
from eprealize.privacy.overlap import shared
from eprealize.progress import steps

LEAST_KNOWN = 150
"""From fewer edges, trees learn nothing that the fixed rules do not have."""
_HIDDEN, _OTHERS = 0.2, 20  # the share of the known edges to hide, and other pairs to each
_ROWS, _MAX_DRAWS = 100_000, 4
_NEAR, _MAX_NEAR = 16, 2_000_000  # pairs that the trees judge: to each known edge, and in all
_MAX_WALKS = 10_000_000
_CHUNK = 200_000


class Prior(NamedTuple):
    """The odds of the `near` pairs. Those of any other go by its ends' `degree`."""

    near: Sparse
    degree: Array
    scale: float

    def at(self, pairs: Array) -> Array:
        """Return the odds of some pairs."""
        u, v = pairs.T
        odds = entries_at(self.near, u, v)
        return np.where(odds > 0, odds, self.scale * self.degree[u] * self.degree[v])


def learned_priors(splits: Sequence[Graph], groupings: Sequence[Array], seed: int) -> list[Prior]:
    """Return a prior for each draw of the known edges, given the nodes' groups by attribute.

    Trees learn which features count, and not which pairs, so those from the first draw serve all.
    """
    from threadpoolctl import threadpool_limits

    random, trees = np.random.default_rng(seed), _trees(seed)
    with threadpool_limits(1, "openmp"):  # other threads have the other cores
        trees.fit(*_examples(splits[0], groupings, random))
        return [_prior(trees, known, Features(known, groupings, seed), random) for known in splits]


def _prior(trees: Any, known: Graph, features: Features, random: np.random.Generator) -> Prior:
    near = _near_pairs(known, features, min(_NEAR * known.n_edges, _MAX_NEAR))
    far = _other_pairs(known, known.n_edges, random)
    far = far[~shared(far, near)]
    pairs = np.concatenate([near, far])
    chunks = np.array_split(pairs, len(near) // _CHUNK + 1)
    judged = (trees.decision_function(features.at(chunk)) for chunk in chunks)
    odds = np.exp(np.concatenate(list(steps(judged, len(chunks), "The insider is ranking pairs"))))
    odds *= 2 * _OTHERS * known.n_edges * _shares(known)[pairs].prod(axis=1)  # as they were drawn
    scale = odds[len(near) :].sum() / max(features.degree[far].prod(axis=1).sum(), 1)
    table = sparse.csr_array((odds[: len(near)], tuple(near.T)), shape=(known.n_nodes,) * 2)
    return Prior(table, features.degree, scale or odds.min() / features.degree.max() ** 2)


def _trees(seed: int) -> Any:
    with ONE_AT_A_TIME:
        from sklearn.ensemble import HistGradientBoostingClassifier

    return HistGradientBoostingClassifier(
        learning_rate=0.15,
        max_iter=50,
        max_leaf_nodes=20,
        l2_regularization=20,
        max_features=0.4,
        early_stopping=False,
        random_state=seed % 2**32,
    )


def _examples(
    known: Graph, groupings: Sequence[Array], random: np.random.Generator
) -> tuple[Array, Array]:
    """Return the features of hidden edges and of other pairs, and which of the two each is."""
    m = known.n_edges
    n_hidden = min(round(_HIDDEN * m), _ROWS // _OTHERS)
    rows, answers = [], []
    draws = min(round(_ROWS / (_OTHERS * n_hidden)), _MAX_DRAWS)
    for _ in steps(range(draws), draws, "The insider is learning"):
        is_hidden = random.permutation(m) < n_hidden
        features = Features(subgraph(known, ~is_hidden), groupings, int(random.integers(2**32)))
        others = _other_pairs(known, _OTHERS * n_hidden, random)
        rows += [features.at(known.edges[is_hidden]), features.at(others)]
        answers += [np.ones(n_hidden, bool), np.zeros(len(others), bool)]
    return np.concatenate(rows), np.concatenate(answers)


def _other_pairs(known: Graph, count: int, random: np.random.Generator) -> Array:
    """Return up to `count` random pairs that are no known edge, in order."""
    pairs = random.choice(known.n_nodes, (count, 2), p=_shares(known))
    keys = np.sort(edge_keys(pairs[pairs[:, 0] != pairs[:, 1]], known.directed))
    return _unknown(keys, known)


def _unknown(keys: Array, known: Graph) -> Array:
    pairs = edges_from_keys(keys)
    return pairs[~shared(pairs, known.edges)]


def _shares(known: Graph) -> Array:
    """Draw busy nodes more often: their pairs are the hard ones to tell from edges."""
    weight = degrees(known) + 1.0
    return weight / weight.sum()


def _near_pairs(known: Graph, features: Features, count: int) -> Array:
    """Return about `count` pairs with the most short walks between them, or else all pairs."""
    n, walks = known.n_nodes, features.one_step + features.two_steps
    if possible_edges(known) <= 2 * count:
        walks = sparse.csr_array(np.ones((n, n)))
    elif min(n * n, np.diff(walks.indptr) @ features.degree) <= _MAX_WALKS:
        walks += features.two_steps @ features.one_step
    upper = sparse.triu(walks, 1, "coo")
    pairs = np.column_stack([upper.row, upper.col])
    if possible_edges(known) > 2 * count and len(pairs) > count:
        closeness = upper.data * np.sqrt(features.degree[upper.row] * features.degree[upper.col])
        pairs = pairs[np.argpartition(-closeness, count)[:count]]
    if known.directed:
        pairs = np.concatenate([pairs, pairs[:, ::-1], known.edges[:, ::-1]])
    return _unknown(distinct(edge_keys(pairs, True)), known)
