"""How each person's leaving would change a blurred release, in standard deviations of its noise."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple, cast

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.households import Homes
from eprealize.graph.model import Graph, end_counts, undirected
from eprealize.graph.sparse import Sparse, block_totals
from eprealize.partition.model import profile_of
from eprealize.release.blur.homes import HomeTotals
from eprealize.release.blur.noise import HUB_SHARE, edge_noise, size_variance
from eprealize.release.blur.tables import COMBINATION_NOISE, cell_noise
from eprealize.release.blurring import unblurred
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import summarized
from eprealize.release.kept.groupings import size_noise
from eprealize.release.kept.households import (
    home_weights,
    housemate_counts,
    link_counts,
    pair_cells,
)
from eprealize.release.kept.part import Membership
from eprealize.release.kept.spread import RealSpread, Spread, node_measures
from eprealize.release.kept.triangles import triangle_noise, triangle_parts
from eprealize.release.kept.weights import Places, real_weights
from eprealize.release.model import Release, counted_graph, counts_of, homes_in, part_of
from eprealize.release.summarizing import memberships_in


def person_products(graph: Graph, release: Release, nodes: Array) -> Array:
    """Return the inner products of the differences that some nodes would make."""
    memberships = memberships_in(graph, release)
    products = np.asarray(sum(_products(graph, release, memberships, nodes)))
    if homes := homes_in(graph, release):
        for totals, pairs, amounts, cells in _tables_at_home(homes, release, memberships):
            shape = graph.n_nodes, len(totals.noise)
            places = pairs.ravel(), cells.repeat(2)
            changes = sparse.csr_array((amounts.repeat(2), places), shape=shape)[nodes]
            products += _inner(changes.multiply(1 / totals.noise.clip(1e-9)))
    return products


def household_products(graph: Graph, release: Release, chosen: Array) -> Array:
    """Return those for some whole households, beyond what their sizes tell."""
    homes, memberships = cast(Homes, homes_in(graph, release)), memberships_in(graph, release)
    nodes = np.flatnonzero(np.isin(homes.home, chosen))
    is_member = chosen[:, None] == homes.home[nodes]
    beyond = is_member - is_member.mean(axis=1, keepdims=True)
    products = beyond @ sum(_products(graph, release, memberships, nodes)) @ beyond.T
    tables = [table.totals for table in _tables_at_home(homes, release, memberships)]
    for totals in (link_counts(homes), *tables):
        products += _inner(totals.parts[chosen] / totals.noise.clip(1e-9))
    return products


class _AtHome(NamedTuple):
    totals: HomeTotals
    pairs: Array  # of nodes. Each adds its amount to its cell
    amounts: Array
    cells: Array


def _tables_at_home(
    homes: Homes, release: Release, memberships: Sequence[Membership]
) -> Iterator[_AtHome]:
    pairs, inside = homes.pairs, homes.inside
    for groups in (each.groups for each in memberships if each.attribute is not None):
        cells = pair_cells(groups, pairs)[0]
        yield _AtHome(housemate_counts(homes, groups), pairs, np.ones(len(pairs)), cells)
        if release.weighted and inside.weights is not None:
            cells = pair_cells(groups, inside.edges)[0]
            yield _AtHome(home_weights(homes, groups), inside.edges, inside.weights, cells)


def _products(
    whole: Graph, release: Release, memberships: Sequence[Membership], nodes: Array
) -> Iterator[Array]:
    """Yield, for each table, the inner products of the differences that the nodes would make.

    Communities and crowds are formed anew without the person, so few of their tables are used.
    """
    graph, homes = counted_graph(whole, release), homes_in(whole, release)
    ends, counts = end_counts(graph), counts_of(unblurred(release, whole))
    yield _inner(ends[nodes, None] / (edge_noise(graph, homes.home if homes else None) or 1))
    if count := release.kept.get("triangles"):
        yield _inner(triangle_parts(graph)[nodes, None] / triangle_noise(graph, count))
    yield _in_own_crowd(ends, counts.rows, nodes)
    for each in memberships:
        count = each.groups.max() + 1
        n_looks = 1 + (release.n_blocks > 1 and graph.sides is None)  # its size, and that by role
        people = size_noise(each.groups, each.attribute, homes)
        yield n_looks * _centred(each.groups[nodes], count) / size_variance(count) / people**2
    named = [each.groups for each in memberships if each.attribute is not None]
    yield from (_inner(_cell_changes(graph, groups, nodes)) for groups in named)
    if part_of(release, Combinations):
        for first, second in combinations((_centred(g[nodes], g.max() + 1) for g in named), 2):
            yield first * second / COMBINATION_NOISE**2
    for groups in named if part_of(release, Spread) else ():
        spread = RealSpread.of(node_measures(graph, release.weighted), groups)
        own = groups[nodes]
        yield _inner(spread.parts[nodes] / spread.noise[own]) * (own[:, None] == own)
    if release.weighted and graph.n_edges:
        places = Places(
            counts, [summarized(undirected(graph).edges, counts.blocks, each) for each in named]
        )
        _, _, *cells = zip(real_weights(graph, places, named), places.least(), strict=True)
        for real, fewest in cells:
            yield _inner(real.parts[nodes].multiply((real.edges >= fewest / 2) / real.noise))


def _inner(changes: Sparse) -> Array:
    products = changes @ changes.T
    return products.toarray() if sparse.issparse(products) else products


def _in_own_crowd(ends: Array, crowds: Array, nodes: Array) -> Array:
    """The next in line takes a leaver's place, so a total falls by what they had beyond that."""
    most, fewest = np.zeros(crowds.max() + 1), np.full(crowds.max() + 1, np.inf)
    np.maximum.at(most, crowds, ends)
    np.minimum.at(fewest, crowds, ends)
    deviation = np.maximum(
        np.sqrt(np.bincount(crowds, ends - 1).clip(0) + 1), HUB_SHARE * (most - fewest)
    )
    own = crowds[nodes]
    return _inner(((ends[nodes] - fewest[own]) / deviation[own])[:, None]) * (own[:, None] == own)


def _centred(groups: Array, count: int) -> Array:
    """Return the products for one person more in a group, where the sum of all groups is known."""
    return (groups[:, None] == groups) - 1 / count


def _cell_changes(graph: Graph, groups: Array, nodes: Array) -> Sparse:
    """Cells follow the blurred sizes, so they tell only how a node differs from its group."""
    links, own = profile_of(undirected(graph), groups), groups[nodes, None]
    usual = block_totals(groups, links).toarray() / np.bincount(groups)[:, None]
    deviation = cell_noise(groups, links)[groups[nodes]]
    changes = (links[nodes].toarray() - usual[groups[nodes]]) / deviation.clip(1e-9)
    other = np.arange(count := len(usual))
    cells = np.minimum(own, other) * count + np.maximum(own, other)
    places = np.arange(len(nodes)).repeat(count), cells.ravel()
    return sparse.csr_array((changes.ravel(), places), shape=(len(nodes), count**2))
