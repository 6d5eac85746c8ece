"""Samples of real networks, with all four summaries kept."""

import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import fmean
from time import perf_counter

import igraph
import numpy as np

import eprealize as ep
from benchmarks.networks import network, network_names
from benchmarks.steering import CITATIONS
from benchmarks.timing import Comparison, against_fastest
from eprealize.datasets.families import MEAN_DEGREE, random_graph
from eprealize.release.kept.attributes import Values, tried
from eprealize.release.kept.grouping import dealt_groups, misplaced_share, mixing_table
from eprealize.release.model import groupings_of
from eprealize.utility.unscored import unscored

ALL = ("triangles", "components", "communities", "assortativity")
_SAMPLES = 3
_ONE_ROLE = 10**9


def run() -> Iterator[Comparison]:
    graph = network("ego_facebook")
    release = ep.make_release(graph, ep.find_partition(graph, _ONE_ROLE), keep=ALL)
    peer = igraph.Graph(graph.n_nodes, graph.edges.tolist())
    yield against_fastest(
        "One ego_facebook sample with all four kept, one thread",
        lambda: list(ep.sample(release, 1, seed=1, threads=1)),
        {"igraph `rewire`, which keeps only the degrees": lambda: peer.rewire(50 * graph.n_edges)},
        rounds=2,
    )


def figures() -> Iterator[str]:
    """Yield a table for one role, one for several, and one of growth."""
    graphs = {n: network(n) for n in network_names()} | {n: ep.load_dataset(n) for n in CITATIONS}
    for title, epsilon in (("One role", _ONE_ROLE), ("ε = 10, roles of n/20", 10)):
        yield f"| {title} | Nodes | Utility | Modularity | Overlap | Epidemic error | Misplaced |"
        yield "|---|--:|--:|--:|--:|--:|--:|"
        for name, graph in sorted(graphs.items(), key=lambda item: item[1].n_nodes):
            partition = ep.find_partition(graph, epsilon, min_block=graph.n_nodes // 20)
            yield f"| {name} | {graph.n_nodes:,} | {' | '.join(_cells(graph, partition))} |"
        yield ""
    yield "| Edges | One sample | Per edge | Peak memory |\n|--:|--:|--:|--:|"
    for edges in (10**4, 10**5, 10**6):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, peak = process.submit(_one_large_sample, edges).result()
        yield f"| {edges:,} | {seconds:.1f} s | {seconds / edges * 1e6:.0f} μs | {peak:.2f} GB |"


def _cells(graph: ep.Graph, partition: ep.Partition) -> list[str]:
    plain, steered = (
        list(ep.sample(ep.make_release(graph, partition, keep=keep), _SAMPLES, seed=1))
        for keep in ((), ALL)
    )
    found = fmean(unscored(synthetic)["modularity"] for synthetic in steered)
    overlaps = [fmean(ep.edge_overlap(graph, g) for g in drawn) for drawn in (plain, steered)]
    epidemic = [ep.compare_behaviour(graph, g[0]).errors["epidemic"] for g in (plain, steered)]
    return [
        f"{fmean(ep.compare(graph, synthetic).score for synthetic in steered):.3f}",
        f"{found:.3f} for {unscored(graph)['modularity']:.3f}",
        "{:.3f} → {:.3f}".format(*overlaps),
        "{:.2f} → {:.2f}".format(*epidemic),
        _misplaced(graph, partition) if graph.attributes else "",
    ]


def _misplaced(graph: ep.Graph, partition: ep.Partition) -> str:
    allowed = [name for name in graph.attributes if isinstance(tried(graph, name), Values)]
    release = ep.make_release(graph, partition, keep=ALL, attributes=allowed)
    kept, shares = groupings_of(release)[-1], []
    for synthetic in ep.sample(release, _SAMPLES, seed=1):
        groups = dealt_groups(kept, synthetic)
        if not np.array_equal(np.bincount(groups), kept.sizes):
            return "wrong sizes"
        mixing = mixing_table(synthetic.edges, groups, len(kept.sizes))
        shares.append(misplaced_share(mixing, kept.mixing))
    return f"{fmean(shares):.1%}"


def _one_large_sample(edges: int) -> tuple[float, float]:
    """Return the seconds for one sample of a block model with hubs, and this process's peak."""
    for size in (1000, edges):  # the first loads the compiled code
        graph = random_graph("degree-corrected", 2 * size // MEAN_DEGREE, 1)
        release = ep.make_release(graph, ep.find_partition(graph, _ONE_ROLE), keep=ALL)
        began = perf_counter()
        next(ep.sample(release, 1, seed=1, threads=1))
    unit = 1 if sys.platform == "darwin" else 1024
    return perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
