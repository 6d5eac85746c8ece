"""How much longer partition, release, risk and `realize` take on ten times the edges."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import eprealize as ep
from benchmarks.timing import best_times
from eprealize.datasets.families import FAMILIES, MEAN_DEGREE, random_graph
from eprealize.partition.finding import epsilon_at

_EDGES = (10**5, 10**6)
_CLIQUE = 10


def figures() -> Iterator[str]:
    """Yield a table of the times at both sizes, and their ratio."""
    yield "| From 10⁵ to 10⁶ edges | ε = 0 | ε = 1 | ε = median degree |"
    yield "|---|--:|--:|--:|"
    for name, make in _shapes().items():
        graphs = [make(edges) for edges in _EDGES]
        median = epsilon_at(graphs[-1], 50)
        cells = {epsilon: _cell(graphs, epsilon) for epsilon in {0, 1, median}}
        yield f"| {name} | {cells[0]} | {cells[1]} | {cells[median]} |"


def _cell(graphs: list[ep.Graph], epsilon: int) -> str:
    small, large = best_times(*(partial(_all_steps, graph, epsilon) for graph in graphs), rounds=2)
    return f"{small * 1000:,.0f} → {large * 1000:,.0f} ms, {large / small:.1f}×"


def _all_steps(given: ep.Graph, epsilon: int) -> None:
    graph = ep.Graph(given.labels, given.edges)  # with nothing memoized
    release = ep.make_release(graph, ep.find_partition(graph, epsilon))
    ep.assess_risk(release)
    ep.realize(release)


def _shapes() -> dict[str, Callable[[int], ep.Graph]]:
    families = {name: partial(_random, family) for family, name in FAMILIES.items()}
    return {**families, "Path": _path, "Grid": _grid, "Chain of cliques": _cliques, "Star": _star}


def _random(family: str, edges: int) -> ep.Graph:
    return random_graph(family, 2 * edges // MEAN_DEGREE, 1)


def _path(edges: int) -> ep.Graph:
    return ep.Graph.from_edges(np.arange(edges)[:, None] + [0, 1])


def _grid(edges: int) -> ep.Graph:
    side = math.isqrt(edges // 2) + 1
    nodes = np.arange(side * side).reshape(side, side)
    across, down = nodes[:, :-1].reshape(-1, 1), nodes[:-1].reshape(-1, 1)
    return ep.Graph.from_edges(np.block([[across, across + 1], [down, down + side]]))


def _cliques(edges: int) -> ep.Graph:
    link = [_CLIQUE - 1, _CLIQUE]
    unit = np.vstack([np.column_stack(np.triu_indices(_CLIQUE, 1)), link])
    shifts = _CLIQUE * np.arange(edges // len(unit))
    return ep.Graph.from_edges((shifts[:, None, None] + unit).reshape(-1, 2)[:-1])


def _star(edges: int) -> ep.Graph:
    return ep.Graph.from_edges(np.outer(np.arange(1, edges + 1), [0, 1]))
