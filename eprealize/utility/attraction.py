"""How strongly like attracts like, for several attributes at once."""

from collections.abc import Sequence

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees, edge_keys, undirected
from eprealize.importing import ONE_AT_A_TIME

_MOST_PAIRS = 60_000


def attraction(graph: Graph, groupings: Sequence[Array]) -> Array:
    """Return the logistic coefficient of a link on having the same value, for each grouping.

    Each is given the others and the two degrees. In a large graph the edges and the other pairs are
    sampled, which moves the intercept and no coefficient.
    """
    with ONE_AT_A_TIME:
        from sklearn.linear_model import LogisticRegression

    edges, n, random = undirected(graph).edges, graph.n_nodes, np.random.default_rng(0)
    if n * (n - 1) // 2 <= _MOST_PAIRS:
        others = np.column_stack(np.triu_indices(n, 1))
    else:
        others = random.integers(n, size=(_MOST_PAIRS, 2))
    others = others[np.not_equal(*others.T) & ~np.isin(edge_keys(others), edge_keys(edges))]
    if not len(edges) or not len(others):
        return np.zeros(len(groupings))
    edges = random.permutation(edges)[:_MOST_PAIRS]
    pairs = np.vstack([edges, others])
    same = [np.equal(*groups[pairs].T) for groups in groupings]
    features = np.column_stack([*same, np.log(degrees(graph).clip(0.5))[pairs].sum(axis=1)])
    fit = LogisticRegression(solver="newton-cholesky")
    return fit.fit(features, np.arange(len(pairs)) < len(edges)).coef_[0, :-1]
