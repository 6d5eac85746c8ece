"""What a switch does to the triangles, and switches that are likely to close one."""

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.intrinsics import bit_count, trailing_zeros
from eprealize.compiled.randomness import below, random_bits
from eprealize.compiled.scanning import linked, run_of
from eprealize.realization.steering.state import KINDS, TARGETS, WORK, SteeringState

_TRIES = 3
_MARKS_PER_SEARCH = 8  # so many nodes can be marked in the time that one row is searched
TRIANGLES, CLUSTERING = map(TARGETS.index, ("triangles", "clustering"))


@inline_kernel
def _shared_bits(bits: Array, u: int, v: int) -> int:
    count = 0
    for word in range(bits.shape[1]):
        count += bit_count(bits[u, word] & bits[v, word])
    return count


@inline_kernel
def has_bit(bits: Array, u: int, v: int) -> int:
    """Return 1 if u and v are neighbours, and 0 if not."""
    return bits[u, v >> 6] >> (v & 63) & 1


@inline_kernel
def rough_change(state: SteeringState, a: int, x: int, y: int, b: int) -> tuple[int, float]:
    """Return `triangle_change` from bit rows, with a guess for the third corners' clustering."""
    bits, weight = state.bits, state.plan.weight
    lost = 2 * (has_bit(bits, x, b) + has_bit(bits, a, y))  # these pass over a removed edge
    count, share = -lost, 0.0
    for u, v, sign in ((a, b, 1), (y, x, 1), (a, x, -1), (y, b, -1)):
        more = sign * _shared_bits(bits, u, v)
        count += more
        share += (more - (lost / 2 if sign > 0 else 0)) * (weight[u] + weight[v])
    state.counters[WORK] += bits.shape[1] // 8
    return count, 1.3 * share


@inline_kernel
def _over_edge(state: SteeringState, u: int, v: int, skip: int, skip_too: int) -> tuple[int, float]:
    """Return the triangles that an edge u–v makes, and their part of the mean clustering."""
    (row_start, neighbour, _), weight, bits = state.stubs, state.plan.weight, state.bits
    count, share = 0, 0.0
    if len(bits):
        for word in range(bits.shape[1]):
            both = bits[u, word] & bits[v, word]
            while both:
                w = 64 * word + trailing_zeros(both)
                both &= both - 1
                if w != skip and w != skip_too:
                    count += 1
                    share += weight[w]
        state.counters[WORK] += (bits.shape[1] + count) // 4
        return count, share + count * (weight[u] + weight[v])
    if row_start[u + 1] - row_start[u] > row_start[v + 1] - row_start[v]:
        u, v = v, u
    fewer, more = wide(row_start[u + 1] - row_start[u]), wide(row_start[v + 1] - row_start[v])
    uses_marks = more <= _MARKS_PER_SEARCH * fewer
    if uses_marks:
        _mark_neighbours(state, v, True)
    for stub in range(row_start[u], row_start[u + 1]):
        w = wide(neighbour[stub])
        is_shared = state.marks[w] if uses_marks else linked(row_start, neighbour, w, v)
        if is_shared and w != skip and w != skip_too:
            count += 1
            share += weight[w]
    if uses_marks:
        _mark_neighbours(state, v, False)
    state.counters[WORK] += fewer
    return count, share + count * (weight[u] + weight[v])


@inline_kernel
def _mark_neighbours(state: SteeringState, node: int, mark: bool) -> None:
    row_start, neighbour, _ = state.stubs
    marks = state.marks
    for stub in range(row_start[node], row_start[node + 1]):
        marks[neighbour[stub]] = mark


@inline_kernel
def triangle_change(state: SteeringState, a: int, x: int, y: int, b: int) -> tuple[int, float]:
    """Return the change in triangles and clustering if a–x, y–b become a–b, y–x."""
    count, share = 0, 0.0
    for u, v, skip, skip_too, sign in (
        (a, b, x, y, 1),
        (y, x, a, b, 1),
        (a, x, -1, -1, -1),
        (y, b, -1, -1, -1),
    ):
        more, part = _over_edge(state, u, v, skip, skip_too)
        count += sign * more
        share += sign * part
    return count, share


@inline_kernel
def _stub_towards(state: SteeringState, node: int, leads_to: int, bits: np.uint64) -> int:
    """Return one of a node's stubs with this `leads_to`, or -1."""
    plan, row = state.plan, state.stubs.row_start
    first, count = run_of(plan.leads_to, wide(row[node]), wide(row[node + 1]), leads_to)
    if count < 2 or not len(state.bits):
        return first + wide(below(bits, count)) if count else -1
    # With bit rows it pays to look at a few, for the edge that is in the fewest triangles.
    chosen, fewest = first, len(row)
    for turn in range(_TRIES):
        stub = first + wide(below(random_bits(bits, turn), count))
        shared = _shared_bits(state.bits, node, state.stubs.neighbour[stub])
        if shared < fewest:
            chosen, fewest = stub, shared
    state.counters[WORK] += state.bits.shape[1] // 16
    return chosen


@inline_kernel
def closing_stubs(
    state: SteeringState, w: int, bits: np.uint64, more: np.uint64
) -> tuple[int, int]:
    """Return the two stubs whose switch would link two neighbours of w, or -1 for one of them."""
    plan, (row_start, neighbour, mate) = state.plan, state.stubs
    first, degree = wide(row_start[w]), wide(row_start[w + 1]) - wide(row_start[w])
    if degree < 2:
        return -1, -1
    a = wide(neighbour[first + below(bits, degree)])
    b = wide(neighbour[first + below(bits >> np.uint64(32), degree)])
    if len(state.bits) and has_bit(state.bits, a, b):
        return -1, -1
    # The new edge is of a kind that a has, drawn as often as it has it.
    own = row_start[a] + below(random_bits(more, _TRIES), row_start[a + 1] - row_start[a])
    kind = wide(plan.leads_to[own]) % KINDS
    s = _stub_towards(state, a, KINDS * wide(plan.block[b]) + kind, more)
    t = _stub_towards(state, b, KINDS * wide(plan.block[a]) + -kind % KINDS, more >> np.uint64(32))
    if (a == b) | (s < 0) | (t < 0) or neighbour[s] == w or neighbour[t] == w:
        return -1, -1
    return s, wide(mate[t])
