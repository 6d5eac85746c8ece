"""The attacker who has two releases, one with a person and one without.

They know the difference that each person's leaving would make, and weigh those by how well each
explains the difference that they see. We simulate that, with the noise taken as normal and its
amounts as known. An exact release is the case of no noise.

A *variance* is that of the difference, in units of one blurred draw's: 2 between two of them, 1
beside an exact release, and less where several draws can be averaged.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees, end_counts, undirected
from eprealize.graph.sparse import Sparse, block_totals
from eprealize.memo import once
from eprealize.partition.model import profile_of
from eprealize.privacy.attack import NEARLY_SURE
from eprealize.release.blur.noise import HUB_SHARE, OF_COMMUNITIES, edge_noise, size_variance
from eprealize.release.blur.tables import COMBINATION_NOISE, cell_noise
from eprealize.release.blurring import unblurred
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import summarized
from eprealize.release.kept.part import Membership
from eprealize.release.kept.spread import RealSpread, Spread, node_measures
from eprealize.release.kept.triangles import triangle_noise, triangle_parts
from eprealize.release.kept.weights import Places, real_weights
from eprealize.release.model import Release, counts_of, part_of
from eprealize.release.summarizing import memberships_in

MOST_SURE = 0.05
"""Noise hides someone as long as at most this share of the draws gives a sure guess at them."""
N_HUBS = 5
_BETWEEN_TWO = 2.0
_VARIANCES = _BETWEEN_TWO, 3 / 2, 4 / 3, 5 / 4, 1, 5 / 6, 2 / 3, 1 / 2, 1 / 3, 1 / 5, 1 / 10
_NEVER = 3.0  # more than any two releases have
_RISE = 9  # of the odds, for a guess to be sure
_DRAWS = 400
_BUSIEST, _OTHERS = 100, 500  # in a larger graph, those stand for everyone
_STAND_INS = 5
_DEGREE_BAND = 1.25  # a sure guess at the degree is one within this factor


class ValueFound(NamedTuple):
    """How often a leaver's value is guessed: by the commonest, by the attack, and for the hubs."""

    attribute: str
    control: float
    found: float
    sure: float
    of_hubs: float


class Leaving(NamedTuple):
    """What the attack finds. The errors are the mean gaps between a guessed and a real degree."""

    values: list[ValueFound]
    control_error: float
    error: float
    hub_control_error: float
    hub_error: float


class _Suspects(NamedTuple):
    """The people who are tried as leavers, busiest first, and whom the attacker tells apart.

    Attributes:
        share: Of all people, for whom each one stands.
        distance: By two of them: the squared gap between their differences, in standard deviations.
        noise: By person and draw: how far one draw's noise leans towards that person.
        values: By attribute.
    """

    nodes: Array
    share: Array
    distance: Array
    noise: Array
    degree: Array
    values: dict[str, Array]

    def weights(self, variance: float) -> tuple[Array, Array]:
        """Return two factors. Their product is how likely each suspect is, by leaver and draw."""
        if not variance:
            return self.share * (self.distance < 1e-9), np.ones((len(self.nodes), 1))
        lean = np.clip(self.noise / variance**0.5, -300, 300)
        return self.share * np.exp(-self.distance / (2 * variance)), np.exp(lean)

    def guesses(self, values: Array, weights: tuple[Array, Array]) -> tuple[Array, Array]:
        """Return, by leaver, the share of the draws with a right guess, and with a sure one."""
        likely, lean = weights
        total, best = likely @ lean, np.zeros((len(values), lean.shape[1]))
        is_right, is_sure = np.zeros(best.shape, bool), np.zeros(best.shape, bool)
        for value in np.unique(values):
            has_it = values == value
            chance, before = likely[:, has_it] @ lean[has_it] / total, self.share[has_it].sum()
            has_risen = chance * (1 - before) > _RISE * before * (1 - chance) + 1e-9
            is_sure |= (chance >= NEARLY_SURE) & has_risen
            is_right = np.where(chance > best, has_it[:, None], is_right)
            best = np.maximum(best, chance)
        return is_right.mean(axis=1), is_sure.mean(axis=1)


