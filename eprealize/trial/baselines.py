"""Other methods to compare with: the paper's three classical ones, and NeST."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import repeat
from typing import NamedTuple

import numpy as np

from eprealize.compiled.randomness import random_streams
from eprealize.errors import InputError, one_of, whole_number
from eprealize.graph.model import Graph, check_graph, degrees, inverse
from eprealize.partition.finding import find_partition
from eprealize.partition.model import Partition, profile_of, side_blocks
from eprealize.realization.independent import independent_edges
from eprealize.realization.sampling import draw, realize
from eprealize.release.making import make_release
from eprealize.release.model import Release, counts_of, sides_of
from eprealize.release.pseudonyms import structural_order
from eprealize.wording import Term

Graphs = Iterator[Graph]


def _block_model(release: Release, count: int, seed: int | None, _threads: int | None) -> Graphs:
    streams, (first, second, edges, pairs) = random_streams(seed), counts_of(release).layer_table
    drawn = (
        independent_edges(
            release.blocks, first, second, edges / pairs, streams(index), release.directed
        )
        for index in range(count)
    )
    return (
        Graph(release.labels, edges, directed=release.directed, sides=sides_of(release))
        for edges in drawn
    )


def _configuration(release: Release, count: int, seed: int | None, threads: int | None) -> Graphs:
    return draw(release, count, seed, threads=threads)


def colour_classes(graph: Graph, depth: int) -> Partition:
    """Return the classes after some rounds of colour refinement. One round gives the degrees."""
    blocks = side_blocks(graph)
    for _ in range(depth):
        order, bounds = structural_order(blocks, profile_of(graph, blocks))
        if len(bounds) == blocks.max() + 2:
            break
        blocks = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))[inverse(order)]
    origin = ("initial",) if blocks.any() else ()  # that they are such classes tells more
    partition = Partition(graph.labels, blocks, 0, profile_of(graph, blocks), origin, blocks)
    return replace(partition, epsilon=math.ceil(partition.residual))


def _one_block(graph: Graph, _depth: int) -> Partition:
    return find_partition(graph, int(degrees(graph).max()))


class Baseline(NamedTuple):
    """A method that starts from a `kind` of release: of the user's roles, or of its `own_roles`."""

    term: Term
    kind: str
    own_roles: Callable[[Graph, int], Partition] | None  # given a depth
    draw: Callable[[Release, int, int | None, int | None], Graphs]  # count, seed and threads


BASELINES = {
    "sbm": Baseline(
        Term("Block model (SBM)", "Random edges, at the real density between each two roles."),
        "quotient",
        None,
        _block_model,
    ),
    "configuration": Baseline(
        Term("Degrees only", "The configuration model: random, with the real degrees."),
        "profile",
        _one_block,
        _configuration,
    ),
    "havel-hakimi": Baseline(
        Term("Havel–Hakimi", "One fixed graph with the real degrees."),
        "profile",
        _one_block,
        lambda release, count, *_: repeat(realize(release), count),
    ),
    "nest": Baseline(
        Term("NeST", "Keeps how many neighbours of each degree a node has."),
        "profile",
        colour_classes,
        _configuration,
    ),
}


def baseline(
    graph: Graph,
    method: str,
    count: int = 50,
    *,
    partition: Partition | None = None,
    seed: int | None = None,
    depth: int = 1,
) -> Iterator[Graph]:
    """Yield graphs made by a classical method that Porcedda compares with, or by NeST.

    Args:
        graph: The original.
        method: "configuration" keeps the degrees and is uniform in the limit. "havel-hakimi" keeps
            them too, but is one fixed graph. "sbm" makes each pair of a layer an edge
            independently, at the layer's density. "nest" (Stamm, Scholkemper, Strohmaier and
            Schaub, 2023) keeps each node's counts towards the classes of colour refinement.
        count: How many.
        partition: The blocks for "sbm".
        seed: The same seed gives the same graphs.
        depth: The rounds of colour refinement for "nest".

    Returns:
        An iterator over graphs with the labels and any directions of `graph`, and no weights.

    Raises:
        InputError: The method is unknown, or lacks its partition.

    >>> next(baseline(load_dataset("karate"), "configuration", seed=1)).n_edges
    78
    """
    check_graph(graph)
    chosen = BASELINES[one_of("method", method, BASELINES)]
    if chosen.own_roles:
        partition = chosen.own_roles(graph, whole_number("depth", depth))
    elif partition is None:
        raise InputError(f"The {method} baseline needs a partition.")
    seed = None if seed is None else whole_number("seed", seed)
    release = make_release(graph, partition, chosen.kind)
    return chosen.draw(release, whole_number("count", count), seed, None)
