"""One round of proposed switches, each kept when the distance to the targets does not grow.

Any switch may be proposed, but few help. So a round aims at one part of the distance, and mixes
switches at random with those that are likely to close a triangle or to join or cut a component.
The shares of each were found by trial; they change the speed, and not what is accepted.
"""

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.randomness import below, random_bits
from eprealize.compiled.scanning import linked
from eprealize.layers.stubs import join
from eprealize.realization.steering.components import count_sizes, cut_off, relabel
from eprealize.realization.steering.mixing import is_stray, move_edges
from eprealize.realization.steering.state import (
    COMPONENTS,
    CONNECTED,
    DRAWS,
    LARGEST,
    LOCAL,
    STRAYS,
    TARGETS,
    WORK,
    SteeringState,
    distance,
    gap,
)
from eprealize.realization.steering.triangles import (
    CLUSTERING,
    TRIANGLES,
    closing_stubs,
    has_bit,
    rough_change,
    triangle_change,
)

FOR_TRIANGLES, FOR_COMPONENTS, FROM_PAIRS = range(3)
_ASSORTATIVITY = TARGETS.index("assortativity")
_PROPOSAL_WORK = 4


@inline_kernel
def search(
    state: SteeringState,
    aim: int,
    first: Array,
    second: Array,
    work: int,
    temperature: float,
    stream: np.uint64,
) -> None:
    """Propose switches until that part of the distance is 0, or the `work` is used up.

    For `FOR_COMPONENTS`, the two arrays come from `loose_stubs`. For `FROM_PAIRS` they are the
    stubs to try. With `temperature`, a switch may add an exponential amount of that mean to the
    distance, which leads out of a dead end.
    """
    part = CONNECTED if aim == FOR_COMPONENTS else LOCAL
    until, turn = state.counters[WORK] + work, 0
    left = distance(state.plan, part, state.now)
    while state.counters[WORK] < until and left and (aim != FROM_PAIRS or turn < len(first)):
        state.counters[WORK] += _PROPOSAL_WORK
        if aim == FOR_TRIANGLES:
            s, t = _for_triangles(state, stream)
        elif aim == FOR_COMPONENTS:
            s, t = _for_components(state, first, second, stream)
        else:
            s, t, turn = wide(first[turn]), wide(second[turn]), turn + 1
        if s >= 0:
            allowance = 0.0
            if temperature:
                allowance = -temperature * np.log(
                    (wide(below(_bits(state, stream), 2**30)) + 1) / 2**30
                )
            if _attempt(state, s, t, part, allowance):
                left = distance(state.plan, part, state.now)


@inline_kernel
def _local_growth(state: SteeringState, a: int, x: int, y: int, b: int, most: float) -> float:
    """Fill `state.after` for a–b, y–x in place of a–x, y–b, and return what the distance gains.

    If a quick look finds that to be over `most`, it is returned as it stands.
    """
    plan, row, now, after = state.plan, state.stubs.row_start, state.now, state.after
    for target in range(len(now)):
        after[target] = now[target]
    move_edges(state, a, x, y, b)
    near = wide(row[a + 1]) - wide(row[a]) - wide(row[y + 1]) + wide(row[y])
    far = wide(row[b + 1]) - wide(row[b]) - wide(row[x + 1]) + wide(row[x])
    after[_ASSORTATIVITY] += plan.per_product * near * far
    if plan.scale[STRAYS]:
        strays = is_stray(state, a, b) + is_stray(state, y, x)
        after[STRAYS] += (
            (strays - is_stray(state, a, x) - is_stray(state, y, b)) * 2 / len(plan.side)
        )
    before = distance(plan, LOCAL, now)
    if not plan.scale[TRIANGLES]:
        return distance(plan, LOCAL, after) - before
    if len(state.bits):
        about, share = rough_change(state, a, x, y, b)
        after[TRIANGLES], after[CLUSTERING] = now[TRIANGLES] + about, now[CLUSTERING] + share
        roughly = distance(plan, LOCAL, after) - before
        if roughly > most:
            return roughly
    count, share = triangle_change(state, a, x, y, b)
    after[TRIANGLES], after[CLUSTERING] = now[TRIANGLES] + count, now[CLUSTERING] + share
    return distance(plan, LOCAL, after) - before


@inline_kernel
def _is_free(state: SteeringState, u: int, v: int) -> bool:
    if len(state.bits):
        return u != v and not has_bit(state.bits, u, v)
    return u != v and not linked(state.stubs.row_start, state.stubs.neighbour, u, v)


