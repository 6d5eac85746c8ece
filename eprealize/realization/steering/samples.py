"""From a plain sample of a release to a steered one, with its dealt values and its misses."""

from collections.abc import Iterator, Mapping

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees, renumbered, sorted_edges
from eprealize.graph.sparse import averaged
from eprealize.graph.structure import mutual_pairs
from eprealize.realization.housing.homes import housed
from eprealize.realization.steering.loosening import Freedom, wedges, with_hubs, with_pieces
from eprealize.realization.steering.mutual import with_mutual_pairs
from eprealize.realization.steering.rounds import Effort, Steered, steer
from eprealize.realization.steering.state import MIXING, TARGETS, Goal
from eprealize.realization.strengths import loads_of
from eprealize.realization.weighing import weighted
from eprealize.release.kept import NUMBERS
from eprealize.release.kept.combinations import Combinations
from eprealize.release.model import (
    Release,
    counts_of,
    groupings_of,
    is_joined_up,
    part_of,
    reordered,
    sides_of,
)
from eprealize.wording import Note

_NEAR = 0.01**2
_FAR = 1.5
_DENSE = 4  # edges per node
_MUTUAL = "reciprocity"
MIXING_REACHED = 0.02
"""The share of misplaced edges up to which a mixing table counts as reached."""


def steered(release: Release, order: Array, edges: Array, seed: np.uint64, effort: Effort) -> Graph:
    """Return a sample with its targets. Node i of `edges` is node `order[i]` of the release."""
    inner = reordered(release, order, release.labels)
    random, counts = np.random.default_rng(int(seed)), counts_of(inner)
    start = Graph(release.labels, edges, directed=release.directed)
    goal = _goal(inner, start)
    if counts.splits_roles:
        found = _steered(goal, start, random, effort)
    else:
        free = Freedom(goal.blocks, averaged(counts.totals, counts.sizes), release.epsilon)
        found = _steered_freely(goal, start, free, random, effort)
    attributes = {
        grouping.attribute: tuple(grouping.values[g] for g in group.tolist())
        for grouping, group in zip(goal.groupings, found.group, strict=True)
        if grouping.attribute is not None
    }
    notes = tuple(_misses(goal, found.reached.tolist()))
    graph = Graph(
        release.labels,
        sorted_edges(found.edges, goal.directed),
        attributes,
        notes,
        goal.directed,
        sides=sides_of(inner),
    )
    groups = list(found.group)
    graph = housed(weighted(graph, inner, groups, random), inner, groups, random)
    return renumbered(graph, order, release.labels)


def _goal(release: Release, start: Graph) -> Goal:
    groupings = groupings_of(release)
    has_communities = bool(groupings) and groupings[0].attribute is None
    is_dense = start.n_edges >= _DENSE * start.n_nodes
    kept = dict(release.kept)
    if is_joined_up(release):
        n_linked = max(int((degrees(start) > 0).sum()), 1)
        kept |= {"components": 1 + start.n_nodes - n_linked, "largest_component": n_linked}
    return Goal(
        release.blocks,
        kept,
        groupings,
        release.directed,
        loads_of(release, start),
        has_communities and is_dense and not release.weighted,
        part_of(release, Combinations),
    )


def _steered(goal: Goal, graph: Graph, random: np.random.Generator, effort: Effort) -> Steered:
    """The mutual pairs come first, since no later switch changes their number."""
    if (wanted := goal.kept.get(_MUTUAL)) is not None:
        graph = with_mutual_pairs(graph, goal.blocks, int(wanted), random, effort.mutual_rounds)
    others = {name: value for name, value in goal.kept.items() if name != _MUTUAL}
    if _is_ruled_out(others, graph):
        effort = effort._replace(work=0, least_rounds=1)
    if others or goal.groupings:
        found = steer(goal._replace(kept=others), graph.edges, random, effort)
    else:
        found = Steered(graph.edges, np.zeros((0, graph.n_nodes), int), np.zeros(MIXING), 0.0)
    found.reached[TARGETS.index(_MUTUAL)] = mutual_pairs(graph)
    return found


def _is_ruled_out(kept: Mapping[str, float], graph: Graph) -> bool:
    """Tell whether a target lies far beyond all that graphs with these degrees have."""
    n, m = graph.n_nodes, graph.n_edges
    most = {
        "triangles": min(wedges(graph) / 3, (2 * m) ** 1.5 / 6),
        "components": n - np.count_nonzero(degrees(graph)) / 2,
        "largest_component": m + 1,
    }
    return any(kept.get(name, 0) > _FAR * bound for name, bound in most.items())


def _steered_freely(
    goal: Goal, graph: Graph, free: Freedom, random: np.random.Generator, effort: Effort
) -> Steered:
    """Loosen the counts as far as the targets seem to need, and further if they are missed."""
    kept, found = goal.kept, []
    needed = 3.5 * kept["triangles"] / kept["clustering"] if kept.get("clustering") else 0
    ties = max(graph.n_edges - kept.get(_MUTUAL, 0), 1)
    even = (2 * ties) ** 2 / graph.n_nodes
    for grouping in goal.groupings:  # degrees must vary well beyond the groups' means, to be dealt
        squares = 2 * (np.square(grouping.volumes) / grouping.sizes).sum() - even
        needed = max(needed, squares / 2 - ties)
    needed *= (graph.n_edges / ties) ** 2  # edges are yet to pair up
    for _ in range(effort.tries):
        start = graph = with_hubs(graph, free, needed, random)
        if "components" in kept:
            start = with_pieces(
                graph, free, int(kept["components"]), int(kept["largest_component"]), random
            )
        found.append(_steered(goal, start, random, effort))
        if found[-1].distance < _NEAR or wedges(graph) < needed:
            break
        needed = 1.4 * wedges(graph)
    return min(found, key=lambda result: result.distance)


def _misses(goal: Goal, reached: list[float]) -> Iterator[str]:
    for name, target in goal.kept.items():
        value = NUMBERS[name].published(round(reached[TARGETS.index(name)], 12))
        if value != target:
            shown = [f"{v:,.0f}" if NUMBERS[name].is_whole else f"{v:g}" for v in (value, target)]
            words = name.replace("_", " ")
            off = f" ({(value - target) / abs(target):+.2%})" if target else ""
            yield f"Steering missed {words}: {shown[0]} for a target of {shown[1]}{off}."
    for grouping, share in zip(goal.groupings, reached[MIXING:], strict=True):
        if share > MIXING_REACHED:
            name = "communities" if grouping.attribute is None else f"“{grouping.attribute}”"
            words = f"Steering missed the mixing of {name}: {share:.1%} of the edges are misplaced."
            yield Note(words, "mixing missed", attribute=grouping.attribute)
