"""Switch attempts per second on one thread, with the whole graph as one block.

Each program makes the same number of attempts, rejected ones included, on a graph that it already
holds in its own form. Each round continues the chain of the round before.
"""

import random
from collections.abc import Iterator
from itertools import count

import igraph
import networkit

from benchmarks.networks import network
from benchmarks.timing import Comparison, Task, against_fastest
from eprealize import Graph, Release, find_partition, load_dataset, make_release
from eprealize.compiled.randomness import random_streams
from eprealize.layers.stubs import havel_hakimi
from eprealize.realization.switching import movable_layers, switch
from eprealize.release.model import structural_layers


def run() -> Iterator[Comparison]:
    yield _compare("Cora", load_dataset("cora"), 200)
    yield _compare("PubMed", load_dataset("pubmed"), 50)
    yield _compare("Barabási–Albert", million_edges(), 2)
    yield _compare("email_eu_core", network("email_eu_core"), 50)
    for name in ("email_eu_core", "collegemsg"):
        yield _compare(f"{name}, directed", network(name, directed=True), 50)


def million_edges() -> Graph:
    """Return a Barabási–Albert graph of a million edges."""
    igraph.set_random_number_generator(random.Random(1))
    return Graph.from_edges(igraph.Graph.Barabasi(200_003, 5).get_edgelist())


def one_block(graph: Graph) -> Release:
    """Return the release that holds the degrees alone."""
    return make_release(graph, find_partition(graph, graph.n_nodes))


def switchers(graph: Graph, per_edge: int) -> dict[str, Task]:
    """Return the peers' tasks of making `per_edge` attempts for each edge, on one thread."""
    networkit.setNumberOfThreads(1)
    networkit.setSeed(1, False)
    igraph.set_random_number_generator(None)  # its own generator is faster than Python's
    in_igraph = igraph.Graph(graph.n_nodes, graph.edges.tolist(), directed=graph.directed)
    if graph.directed:
        return {"igraph": lambda: in_igraph.rewire(per_edge * graph.n_edges)}
    in_networkit = networkit.Graph(graph.n_nodes)
    for u, v in graph.edges.tolist():
        in_networkit.addEdge(u, v)
    return {
        "NetworKit": networkit.randomization.EdgeSwitching(in_networkit, per_edge, False).run,
        "igraph": lambda: in_igraph.rewire(per_edge * graph.n_edges),
    }


def _compare(name: str, graph: Graph, per_edge: int) -> Comparison:
    layers = structural_layers(one_block(graph))[1]
    stubs = havel_hakimi(layers)
    movable = movable_layers(layers, stubs)
    attempts = per_edge * graph.n_edges
    if per_edge * movable.n_edges.sum() != attempts:
        raise RuntimeError(f"{name} cannot be switched, so our side would make no attempts.")
    seeds = map(random_streams(1), count())
    result = against_fastest(
        f"{attempts:,} switch attempts on {name}, {graph.n_edges:,} edges",
        lambda: switch(stubs, layers.twin, movable, per_edge, next(seeds)),
        switchers(graph, per_edge),
        rounds=3,
    )
    rate = attempts / result.ours / 1e6
    return result._replace(work=f"{result.work} (ours: {rate:.1f} million a second)")
