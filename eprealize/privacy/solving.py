"""The attacker who has the graph and most people's values, and solves a table for the others'.

An employer may be in that place, if the attribute comes from a survey. They change the unknown
values by annealing, until the mixing table and the sizes fit as well as any noise allows. The
control goes by the commonest value among a node's neighbours, or among all.
"""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple, cast

import numpy as np

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import Graph, sorted_edges, undirected
from eprealize.partition.model import profile_of
from eprealize.release.blur.tables import cell_noise, pairs_between
from eprealize.release.kept.grouping import Grouping, mixing_table
from eprealize.release.kept.households import Households, cell_numbers
from eprealize.release.kept.placing import nearest_groups
from eprealize.release.model import Release, counted_graph, groupings_of, homes_in, part_of

_UNKNOWN, _MOST_UNKNOWN = 0.05, 50
_GUESSES = 200  # in all, over several choices of who is unknown
_MOST_CHOICES = 20
_CHAINS, _SWEEPS = 5, 60
_HOT, _COLD = 3.0, 0.002  # temperatures, in variances of one blurred draw


class Solved(NamedTuple):
    """The shares of the unknown values that are guessed, by one who has the share `known`."""

    attribute: str
    known: float
    control: float
    found: float


class _Puzzle(NamedTuple):
    value: Array  # by unknown node
    links: Array  # by unknown node and value: its neighbours that have it now
    is_linked: Array  # by two unknown nodes
    surprise: Array  # by unknown node and value: minus the log of its chance without the table
    usual: Array  # by two values: what one more node with the first is expected to add to the cell
    gap: Array  # by lower and higher value: edges beyond those that the table asks for
    weight: Array  # likewise: the cost of a squared gap
    size_gap: Array  # by value


def solving_attacks(graph: Graph, releases: Sequence[Release]) -> list[Solved]:
    """Solve for each attribute of the first release, alone and with the same table in others."""
    found = []
    for kept in groupings_of(releases[0]):
        if kept.attribute is None or (groups := nearest_groups(graph, kept)) is None:
            continue
        tables = [
            (other, release.blurred)
            for release in releases
            for other in groupings_of(release)
            if other[:2] == kept[:2] and release.n_nodes == graph.n_nodes
        ]
        ways = [tables[:1], tables] if tables[1:] else [tables]
        tries = [_solved(counted_graph(graph, releases[0]), groups, way) for way in ways]
        if homes := homes_in(graph, releases[0]):  # housemates are one more graph with a table
            together = Graph(graph.labels, sorted_edges(homes.pairs))
            tries.append(_solved(together, groups, [(_of_housemates(releases[0], kept), True)]))
        found.append(max(tries, key=lambda each: each.found))
    return found


def _of_housemates(release: Release, kept: Grouping) -> Grouping:
    pairs = cast(Households, part_of(release, Households)).pairs
    table = pairs[release.attributes.index(kept.attribute)][cell_numbers(len(kept.values))]
    return kept._replace(mixing=table)


