"""From a sample of the links outside to one with households, and their links at home."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.households import housemates
from eprealize.graph.model import Graph, edge_keys, simple_graph
from eprealize.realization.housing.living import dealt_homes
from eprealize.realization.housing.rewiring import rewired
from eprealize.realization.weighing import dealt_weights, rising_weights, timed
from eprealize.release.kept.households import HomeWeights, Households, cell_numbers
from eprealize.release.kept.weights import Weights
from eprealize.release.model import Release, groupings_of, part_of
from eprealize.wording import Note

STUCK = "stuck at home"
_CELLS = 3.0  # how much a contact matrix counts, beside 1 for a household's own weight


def housed(
    outside: Graph, release: Release, groups: Sequence[Array], random: np.random.Generator
) -> Graph:
    """Return a sample with any households of the release. `groups` are its dealt ones."""
    if not (told := part_of(release, Households)):
        return outside
    pairs = zip(groupings_of(release), groups, strict=False)
    named = [group.astype(np.int64) for kept, group in pairs if kept.attribute is not None]
    home = dealt_homes(outside, told, named, random)
    outside = rewired(outside, home, release.blocks, named, told.neighbours, random)
    inside, weights = _links_at_home(outside, told, home, random), outside.weights
    if weights is not None and told.weights:
        is_whole = bool((kept := part_of(release, Weights)) and kept.is_whole)
        weights = np.append(weights, _weights(inside, told.weights, is_whole, home, named, random))
    whole = simple_graph(
        outside.labels, np.vstack([outside.edges, inside]), outside.directed, weights
    )
    ids = tuple(f"h{number + 1}" for number in home.tolist())
    notes = outside.notes
    if n_stuck := int(np.equal(*home[outside.edges].T).sum()):
        words = f"{n_stuck:,} of the links between households had to stay within one."
        notes += (Note(words, STUCK),)
    attributes = {**outside.attributes, told.attribute: ids}
    whole = replace(whole, attributes=attributes, notes=notes, households=told.attribute)
    return timed(whole, release, groups, random)


def _links_at_home(
    outside: Graph, told: Households, home: Array, random: np.random.Generator
) -> Array:
    pairs = housemates(home)
    free = pairs[~np.isin(edge_keys(pairs), edge_keys(outside.edges))]
    ties = random.permuted(random.permutation(free)[: told.ties], axis=1)
    return np.vstack([ties, ties[: told.mutual, ::-1]])


def _weights(
    edges: Array,
    told: HomeWeights,
    is_whole: bool,
    home: Array,
    named: Sequence[Array],
    random: np.random.Generator,
) -> Array:
    """Some households are close and some distant: each gets a mean weight of its own to aim at."""
    rising, owner = rising_weights(told.counts, told.means, is_whole), home[edges[:, 0]]
    rising = rising[np.linspace(0, len(rising) - 1, len(edges)).astype(np.int64)]
    closeness = np.exp(random.normal(0, told.deviation, home.max() + 1)).round(6)
    own = np.bincount(owner, None, len(closeness)) * closeness
    columns = [owner, *(cell_numbers(each.max() + 1)[*each[edges].T] for each in named)]
    totals = [own * rising.sum() / (own.sum() or 1), *told.cells[: len(named)]]
    factors = [1, *[_CELLS] * len(named)]
    return dealt_weights(rising, [each[:, None] for each in columns], totals, factors, random)
