"""Steering the number of mutual pairs, by switches of directed edges within their layers."""

import numpy as np

from eprealize.compiled import Array, inline_kernel, wide
from eprealize.compiled.randomness import below, random_bits
from eprealize.compiled.scanning import linked, run_of
from eprealize.graph.model import Graph, sorted_edges
from eprealize.graph.structure import mutual_pairs
from eprealize.layers.stubs import Stubs, join
from eprealize.realization.steering.state import KINDS, Goal, Plan, edges_of, laid_out

_PATIENCE = 25  # rounds without a gain


def with_mutual_pairs(
    graph: Graph, blocks: Array, wanted: int, random: np.random.Generator, rounds: int
) -> Graph:
    """Return a graph with the same counts, and as near to so many mutual pairs as can be found."""
    n, missing = graph.n_nodes, wanted - mutual_pairs(graph)
    # Node v has its edges out in row v, and its edges in at row n + v.
    shift = np.array([0, n])
    plan, stubs = laid_out(
        Goal(np.append(blocks, blocks + blocks.max() + 1), {}, ()), graph.edges + shift
    )
    idle = 0
    for _ in range(rounds):
        if not missing or idle == _PATIENCE:
            break
        stream = random.integers(2**63, dtype=np.uint64)
        before, missing = missing, _round(plan, stubs, missing, 2 * graph.n_edges + 2000, stream)
        idle = idle + 1 if missing == before else 0
    return Graph(graph.labels, sorted_edges(edges_of(stubs) - shift, True), directed=True)


@inline_kernel
def _stub_towards(plan: Plan, row_start: Array, own: int, other: int, bits: np.uint64) -> int:
    begin, end = wide(row_start[own]), wide(row_start[own + 1])
    first, count = run_of(plan.leads_to, begin, end, KINDS * wide(plan.block[other]))
    return first + wide(below(bits, count)) if count else -1


@inline_kernel
def _round(plan: Plan, stubs: Stubs, missing: int, attempts: int, stream: np.uint64) -> int:
    """Switch a→x, y→b to a→b, y→x where that comes no further off. Return what is still missing.

    While pairs are missing, seven in eight proposals return an edge b→a.
    """
    row_start, neighbour, mate = stubs
    n = len(plan.block) // 2
    for attempt in range(attempts if len(mate) else 0):
        bits, more = random_bits(stream, 2 * attempt), random_bits(stream, 2 * attempt + 1)
        s = wide(below(bits, len(mate) // 2))
        if missing > 0 and bits >> np.uint64(61):
            a, b = wide(neighbour[s]) - n, wide(neighbour[mate[s]]) + n
            s = _stub_towards(plan, row_start, a, b, more)
            t = _stub_towards(plan, row_start, b, a, more >> np.uint64(32))
            if s < 0 or t < 0:
                continue
            t = wide(mate[t])
        else:
            first, end = plan.side_start[plan.side[s]], plan.side_start[plan.side[s] + 1]
            t = wide(plan.by_side[first + below(more, end - first)])
        s_mate, t_mate = wide(mate[s]), wide(mate[t])
        a, x = wide(neighbour[s_mate]), wide(neighbour[s])
        y, b = wide(neighbour[t_mate]), wide(neighbour[t])
        if (
            a + n == b
            or y + n == x
            or linked(row_start, neighbour, a, b)
            or linked(row_start, neighbour, y, x)
        ):
            continue
        gain = 0
        for u, v, sign in ((a, b, 1), (y, x, 1), (a, x, -1), (y, b, -1)):
            gain += sign * int(linked(row_start, neighbour, v - n, u + n))
        if abs(missing - gain) <= abs(missing):
            join(stubs, s, a, t_mate, b)
            join(stubs, t, y, s_mate, x)
            missing -= gain
            if not missing:
                break
    return missing
