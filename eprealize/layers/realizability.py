"""Whether a profile has a graph: Erdős–Gallai inside blocks, Gale–Ryser between them.

Inside a block with directions, the test is that of Fulkerson, Chen and Anstee.
"""

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel
from eprealize.errors import NotRealizableError
from eprealize.graph.structure import offsets
from eprealize.layers.model import CROSS, DIRECTED, INNER, Layers, layer_of_slots, twin_degrees

_TESTS = {INNER: "Erdős–Gallai", CROSS: "Gale–Ryser", DIRECTED: "Fulkerson–Chen–Anstee"}


def failing_layers(layers: Layers) -> Array:
    """Return the layers that no simple graph fits."""
    if not len(layers.first):
        return np.zeros(0, np.int64)
    left, right = _side_sums(layers)
    short = np.minimum.reduceat(slacks(layers), layers.start[:-1]) < 0
    return np.flatnonzero(np.where(layers.kind == INNER, left % 2 == 1, left != right) | short)


def _side_sums(layers: Layers) -> tuple[Array, Array]:
    total = offsets(layers.degree)
    middle = total[layers.middle]
    return middle - total[layers.start[:-1]], total[layers.start[1:]] - middle


def check_realizable(layers: Layers) -> None:
    """Raise `NotRealizableError` for the first layer that no simple graph fits."""
    if not len(failing := failing_layers(layers)):
        return
    layer, (left, right), inner = failing[0], _side_sums(layers), layers.kind == INNER
    a, b, begin = int(layers.first[layer]), int(layers.second[layer]), layers.start[layer]
    if inner[layer] and left[layer] % 2:
        reason = f"its degrees sum to {left[layer]}, which is odd, and every edge has two ends"
    elif layers.directed and left[layer] != right[layer]:
        reason = f"{left[layer]} edges start in block {a}, but {right[layer]} end in block {b}"
    elif not inner[layer] and left[layer] != right[layer]:
        reason = (
            f"the degrees sum to {left[layer]} in block {a} but to {right[layer]} in block {b}, "
            "and every edge has one end in each"
        )
    else:
        slack = slacks(layers)
        k = int(np.argmax(slack[begin:] < 0)) + 1
        needed = layers.degree[begin : begin + k].sum()
        who = (
            f"the {k} nodes of highest degree need" if k > 1 else "the node of highest degree needs"
        )
        reason = (
            f"in block {a}, {who} {needed} edge ends, but there is room for only "
            f"{needed + slack[begin + k - 1]} "
            f"({_TESTS[layers.kind[layer]]} inequality at k = {k})"
        )
    raise NotRealizableError((a, b), reason, layers.directed)


def slacks(layers: Layers) -> Array:
    """Return by how much each inequality holds.

    The k-th slot of a layer's first side gets the slack of inequality k; the second side gets 0.
    """
    slack = np.zeros(len(layers.degree), np.int64)
    _fill_slacks(layers, slack)
    return slack - _own_places(layers) if layers.directed else slack


def _own_places(layers: Layers) -> Array:
    """Count, for inequality k, those of the first k nodes that have k or more edges in.

    Gale–Ryser gives each an edge from all k, but it can have none from itself.
    """
    layer, slot = layer_of_slots(layers), np.arange(len(layers.node))
    until = np.minimum(layers.start[layer] + twin_degrees(layers), layers.middle[layer])
    counted = slot < until
    ends = np.bincount(until[counted], minlength=len(slot) + 1)[:-1]
    return np.cumsum(counted - ends)


@inline_kernel
def _fill_slacks(layers: Layers, slack: Array) -> None:
    degree = layers.degree
    for layer in range(len(layers.first)):
        begin, middle, end = layers.start[layer], layers.middle[layer], layers.start[layer + 1]
        inner = layers.kind[layer] == INNER
        others = begin if inner else middle
        reach = end  # the other side's slots before this one have a degree of k or more
        spare = 0
        for k in range(1, middle - begin + 1):
            while reach > others and degree[reach - 1] < k:
                reach -= 1
            own = degree[begin + k - 1]
            if inner:
                spare += 2 * (k - 1) - min(own, k - 1) + max(reach - begin - k, 0) - own
            else:
                spare += reach - middle - own
            slack[begin + k - 1] = spare


def loose_counts(layers: Layers) -> Array:
    """Return, by layer, how many of the inequalities that matter have slack.

    A layer has one realization exactly when none has; of a DIRECTED one, only its odds tell that.
    """
    return np.maximum(_count_loose(layers, slacks(layers)), layers.kind == DIRECTED)


@kernel
def _count_loose(layers: Layers, slack: Array) -> Array:
    loose = np.zeros(len(layers.first), np.int64)
    for layer in range(len(loose)):
        inner = layers.kind[layer] == INNER
        for slot in range(layers.start[layer], layers.middle[layer]):
            matters = not inner or layers.degree[slot] >= slot - layers.start[layer]
            loose[layer] += int(matters and slack[slot] > 0)
    return loose
