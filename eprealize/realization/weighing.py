"""Dealing a release's weights to the edges of a sample, so that its tallies come out right."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.randomness import below, random_bits
from eprealize.graph.model import Graph
from eprealize.graph.structure import offsets
from eprealize.release.kept.weights import Places, Weights
from eprealize.release.model import Release, counts_of, groupings_of, weights_of

_ROUNDS = 12
_ATTEMPTS = 6  # per edge and round
_LEAST_ATTEMPTS = 20_000
_BROAD = 0.2  # A layer or cell is rounded once, and would pass that error on to all its nodes.


def weighted(
    graph: Graph, release: Release, groups: Sequence[Array], random: np.random.Generator
) -> Graph:
    """Return a sample with weights, if the release has any. `groups` are its dealt ones.

    Pairs of edges swap their weights while the sum of gap² / target^1.5 does not grow.
    """
    if not (told := weights_of(release)):
        return graph
    places = Places(counts_of(release), groupings_of(release))
    totals = [tally.totals(n) for tally, n in zip(told.tallies, places.edges(), strict=True)]
    start, target = offsets(np.array(list(map(len, totals)))), np.concatenate([*totals, [0]])
    columns = places.at(graph.edges, groups)
    # An edge in a cell that should be empty counts at the last place, which costs nothing.
    at = np.hstack(
        [np.where(c < 0, start[-1], c + s) for c, s in zip(columns, start, strict=False)]
    )
    rising = _rising(told)
    holder = random.permutation(len(rising))  # by rank
    at, unit = at[holder].astype(np.uint32), rising.mean() if len(rising) else 1
    gap = (np.bincount(at.ravel(), rising.repeat(at.shape[1]), len(target)) - target) / unit
    size = np.where(target > 0, target / unit, np.inf)
    price = 1 / (size * np.sqrt(size))  # a power would differ by processor
    price[start[1] :] *= _BROAD
    for _ in range(_ROUNDS if len(rising) else 0):
        attempts, stream = (
            max(_ATTEMPTS * len(rising), _LEAST_ATTEMPTS),
            random.integers(2**63, dtype=np.uint64),
        )
        _swap(at, holder, rising / unit, gap, price, attempts, stream)
    weights = np.empty(len(rising))
    weights[holder] = rising
    return replace(graph, weights=weights)


def _rising(told: Weights) -> Array:
    """Return a weight for each edge. Whole ones are rounded so that a class keeps its mean."""
    means = told.means.repeat(told.counts)
    if not told.is_whole:
        return means
    turn = np.arange(len(means)) - offsets(told.counts)[:-1].repeat(told.counts)
    return np.maximum(np.sort(np.floor(means + (turn + 0.5) / told.counts.repeat(told.counts))), 1)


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
