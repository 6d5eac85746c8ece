"""`realize` with the whole graph as one block, beside the fastest of igraph's three methods."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import igraph

import eprealize as ep
from benchmarks.switching import million_edges, one_block
from benchmarks.timing import Comparison, against_fastest
from eprealize.graph.model import degrees

_METHODS = ("smallest", "largest", "index")


def run() -> Iterator[Comparison]:
    yield _compare("PubMed", ep.load_dataset("pubmed"), 15)
    yield _compare("Barabási–Albert", million_edges(), 3)


def _compare(name: str, graph: ep.Graph, rounds: int) -> Comparison:
    release = one_block(graph)
    peer = partial(igraph.Graph.Realize_Degree_Sequence, degrees(graph).tolist())
    return against_fastest(
        f"`realize` on {name}, {graph.n_edges:,} edges",
        lambda: ep.realize(replace(release)),  # a copy has nothing memoized
        {f"igraph, {method} first": partial(peer, method=method) for method in _METHODS},
        rounds,
    )
