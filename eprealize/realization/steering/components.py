"""What a switch does to the components, and the edges whose switch is likely to change them."""

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel, wide
from eprealize.realization.steering.state import LARGEST, SPARE, VISIT, WORK, SteeringState


@inline_kernel
def cut_off(state: SteeringState, u: int, v: int) -> tuple[int, int]:
    """Search from both nodes in turn, so that the cost follows the smaller side.

    If they are apart, return the row of the queue that holds one's whole component, and its size.
    Otherwise the size is 0.
    """
    row_start, neighbour = state.stubs.row_start, state.stubs.neighbour
    seen, queue = state.parts.seen, state.parts.queue
    state.counters[VISIT] += 2
    visit = state.counters[VISIT]
    queue[0, 0], queue[1, 0], seen[u], seen[v] = u, v, visit, visit + 1
    row, head, tail, other_head, other_tail = 0, 0, 1, 0, 1
    while head < tail:
        if tail > other_tail:
            row, head, tail, other_head, other_tail = 1 - row, other_head, other_tail, head, tail
        node = queue[row, head]
        head += 1
        state.counters[WORK] += wide(row_start[node + 1]) - wide(row_start[node])
        for stub in range(row_start[node], row_start[node + 1]):
            reached = neighbour[stub]
            if seen[reached] < visit:
                seen[reached], queue[row, tail] = visit + row, reached
                tail += 1
            elif seen[reached] != visit + row:
                return 0, 0
    return row, tail


@inline_kernel
def count_sizes(state: SteeringState, gone: tuple[int, int], come: tuple[int, int]) -> int:
    """Replace two component sizes by two others, where 0 stands for none. Return the largest."""
    with_size = state.parts.with_size
    for index in range(2):
        with_size[gone[index]] -= 1
        with_size[come[index]] += 1
    largest = max(wide(state.now[LARGEST]), come[0], come[1])
    while not with_size[largest]:
        largest -= 1
    return largest


@inline_kernel
def relabel(state: SteeringState, a: int, x: int, y: int, b: int, row: int, size: int) -> None:
    """Update the labels after a–x, y–b were switched and `cut_off` gave `row` and `size`."""
    parts, row_start, neighbour = state.parts, state.stubs.row_start, state.stubs.neighbour
    if parts.size[parts.label[a]] < parts.size[parts.label[y]]:
        a, y, b = y, a, x
    kept, lost = parts.label[a], parts.label[y]
    if kept != lost:
        stack, height = parts.queue[1 - row], 2
        stack[0], stack[1], parts.label[y], parts.label[b] = y, b, kept, kept
        while height:
            height -= 1
            node = stack[height]
            for stub in range(row_start[node], row_start[node + 1]):
                if parts.label[neighbour[stub]] == lost:
                    parts.label[neighbour[stub]], stack[height] = kept, neighbour[stub]
                    height += 1
        state.counters[WORK] += parts.size[lost]
        parts.size[kept] += parts.size[lost]
        parts.size[lost], parts.spare[state.counters[SPARE]] = 0, lost
        state.counters[SPARE] += 1
    if size:
        state.counters[SPARE] -= 1
        fresh = parts.spare[state.counters[SPARE]]
        for index in range(size):
            parts.label[parts.queue[row, index]] = fresh
        parts.size[fresh] = size
        parts.size[kept] -= size


@kernel
def loose_stubs(state: SteeringState, with_trees: bool) -> tuple[Array, Array]:
    """Return the stubs outside the largest component, by side, and where each side begins.

    `with_trees` adds those of the trees that hang from it: switching two of them cuts a piece off.
    """
    plan, (row_start, neighbour, mate) = state.plan, state.stubs
    is_loose = state.parts.label != np.argmax(state.parts.size)
    left = np.empty(len(is_loose), np.int64)
    for node in range(len(left)):
        left[node] = row_start[node + 1] - row_start[node]
    for node in range(len(left) if with_trees else 0):
        while left[node] == 1 and not is_loose[node]:
            is_loose[node] = True
            for stub in range(row_start[node], row_start[node + 1]):
                if not is_loose[neighbour[stub]]:
                    node = wide(neighbour[stub])
                    left[node] -= 1
                    break
    listed, start = np.empty(len(mate), np.uint32), np.zeros(len(plan.side_start), np.int64)
    filled = 0
    for side in range(len(start) - 1):
        for stub in plan.by_side[plan.side_start[side] : plan.side_start[side + 1]]:
            listed[filled] = stub
            filled += int(is_loose[neighbour[stub]] or is_loose[neighbour[mate[stub]]])
        start[side + 1] = filled
    return listed[:filled], start
