"""Random graphs in which every pair of a layer is an edge on its own, with one probability."""

import numpy as np

from eprealize.compiled import Array, kernel, wide
from eprealize.compiled.randomness import random_bits
from eprealize.graph.model import sorted_edges
from eprealize.graph.structure import offsets, stable_order
from eprealize.layers.model import pair_counts


def independent_edges(
    blocks: Array,
    first: Array,
    second: Array,
    chance: Array,
    stream: np.uint64,
    directed: bool = False,
) -> Array:
    """Return edges drawn in the layers between blocks `first` and `second`.

    The gaps between edges are drawn, not the pairs, so the cost follows the edges.
    """
    sizes = np.bincount(blocks)
    layer, index = _hits(pair_counts(sizes, first, second, directed), chance, stream).T
    a, b = first[layer], second[layer]
    # Inside a block, pair i is (i mod s, that plus 1 + i div s), which meets every pair once.
    turn, u = np.divmod(index, sizes[a])
    v = np.where(a == b, (u + 1 + turn) % sizes[a], turn)
    start = offsets(sizes)
    return sorted_edges(
        stable_order(blocks)[np.column_stack([start[a] + u, start[b] + v])], directed
    )


@kernel
def _hits(pairs: Array, chance: Array, stream: np.uint64) -> Array:
    found = [wide(0) for _ in range(0)]
    draws = 0
    for layer in range(len(pairs)):
        index, miss = -1, np.log1p(-chance[layer])
        while chance[layer] > 0:
            uniform = ((random_bits(stream, draws) >> np.uint64(11)) + 1) / 2.0**53
            draws += 1
            index += 1 + int(min(np.log(uniform) / miss, 2.0**62))
            if index >= pairs[layer]:
                break
            found.append(layer)
            found.append(index)
    return np.array(found).reshape(-1, 2)
