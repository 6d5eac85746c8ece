"""The share of an outbreak's cases that removing some nodes prevents. Nothing is steered to it."""

from collections.abc import Mapping

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, at_nodes, degrees, induced
from eprealize.utility.epidemics import REACHES, beta_for, first_runs, outbreaks, weighted_like

VACCINATED = 0.1


def vaccinations(graph: Graph, original: Graph) -> dict[str, Array]:
    """Mark the top tenth of the nodes by degree, and by strength if the original has weights."""
    ranks = {"degree": degrees(graph)}
    if original.weights is not None:
        graph = weighted_like(original, graph)
        ranks["strength"] = at_nodes(graph, graph.weights).sum(axis=1)
    count, nodes = max(round(VACCINATED * graph.n_nodes), 1), np.arange(graph.n_nodes)
    return {
        by: np.isin(nodes, np.argsort(-rank, kind="stable")[:count]) for by, rank in ranks.items()
    }


def prevented(graph: Graph, original: Graph, removals: Mapping[str, Array]) -> dict[str, float]:
    """Return the share for each removal, in the smaller of the two outbreaks that are compared."""
    beta, graph = beta_for(original, REACHES[0]), weighted_like(original, graph)
    runs = first_runs(graph) * (6 if graph is original else 2)

    def cases(among: Graph, runs: int) -> float:
        return outbreaks(among, beta, runs, 0).reached * among.n_nodes if among.n_nodes else 0.0

    plain = cases(graph, 2 * runs)
    return {name: 1 - cases(induced(graph, ~gone), runs) / plain for name, gone in removals.items()}
