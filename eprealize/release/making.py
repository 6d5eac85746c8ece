"""From a graph and its partition to a release."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, one_of, whole_number
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph, check_graph
from eprealize.memo import memoized, remember
from eprealize.partition.crowding import CROWD, crowds_of
from eprealize.partition.finding import with_min_block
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
from eprealize.release.counts import COUNTS
from eprealize.release.counts.base import Counts
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.kept import SUMMARIES, checked_keep, kept_numbers, parts_for
from eprealize.release.kept.attributes import Values, split_choice, values_of
from eprealize.release.kept.differencing import aligned_apart
from eprealize.release.kept.part import Membership, Original, Part
from eprealize.release.model import Release, counts_of


class Asked(NamedTuple):
    """The arguments that a release was made with. They are the owner's, and in no release file."""

    epsilon: int
    min_block: int
    keep: tuple[str, ...]
    attributes: tuple[str, ...]
    crowd: int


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
            "combinations" adds how the kept attributes go together. "times" adds the weights,
            and how busy each slot of time was.
        attributes: Node attributes whose values samples get, dealt at random so that they mix as
            the real ones do. "age:4" makes four bands. Rare values are merged.
        crowd: For "crowds", their least size. Smaller blocks, groups and values are pooled.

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
    counting = COUNTS[one_of("kind", kind, COUNTS)]
    wanted = checked_keep(graph, keep)
    chosen = (attributes,) if isinstance(attributes, str) else tuple(attributes)
    blocks = blocks_on(graph, partition)
    asked = Asked(partition.epsilon, partition._min_block, wanted, chosen, crowd)
    if any(known() is graph for known in described_graphs(partition)):
        profile = counts_in(partition)
    elif ((profile := profile_of(graph, blocks)) != counts_in(partition)).nnz:
        raise InputError("The partition was found for another graph.")
    epsilon, origin, rank = partition.epsilon, partition.origin, None
    initial = blocks if "initial" in origin else 0 * blocks
    if counting.has_crowds:
        check_crowd(graph, crowd)
        partition = with_min_block(graph, on_graph(graph, partition), crowd)
        blocks, profile, origin = partition.blocks, counts_in(partition), partition.origin
        epsilon, rank = graph.n_nodes, structural_ranks(graph, blocks)
        crowds = crowds_of(graph, blocks, profile, crowd, rank, "weights" in wanted)
        counts: Counts = CrowdCounts.of(blocks, profile, crowds).numbered()
    else:
        if "pooled" in origin:
            epsilon = max(epsilon, math.ceil(partition.residual))
        counts = counting.of(blocks, profile, blocks)
    plain = Release(graph.labels, epsilon, counts, origin)
    release = _with_summaries(graph, plain, initial, wanted, chosen, rank)
    remember(asked_of, release, asked)
    return release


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
    return _with_summaries(graph, plain, initial, checked_keep(graph, keep), attributes, rank)


def _with_summaries(
    graph: Graph,
    plain: Release,
    initial: Array,
    wanted: Sequence[str],
    attributes: Iterable[str],
    rank: Array | None,
) -> Release:
    counts = counts_of(plain)
    memberships = _memberships(graph, counts, initial, wanted, attributes)
    original = Original(graph, counts, wanted, memberships, rank)
    parts: list[Part] = []
    for kind in parts_for(wanted):
        if part := kind.measure(original, parts):
            parts.append(part)
    if memberships and graph.directed:  # their tables count a mutual pair once
        wanted = [*wanted, "reciprocity"]
    return replace(plain, kept=kept_numbers(graph, wanted), _parts=tuple(parts))


def kept_values(
    graph: Graph, attributes: Iterable[str], counts: Counts | None = None
) -> list[Values]:
    """Return the chosen attributes as they would be kept with some counts, once and by name."""
    choices = [attributes] if isinstance(attributes, str) else attributes
    by_name = {split_choice(graph, choice)[0]: choice for choice in choices}
    found: list[Values] = []
    for name in sorted(by_name):
        published = _published(counts, [values.groups for values in found])
        found.append(values_of(graph, by_name[name], counts.least if counts else 1, published))
    return found


def _memberships(
    graph: Graph, counts: Counts, initial: Array, keep: Sequence[str], attributes: Iterable[str]
) -> list[Membership]:
    """Return each node's community, if those are kept, and then its value of each attribute."""
    kept = kept_values(graph, attributes, counts)
    found = []
    for find in filter(None, (SUMMARIES[name].grouping for name in keep)):
        groups = find(graph, initial, "weights" in keep)
        if published := _published(counts, [values.groups for values in kept]):
            groups = aligned_apart(groups, published, counts.least)
        found.append(Membership(groups))
    return found + [Membership(values.groups, values.attribute, values.values) for values in kept]


def _published(counts: Counts | None, others: list[Array]) -> list[Array]:
    """Return the groups from which no further one may differ by only a few nodes."""
    return [counts.blocks, counts.rows, *others] if counts and counts.has_crowds else []
