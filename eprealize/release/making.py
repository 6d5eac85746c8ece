"""From a graph and its partition to a release."""

import math
from collections.abc import Container, Iterable

from eprealize.errors import InputError, one_of
from eprealize.graph import Graph, check_graph
from eprealize.partition.model import Partition, blocks_on, found_for, profile_of, totals_of
from eprealize.release.model import KINDS, Release
from eprealize.structure import components_and_largest, triangles_and_clustering

KEEPABLE = {
    "triangles": ("triangles", "clustering"),
    "components": ("components", "largest_component"),
}
"""The numbers that each choice of `keep` adds to a release."""


def make_release(
    graph: Graph, partition: Partition, kind: str = "profile", *, keep: Iterable[str] = ()
) -> Release:
    """Return what may be published about `graph`, still under its real labels.

    A "profile" release has each node's number of neighbours in each block; a "quotient" release
    has only the block averages. `keep` may name "triangles" and "components": each adds two
    numbers, which samples are then steered to.

    >>> karate = load_dataset("karate")
    >>> make_release(karate, find_partition(karate, 2))
    <Release: profile, 34 nodes, 78 edges, 6 blocks, epsilon 2>
    """
    check_graph(graph)
    one_of("kind", kind, KINDS)
    wanted = chosen_keep(keep)
    blocks = blocks_on(graph, partition)
    if any(known() is graph for known in found_for(partition)):
        profile = partition.profile
    elif ((profile := profile_of(graph, blocks)) != partition.profile).nnz:
        raise InputError("The partition was found for another graph.")
    kept = kept_numbers(graph, wanted)
    epsilon = partition.epsilon
    if "pooled" in partition.origin:
        epsilon = max(epsilon, math.ceil(partition.residual))
    counts = profile if kind == "profile" else totals_of(partition)
    return Release(kind, graph.labels, blocks, epsilon, counts, partition.origin, kept)


def kept_numbers(graph: Graph, wanted: Container[str]) -> dict[str, float]:
    """Return the graph's numbers for each choice of `keep` that is in `wanted`."""
    kept: dict[str, float] = {}
    if "triangles" in wanted:
        triangles, clustering = triangles_and_clustering(graph)
        kept |= {"triangles": triangles, "clustering": three_digits(clustering)}
    if "components" in wanted:
        kept |= zip(KEEPABLE["components"], components_and_largest(graph), strict=True)
    return kept


def chosen_keep(keep: Iterable[str]) -> tuple[str, ...]:
    """Return the checked names, each once and in a fixed order."""
    names = {one_of("keep", name, KEEPABLE) for name in ([keep] if isinstance(keep, str) else keep)}
    return tuple(name for name in KEEPABLE if name in names)


def three_digits(value: float) -> float:
    """Round to three significant digits, so that noise from the order of a sum plays no part."""
    return float(f"{float(f'{value:.10g}'):.3g}")
