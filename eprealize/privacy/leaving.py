"""The attacker who has two releases, one with a person and one without.

They know the difference that each person's leaving would make, and weigh those by how well each
explains the difference that they see. We simulate that, with the noise taken as normal and its
amounts as known. An exact release is the case of no noise.

A *variance* is that of the difference, in units of one blurred draw's: 2 between two of them, 1
beside an exact release, and less where several draws can be averaged.
"""

from collections.abc import Iterator
from itertools import starmap
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees
from eprealize.memo import once
from eprealize.privacy.suspects import Suspects, households_suspected, people_suspected
from eprealize.release.kept.columns import value_name
from eprealize.release.model import Release, homes_in
from eprealize.release.summarizing import memberships_in

MOST_SURE = 0.05
"""Noise hides someone as long as at most this share of the draws gives a sure guess at them."""
N_HUBS = 5
_BETWEEN_TWO = 2.0
_VARIANCES = _BETWEEN_TWO, 3 / 2, 4 / 3, 5 / 4, 1, 5 / 6, 2 / 3, 1 / 2, 1 / 3, 1 / 5, 1 / 10
_NEVER = 3.0  # more than any two releases have
_STAND_INS = 5
_DEGREE_BAND = 1.25  # a sure guess at the degree is one within this factor


class ValueFound(NamedTuple):
    """How often a leaver's value is guessed: by the commonest, by the attack, and for the hubs."""

    attribute: str
    control: float
    found: float
    sure: float
    of_hubs: float


class TraitFound(NamedTuple):
    """Likewise for a whole household that leaves, and a question about it."""

    question: str
    control: float
    found: float
    sure: float


class Leaving(NamedTuple):
    """What the attack finds. The errors are the mean gaps between a guessed and a real degree.

    `traits` has, for each attribute and for the links, the question that it answers best.
    """

    values: list[ValueFound]
    traits: list[TraitFound]
    control_error: float
    error: float
    hub_control_error: float
    hub_error: float


def leaving_attack(graph: Graph, release: Release) -> Leaving:
    """Return what this release and one like it tell of the person whom only one of them has."""
    suspects = people_suspected(release, graph)
    share, degree = suspects.share, degrees(graph)[suspects.nodes]
    likely, lean = weights = suspects.weights(_BETWEEN_TWO * release.blurred)
    values = []
    for name, own in _values(graph, release, suspects.nodes).items():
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
    return Leaving(values, _traits_found(graph, release), *(round(float(e), 9) for e in errors))


def _values(graph: Graph, release: Release, nodes: Array) -> dict[str, Array]:
    memberships = memberships_in(graph, release)
    return {each.attribute: each.groups[nodes] for each in memberships if each.attribute}


def _traits(graph: Graph, release: Release) -> Iterator[dict[str, Array]]:
    """Yield questions about a household, by subject, with the answer for each."""
    if not (homes := homes_in(graph, release)):
        return
    for groups, name, values in memberships_in(graph, release):
        if name is not None:
            yield {
                f"Whether it has “{name}” {value_name(value)}": np.bincount(
                    homes.home, groups == at
                )
                > 0
                for at, value in enumerate(values)
            }
    usual = np.bincount(homes.home, degrees(graph)) / np.bincount(homes.home)
    yield {"Whether its members have many links": usual > np.median(usual)}


def _traits_found(graph: Graph, release: Release) -> list[TraitFound]:
    def found(question: str, trait: Array) -> TraitFound:
        suspects = households_suspected(release, graph, trait)
        own = trait[suspects.nodes]
        right, sure = suspects.guesses(own, suspects.weights(_BETWEEN_TWO))
        commonest = float(max(own.mean(), 1 - own.mean()))
        return TraitFound(
            question, commonest, max(float(right.mean()), commonest), float(sure.mean())
        )

    return [
        max(starmap(found, traits.items()), key=lambda each: (each.sure, each.found - each.control))
        for traits in _traits(graph, release)
    ]


@once
def needed_variances(release: Release, graph: Graph) -> Array:
    """Return, for each node, the least variance that hides its values and its degree.

    With households, it also hides the traits of the node's.
    """
    suspects, degree = people_suspected(release, graph), degrees(graph)
    bands = np.floor(np.log1p(degree[suspects.nodes]) / np.log(_DEGREE_BAND))
    needed = _needed(suspects, [*_values(graph, release, suspects.nodes).values(), bands])
    by_node = like_those_of(degree[suspects.nodes], needed, degree)
    by_node[suspects.nodes] = needed
    if homes := homes_in(graph, release):
        for trait in (trait for traits in _traits(graph, release) for trait in traits.values()):
            suspects = households_suspected(release, graph, trait)
            needed = _needed(suspects, [trait[suspects.nodes]])
            by_home = np.full(len(trait), needed.max())
            by_home[suspects.nodes] = needed
            by_node = np.maximum(by_node, by_home[homes.home])
    return by_node


def _needed(suspects: Suspects, secrets: list[Array]) -> Array:
    needed, is_hidden = np.full(len(suspects.nodes), _NEVER), np.ones(len(suspects.nodes), bool)
    for variance in _VARIANCES:
        weights = suspects.weights(variance)
        for values in secrets:
            is_hidden &= suspects.guesses(values, weights)[1] <= MOST_SURE
        needed[is_hidden] = variance
    return needed


def like_those_of(known: Array, needed: Array, wanted: Array) -> Array:
    """Return a variance for each degree: the most that any of the nearest `known` ones needs."""
    distinct, at = np.unique(wanted, return_inverse=True)
    nearest = (np.argsort(np.abs(known - each), kind="stable")[:_STAND_INS] for each in distinct)
    return np.array([needed[some].max() for some in nearest])[at]
