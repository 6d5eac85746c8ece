"""A larger population: the lift beside NetworKit's LFR model, and beside writing it."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import networkit as nk
import numpy as np

import eprealize as ep
from benchmarks.networks import contact_log
from benchmarks.timing import Comparison, against_fastest
from eprealize.datasets.families import random_graph
from eprealize.graph.structure import triangles_and_clustering
from eprealize.realization.lifting import lifted

_COPIES = 10
_NETWORKS = ("hospital", "workplace", "school")


def _lift(graph: ep.Graph, copies: int = _COPIES) -> ep.Graph:
    anew = ep.Graph(graph.labels, graph.edges)  # so that its communities are found each time
    return lifted(anew, copies, np.random.default_rng(0))


def _lfr(graph: ep.Graph) -> Any:
    shape = nk.GraphFromCoo(tuple(graph.edges.T.astype(np.uint64, order="C")), n=graph.n_nodes)
    return nk.generators.LFRGenerator.fit(shape, scale=_COPIES).generate()


def run() -> Iterator[Comparison]:
    for name in _NETWORKS:
        graph = contact_log(name)
        peers = {"NetworKit, LFRGenerator.fit": partial(_lfr, graph)}
        yield against_fastest(f"Ten copies of {name}", partial(_lift, graph), peers)
    base = random_graph("degree-corrected", 20_000, 1)
    town = _lift(base, copies := round(10**7 / base.n_edges))
    with TemporaryDirectory() as folder:
        peers = {"Writing them as CSV": partial(ep.write_graph, town, Path(folder, "town.csv"))}
        yield against_fastest("Ten million edges", partial(_lift, base, copies), peers, rounds=2)


def figures() -> Iterator[str]:
    """Yield the mean clustering that each keeps, and the memory of a large lift."""
    yield "| Network | Clustering | Ten copies | LFR |\n|---|--:|--:|--:|"
    for name in _NETWORKS:
        graph = contact_log(name)
        theirs = ep.Graph.from_edges(list(_lfr(graph).iterEdges()), _COPIES * graph.n_nodes)
        found = (triangles_and_clustering(each)[1] for each in (graph, _lift(graph), theirs))
        yield f"| {name} | {' | '.join(f'{each:.2f}' for each in found)} |"
    base = random_graph("degree-corrected", 20_000, 1)
    tracemalloc.start()
    town = _lift(base, round(10**7 / base.n_edges))
    peak = tracemalloc.get_traced_memory()[1]
    yield f"\nLifting {town.n_edges:,} edges takes {peak / 1e9:.2f} GB."
    tracemalloc.stop()
