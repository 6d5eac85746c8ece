"""From a graph and its partition to a release."""

import math
from collections.abc import Iterable
from typing import Any

from eprealize.errors import InputError, one_of
from eprealize.graph.model import Graph, check_graph, undirected
from eprealize.partition.model import Partition, blocks_on, counts_in, described_graphs, profile_of
from eprealize.release.counts import COUNTS
from eprealize.release.kept import SUMMARIES, checked_keep, kept_numbers
from eprealize.release.kept.attributes import Values, values_of
from eprealize.release.kept.grouping import summarized
from eprealize.release.kept.weights import Places, coarse_weights
from eprealize.release.model import Release


def make_release(
    graph: Graph,
    partition: Partition,
    kind: str = "profile",
    *,
    keep: Iterable[str] = (),
    attributes: Iterable[str] = (),
) -> Release:
    """Return what may be published about `graph`, still under its real labels.

    Args:
        graph: The original.
        partition: From `find_partition` on that graph.
        kind: "profile" has each node's number of neighbours in each block, Porcedda's (AH, H).
            "quotient" has only the block averages, (H, Q).
        keep: Any of "triangles", "components", "communities", "assortativity" and "reciprocity",
            for samples to match: a few numbers or a table, and nothing about a single node. And
            "weights", which adds each node's rounded strength. With directions, communities and
            attributes imply reciprocity, since their tables count a mutual pair once.
        attributes: Node attributes whose values samples get, dealt at random so that they mix as
            the real ones do. "age:4" makes four bands. Rare values are merged.

    Returns:
        The release. Call its `pseudonymized` before you share it.

    Raises:
        InputError: A name is unknown or does not apply, an attribute is nearly unique, or the
            partition is that of another graph.

    >>> karate = load_dataset("karate")
    >>> make_release(karate, find_partition(karate, 2))
    <Release: profile, 34 nodes, 78 edges, 6 blocks, epsilon 2>
    """
    check_graph(graph)
    counting = COUNTS[one_of("kind", kind, COUNTS)]
    wanted = checked_keep(graph, keep)
    blocks = blocks_on(graph, partition)
    if any(known() is graph for known in described_graphs(partition)):
        profile = counts_in(partition)
    elif ((profile := profile_of(graph, blocks)) != counts_in(partition)).nnz:
        raise InputError("The partition was found for another graph.")
    epsilon = partition.epsilon
    if "pooled" in partition.origin:
        epsilon = max(epsilon, math.ceil(partition.residual))
    counts = counting.of(blocks, profile)
    initial = blocks if "initial" in partition.origin else 0 * blocks
    finders = filter(None, (SUMMARIES[name].grouping for name in wanted))
    found: list[tuple[Any, ...]] = [
        (find(graph, initial, "weights" in wanted),) for find in finders
    ]
    found += [(values.groups, *values[:2]) for values in kept_values(graph, attributes)]
    groupings = tuple(summarized(undirected(graph).edges, blocks, *each) for each in found)
    kept = kept_numbers(graph, [*wanted, "reciprocity"] if groupings and graph.directed else wanted)
    weights = None
    if "weights" in wanted:
        weights = coarse_weights(graph, Places(counts, groupings), [each[0] for each in found])
    return Release(graph.labels, epsilon, counts, partition.origin, kept, groupings, weights)


def kept_values(graph: Graph, attributes: Iterable[str]) -> list[Values]:
    """Return the chosen attributes as they would be kept, each once and by name."""
    choices = [attributes] if isinstance(attributes, str) else attributes
    by_name = {values.attribute: values for values in (values_of(graph, c) for c in choices)}
    return [by_name[name] for name in sorted(by_name)]
