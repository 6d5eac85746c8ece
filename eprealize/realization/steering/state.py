"""A sample under steering, and its distance to the targets.

An edge is two *stubs*, one in the row of each end. A switch takes stubs s (on a–x) and t (on y–b)
of the same *side*, a layer seen from one of its blocks, and makes a–b and y–x. So a stub always
leads to the same block, and every node keeps its counts.

A directed graph is steered as one without directions, whose stubs are of three kinds: `MUTUAL`,
`OUT` and `IN`. A side holds one kind, so switches keep the directions' counts too.

Each kept number is a *target*; so are `STRAYS`, and each grouping's share of misplaced edges. The
distance is the sum of the squared relative misses, in two parts: `LOCAL` for the targets whose
change can be read off around the four nodes, and `CONNECTED` for the components, which need a
search.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.intrinsics import SCAN_WIDTH
from eprealize.graph.model import Graph, edge_keys, inverse, sorted_edges
from eprealize.graph.structure import label_components, offsets, stable_order
from eprealize.layers.stubs import Stubs
from eprealize.realization.strengths import Loads
from eprealize.release.kept import NUMBERS, SUMMARIES, measured
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import Grouping, misplaced_share, mixing_table

TARGETS = tuple(NUMBERS)
COMPONENTS, LARGEST = map(TARGETS.index, SUMMARIES["components"].numbers)
STRAYS = len(TARGETS)
"""The share of the edges that lead from a leaf out of its community. Louvain leaves none."""
MIXING = STRAYS + 1
"""The target of the first grouping."""
MUTUAL, OUT, IN, KINDS = range(4)
"""Without directions, every stub is of the first kind."""
LOCAL, CONNECTED = range(2)
WORK, DRAWS, VISIT, SPARE = range(4)
"""The `counters`: steps done, random numbers used, searches begun, and unused labels."""
_MIXING_LEEWAY = 0.004
_COMMUNITY_SCALE, _ATTRIBUTE_SCALE = 2.0, 3.0  # where the two pull apart, users read the attribute
_MAX_BIT_ROWS = 2**14  # nodes; they then take 32 MB


class Goal(NamedTuple):
    """What a release asks of a sample besides its counts."""

    blocks: Array
    kept: Mapping[str, float]
    groupings: Sequence[Grouping]
    directed: bool = False
    loads: Sequence[Loads] = ()  # by grouping
    softens: bool = False  # the first grouping is Louvain's, of a dense graph without weights
    combinations: Combinations | None = None


class Plan(NamedTuple):
    """What no switch changes."""

    block: Array  # by node
    weight: Array  # by node: what one more triangle there adds to the mean clustering
    leads_to: Array  # by stub: `KINDS` times a block, plus its kind; ascending within each row
    side: Array  # by stub: twice the number of its layer, plus 1 for the second side
    towards: Array  # by stub: 1 on a first side, -1 on a second, and 0 in a layer with one side
    by_side: Array  # the stubs, side after side
    side_start: Array  # where each side begins there
    per_product: float  # what the assortativity gains per unit of the edges' products of degrees
    goal: Array  # by target
    leeway: Array  # by target: how far off still counts as reached
    scale: Array  # by target: what a miss is multiplied by, or 0 if it is not aimed at


class Parts(NamedTuple):
    """The connected components, and room to search them."""

    label: Array  # by node
    size: Array  # by label
    with_size: Array  # by size: how many components have it
    spare: Array  # a stack of unused labels
    seen: Array  # by node: the last search that reached it
    queue: Array  # one row of nodes for each end of a search


class SteeringState(NamedTuple):
    """All that steering works on."""

    plan: Plan
    stubs: Stubs
    bits: Array  # the adjacency matrix, 64 nodes to a word; no rows unless the graph is dense
    marks: Array  # by node: all False between two uses, as a scratch set of neighbours
    parts: Parts
    group: Array  # by grouping and node
    surplus: Array  # by grouping, lower group and higher group: edges beyond those wanted
    now: Array  # by target
    after: Array  # by target: what the switch being tried would make it
    counters: Array


def laid_out(goal: Goal, edges: Array) -> tuple[Plan, Stubs]:
    """Return the plan and the stubs of a graph."""
    blocks, n = goal.blocks, len(goal.blocks)
    kinds = np.zeros(edges.shape, np.int64)
    if goal.directed:
        _, first, count = np.unique(edge_keys(edges), return_index=True, return_counts=True)
        edges, kinds = edges[first], np.where(count[:, None] == 2, MUTUAL, [OUT, IN])
    owner, other = edges.ravel(), edges[:, ::-1].ravel()
    leads_to = KINDS * blocks[other] + kinds.ravel()
    order = stable_order(leads_to)
    order = order[stable_order(owner[order])]
    owner, other, leads_to, mate = (
        owner[order],
        other[order],
        leads_to[order],
        inverse(order)[order ^ 1],
    )
    own = leads_to[mate]
    layer = np.unique(np.minimum(own, leads_to) << 32 | np.maximum(own, leads_to), False, True)[1]
    side = 2 * layer + (own > leads_to)
    degree = np.bincount(owner, minlength=n)
    spread = np.square(degree[owner] - degree[owner].mean()).sum() if len(owner) else 0
    plan = Plan(
        blocks.astype(np.uint32),
        2 / np.maximum(degree * (degree - 1), 2) / n,
        _scannable(leads_to),
        side.astype(np.uint32),
        np.sign(leads_to - own).astype(np.int8),
        stable_order(side).astype(np.uint32),
        offsets(np.bincount(side, minlength=2 * layer.max(initial=0) + 2)),
        2 / spread if spread else 0.0,
        *_targets(goal),
    )
    return plan, Stubs(offsets(degree).astype(np.uint32), _scannable(other), mate.astype(np.uint32))


def _scannable(entries: Array) -> Array:
    return np.pad(entries.astype(np.uint32), (0, SCAN_WIDTH))


def _targets(goal: Goal) -> tuple[Array, Array, Array]:
    wanted, leeway, scale = np.zeros((3, MIXING + len(goal.groupings)))
    are_communities = [grouping.attribute is None for grouping in goal.groupings]
    leeway[STRAYS:], scale[STRAYS] = _MIXING_LEEWAY, any(are_communities)
    scale[MIXING:] = np.where(are_communities, _COMMUNITY_SCALE, _ATTRIBUTE_SCALE)
    for name, value in goal.kept.items():
        at, number = TARGETS.index(name), NUMBERS[name]
        wanted[at], leeway[at] = value, number.leeway(value)
        scale[at] = 1 / number.unit(value, len(goal.blocks))
    return wanted, leeway, scale


def edges_of(stubs: Stubs) -> Array:
    """Return each edge once, in no order."""
    ends = np.column_stack([stubs.neighbour[stubs.mate], stubs.neighbour[: len(stubs.mate)]])
    return ends[ends[:, 0] < ends[:, 1]].astype(np.int64)


def arrows_of(plan: Plan, stubs: Stubs) -> Array:
    """Return each directed edge once, in no order."""
    ends = np.column_stack([stubs.neighbour[stubs.mate], stubs.neighbour[: len(stubs.mate)]])
    return ends[plan.leads_to[: len(ends)] % KINDS != IN].astype(np.int64)


def make_board(goal: Goal, plan: Plan, stubs: Stubs, group: Array) -> SteeringState:
    """Return a state around `stubs`, with all that `plan` aims at counted afresh."""
    n, edges = len(plan.block), edges_of(stubs)
    label = label_components(stubs.row_start, stubs.neighbour)
    size = np.bincount(label, minlength=n + 1)
    count = int(label.max()) + 1
    with_size = np.bincount(size[:count], minlength=n + 1)
    seen, queue = np.zeros(n, np.int64), np.empty((2, n), np.uint32)
    parts = Parts(label, size, with_size, np.arange(n, -1, -1), seen, queue)

    now = np.zeros(len(plan.goal))
    now[[COMPONENTS, LARGEST]] = count, size.max()
    if local := [
        name for at, name in enumerate(TARGETS) if plan.scale[at] and part_of(at) == LOCAL
    ]:
        for name, value in measured(Graph((None,) * n, sorted_edges(edges)), local).items():
            now[TARGETS.index(name)] = np.nan_to_num(value)
    most = max((len(grouping.mixing) for grouping in goal.groupings), default=0)
    surplus = np.zeros((len(goal.groupings), most, most), np.int32)
    for index, (_, _, wanted, *_) in enumerate(goal.groupings):
        mixing = mixing_table(edges, group[index], len(wanted))
        surplus[index, : len(wanted), : len(wanted)] = np.triu(mixing - wanted)
        now[MIXING + index] = misplaced_share(mixing, wanted)
    if plan.scale[STRAYS] and len(edges):
        at_leaf = (np.diff(stubs.row_start)[edges] == 1).any(axis=1)
        now[STRAYS] = np.mean(at_leaf & np.not_equal(*group[0, edges].T))
    counters = np.array([0, 0, 0, n + 1 - count])
    bits, marks = _bit_rows(n, edges), np.zeros(n, bool)
    return SteeringState(plan, stubs, bits, marks, parts, group, surplus, now, now.copy(), counters)


def _bit_rows(n: int, edges: Array) -> Array:
    """Comparing two rows of bits beats scanning where a row has about as many edges as words."""
    words = -(-n // 64)
    is_dense = n <= _MAX_BIT_ROWS and 2 * len(edges) * 8 >= n * words
    bits = np.zeros((n * is_dense, words), np.int64)
    if is_dense:
        _set_bits(bits, edges)
    return bits


@inline_kernel
def _set_bits(bits: Array, edges: Array) -> None:
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        bits[u, v >> 6] |= wide(1) << (v & 63)
        bits[v, u >> 6] |= wide(1) << (u & 63)


@inline_kernel
def part_of(target: int) -> int:
    """Return the part of the distance that a target belongs to."""
    return CONNECTED if COMPONENTS <= target <= LARGEST else LOCAL


@inline_kernel
def gap(plan: Plan, target: int, value: float) -> float:
    """Return how far a value is below its target, relative to the target. Above is negative."""
    off = plan.goal[target] - value
    return (off - min(max(off, -plan.leeway[target]), plan.leeway[target])) * plan.scale[target]


@inline_kernel
def distance(plan: Plan, part: int, values: Array) -> float:
    """Return one part of the distance, for these values of the targets."""
    total = 0.0
    for target in range(len(values)):
        if part_of(target) == part:
            total += gap(plan, target, values[target]) ** 2
    return total
