"""What some known edges and the nodes' attributes tell about each pair of nodes."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from eprealize.compiled import Array, inline_kernel
from eprealize.graph.model import Graph, at_nodes, degrees, undirected
from eprealize.graph.sparse import Sparse, csr_parts, entries_at
from eprealize.importing import ONE_AT_A_TIME

_RANKS = 4, 12, 32
_MAX_WEDGES = 15_000_000
_Rows = tuple[Array, Array, Array]


class Features:
    """`groupings` has each node's group, for each attribute. Nothing here is a dense n × n."""

    def __init__(self, known: Graph, groupings: Sequence[Array], seed: int) -> None:
        with ONE_AT_A_TIME:
            from sklearn.utils.extmath import randomized_svd

        self._known, self._groupings = known, groupings
        self._edges = _ones(known.to_scipy())
        self._ties = _ones(undirected(known).to_scipy())
        self.degree = degrees(known) + 1.0
        root = sparse.diags_array(self.degree**-0.5)
        self.one_step = (root @ self._ties @ root).tocsr()
        middles = self.one_step[np.flatnonzero(is_middle(self.degree, _MAX_WEDGES))]
        self.two_steps = (middles.T @ middles).tocsr()
        self._left, self._values, right = randomized_svd(
            self.one_step, min(_RANKS[-1], known.n_nodes), n_iter=8, random_state=seed % 2**32
        )
        self._right = right.T

    def at(self, pairs: Array) -> Array:
        """Return a row for each pair. It is fastest if pairs with one start stand together."""
        u, v = pairs.T.astype(np.int64)
        columns = [*self._by_walks(u, v), *self._by_low_rank(u, v)]
        for groups in self._groupings:
            columns += self._by_attribute(groups, u, v)
        if self._known.directed:
            columns += self._by_directions(u, v)
        if self._known.weights is not None:
            columns += self._by_weights(u, v)
        return np.stack(columns, axis=1, dtype=np.float32)

    def _by_walks(self, u: Array, v: Array) -> Iterator[Array]:
        ties, degree = self._ties, self.degree
        common, two = _dots(ties, ties, u, v), _dots(self.one_step, self.one_step, u, v)
        three = _dots(self.two_steps, self.one_step, u, v)
        mean = np.sqrt(degree[u] * degree[v])
        yield from (common, common / mean, two, two * mean, three, three * mean)
        yield from self._at_ends(degree[u], degree[v])

    def _by_low_rank(self, u: Array, v: Array) -> Iterator[Array]:
        for rank in _RANKS:
            scaled = self._left[:, :rank] * self._values[:rank]
            yield np.einsum("ij,ij->i", scaled[u], self._right[:, :rank][v])
            unit = scaled / (np.linalg.norm(scaled, axis=1, keepdims=True) + 1e-9)
            yield np.einsum("ij,ij->i", unit[u], unit[v])

    def _by_attribute(self, groups: Array, u: Array, v: Array) -> Iterator[Array]:
        member = sparse.csr_array((np.ones(len(groups)), (np.arange(len(groups)), groups)))
        towards, volume = (self._ties @ member).sorted_indices(), np.bincount(groups, self.degree)
        first, second = groups[u], groups[v]
        mixing = entries_at((member.T @ towards).tocsr().sorted_indices(), first, second)
        yield first == second
        yield mixing * volume.sum() / (volume[first] * volume[second])
        yield from self._at_ends(
            entries_at(towards, u, second) / self.degree[u],
            entries_at(towards, v, first) / self.degree[v],
        )

    def _by_directions(self, u: Array, v: Array) -> Iterator[Array]:
        out, into, ends = self._edges, self._edges.T.tocsr(), at_nodes(self._known)
        yield entries_at(self._known.to_scipy(), v, u)
        yield from (*ends[u].T, *ends[v].T)
        yield from (_dots(out, into, u, v), _dots(out, out, u, v), _dots(into, into, u, v))

    def _by_weights(self, u: Array, v: Array) -> Iterator[Array]:
        roots = undirected(self._known).to_scipy().sqrt()
        strength = roots.power(2).sum(axis=1)
        shared = _dots(roots, roots, u, v)
        yield from (shared, shared / np.sqrt(np.maximum(strength[u] * strength[v], 1e-300)))
        yield from self._at_ends(strength[u], strength[v])

    def _at_ends(self, first: Array, second: Array) -> tuple[Array, Array]:
        """Without directions, the order of two ends must tell nothing."""
        if self._known.directed:
            return first, second
        return np.minimum(first, second), np.maximum(first, second)


def is_middle(degree: Array, most_wedges: int) -> Array:
    """Mark the nodes to walk through. If that would fill the memory, hubs, which say least, go."""
    rising = np.sort(degree)
    if len(degree) ** 2 <= 2 * most_wedges:
        return np.ones(len(degree), bool)
    return degree <= rising[np.cumsum(rising**2) <= most_wedges][-1]


def _ones(matrix: Sparse) -> Sparse:
    return (matrix > 0).astype(float)


def _dots(left: Sparse, right: Sparse, u: Array, v: Array) -> Array:
    """Return the product of row u of one matrix and row v of another, for each pair."""
    dots = np.empty(len(u))
    first, second = ((each.data, *csr_parts(each)[1:]) for each in (left, right))
    _add_products(first, second, u.copy(), v.copy(), np.zeros(left.shape[1]), dots)
    return dots


@inline_kernel
def _add_products(left: _Rows, right: _Rows, u: Array, v: Array, row: Array, dots: Array) -> None:
    for pair in range(len(u)):
        own = range(left[2][u[pair]], left[2][u[pair] + 1])
        if pair == 0 or u[pair] != u[pair - 1]:
            for entry in own:
                row[left[1][entry]] = left[0][entry]
        total = 0.0
        for entry in range(right[2][v[pair]], right[2][v[pair] + 1]):
            total += row[right[1][entry]] * right[0][entry]
        dots[pair] = total
        if pair + 1 == len(u) or u[pair] != u[pair + 1]:
            for entry in own:
                row[left[1][entry]] = 0.0
