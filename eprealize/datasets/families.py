"""The paper's four families of random graphs, each with mean degree 10."""

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.compiled.randomness import below, random_bits, random_streams
from eprealize.errors import one_of, whole_number
from eprealize.formats.source import Source, with_source
from eprealize.graph.model import Graph, check_size, sorted_edges
from eprealize.realization.independent import independent_edges

FAMILIES = {
    "erdos-renyi": "Erdős–Rényi",
    "barabasi-albert": "Barabási–Albert",
    "block-model": "Four blocks",
    "degree-corrected": "Four blocks, with hubs",
}
MEAN_DEGREE = 10
MIXING = 0.15
"""The share of a block model's edges that run between communities."""
MIN_NODES = 40
_COMMUNITIES = 4
_PARETO_SHAPE = 2.5  # the paper gives none; this one has a heavy tail and a finite variance


def random_graph(family: str, n: int, seed: int | None = None) -> Graph:
    """Return a graph of a family, in time linear in its edges."""
    one_of("family", family, FAMILIES)
    check_size(whole_number("The number of nodes", n, MIN_NODES), n * MEAN_DEGREE // 2)
    stream = random_streams(seed)(0)
    community = np.arange(n) * _COMMUNITIES // n
    attributes = {"community": tuple(community.tolist())}
    if family == "erdos-renyi":
        zero, chance = np.zeros(1, np.int64), np.array([MEAN_DEGREE / (n - 1)])
        edges, attributes = independent_edges(0 * community, zero, zero, chance, stream), {}
    elif family == "barabasi-albert":
        edges, attributes = sorted_edges(_attached(n, MEAN_DEGREE // 2, stream)), {}
    elif family == "block-model":
        first, second = np.triu_indices(_COMMUNITIES)
        size = n / _COMMUNITIES
        share = np.where(first == second, (1 - MIXING) / (size - 1), MIXING / (n - size))
        edges = independent_edges(community, first, second, MEAN_DEGREE * share, stream)
    else:
        edges = _degree_corrected(community, np.random.default_rng(int(stream)))
    note = f"{FAMILIES[family]}: a random graph with mean degree {MEAN_DEGREE}."
    graph = Graph(tuple(range(n)), edges, attributes, (note,))
    return graph if seed is None else with_source(graph, Source(public=f"{family}:{n}:{seed}"))


@kernel
def _attached(n: int, links: int, stream: np.uint64) -> Array:
    """Start from a star. Each further node picks ends of earlier edges, so it favours hubs."""
    ends = np.zeros(2 * links * (n - links), np.int64)
    for leaf in range(links):
        ends[2 * leaf] = leaf + 1
    filled, draws = 2 * links, 0
    for node in range(links + 1, n):
        known = filled
        while filled < known + 2 * links:
            target = ends[below(random_bits(stream, draws), known)]
            draws += 1
            is_new = True
            for entry in range(known, filled):
                is_new &= ends[entry] != target
            if is_new:
                ends[filled], ends[filled + 1] = node, target
                filled += 2
    return ends.reshape(-1, 2)


def _degree_corrected(community: Array, generator: np.random.Generator) -> Array:
    n = len(community)
    weight = 1 + generator.pareto(_PARETO_SHAPE, n)
    # Community c covers the stretch from c to c + 1, shared among its nodes by weight.
    reach = np.cumsum(weight / np.bincount(community, weight)[community])
    edges = np.empty((0, 2), np.int64)
    while missing := n * MEAN_DEGREE // 2 - len(edges):  # loops and repeats are drawn again
        own = generator.integers(_COMMUNITIES, size=missing)
        shift = generator.integers(1, _COMMUNITIES, missing) * (generator.random(missing) < MIXING)
        spots = np.column_stack([own, (own + shift) % _COMMUNITIES]) + generator.random(
            (missing, 2)
        )
        pairs = np.minimum(np.searchsorted(reach, spots), n - 1)
        edges = Graph.from_edges(np.concatenate([edges, pairs]), n).edges
    return edges
