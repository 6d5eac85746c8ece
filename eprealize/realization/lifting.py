"""A larger population from one sample: its *lift*, or covering graph.

Every node gets the same number of copies. An edge inside a community stays within each copy, and
those between two communities all lead a fixed number of copies on. So each copy keeps its node's
counts, values, weights and times, and the lift has the sample's quotient for every equitable
partition. Only triangles across three communities are lost.
"""

from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from eprealize.compiled import Array
from eprealize.graph.households import linked_groups
from eprealize.graph.log import Log
from eprealize.graph.model import Graph, edge_keys, edges_from_keys, log_of, with_log
from eprealize.partition.louvain import communities

ASSUMPTION = (
    "A larger population is made of copies of one sample, linked across its communities. It is an "
    "extrapolation: everyone keeps their number of contacts, communities come in identical copies, "
    "and nothing was measured about how real groups of that size connect."
)
_LEAST_JOINED = 10  # nodes. The copies of a smaller component stay apart, as it does itself


def lifted(sample: Graph, copies: int, random: np.random.Generator) -> Graph:
    """Return so many copies of a sample, which hang together as it does.

    Copy i of node v is node v × copies + i.
    """
    if copies == 1:
        return sample
    piece = _pieces(sample)
    shifts, each = _shifts(sample, piece, copies, random), np.arange(copies)
    keys = edge_keys(_copied(sample.edges, piece, shifts, copies), sample.directed)
    order = np.argsort(keys)
    keys = keys[order]
    attributes = {
        n: tuple(v for v in column for _ in each) for n, column in sample.attributes.items()
    }
    if sample.households:
        attributes[sample.households] = _numbered(sample.attributes[sample.households], copies)
    whole = replace(
        sample,
        labels=_numbered(sample.labels, copies),
        edges=edges_from_keys(keys),
        attributes=attributes,
        weights=None if sample.weights is None else sample.weights[order // copies],
        sides=None if sample.sides is None else sample.sides.repeat(copies),
    )
    return with_log(whole, sample._log and partial(_copied_log, sample, piece, shifts, copies))


def _numbered(names: tuple[object, ...], copies: int) -> tuple[str, ...]:
    endings = [f"-{number}" for number in range(1, copies + 1)]
    return tuple(name + ending for name in map(str, names) for ending in endings)


def _copied(pairs: Array, piece: Array, shifts: sparse.csr_array, copies: int) -> Array:
    """Return all copies of some pairs of nodes, those of each pair together."""
    shift = shifts[*piece[pairs].T] if len(pairs) else np.zeros(0, np.int64)
    first = pairs[:, :1].astype(np.int64) * copies + np.arange(copies)
    second = pairs[:, 1:].astype(np.int64) * copies + (np.arange(copies) + shift[:, None]) % copies
    return np.column_stack([first.ravel(), second.ravel()])


def _copied_log(sample: Graph, piece: Array, shifts: sparse.csr_array, copies: int) -> Log:
    log = cast(Log, log_of(sample))
    pairs = _copied(log.pairs, piece, shifts, copies).astype(np.int32)
    return log._replace(pairs=pairs, ticks=log.ticks.repeat(copies))


def _parts(n: int, pairs: Array) -> Array:
    matrix = sparse.coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(n, n))
    return csgraph.connected_components(matrix, directed=False)[1].astype(np.int64)


def _pieces(sample: Graph) -> Array:
    """Return each node's piece: a connected part of a community, with each household whole.

    Copies can only be joined along a ring of pieces. So where a component has none, its pieces are
    halved until it does, or until each is a single household or node.
    """
    unit = np.arange(sample.n_nodes)
    if sample.households:
        unit = np.unique(sample.attributes[sample.households], return_inverse=True)[1]
    links, n = linked_groups(unit, sample.edges), int(unit.max()) + 1
    group = np.empty(n, np.int64)
    group[unit] = communities(sample)
    component = _parts(n, links)
    is_large = np.bincount(component[unit]) >= _LEAST_JOINED
    can_join = is_large & _has_ring(component, np.arange(n), links)
    while True:
        piece = _parts(n, links[np.equal(*group[links].T)])
        is_lacking = can_join & ~_has_ring(component, piece, links)
        if not is_lacking.any():
            return piece[unit]
        order = np.lexsort((_walk_order(n, links), piece))
        rank = np.empty(n, np.int64)
        rank[order] = np.arange(n) - np.searchsorted(piece[order], piece[order])
        group = 2 * piece + (is_lacking[component] & (2 * rank >= np.bincount(piece)[piece]))


def _walk_order(n: int, links: Array) -> Array:
    """Return places in a row at which linked units lie near each other."""
    matrix = sparse.csr_array((np.ones(len(links), bool), tuple(links.T)), shape=(n, n))
    return np.argsort(csgraph.reverse_cuthill_mckee(matrix))


def _has_ring(component: Array, piece: Array, links: Array) -> Array:
    """Tell for each component whether its pieces are linked in some cycle."""
    of_piece = np.zeros(piece.max() + 1, np.int64)
    of_piece[piece] = component
    n_links = np.bincount(of_piece[linked_groups(piece, links)[:, 0]], None, component.max() + 1)
    return n_links >= np.bincount(of_piece)


def _shifts(
    sample: Graph, piece: Array, copies: int, random: np.random.Generator
) -> sparse.csr_array:
    """Return by how many copies each piece leads on to each other. It is drawn until they join."""
    pairs, n = linked_groups(piece, sample.edges), int(piece.max()) + 1
    component = _parts(n, pairs)
    can_join = _has_ring(component, np.arange(n), pairs)
    drawn, is_apart = np.zeros(len(pairs), np.int64), np.ones(len(can_join), bool)
    while True:
        again = is_apart[component[pairs[:, 0]]]
        drawn[again] = random.integers(copies, size=again.sum())
        upper = sparse.csr_array((drawn, tuple(pairs.T)), shape=(n, n))
        joined = _parts(n * copies, _copied(pairs, np.arange(n), upper, copies)).reshape(n, copies)
        is_apart = can_join & (np.bincount(component, joined[:, 0] != joined[:, 1]) > 0)
        if not is_apart.any():
            return upper - upper.T
