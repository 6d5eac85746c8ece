"""A user's own groups as the start of refinement."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.graph.labels import Labels
from eprealize.graph.model import Graph, degrees, inverse
from eprealize.graph.structure import offsets
from eprealize.partition.refinement import refine

Groups = Mapping[Any, Hashable] | Iterable[Hashable]


def initial_blocks(graph: Graph, initial: Groups) -> Array:
    """Return each node's group, numbered by size, then sorted degrees, then exact roles.

    Numbers drive the queue of the refinement, so they must not follow names. Only groups that
    still tie go by the order of their first nodes.
    """
    groups = numbered_groups(graph.labels, initial, "initial")
    roles = refine(graph, np.zeros_like(groups), 0)
    bounds = offsets(np.bincount(groups)).tolist()
    by_degree, by_role = (v[np.lexsort((v, groups))].tolist() for v in (degrees(graph), roles))

    def structure(group: int) -> tuple[int, list[int], list[int]]:
        begin, end = bounds[group], bounds[group + 1]
        return end - begin, by_degree[begin:end], by_role[begin:end]

    return inverse(np.array(sorted(range(len(bounds) - 1), key=structure)))[groups]


def numbered_groups(labels: Labels, given: Groups, argument: str) -> Array:
    """Return each node's group, numbered in the order of their first nodes."""
    numbers: dict[Hashable, int] = {}
    try:
        # NaN differs from itself, but all nodes without a value belong together.
        listed = [
            numbers.setdefault(None if isinstance(g, float) and g != g else g, len(numbers))
            for g in _group_per_node(labels, given, argument)
        ]
    except TypeError:
        raise InputError(
            f"{argument} must give each node a name or a number as its group."
        ) from None
    return np.array(listed, np.int64)


def _group_per_node(labels: Labels, initial: Groups, argument: str) -> list[Hashable]:
    if not hasattr(initial, "items"):
        groups = list(initial)
        if isinstance(initial, str) or len(groups) != len(labels):
            raise InputError(f"{argument} must give one group for each of {len(labels):,} nodes.")
        return groups
    given = dict(initial.items())
    by_text = {str(label): group for label, group in given.items()}
    for label in labels:
        if label not in given and str(label) not in by_text:
            raise InputError(f"{argument} gives no group for the node {quoted(label)}.")
    return [given[label] if label in given else by_text[str(label)] for label in labels]
