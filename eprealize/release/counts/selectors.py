"""From a quotient to whole counts: edges per layer, then edges per node."""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.errors import NotRealizableError
from eprealize.graph.sparse import Sparse, rows_of
from eprealize.graph.structure import offsets, stable_order

SELECTORS = ("balanced", "canonical")


def select_profile(blocks: Array, totals: Sparse, selector: str) -> Sparse:
    """Spread each block total as evenly as possible over the block's nodes.

    `canonical` gives the remainder to the block's first nodes. `balanced` deals it round-robin
    across layers, so that no node collects the extras.
    """
    sizes, block = np.bincount(blocks), rows_of(totals)
    cursor = turns(blocks, totals) if selector == "balanced" else 0 * block
    if totals.shape[1] > len(sizes):
        # Inside a block, a single edge or a single gap must not start and end at one node.
        starts, ends = (np.flatnonzero(totals.indices == block + k) for k in (0, len(sizes)))
        cursor[ends] += (cursor[ends] - cursor[starts]) % sizes[block[ends]] == 0
    return spread(blocks, totals, cursor)


def turns(groups: Array, totals: Sparse) -> Array:
    """Return where each total's extra ends begin, if they go round each group in turn."""
    group = rows_of(totals)
    dealt = offsets(totals.data % np.bincount(groups)[group])
    return dealt[:-1] - dealt[totals.indptr[group]]


def spread(groups: Array, totals: Sparse, cursor: Array) -> Sparse:
    """Share out each total evenly in its group, with the extras from the member at `cursor` on."""
    sizes, block = np.bincount(groups), rows_of(totals)
    share, extra = np.divmod(totals.data, sizes[block])
    reached = np.where(share > 0, sizes[block], extra)
    entry = np.repeat(np.arange(totals.nnz), reached)
    turn = np.arange(len(entry)) - offsets(reached)[entry]
    member = offsets(sizes)[block][entry] + (cursor[entry] + turn) % sizes[block][entry]
    counts = share[entry] + (turn < extra[entry])
    places = (stable_order(groups)[member], totals.indices[entry])
    return sparse.csr_array((counts, places), shape=(len(groups), totals.shape[1]))


def with_other_ends(edges: Sparse, directed: bool) -> Sparse:
    """Return the block totals, given the number of edges in each layer."""
    both = sparse.hstack([edges, edges.T]) if directed else edges + edges.T
    return sparse.csr_array(both).sorted_indices()


def exact(value: float) -> Fraction:
    """Return the simple fraction that a float stands for, so that 1.1 − 0.1 is exactly 1."""
    near = Fraction(value).limit_denominator(10**7)
    return near if abs(near - Fraction(value)) < 1e-12 * max(1, value) else Fraction(value)


def allowed_counts(mean: Fraction, epsilon: Fraction, room: int) -> range:
    """Return the whole counts within ε of a block average, up to `room`."""
    return range(max(0, math.ceil(mean - epsilon)), min(room, math.floor(mean + epsilon)) + 1)


def nearest_totals(sizes: list[int], quotient: Sparse, epsilon: float, directed: bool) -> Sparse:
    """Return the block totals nearest to a quotient that keep every count within ε of it."""
    means = {(int(a), int(b)): exact(float(q)) for (a, b), q in quotient.todok().items()}
    layers = sparse.dok_array(quotient.shape, dtype=np.int64)
    for a, b in sorted(means if directed else {(min(pair), max(pair)) for pair in means}):
        ends = 2 if a == b and not directed else 1
        fewest, most, wanted = 0, sizes[a] * sizes[b], Fraction(0)
        forth = means.get((a, b), Fraction(0))
        back = forth * sizes[a] / sizes[b] if directed else means.get((b, a), Fraction(0))
        for own, other, mean in ((a, b, forth), (b, a, back)):
            room = sizes[other] - (a == b)
            allowed = allowed_counts(mean, exact(epsilon), room)
            if not allowed:
                raise NotRealizableError(
                    (a, b),
                    f"a node of block {own} can have 0 to {room} neighbours in block {other}, and "
                    f"no such whole number lies within {epsilon:g} of {float(mean):g}",
                    directed,
                )
            fewest = max(fewest, -(-sizes[own] * allowed[0] // ends))
            most = min(most, sizes[own] * allowed[-1] // ends)
            wanted += sizes[own] * mean / (2 * ends)
        if fewest > most:
            why = (
                f"it needs at least {fewest} edges but at most {most}, as its degrees would have "
                "an odd sum"
                if a == b
                else f"the two disagree: one needs at least {fewest} edges there, and the other "
                f"allows at most {most}"
            )
            raise NotRealizableError((a, b), why, directed)
        layers[a, b] = min(max(math.ceil(wanted - Fraction(1, 2)), fewest), most)
    return with_other_ends(layers.tocsr(), directed)
