"""Dealing a release's weights to the edges of a sample, so that its tallies come out right."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.randomness import below, random_bits
from eprealize.graph.log import Log
from eprealize.graph.model import Graph, with_log
from eprealize.graph.structure import offsets
from eprealize.realization.strengths import node_strengths
from eprealize.realization.timing.episodes import sampled_log
from eprealize.release.kept.grouping import Grouping, matrix_error, mixing_table
from eprealize.release.kept.times import Times, timed_grouping
from eprealize.release.kept.weights import Places, Weights, contact_matrix
from eprealize.release.model import Release, counts_of, groupings_of, part_of
from eprealize.wording import Note

_ROUNDS = 12
_ATTEMPTS = 6  # per edge and round
_LEAST_ATTEMPTS = 20_000
_BROAD = 0.2  # A layer or cell is rounded once, and would pass that error on to all its nodes.
_ATTRIBUTE = 3.0  # But recipients read an attribute's cells.
_MEMBER = 0.5  # of a crowd, whose own strength is only a share of the total
MATRIX_REACHED = 0.08
"""The relative error up to which a contact matrix counts as reached."""


def weighted(
    graph: Graph, release: Release, groups: Sequence[Array], random: np.random.Generator
) -> Graph:
    """Return a sample with any weights and times of the release. `groups` are its dealt ones.

    Pairs of edges swap their weights while the sum of gap² / target^1.5 does not grow.
    """
    if not (told := part_of(release, Weights)):
        return graph
    places = Places(counts_of(release), groupings_of(release)[: len(groups)])
    totals = [tally.totals(n) for tally, n in zip(told.tallies, places.edges(), strict=False)]
    columns = places.at(graph.edges, groups)
    factors = [
        1,
        _BROAD,
        *(_BROAD if g.attribute is None else _ATTRIBUTE for g in places.groupings),
    ]
    if places.counts.has_crowds:  # or a few members would get most of it
        totals.append(node_strengths(release, graph).ravel())
        ends = 2 * graph.edges + np.arange(2) if graph.directed else graph.edges
        columns, factors = [*columns, ends], [*factors, _MEMBER]
    rising = rising_weights(told.counts, told.means, told.is_whole)
    graph = replace(graph, weights=dealt_weights(rising, columns, totals, factors, random))
    if not release.households:  # or the links at home are yet to come
        graph = timed(graph, release, groups, random)
    return replace(graph, notes=(*graph.notes, *_misses(graph, told, places.groupings, groups)))


def dealt_weights(
    rising: Array,
    columns: Sequence[Array],
    totals: Sequence[Array],
    factors: Sequence[float],
    random: np.random.Generator,
) -> Array:
    """Return a weight for each edge, so that the sums at its places come near to their `totals`.

    Each tally has a column or two with the edges' places, and a factor for how much it counts.
    """
    start, target = offsets(np.array(list(map(len, totals)))), np.concatenate([*totals, [0]])
    # An edge in a cell that should be empty counts at the last place, which costs nothing.
    at = np.hstack(
        [np.where(c < 0, start[-1], c + s) for c, s in zip(columns, start, strict=False)]
    )
    holder = random.permutation(len(rising))  # by rank
    at, unit = at[holder].astype(np.uint32), rising.mean() if len(rising) else 1
    gap = (np.bincount(at.ravel(), rising.repeat(at.shape[1]), len(target)) - target) / unit
    size = np.where(target > 0, target / unit, np.inf)
    price = 1 / (size * np.sqrt(size))  # a power would differ by processor
    price[:-1] *= np.repeat(factors, np.diff(start))
    for _ in range(_ROUNDS if len(rising) else 0):
        attempts, stream = (
            max(_ATTEMPTS * len(rising), _LEAST_ATTEMPTS),
            random.integers(2**63, dtype=np.uint64),
        )
        _swap(at, holder, rising / unit, gap, price, attempts, stream)
    weights = np.empty(len(rising))
    weights[holder] = rising
    return weights


def timed(
    graph: Graph, release: Release, groups: Sequence[Array], random: np.random.Generator
) -> Graph:
    """Return a weighted sample with any times of the release."""
    if not (times := part_of(release, Times)):
        return graph
    told_apart = groups[timed_grouping(groupings_of(release))] if groups else 0 * release.blocks
    return with_log(graph, partial(_log, graph, times, told_apart, int(random.integers(2**63))))


def _log(graph: Graph, times: Times, groups: Array, seed: int) -> Log:
    return sampled_log(graph, times, groups, np.random.default_rng(seed))


def _misses(
    graph: Graph, told: Weights, groupings: Sequence[Grouping], groups: Sequence[Array]
) -> Iterator[Note]:
    for index, (kept, group) in enumerate(zip(groupings, groups, strict=False)):
        matrix = mixing_table(graph.edges, group, len(kept.sizes), graph.weights)
        error = matrix_error(matrix, contact_matrix(told, kept, index))
        if kept.attribute is not None and error > MATRIX_REACHED:
            words = f"This sample missed the contact matrix of “{kept.attribute}” by {error:.1%}."
            yield Note(words, "matrix missed", attribute=kept.attribute)


def rising_weights(counts: Array, class_means: Array, is_whole: bool) -> Array:
    """Return a weight for each edge. Whole ones are rounded so that a class keeps its mean."""
    means = class_means.repeat(counts)
    if not is_whole:
        return means
    turn = np.arange(len(means)) - offsets(counts)[:-1].repeat(counts)
    return np.maximum(np.sort(np.floor(means + (turn + 0.5) / counts.repeat(counts))), 1)


@inline_kernel
def _add(at: Array, rank: int, amount: float, gap: Array, price: Array) -> float:
    growth = 0.0
    for column in range(at.shape[1]):
        place = at[rank, column]
        growth += price[place] * amount * (amount + 2 * gap[place])
        gap[place] += amount
    return growth


@inline_kernel
def _swap(
    at: Array,
    holder: Array,
    rising: Array,
    gap: Array,
    price: Array,
    attempts: int,
    stream: np.uint64,
) -> None:
    """Half of the attempts take two of the heaviest edges, which hold most of the weight."""
    for attempt in range(attempts):
        bits, m = random_bits(stream, 2 * attempt), len(rising)
        among = (
            m if attempt % 2 else (m >> wide(below(random_bits(stream, 2 * attempt + 1), 8))) + 1
        )
        i = m - 1 - wide(below(bits, min(among, m)))
        j = m - 1 - wide(below(bits >> np.uint64(32), min(4 * among, m)))
        step = rising[j] - rising[i]
        if not step:
            continue
        if _add(at, i, step, gap, price) + _add(at, j, -step, gap, price) > 0:
            _add(at, i, -step, gap, price)
            _add(at, j, step, gap, price)
            continue
        holder[i], holder[j] = holder[j], holder[i]
        for column in range(at.shape[1]):
            at[i, column], at[j, column] = at[j, column], at[i, column]
