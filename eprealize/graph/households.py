"""Small closed groups of an owner's graph, such as homes, teams or wards."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.graph.model import Graph, subgraph
from eprealize.graph.structure import component_of, offsets, stable_order
from eprealize.memo import memoized, once

COMPONENTS = "components"
"""Names the connected components as households, unless an attribute has that name."""
LEAST_HOUSEHOLDS = 3
_MOST_PAIRS = 20_000_000
_MANY, _SMALL, _MOSTLY = 5, 40, 0.5  # to be offered: households, their mean size, and shares


class Homes(NamedTuple):
    """Who lives with whom.

    Attributes:
        home: Each node's household, from 0. One that has none is alone in its own.
        pairs: All pairs of housemates, linked or not.
        inside: The graph of the links at home.
        outside: That of the others. Both have all nodes.
    """

    home: Array
    pairs: Array
    inside: Graph
    outside: Graph


@once
def homes_of(graph: Graph, name: str) -> Homes:
    """Return the households that an attribute gives, or refuse one that gives none."""
    home = _home_numbers(graph, name)
    sizes = np.bincount(home)
    if graph.sides is not None:
        raise InputError("A network with two sides cannot have households.")
    if (sizes > 1).sum() < LEAST_HOUSEHOLDS or (sizes * (sizes - 1) // 2).sum() > _MOST_PAIRS:
        raise InputError(
            f"{quoted(name)} gives no households: those are {LEAST_HOUSEHOLDS} or more small "
            "groups, each of two people or more. Keep it as an attribute instead."
        )
    return _split(graph, home)


def dealt_homes_of(sample: Graph) -> Homes:
    """Return the made-up households of a sample."""
    return _split(sample, _home_numbers(sample, sample.households))


def _split(graph: Graph, home: Array) -> Homes:
    is_inside = np.equal(*home[graph.edges].T)
    return Homes(home, housemates(home), subgraph(graph, is_inside), subgraph(graph, ~is_inside))


def housemates(home: Array) -> Array:
    """Return each pair of nodes that share a household, the smaller first."""
    order, sizes = stable_order(home), np.bincount(home)
    starts, pairs = offsets(sizes)[:-1], [np.zeros((0, 2), np.int64)]
    for size in np.unique(sizes[sizes > 1]):
        places = starts[sizes == size, None, None] + np.column_stack(np.triu_indices(size, 1))
        pairs.append(order[places.reshape(-1, 2)])
    return np.concatenate(pairs)


def linked_groups(groups: Array, edges: Array) -> Array:
    """Return each two groups, such as households, that some edge joins, the smaller first."""
    pairs = np.unique(np.sort(groups[edges]), axis=0)
    return pairs[np.not_equal(*pairs.T)]


@memoized
def likely_households(graph: Graph) -> list[str]:
    """Return the attributes that give many small groups, with most of the contact inside them.

    Where there is none, return the components if those are small and dense.
    """
    if graph.sides is not None or not graph.n_edges:
        return []
    found = [name for name in graph.attributes if _looks_like_homes(graph, name)]
    is_split = COMPONENTS not in graph.attributes and _looks_like_homes(graph, COMPONENTS)
    return found or [COMPONENTS] * is_split


def _looks_like_homes(graph: Graph, name: str) -> bool:
    home = _home_numbers(graph, name)
    sizes, is_inside = np.bincount(home), np.equal(*home[graph.edges].T)
    pairs = (sizes * (sizes - 1) // 2).sum() * (1 + graph.directed)
    return bool(
        (sizes > 1).sum() >= _MANY
        and sizes[home].mean() <= _SMALL
        and np.average(is_inside, weights=graph.weights) >= _MOSTLY / (1 + (graph.weights is None))
        and is_inside.sum() >= _MOSTLY * pairs
    )


def _home_numbers(graph: Graph, name: str) -> Array:
    if name not in graph.attributes:
        if name == COMPONENTS:
            return component_of(graph)
        known = ", ".join(map(quoted, [*graph.attributes, COMPONENTS]))
        raise InputError(f"The nodes have no attribute {quoted(name)}; choose from {known}.")
    numbers: dict[object, int] = {}
    keys = (
        node if value is None or value != value else str(value)
        for node, value in enumerate(graph.attributes[name])
    )
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])
