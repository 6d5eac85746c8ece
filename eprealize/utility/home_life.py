"""What a household study reports: sizes, who lives with whom, and contact and spread at home."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from eprealize.compiled import Array
from eprealize.graph.households import Homes
from eprealize.graph.model import Graph

DOSES = 0.5, 5.0
"""The rates of infection that are tried, times the original's mean weight at home."""
_TRIED_LINKS = 100_000
_MOST_RUNS = 400


class HomeLife(NamedTuple):
    """The figures of one graph.

    Attributes:
        sizes: The number of households of each size, from 0.
        housemates: By attribute, the pairs of housemates with each two values.
        at_home: The share of the weight, or of the links, that lies within households.
        reached: For each of `DOSES`, the mean number whom one person infects at home, in the end.
    """

    sizes: Array
    housemates: dict[str, Array]
    at_home: float
    reached: Array


def home_life(homes: Homes, tables: Mapping[str, Array], unit: float) -> HomeLife:
    """Return them, given the tables of housemates and the original's mean weight at home."""
    inside, outside = (_weights(graph).sum() for graph in (homes.inside, homes.outside))
    return HomeLife(
        np.bincount(np.bincount(homes.home)),
        dict(tables),
        float(inside / (inside + outside or 1)),
        np.array([outbreak_size(homes.inside, dose / unit) for dose in DOSES]),
    )


def outbreak_size(graph: Graph, rate: float) -> float:
    """Return the mean number reached from one random node, that one included.

    A link passes it on, either way, with the chance 1 − exp(−rate × weight).
    """
    runs, n = min(1 + _TRIED_LINKS // (graph.n_edges + 1), _MOST_RUNS), graph.n_nodes
    chance = -np.expm1(-rate * _weights(graph))
    run, edge = np.nonzero(np.random.default_rng(0).random((runs, graph.n_edges)) < chance)
    ends = graph.edges[edge] + n * run[:, None]
    passed = sparse.coo_array((np.ones(len(ends), bool), tuple(ends.T)), shape=(n * runs,) * 2)
    sizes = np.bincount(csgraph.connected_components(passed, directed=False)[1])
    return float(sizes @ sizes / (n * runs))


def home_errors(real: HomeLife, found: HomeLife) -> dict[str, float]:
    """Return the error in each topic. That of housemates needs an attribute."""
    ours, theirs = (np.repeat(np.arange(len(each.sizes)), each.sizes) for each in (real, found))
    steps = np.linspace(0, 1, 200)
    gaps = np.abs(np.quantile(ours, steps) - np.quantile(theirs, steps))
    tables = (
        np.abs(np.triu(found.housemates[name] - own)).sum() / np.triu(own).sum()
        for name, own in real.housemates.items()
    )
    return {
        "households": float(gaps.mean() / ours.mean()),
        "housemates": float(max(tables, default=np.nan)),
        "at_home": abs(found.at_home - real.at_home),
        "within": float(np.abs(found.reached / real.reached - 1).max()),
    }


def _weights(graph: Graph) -> Array:
    return np.ones(graph.n_edges) if graph.weights is None else graph.weights
