"""From a graph and its partition to a release."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, one_of, quoted, whole_number
from eprealize.graph.households import homes_of
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph, check_graph
from eprealize.memo import memoized, remember
from eprealize.partition.crowding import CROWD
from eprealize.partition.finding import for_crowds
from eprealize.partition.model import (
    Partition,
    blocks_on,
    counts_in,
    described_graphs,
    on_graph,
    profile_of,
    side_blocks,
)
from eprealize.partition.refinement import structural_ranks
from eprealize.release.blurring import blurred, new_secret
from eprealize.release.counts import COUNTS
from eprealize.release.counts.base import Counts
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.kept import checked_keep
from eprealize.release.kept.attributes import Values, values_of
from eprealize.release.kept.households import attribute_for
from eprealize.release.kept.part import Membership
from eprealize.release.model import Release, counts_of
from eprealize.release.summarizing import Asked, by_name, crowd_counts, found_groups, with_summaries

BLUR_NEEDS_CROWDS = "Only crowds can be blurred: choose the kind crowds."


@memoized
def asked_of(_release: Release) -> Asked | None:
    """Return what `make_release` was given for this very object. One from a file has nothing."""
    return None


def make_release(
    graph: Graph,
    partition: Partition,
    kind: str = "profile",
    *,
    keep: Iterable[str] = (),
    attributes: Iterable[str] = (),
    crowd: int = CROWD,
    blur: bool = False,
    households: str | None = None,
) -> Release:
    """Return what may be published about `graph`, still under its real labels.

    Args:
        graph: The original.
        partition: From `find_partition` on that graph.
        kind: "profile" has each node's number of neighbours in each block, Porcedda's (AH, H).
            "quotient" has only the block averages, (H, Q). "crowds" has the totals of crowds of
            like nodes, and no number about fewer than `crowd` nodes.
        keep: Any of "triangles", "components", "communities", "assortativity" and "reciprocity",
            for samples to match: a few numbers or a table, and nothing about a single node. And
            "weights", which adds each node's rounded strength. With directions, communities and
            attributes imply reciprocity, since their tables count a mutual pair once.
            "combinations" adds how the kept attributes go together. "spread", which needs
            `blur`, adds how much the nodes of each value differ. "times" adds the weights, and how
            busy each slot of time was.
        attributes: Node attributes whose values samples get, dealt at random so that they mix as
            the real ones do. "age:4" makes four bands, and "job:A|B;C|D" merges A with B and C
            with D. Rare values are merged in any case.
        crowd: For "crowds", their least size. Only nodes with links count towards it. Smaller
            blocks, groups and values are pooled.
        blur: For "crowds", give every number a small random change, so that none can be
            subtracted or solved. It is no guarantee. The noise cannot be seeded, and is new at
            each call: share one draw, since several can be averaged.
        households: An attribute that gives small closed groups, such as homes or wards, or
            "components". The release describes them and names none, and samples get made-up ones
            under that name. It implies `blur`. All else is then about the links between them.

    Returns:
        The release. Call its `pseudonymized` before you share it.

    Raises:
        InputError: A name is unknown or does not apply, an attribute is nearly unique or names
            people, the partition is that of another graph, or there are too few nodes for a crowd.

    >>> karate = load_dataset("karate")
    >>> make_release(karate, find_partition(karate, 2))
    <Release: profile, 34 nodes, 78 edges, 6 blocks, epsilon 2>
    """
    check_graph(graph)
    chosen = (attributes,) if isinstance(attributes, str) else tuple(attributes)
    blocks = blocks_on(graph, partition)
    if not any(known() is graph for known in described_graphs(partition)):
        if (profile_of(graph, blocks) != counts_in(partition)).nnz:
            raise InputError("The partition was found for another graph.")
        partition = on_graph(graph, partition)
    asked = Asked(
        partition.epsilon,
        partition._min_block,
        checked_keep(graph, keep),
        chosen,
        crowd,
        bool(blur or households),
        households or "",
    )
    return made(graph, partition, one_of("kind", kind, COUNTS), asked, new_secret())


def made(
    graph: Graph,
    partition: Partition,
    kind: str,
    asked: Asked,
    secret: bytes,
    earlier: Sequence[Release] = (),
) -> Release:
    """Return `make_release` for checked arguments.

    With the same `secret`, the same data and setting get the same noise, and anything else gets
    noise that is all new. A blurred release keeps the merging of `earlier` ones, oldest first.
    """
    counting, epsilon = COUNTS[kind], partition.epsilon
    initial = partition.blocks if "initial" in partition.origin else 0 * partition.blocks
    if counting.has_crowds:
        check_crowd(graph, asked.crowd)
        partition = for_crowds(graph, partition, asked.crowd)
    elif asked.blur:
        raise InputError(BLUR_NEEDS_CROWDS)
    elif "pooled" in partition.origin:
        epsilon = max(epsilon, math.ceil(partition.residual))
    if asked.households:
        check_households(graph, asked.households, asked.attributes)
    if asked.blur:
        release = blurred(graph, partition, initial, asked, secret, earlier)
    else:
        rank = structural_ranks(graph, partition.blocks) if counting.has_crowds else None
        if rank is None:
            counts = counting.of(partition.blocks, counts_in(partition), partition.blocks)
        else:
            counts, epsilon = crowd_counts(graph, partition, asked, rank).numbered(), graph.n_nodes
        plain = Release(graph.labels, epsilon, counts, partition.origin)
        release = _exact(graph, plain, initial, asked.keep, asked.attributes, rank)
    remember(asked_of, release, asked)
    return release


def check_households(graph: Graph, column: str, attributes: Iterable[str]) -> None:
    """Refuse a column that gives no households, or that is to be kept as an attribute too."""
    homes_of(graph, column)
    if (name := attribute_for(column)) in dict(by_name(graph, attributes)):
        raise InputError(f"{quoted(name)} names the households, so it cannot be kept as well.")


def largest_crowd(graph: Graph) -> int:
    """Return the largest size of crowds that a graph allows. No crowd mixes its two sides."""
    return int(np.bincount(side_blocks(graph)).min())


def check_crowd(graph: Graph, crowd: int) -> None:
    """Refuse a size of crowds that some node cannot have."""
    if whole_number("crowd", crowd, 1) > (most := largest_crowd(graph)):
        nodes = f"these {most:,} nodes"
        if most < graph.n_nodes:
            nodes = f"the {most:,} nodes of the smaller side"
        raise InputError(f"A crowd of {crowd:,} needs more than {nodes}.")


def release_like(
    graph: Graph, model: Release, kind: str, keep: Iterable[str], attributes: Iterable[str]
) -> Release:
    """Return a release with the roles and crowds of another. New nodes form one more of each."""
    counting, known = COUNTS[kind], counts_of(model)
    if counting.has_crowds and not known.has_crowds:
        raise InputError("That earlier release has no crowds to take.")
    nodes, side = (
        positions_in(model.labels, graph.labels),
        0 if graph.sides is None else graph.sides,
    )
    blocks, rows = (
        np.unique(2 * np.append(groups, len(groups))[nodes] + side, return_inverse=True)[1]
        for groups in (known.blocks, known.rows)
    )
    profile, origin = profile_of(graph, blocks), model.origin
    counts, rank = counting.of(blocks, profile, rows), None
    epsilon: float = graph.n_nodes
    if isinstance(counts, CrowdCounts):
        counts, rank = counts.numbered(), structural_ranks(graph, blocks)
    else:
        residual = math.ceil(Partition(graph.labels, blocks, 0, profile, origin, blocks).residual)
        epsilon = residual if known.has_crowds else max(model.epsilon, residual)
    initial = blocks if "initial" in origin else 0 * blocks
    plain = Release(graph.labels, epsilon, counts, origin)
    return _exact(graph, plain, initial, checked_keep(graph, keep), attributes, rank)


def _exact(
    graph: Graph,
    plain: Release,
    initial: Array,
    keep: Sequence[str],
    attributes: Iterable[str],
    rank: Array | None,
) -> Release:
    counts = counts_of(plain)
    kept = kept_values(graph, attributes, counts)
    published = _published(counts, [values.groups for values in kept])
    memberships = found_groups(graph, counts, initial, keep, published)
    memberships += [Membership(each.groups, each.attribute, each.values) for each in kept]
    return with_summaries(graph, plain, keep, memberships, rank)


def kept_values(
    graph: Graph, attributes: Iterable[str], counts: Counts | None = None
) -> list[Values]:
    """Return the chosen attributes as they would be kept with some exact counts."""
    found: list[Values] = []
    for _, choice in by_name(graph, attributes):
        published = _published(counts, [values.groups for values in found])
        found.append(values_of(graph, choice, counts.least if counts else 1, published))
    return found


def _published(counts: Counts | None, others: list[Array]) -> list[Array]:
    """Return the groups from which no further one may differ by only a few nodes."""
    return [counts.blocks, counts.rows, *others] if counts and counts.has_crowds else []
