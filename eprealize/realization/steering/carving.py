"""Splitting a component that no single switch can cut, such as one that should be two halves.

A piece can stand alone only if its stubs can be paired among themselves. So between two blocks it
needs as many on one side as on the other, and inside a block an even number. `_balance` looks for
such a piece by simulated annealing. `_untangle` then switches the edges that leave the piece, two
at a time, into one inside and one outside.
"""

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.compiled.randomness import below, random_bits
from eprealize.compiled.scanning import linked
from eprealize.layers.stubs import Stubs, join
from eprealize.realization.steering.state import Plan, SteeringState

_TRIES_PER_NODE = 60
_PASSES = 60


def carve(state: SteeringState, wanted: int, generator: np.random.Generator) -> None:
    """Try to cut about `wanted` nodes off the largest component. The state's counts go stale."""
    plan, (row_start, neighbour, mate) = state.plan, state.stubs
    in_largest = state.parts.label == np.argmax(state.parts.size)
    members = generator.permutation(np.flatnonzero(in_largest))
    inside = np.zeros(len(in_largest), bool)
    stream = generator.integers(2**63, dtype=np.uint64)
    if not _balance(plan, row_start, members, wanted, inside, stream):
        return
    stubs = plan.by_side[in_largest[neighbour[plan.by_side]]]
    for _ in range(_PASSES):
        leaving = stubs[inside[neighbour[stubs]] != inside[neighbour[mate[stubs]]]]
        if not len(leaving):
            return
        for others in (leaving, stubs):  # the second stirs edges that block each other
            sides = plan.side[others]
            low, high = (np.searchsorted(sides, plan.side[leaving], e) for e in ("left", "right"))
            _untangle(state.stubs, inside, leaving, others[generator.integers(low, high)])


@inline_kernel
def _flip(plan: Plan, row_start: Array, node: int, inside: Array, surplus: Array) -> int:
    """Move a node into or out of the piece. Return the change in the total imbalance.

    `surplus` has, by layer, the piece's stubs that are left over after pairing.
    """
    inside[node] = not inside[node]
    change = 0
    for stub in range(row_start[node], row_start[node + 1]):
        layer, towards = plan.side[stub] // 2, wide(plan.towards[stub])
        change -= abs(surplus[layer])
        if towards:
            surplus[layer] += towards if inside[node] else -towards
        else:
            surplus[layer] ^= 1  # an inner layer needs only an even number of ends
        change += abs(surplus[layer])
    return change


@kernel
def _balance(
    plan: Plan, row_start: Array, members: Array, wanted: int, inside: Array, stream: np.uint64
) -> bool:
    """Mark about `wanted` of `members` as `inside`. Tell whether no stub is left over."""
    surplus = np.zeros(len(plan.side_start) // 2, np.int64)
    imbalance, size = 0, wanted
    for node in members[:wanted]:
        imbalance += _flip(plan, row_start, node, inside, surplus)
    tries = _TRIES_PER_NODE * len(members) + 200_000
    for attempt in range(tries):
        # The longer it takes, the further off the size may be: up to a tenth.
        if not imbalance and abs(size - wanted) <= wanted * attempt // (10 * tries):
            break
        bits = random_bits(stream, 2 * attempt)
        dice = random_bits(stream, 2 * attempt + 1)
        pair = (
            members[below(bits, len(members))],
            members[below(bits >> np.uint64(32), len(members))],
        )
        # Flip one node, or two at once, which can keep the size.
        moved, change, resized = 1 + wide(dice & np.uint64(1)), 0, size
        for index in range(moved):
            change += _flip(plan, row_start, pair[index], inside, surplus)
            resized += 1 if inside[pair[index]] else -1
        cost = change + (abs(resized - wanted) - abs(size - wanted)) / 4
        temperature, uniform = (
            3 * (1 - attempt / tries) ** 2,
            (wide(dice >> np.uint64(34)) + 1) / 2**30,
        )
        if cost <= -temperature * np.log(uniform):
            imbalance, size = imbalance + change, resized
        else:
            for index in range(moved):
                _flip(plan, row_start, pair[index], inside, surplus)
    return not imbalance and 0 < size < len(members)


@inline_kernel
def _untangle(stubs: Stubs, inside: Array, firsts: Array, seconds: Array) -> None:
    """Switch each pair of stubs, unless more edges would then leave the piece."""
    row_start, neighbour, mate = stubs
    for index in range(len(firsts)):
        s, t = firsts[index], seconds[index]
        s_mate, t_mate = mate[s], mate[t]
        a, x, y, b = neighbour[s_mate], neighbour[s], neighbour[t_mate], neighbour[t]
        before = int(inside[a] != inside[x]) + int(inside[y] != inside[b])
        after = int(inside[a] != inside[b]) + int(inside[y] != inside[x])
        if after > before or a == b or x == y:
            continue
        if not (linked(row_start, neighbour, a, b) or linked(row_start, neighbour, y, x)):
            join(stubs, s, a, t_mate, b)
            join(stubs, t, y, s_mate, x)
