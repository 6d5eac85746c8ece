"""Odds that take kept numbers into account, by listing the graphs of a small release."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import edge_keys, edges_from_keys
from eprealize.layers.odds import Odds, entries_between
from eprealize.memo import memoized
from eprealize.realization.enumeration import few_realizations, has_kept_numbers
from eprealize.release.model import Release, counts_of, exactness_of

_BUDGET = 7_000_000  # nodes and edges over all graphs listed: about a second at most
_OVERHEAD = 600  # of one graph, in the same unit
_MAX_OPEN_EDGES = 200
_SUREST = 0.99


@memoized
def best_odds(release: Release) -> Odds:
    """Return exact odds among the graphs that have the kept numbers, if few enough fit to list.

    Otherwise return the odds of the counts. Where those do not tell the members of a block apart,
    kept numbers cannot either, and so change no odds.
    """
    odds, n, m = counts_of(release).odds, release.n_nodes, release.n_edges
    if not exactness_of(release).proves_edges:
        return odds._replace(chance=np.minimum(odds.chance, _SUREST))
    is_open = m - odds.pairs[odds.chance == 1].sum() > _MAX_OPEN_EDGES
    if not release.kept or not counts_of(release).splits_roles or is_open:
        return odds
    graphs = few_realizations(release, max(_BUDGET // (n + m + _OVERHEAD), 1)) or ()
    fitting = [
        edge_keys(graph.edges, True) for graph in graphs if has_kept_numbers(graph, release.kept)
    ]
    if not fitting:
        return odds
    keys, counts = np.unique(np.concatenate(fitting), return_counts=True)
    left, right = edges_from_keys(keys).T.copy()
    chance = counts / len(fitting)
    return Odds(
        np.arange(n),
        np.arange(n + 1),
        left,
        right,
        np.ones_like(keys),
        chance,
        True,
        release.directed,
    )


def entries_of(release: Release, pairs: Array) -> Array:
    """Return the entry of `best_odds` that each pair of nodes belongs to, or -1 for none."""
    odds = best_odds(release)
    return entries_between(odds, pairs if odds.by_node else counts_of(release).groups_at(pairs))


def chances_of(release: Release, pairs: Array) -> Array:
    """Return the chance of each pair of nodes under `best_odds`."""
    return np.append(best_odds(release).chance, 0)[entries_of(release, pairs)]
