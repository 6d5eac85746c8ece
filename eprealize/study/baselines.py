"""The three classical methods that the paper compares with."""

from collections.abc import Iterator
from itertools import repeat

from eprealize.errors import InputError, one_of, whole_number
from eprealize.graph import Graph, check_graph, degrees
from eprealize.partition.finding import find_partition
from eprealize.partition.model import Partition
from eprealize.realization.independent import independent_edges
from eprealize.realization.sampling import random_streams, realize, sample
from eprealize.release.making import make_release
from eprealize.release.model import Release, layer_table

FROM_DEGREES = ("configuration", "havel-hakimi")
BASELINES = ("sbm", *FROM_DEGREES)


def baseline(
    graph: Graph,
    method: str,
    count: int = 50,
    *,
    partition: Partition | None = None,
    seed: int | None = None,
) -> Iterator[Graph]:
    """Yield graphs made by a classical method, with the labels of `graph`.

    "configuration" keeps the degrees and is uniform in the limit. "havel-hakimi" keeps them too,
    but is one fixed graph, yielded `count` times. "sbm" needs a `partition`, and makes each pair
    of a layer an edge independently, at the layer's density.

    >>> next(baseline(load_dataset("karate"), "configuration", seed=1)).n_edges
    78
    """
    check_graph(graph)
    if one_of("method", method, BASELINES) in FROM_DEGREES:
        release = make_release(graph, find_partition(graph, int(degrees(graph).max())))
    elif partition is None:
        raise InputError("The sbm baseline needs a partition.")
    else:
        release = make_release(graph, partition, "quotient")
    return baseline_samples(release, method, whole_number("count", count), seed)


def baseline_samples(
    release: Release, method: str, count: int, seed: int | None, threads: int | None = None
) -> Iterator[Graph]:
    """Yield a baseline's graphs from what it releases: one block's degrees, or a quotient."""
    streams = random_streams(seed)
    if method == "configuration":
        return sample(release, count, seed=seed, threads=threads)
    if method == "havel-hakimi":
        return repeat(realize(release), count)
    first, second, edges, pairs = layer_table(release)
    drawn = (
        independent_edges(release.blocks, first, second, edges / pairs, streams(index))
        for index in range(count)
    )
    return (Graph(release.labels, edges) for edges in drawn)
