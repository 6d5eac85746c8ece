"""Eigenvector, PageRank and Katz centrality, by Krylov methods."""

import math
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array, inline_kernel, kernel
from eprealize.graph.model import Graph, degrees, inverse
from eprealize.memo import memoized
from eprealize.utility.rows import rows_by_degree

DAMPING = 0.85
_TOLERANCE = 1e-12
_LANCZOS_WORK = 10**9
"""Nodes and row entries that one Lanczos pass may visit. Only huge chains and grids need more."""


class Spectral(NamedTuple):
    """One value per node for each centrality, and whether the eigenvector reached full accuracy."""

    eigenvector: Array
    pagerank: Array
    katz: Array
    converged: bool


@memoized
def spectral(graph: Graph) -> Spectral:
    """Return the three centralities that are linear algebra on the adjacency matrix.

    The eigenvector is the all-ones vector projected on the top eigenspace, which is what Lanczos
    finds from that start, so disconnected and bipartite graphs have one too. Katz uses
    α = 0.85 / λ_max. Both have unit length; PageRank sums to 1. Memory is linear in the graph.
    """
    n = graph.n_nodes
    order, rows = rows_by_degree(graph, np.arange(n), degrees(graph))
    limit = min(max(_LANCZOS_WORK // (n + 2 * graph.n_edges), 300), 4 * n + 50)
    top, eigenvector, converged = _top_eigenpair(*rows, limit)
    katz = _solve(*rows, np.ones(n), DAMPING / max(top, 1.0))
    # Isolated nodes spread their rank evenly, which changes only the scale of the solution.
    degree = np.maximum(degrees(graph)[order], 1.0)
    pagerank = degree * _solve(*rows, degree, DAMPING)
    back = inverse(order)
    return Spectral(
        _unit(np.abs(eigenvector))[back],
        (pagerank / pagerank.sum())[back],
        _unit(katz)[back],
        converged,
    )


def _unit(vector: Array) -> Array:
    return vector / math.sqrt(np.square(vector).sum())


def _top_eigenpair(start: Array, neighbour: Array, limit: int) -> tuple[float, Array, bool]:
    n = len(start) - 1
    alpha, beta, weights = np.zeros(limit), np.zeros(limit + 1), np.zeros(limit)
    vector = np.zeros(n)

    def first_vectors() -> Array:
        return np.stack([np.full(n, n**-0.5), np.zeros(n)])

    pair, done, converged = first_vectors(), 0, False
    while not converged and done < limit:
        goal = min(done + 1 + done // 12, limit)
        done = _lanczos(start, neighbour, pair, alpha, beta, weights, vector, done, goal)
        top, ritz = _top_ritz_pair(alpha[:done], beta)
        converged = bool(beta[done] * abs(ritz[-1]) <= _TOLERANCE * top)
    # The basis is made again rather than kept, as it can run to thousands of vectors.
    _lanczos(start, neighbour, first_vectors(), alpha, beta, ritz, vector, 0, done)
    return top, vector, converged


@inline_kernel
def _row_sum(start: Array, neighbour: Array, values: Array, node: int) -> float:
    total = 0.0
    for entry in range(start[node], start[node + 1]):
        total += values[neighbour[entry]]
    return total


@kernel
def _lanczos(
    start: Array,
    neighbour: Array,
    pair: Array,
    alpha: Array,
    beta: Array,
    weights: Array,
    combined: Array,
    done: int,
    goal: int,
) -> int:
    """Extend the tridiagonal matrix to `goal` rows, adding weighted basis vectors to `combined`."""
    for j in range(done, goal):
        current, other = pair[j % 2], pair[1 - j % 2]
        back, weight = beta[j], weights[j]
        along, squares = 0.0, 0.0
        for v in range(len(current)):
            value = _row_sum(start, neighbour, current, v) - back * other[v]
            other[v] = value
            along += value * current[v]
        for v in range(len(current)):
            value = other[v] - along * current[v]
            other[v] = value
            squares += value * value
        for v in range(len(current)):
            combined[v] += weight * current[v]
        alpha[j] = along
        if math.sqrt(squares) <= 1e-9 * alpha[0]:  # the space is exhausted; the rest is noise
            return j + 1
        beta[j + 1] = math.sqrt(squares)
        shrink = 1 / beta[j + 1]
        for v in range(len(current)):
            other[v] *= shrink
    return goal


@kernel
def _top_ritz_pair(alpha: Array, beta: Array) -> tuple[float, Array]:
    # Rounding makes Lanczos repeat an eigenvalue. A library routine would return any mix of the
    # copies; inverse iteration from the first basis vector returns its projection on them all.
    size = len(alpha)
    pivot, vector = np.empty(size), np.zeros(size)
    low, high = 0.0, 1.0
    for j in range(size):
        high = max(high, alpha[j] + beta[j] + beta[j + 1] + 1)
    for _ in range(56):
        middle = (low + high) / 2
        if _factor(alpha, beta, middle, pivot):
            high = middle
        else:
            low = middle
    _factor(alpha, beta, high * (1 + _TOLERANCE), pivot)
    vector[0] = 1.0
    for _ in range(6):
        for j in range(1, size):
            vector[j] += beta[j] / pivot[j - 1] * vector[j - 1]
        squares, carried = 0.0, 0.0
        for j in range(size - 1, -1, -1):
            vector[j] = (vector[j] + carried) / pivot[j]
            carried = beta[j] * vector[j]
            squares += vector[j] * vector[j]
        for j in range(size):
            vector[j] /= math.sqrt(squares)
    return high, vector


@inline_kernel
def _factor(alpha: Array, beta: Array, shift: float, pivot: Array) -> bool:
    """Find the pivots of `shift` less the tridiagonal matrix; tell whether all are positive."""
    last = 1.0
    for j in range(len(alpha)):
        last = shift - alpha[j] - beta[j] * beta[j] / last
        if last <= 0:
            return False
        pivot[j] = last
    return True


@kernel
def _solve(start: Array, neighbour: Array, diagonal: Array, factor: float) -> Array:
    """Solve (diagonal − factor · A) x = 1 by conjugate gradients, scaled by the diagonal."""
    n = len(diagonal)
    solution, residual, direction, image = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    size = 0.0
    for v in range(n):
        residual[v], direction[v] = 1.0, 1 / diagonal[v]
        size += direction[v]
    enough = size * _TOLERANCE**2
    for _ in range(200):  # the condition number is at most 12.4, so about 50 steps are needed
        curvature, last, size = 0.0, size, 0.0
        for v in range(n):
            value = diagonal[v] * direction[v] - factor * _row_sum(start, neighbour, direction, v)
            image[v] = value
            curvature += value * direction[v]
        length = last / curvature
        for v in range(n):
            solution[v] += length * direction[v]
            residual[v] -= length * image[v]
            image[v] = residual[v] / diagonal[v]
        for v in range(n):
            size += residual[v] * image[v]
        if size <= enough:
            break
        for v in range(n):
            direction[v] = image[v] + size / last * direction[v]
    return solution