def _solved(graph: Graph, groups: Array, tables: list[tuple[Grouping, bool]]) -> Solved:
    exact = [kept for kept, is_blurred in tables if not is_blurred]
    used = exact[:1] or [kept for kept, _ in tables]
    variance = _COLD if exact else 1 / len(used)
    flat, sizes, random = undirected(graph), np.bincount(groups), np.random.default_rng(0)
    links, pairs = profile_of(flat, groups), pairs_between(sizes)
    # Blurred cells follow the blurred sizes, so the attacker goes by the share of linked pairs.
    density = np.mean([k.mixing / pairs_between(k.sizes).clip(1) for k in used], axis=0)
    density *= flat.n_edges / max(np.triu(density * pairs).sum(), 1e-9)
    gap = mixing_table(flat.edges, groups, len(sizes)) - density * pairs
    size_gap = sizes - np.mean([kept.sizes for kept in used], axis=0)
    usual = density * (sizes - np.eye(len(sizes)) / 2)
    weight = 0.5 / np.maximum(cell_noise(groups, links), 0.5) ** 2
    count = min(max(round(_UNKNOWN * graph.n_nodes), 2), _MOST_UNKNOWN, graph.n_nodes)
    adjacency, control, found = flat.to_scipy(), [], []
    for _ in range(min(-(-_GUESSES // count), _MOST_CHOICES)):
        unknown = random.choice(graph.n_nodes, count, replace=False)
        real, among = groups[unknown], adjacency[unknown][:, unknown].toarray() != 0
        own = links[unknown].toarray().astype(float)
        seen = own - among @ np.eye(len(sizes))[real] + sizes / graph.n_nodes
        puzzle = _Puzzle(
            real.copy(), own, among, -np.log(seen), usual, gap.copy(), weight, size_gap.copy()
        )
        control.append([np.mean(real == guess) for guess in (seen.argmax(axis=1), sizes.argmax())])
        found.append(np.mean(real == _likeliest(puzzle, variance, random)))
    blind = float(np.mean(control, axis=0).max())
    return Solved(
        str(used[0].attribute), 1 - count / graph.n_nodes, blind, max(fmean(found), blind)
    )


def _likeliest(puzzle: _Puzzle, variance: float, random: np.random.Generator) -> Array:
    """Return the value that each node has most often, at the end of several runs."""
    count, width = puzzle.links.shape
    n_steps, votes = _SWEEPS * count * min(width, 10), np.zeros((count, width))
    cooling = np.maximum(np.geomspace(_HOT, variance / 3, n_steps), variance)
    for _ in range(_CHAINS):
        start = random.integers(0, width, (count,))  # the real values are forgotten
        moves = random.integers([count, count + width], size=(n_steps, 2))
        _anneal(puzzle, start, moves, cooling, random.exponential(size=n_steps), votes)
    return votes.argmax(axis=1)


@inline_kernel
def _give(puzzle: _Puzzle, node: int, value: int) -> float:
    """Give a node another value, and return by how much worse the tables then fit."""
    before, growth = puzzle.value[node], 0.0
    for own, sign in ((before, -1), (value, 1)):
        for other in range(len(puzzle.gap)):
            low, high = min(own, other), max(own, other)
            change = sign * (puzzle.links[node, other] - puzzle.usual[own, other])
            growth += puzzle.weight[low, high] * change * (change + 2 * puzzle.gap[low, high])
            puzzle.gap[low, high] += change
        growth += 0.5 + sign * puzzle.size_gap[own]
        puzzle.size_gap[own] += sign
    for neighbour in range(len(puzzle.value)):
        puzzle.links[neighbour, before] -= puzzle.is_linked[node, neighbour]
        puzzle.links[neighbour, value] += puzzle.is_linked[node, neighbour]
    puzzle.value[node] = value
    return growth


@inline_kernel
def _anneal(
    puzzle: _Puzzle, start: Array, moves: Array, cooling: Array, luck: Array, votes: Array
) -> None:
    """A move swaps two nodes' values, or gives one a new value. The coldest steps vote."""
    count, value, surprise = len(start), puzzle.value, puzzle.surprise
    for node in range(count):
        _give(puzzle, node, start[node])
    for step in range(len(moves)):
        u, choice = moves[step, 0], moves[step, 1]
        v = choice if choice < count else u
        had, has = value[u], value[v]
        gets = has if choice < count else choice - count
        growth = _give(puzzle, v, had) + _give(puzzle, u, gets)
        odder = surprise[u, gets] - surprise[u, had] + surprise[v, had] - surprise[v, has]
        if growth / cooling[step] + odder > luck[step]:
            _give(puzzle, u, had)
            _give(puzzle, v, has)
        if cooling[step] == cooling[-1]:
            votes[u, value[u]] += 1
