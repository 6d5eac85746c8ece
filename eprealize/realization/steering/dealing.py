"""Dealing nodes to groups at random, in a way that leaves room for the edges inside each group.

Sizes are exact from the start. Pairs then swap groups while that lowers a cost, counted in edges
that could not be placed: for volumes, strengths and spreads that are off, for more hubs in a
group than its other nodes can serve, and for stubs of a layer that have no partner in their group.
"""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.portable import geometric
from eprealize.compiled.scanning import run_of
from eprealize.graph.structure import offsets, stable_order
from eprealize.realization.spreads import Spreads, swapped
from eprealize.realization.steering.state import KINDS, Plan
from eprealize.realization.strengths import Loads
from eprealize.release.kept.grouping import Grouping

_MAX_CELLS = 2**22
_SPREAD = 0.3


class _Deal(NamedTuple):
    group: Array  # by node
    level: Array  # by node: the rank of its degree among the different ones
    surplus: Array  # by group: volume beyond that wanted
    weight: Array  # by group: the cost of a squared surplus
    load: Array  # by node: its strength
    overload: Array  # by group: strength beyond that wanted
    load_weight: Array
    price: Array  # by group and level: the cost of crowding
    unpaired: Array  # by group and layer: first side's stubs less the second's; may have no layers
    members: Array  # by group and block, likewise
    spreads: Spreads


def dealt(
    grouping: Grouping,
    rows: Array,
    loads: Loads,
    plan: Plan,
    row_start: Array,
    random: np.random.Generator,
    rounds: int,
) -> Array:
    """Return a group for each node, with just the numbers that `members` has for its row."""
    height, width = grouping.members.shape
    n, degree, volumes = len(rows), np.diff(row_start).astype(np.int64), grouping.volumes
    shuffled = random.permutation(n)
    order = shuffled[stable_order(rows[shuffled])]
    group = np.empty(n, np.int64)
    group[order] = np.repeat(np.tile(np.arange(width), height), grouping.members.ravel())
    degrees, level = np.unique(degree, return_inverse=True)
    inner = 2 * grouping.mixing.diagonal() / np.maximum(volumes, 1)
    surplus = np.bincount(group, degree, width) - volumes
    price = np.zeros((width, len(degrees)))
    start = offsets(np.bincount(rows, minlength=height))
    by_degree = stable_order(degree.max() - degree)
    for strictness in geometric(1, 300, rounds):
        price += 8 / rounds * _crowding(group[by_degree], degree[by_degree], degrees, inner)
        weight = strictness / np.maximum(volumes, 1)
        heavy = loads.by_node, loads.surplus(group), strictness / np.maximum(loads.by_group, 1)
        layered = _by_layer(plan, degree, group, width)
        spreads = loads.spreads(group, _SPREAD * np.sqrt(strictness))
        deal = _Deal(group, level, surplus, weight, *heavy, price, *layered, spreads)
        # Hubs matter most, so they are asked more often.
        first = np.append(
            random.integers(n, size=n // 2),
            by_degree[(n * np.square(np.square(random.random(n // 2 + 200)))).astype(int)],
        )
        second = order[random.integers(start[rows[first]], start[rows[first] + 1])]
        _swap_where_cheaper(deal, plan, row_start, inner, first, second)
    return group


def _crowding(group: Array, falling: Array, degrees: Array, inner: Array) -> Array:
    """Return what a node of each degree adds to each group's worst Erdős–Gallai inequality."""
    added = np.zeros((len(inner), len(degrees)))
    members = np.split(falling[stable_order(group)], np.cumsum(np.bincount(group))[:-1])
    for g, share in enumerate(np.minimum(1.1 * inner, 1.05)):  # switches need some slack
        ends, k = share * members[g], np.arange(1, len(members[g]) + 1)
        total = np.append(0, np.cumsum(ends))
        capped = np.maximum(np.searchsorted(-ends, -k, "right"), k)
        lack = total[k] - k * (k - 1) - k * (capped - k) - (total[-1] - total[capped])
        if lack[worst := np.argmax(lack)] > 0:
            offered, least = np.minimum(share * degrees, k[worst]), ends[worst]
            beyond = share * degrees + offered - least - min(least, k[worst])
            added[g] = np.maximum(beyond, 0) - offered
    return added


def _by_layer(plan: Plan, degree: Array, group: Array, width: int) -> tuple[Array, Array]:
    layers, k = len(plan.side_start) // 2, int(plan.block.max()) + 1
    if layers == 1 or width * max(layers, k) > _MAX_CELLS:
        return np.zeros((width, 0), np.int64), np.zeros((width, 0), np.int64)
    cell = np.repeat(group, degree) * layers + plan.side // 2
    unpaired = (
        np.bincount(cell, plan.towards, width * layers).astype(np.int64).reshape(width, layers)
    )
    return unpaired, np.bincount(group * k + plan.block, minlength=width * k).reshape(width, k)


@inline_kernel
def _move(deal: _Deal, plan: Plan, row_start: Array, inner: Array, node: int, to: int) -> float:
    """Put a node into another group, and return the growth of the cost."""
    begin, end, own = wide(row_start[node]), wide(row_start[node + 1]), deal.group[node]
    deal.group[node], growth = to, 0.0
    for g, sign in ((own, -1), (to, 1)):
        gain = sign * (end - begin)
        growth += deal.weight[g] * gain * (gain + 2 * deal.surplus[g])
        growth += sign * deal.price[g, deal.level[node]]
        deal.surplus[g] += gain
        load = sign * deal.load[node]
        growth += deal.load_weight[g] * load * (load + 2 * deal.overload[g])
        deal.overload[g] += load
        stub = begin
        while stub < end and deal.members.shape[1]:
            block, layer = wide(plan.leads_to[stub]) // KINDS, plan.side[stub] // 2
            count = run_of(plan.leads_to, stub, end, wide(plan.leads_to[stub]))[1]
            before = deal.unpaired[g, layer]
            deal.unpaired[g, layer] += sign * count * wide(plan.towards[stub])
            growth += inner[g] * (abs(deal.unpaired[g, layer]) - abs(before)) / 2
            growth += sign * max(inner[g] * count - 0.8 * deal.members[g, block], 0)
            stub += count
    return growth


@inline_kernel
def _swap_where_cheaper(
    deal: _Deal, plan: Plan, row_start: Array, inner: Array, firsts: Array, seconds: Array
) -> None:
    for pair in range(len(firsts)):
        u, v = firsts[pair], seconds[pair]
        for _ in range(2 if deal.group[u] != deal.group[v] else 0):  # the second time undoes it
            g, h = deal.group[u], deal.group[v]
            if (
                _move(deal, plan, row_start, inner, u, h)
                + _move(deal, plan, row_start, inner, v, g)
                + swapped(deal.spreads, u, g, v, h)
                <= 0
            ):
                break
