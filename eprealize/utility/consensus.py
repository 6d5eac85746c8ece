"""How long opinions take to come together."""

import math

import numpy as np

from eprealize.graph.model import Graph, degrees, undirected
from eprealize.graph.structure import component_of
from eprealize.utility.products import WIDTH, adjacency_product

_MOST_WORK = 10**9  # nodes and edges, summed over the steps


def consensus_steps(graph: Graph, seed: int) -> float:
    """Return the steps until the spread of random opinions is a tenth, on the largest component.

    In each step, a node moves half way to its neighbours' mean. The spread is the standard
    deviation, over several draws. The last step counts in part. Without edges the result is NaN.
    Directions and weights play no part.
    """
    if not graph.n_edges:
        return math.nan
    graph = undirected(graph)
    inside = component_of(graph) == np.argmax(np.bincount(component_of(graph)))
    opinions = np.random.default_rng(seed).random((graph.n_nodes, WIDTH))
    product, share = adjacency_product(graph), 0.5 / np.maximum(degrees(graph), 1)[:, None]
    spread = opinions[inside].var(axis=0).mean() ** 0.5
    goal, most = spread / 10, min(_MOST_WORK // (graph.n_nodes + graph.n_edges), 20_000)
    for step in range(most):
        opinions = opinions / 2 + share * product(opinions)
        before, spread = spread, opinions[inside].var(axis=0).mean() ** 0.5
        if spread <= goal:
            return float(step + (before - goal) / (before - spread))
    return float(most)
