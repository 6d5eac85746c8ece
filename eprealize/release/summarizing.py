"""The steps that exact and blurred releases share: crowds, groups, and the summaries to keep."""

from collections.abc import Callable, Iterable, Sequence, Sized
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, log_of
from eprealize.partition.crowding import crowds_of
from eprealize.partition.model import (
    Partition,
    counts_in,
)
from eprealize.release.counts.base import Counts
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.kept import SUMMARIES, parts_for, told_numbers
from eprealize.release.kept.attributes import parsed_choice
from eprealize.release.kept.differencing import aligned_apart
from eprealize.release.kept.part import Membership, Original, Part
from eprealize.release.kept.placing import nearest_groups, other_values_error
from eprealize.release.model import (
    Release,
    counted_graph,
    counts_of,
    groupings_of,
    is_joined_up,
    part_of,
)


class Asked(NamedTuple):
    """The arguments that a release was made with. They are the owner's, and in no release file."""

    epsilon: int
    min_block: int
    keep: tuple[str, ...]
    attributes: tuple[str, ...]
    crowd: int
    blur: bool
    households: str


def crowd_counts(
    graph: Graph,
    partition: Partition,
    asked: Asked,
    rank: Array,
    slack: Callable[[], int] = int,
    at_home: Array | int = 0,
) -> CrowdCounts:
    """Return the exact totals of the crowds that are formed within some roles."""
    blocks, profile, is_weighted = partition.blocks, counts_in(partition), "weights" in asked.keep
    crowds = crowds_of(graph, blocks, profile, asked.crowd, rank, is_weighted, slack, at_home)
    return CrowdCounts.of(blocks, profile, crowds)


def with_summaries(
    graph: Graph,
    plain: Release,
    keep: Sequence[str],
    memberships: Sequence[Membership],
    rank: Array | None,
) -> Release:
    """Return a release of counts with the exact numbers and parts that it is to keep."""
    counts = counts_of(plain)
    numbers = told_numbers(graph, with_mutual_pairs(graph, keep, memberships), counts.least)
    log = log_of(graph) if "times" in keep else None
    original = Original(graph, counts, keep, memberships, rank, numbers, log)
    parts: list[Part] = []
    for kind in parts_for(keep):
        if part := kind.measure(original, parts):
            parts.append(part)
    return replace(plain, kept=numbers, _parts=tuple(parts))


def with_mutual_pairs(graph: Graph, keep: Sequence[str], groupings: Sized) -> Sequence[str]:
    """Return the summaries to keep. A mixing table tells the number of mutual pairs anyway."""
    return [*keep, "reciprocity"] if groupings and graph.directed else keep


def by_name(graph: Graph, attributes: Iterable[str]) -> list[tuple[str, str]]:
    """Return each attribute's name with the last choice for it, in the order of the names."""
    choices = [attributes] if isinstance(attributes, str) else attributes
    return sorted({parsed_choice(graph, choice).name: choice for choice in choices}.items())


def found_groups(
    graph: Graph, counts: Counts, initial: Array, keep: Sequence[str], published: Sequence[Array]
) -> list[Membership]:
    """Return each node's community, if those are kept."""
    found = []
    for find in filter(None, (SUMMARIES[name].grouping for name in keep)):
        groups = find(graph, initial, "weights" in keep)
        if counts.has_crowds:
            groups = aligned_apart(groups, published, counts.least)
        found.append(Membership(groups))
    return found


def summaries_in(release: Release) -> tuple[str, ...]:
    """Return what a release shows that it keeps."""
    has_communities = any(kept.attribute is None for kept in groupings_of(release))
    return tuple(
        name
        for name, summary in SUMMARIES.items()
        if name in release.kept
        or (name == "components" and is_joined_up(release))
        or (summary.grouping and has_communities)
        or (summary.part and part_of(release, summary.part))
    )


def memberships_in(graph: Graph, release: Release) -> list[Membership]:
    """Return each node's group in each grouping of a release that was made from the graph."""
    graph = counted_graph(graph, release)
    initial = release.blocks if "initial" in release.origin else 0 * release.blocks
    found = found_groups(graph, counts_of(release), initial, summaries_in(release), [])
    for kept in (kept for kept in groupings_of(release) if kept.attribute is not None):
        groups = nearest_groups(graph, kept)
        if groups is None or len(np.unique(groups)) < len(kept.values):
            raise other_values_error(kept)
        found.append(Membership(groups, kept.attribute, kept.values))
    return found
