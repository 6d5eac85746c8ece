"""Splitting each role into crowds of at least k nodes with like counts (microaggregation).

Distances are whole numbers, so that no processor's last digit decides who is in which crowd.
"""

from collections.abc import Callable, Iterator

import numpy as np

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import Graph, at_nodes, end_counts
from eprealize.graph.sparse import Sparse
from eprealize.graph.structure import offsets

CROWD = 5
"""The size of crowds where nothing else is said."""
_STEPS = 256  # to a unit of distance
_DEGREE, _STRENGTH = 2.0, 1.2  # how much these count, beside 1 for the count towards one role
_MOST_COLUMNS = 12
_LEAF = 512  # nodes up to which every distance is looked at


def crowds_of(
    graph: Graph,
    blocks: Array,
    profile: Sparse,
    least: int,
    rank: Array,
    weighted: bool,
    slack: Callable[[], int] = int,
    at_home: Array | int = 0,
) -> Array:
    """Return each node's crowd. Every role must have `least` nodes, and ties go by `rank`.

    Only nodes with links count towards a crowd, or else its total could be one node's degree. The
    others form a crowd of their own if they are enough, and else join the least busy one. `slack`
    gives a few nodes each time, so that the sizes of those two do not tell how many they are.
    A node's links `at_home` count too, though the graph lacks them.
    """
    order, bounds = np.lexsort((rank, blocks)), offsets(np.bincount(blocks))
    ends, own = end_counts(graph) + at_home, _DEGREE * np.sqrt(at_nodes(graph))
    if weighted and graph.n_edges:
        own = np.hstack([own, _STRENGTH * np.sqrt(_strengths(graph))])
    crowds, count = blocks.copy(), len(bounds)
    for role in np.flatnonzero(np.diff(bounds) >= 2 * least):
        nodes = order[bounds[role] : bounds[role + 1]]
        rising, n_idle = (
            nodes[np.argsort(ends[nodes], kind="stable")],
            int((ends[nodes] == 0).sum()),
        )
        if len(nodes) - n_idle < least:  # too few have links to split it
            continue
        n_spare = min(n_idle + slack(), len(nodes) - least)
        counted = nodes[np.isin(nodes, rising[n_spare:])]
        places = own[counted]
        if len(bounds) > 2:
            places = np.hstack([places, np.sqrt(_main_columns(profile[counted]))])
        crowds[counted] = count + _split(np.rint(_STEPS * places).astype(np.int64), least)
        crowds[rising[:n_spare]] = crowds[rising[n_spare]]
        if (n_apart := n_idle - slack()) >= least:
            crowds[rising[:n_apart]] = role
        count += len(nodes)
    return np.unique(crowds, return_inverse=True)[1]


def _strengths(graph: Graph) -> Array:
    """Return them in mean weights. Whole steps give the same sums in any order."""
    weights = np.asarray(graph.weights)
    steps = np.rint(weights / weights.max() * 2**24)
    return at_nodes(graph, steps) * (len(steps) / steps.sum())


def _main_columns(rows: Sparse) -> Array:
    used, column = np.unique(rows.indices, return_inverse=True)
    falling = np.argsort(-np.bincount(column, rows.data), kind="stable")
    return rows[:, used[falling[:_MOST_COLUMNS]]].toarray()


def _split(places: Array, least: int) -> Array:
    crowd, count = np.empty(len(places), np.int64), len(places) // least
    if places.shape[1] == 1:  # a sort will do, with those left over in the middle crowd
        sizes = np.full(count, least)
        sizes[count // 2] += len(places) % least
        crowd[np.argsort(places[:, 0], kind="stable")] = np.repeat(np.arange(count), sizes)
        return crowd
    done = 0
    for leaf in _leaves(places, np.arange(len(places)), least):
        found = np.empty(len(leaf), np.int64)
        _from_the_outside_in(places[leaf], least, found, np.arange(len(leaf)), found.copy())
        crowd[leaf], done = done + found, done + len(leaf) // least
    return crowd


def _leaves(places: Array, nodes: Array, least: int) -> Iterator[Array]:
    """Halve along the widest axis, so that the time is not quadratic."""
    if len(nodes) <= max(_LEAF, 4 * least):
        yield nodes
        return
    own = places[nodes]
    nodes = nodes[np.argsort(own[:, np.ptp(own, axis=0).argmax()], kind="stable")]
    half = len(nodes) // (2 * least) * least
    yield from _leaves(places, nodes[:half], least)
    yield from _leaves(places, nodes[half:], least)


@inline_kernel
def _from_the_outside_in(places: Array, least: int, crowd: Array, left: Array, gap: Array) -> None:
    """Take the node farthest from the mean of those left, with its nearest, until few are left."""
    n_left, width, number = len(left), places.shape[1], 0
    while n_left >= 2 * least:
        for turn in range(2):  # from the mean, and then from the farthest node
            far = 0
            for i in range(n_left if turn else 0):
                far = i if gap[i] > gap[far] else far
            for i in range(n_left):
                gap[i] = 0
            for axis in range(width):
                total = 0
                for i in range(n_left):
                    total += places[left[i], axis]
                centre = places[left[far], axis] if turn else total // n_left
                for i in range(n_left):
                    gap[i] += (places[left[i], axis] - centre) ** 2
        for _ in range(least):
            near = 0
            for i in range(n_left):
                near = i if gap[i] < gap[near] else near
            crowd[left[near]] = number
            n_left -= 1
            left[near], gap[near] = left[n_left], gap[n_left]
        number += 1
    for i in range(n_left):
        crowd[left[i]] = number