@inline_kernel
def _attempt(state: SteeringState, s: int, t: int, part: int, allowance: float) -> bool:
    """Switch the edges of two stubs, if that adds at most `allowance` to the distance."""
    plan, stubs, parts, now, after = state.plan, state.stubs, state.parts, state.now, state.after
    _, neighbour, mate = stubs
    s_mate, t_mate = wide(mate[s]), wide(mate[t])
    a, x = wide(neighbour[s_mate]), wide(neighbour[s])
    y, b = wide(neighbour[t_mate]), wide(neighbour[t])
    if not (_is_free(state, a, b) and _is_free(state, y, x)):
        return False
    most = allowance if part == LOCAL else np.inf
    growth = _local_growth(state, a, x, y, b, most)
    if growth > most:  # most end here, before the costly search
        move_edges(state, a, b, y, x)
        return False
    join(stubs, s, a, t_mate, b)
    join(stubs, t, y, s_mate, x)
    if plan.scale[COMPONENTS]:
        # The two edges lay in one component or two. Now a and x may be apart, with `size` cut off.
        row, size = cut_off(state, a, x)
        apart = parts.label[a] != parts.label[y]
        old_sizes = (parts.size[parts.label[a]], parts.size[parts.label[y]] if apart else 0)
        new_sizes = (old_sizes[0] + old_sizes[1] - size, size)
        after[LARGEST] = count_sizes(state, old_sizes, new_sizes)
        after[COMPONENTS] += int(size > 0) - int(apart)
        if growth + distance(plan, CONNECTED, after) - distance(plan, CONNECTED, now) > allowance:
            count_sizes(state, new_sizes, old_sizes)
            join(stubs, s, a, s_mate, x)
            join(stubs, t, y, t_mate, b)
            move_edges(state, a, b, y, x)
            return False
        relabel(state, a, x, y, b, row, size)
    if len(state.bits):
        for u, v in ((a, x), (y, b), (a, b), (y, x)):
            state.bits[u, v >> 6] ^= wide(1) << (v & 63)
            state.bits[v, u >> 6] ^= wide(1) << (u & 63)
    for target in range(len(now)):
        now[target] = after[target]
    return True


@inline_kernel
def _for_triangles(state: SteeringState, stream: np.uint64) -> tuple[int, int]:
    plan, bits = state.plan, _bits(state, stream)
    count = gap(plan, TRIANGLES, state.now[TRIANGLES])
    share = gap(plan, CLUSTERING, state.now[CLUSTERING])
    s, of_16 = wide(below(bits, len(plan.side))), wide(bits >> np.uint64(60))
    # A switch at random tends to open triangles, so it comes more often when there are too many.
    if of_16 < (1 if count + share > 0 else 4 if max(count, share) > 0 else 12):
        return s, _beside(state, s, plan.by_side, plan.side_start, stream)
    # Triangles at any node raise the clustering most; those at hubs, only the count. Seven times
    # in eight, serve the one that lags. A stub's end is a hub more often than a node at random.
    at_hub = (2 * count > share) == (bits >> np.uint64(56) & np.uint64(7) != 0)
    w = wide(state.stubs.neighbour[s]) if at_hub else wide(below(bits, len(plan.block)))
    return closing_stubs(state, w, _bits(state, stream), _bits(state, stream))


@inline_kernel
def _for_components(
    state: SteeringState, loose: Array, start: Array, stream: np.uint64
) -> tuple[int, int]:
    """Of eight proposals, five have two loose stubs, two have one, and one has none."""
    plan, bits = state.plan, _bits(state, stream)
    of_8 = wide(bits >> np.uint64(61)) if len(loose) else 0
    s = wide(loose[below(bits, len(loose))]) if of_8 else wide(below(bits, len(plan.side)))
    if of_8 > 2:
        return s, _beside(state, s, loose, start, stream)
    return s, _beside(state, s, plan.by_side, plan.side_start, stream)


@inline_kernel
def _beside(state: SteeringState, s: int, stubs: Array, start: Array, stream: np.uint64) -> int:
    """Return one of `stubs`, which are listed by side, from the side of s."""
    side = state.plan.side[s]
    return wide(stubs[start[side] + below(_bits(state, stream), start[side + 1] - start[side])])


@inline_kernel
def _bits(state: SteeringState, stream: np.uint64) -> np.uint64:
    state.counters[DRAWS] += 1
    return random_bits(stream, state.counters[DRAWS])