def leaving_attack(graph: Graph, release: Release) -> Leaving:
    """Return what this release and one like it tell of the person whom only one of them has."""
    suspects = _suspects(release, graph)
    share, degree = suspects.share, suspects.degree
    likely, lean = weights = suspects.weights(_BETWEEN_TWO * release.blurred)
    values = []
    for name, own in suspects.values.items():
        right, sure = suspects.guesses(own, weights)
        commonest = float(np.bincount(own, share).max())
        found = max(float(share @ right), commonest), float(share @ sure)
        values.append(ValueFound(name, commonest, *found, float(right[:N_HUBS].mean())))
    guessed = (likely * degree) @ lean / (likely @ lean)
    blind, gap = np.abs(degree - share @ degree), np.abs(guessed - degree[:, None]).mean(axis=1)
    errors = (
        share @ blind,
        min(share @ gap, share @ blind),
        blind[:N_HUBS].mean(),
        gap[:N_HUBS].mean(),
    )
    return Leaving(values, *(round(float(error), 9) for error in errors))


@once
def needed_variances(release: Release, graph: Graph) -> Array:
    """Return, for each node, the least variance that hides its values and its degree."""
    suspects = _suspects(release, graph)
    bands = np.floor(np.log1p(suspects.degree) / np.log(_DEGREE_BAND))
    needed, is_hidden = np.full(len(suspects.nodes), _NEVER), np.ones(len(suspects.nodes), bool)
    for variance in _VARIANCES:
        weights = suspects.weights(variance)
        for values in (*suspects.values.values(), bands):
            is_hidden &= suspects.guesses(values, weights)[1] <= MOST_SURE
        needed[is_hidden] = variance
    by_node = like_those_of(suspects.degree, needed, degrees(graph))
    by_node[suspects.nodes] = needed
    return by_node


def like_those_of(known: Array, needed: Array, wanted: Array) -> Array:
    """Return a variance for each degree: the most that any of the nearest `known` ones needs."""
    distinct, at = np.unique(wanted, return_inverse=True)
    nearest = (np.argsort(np.abs(known - each), kind="stable")[:_STAND_INS] for each in distinct)
    return np.array([needed[some].max() for some in nearest])[at]


@once
def _suspects(release: Release, graph: Graph) -> _Suspects:
    random, degree = np.random.default_rng(0), degrees(graph)
    falling = np.argsort(-degree, kind="stable")
    others = np.sort(random.permutation(np.arange(_BUSIEST, graph.n_nodes))[:_OTHERS])
    nodes = np.append(falling[:_BUSIEST], falling[others])
    share = np.ones(len(nodes))
    share[_BUSIEST:] = (graph.n_nodes - _BUSIEST) / max(len(others), 1)
    memberships = memberships_in(graph, release)
    products = sum(_products(graph, release, memberships, nodes))
    lengths = np.diagonal(products)
    distance = (lengths[:, None] + lengths - 2 * products).clip(0)
    roles = release.blocks[nodes]  # their sizes are exact, and so tell the leaver's
    distance[roles[:, None] != roles] = np.inf
    sizes, axes = np.linalg.eigh(products)
    root = axes * np.sqrt(sizes.clip(0)) @ axes.T
    noise = root @ random.standard_normal((len(nodes), _DRAWS))
    values = {each.attribute: each.groups[nodes] for each in memberships if each.attribute}
    return _Suspects(nodes, share / share.sum(), distance, noise, degree[nodes], values)


def _products(
    graph: Graph, release: Release, memberships: Sequence[Membership], nodes: Array
) -> Iterator[Array]:
    """Yield, for each table, the inner products of the differences that the nodes would make.

    Communities and crowds are formed anew without the person, so few of their tables are used.
    """
    ends, counts = end_counts(graph), counts_of(unblurred(release, graph))
    yield _inner(ends[nodes, None] / (edge_noise(graph) or 1))
    if count := release.kept.get("triangles"):
        yield _inner(triangle_parts(graph)[nodes, None] / triangle_noise(graph, count))
    yield _in_own_crowd(ends, counts.rows, nodes)
    for each in memberships:
        count = each.groups.max() + 1
        n_looks = 1 + (release.n_blocks > 1 and graph.sides is None)  # its size, and that by role
        people = OF_COMMUNITIES if each.attribute is None else 1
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
    if release.weighted:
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
