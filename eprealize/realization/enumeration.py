"""Every graph that fits a release, where there are few."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, product

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, whole_number
from eprealize.graph.model import Graph, edge_keys, edges_from_keys
from eprealize.layers.crowd_search import CrowdSearch
from eprealize.layers.directed_search import DirectedSearch
from eprealize.layers.open_layers import Bounds, OpenLayer
from eprealize.layers.search import LayerSearch, Side, TooManyError
from eprealize.realization.sampling import realize
from eprealize.release.kept import numbers_like
from eprealize.release.model import Release, check_release, counts_of

Search = LayerSearch | DirectedSearch | CrowdSearch
_MAX_CHECKED = 200_000_000  # nodes and edges, summed over the graphs tested for kept numbers


def enumerate_realizations(release: Release, *, limit: int = 100_000) -> Iterator[Graph]:
    """Yield every graph that fits a release, each once.

    A graph fits a quotient release if it has the same number of edges in every layer and no
    count further than ε from its block's average, and crowds if it has their totals. It must
    also have any kept numbers.
    Kept communities and attributes are not considered, so some graphs may not fit those. The
    graphs have no weights.

    Args:
        release: A small one, such as the example in Porcedda's supplement below.
        limit: The most graphs that may fit, before kept numbers are considered.

    Returns:
        An iterator. The graphs are counted first, without being built.

    Raises:
        InputError: At once, if more than `limit` fit or counting takes too long.

    >>> release = Release.from_quotient([4, 4], [[0, 1], [1, 3]], 1)
    >>> sum(1 for _ in enumerate_realizations(release))
    1428
    """
    check_release(release)
    found = few_realizations(release, whole_number("limit", limit, 1))
    size = release.n_nodes + release.n_edges
    if found is None or (release.kept and (found.count - 1) * size > _MAX_CHECKED):
        raise InputError(
            f"Too many graphs fit this release to list them: more than {limit:,}, or the search "
            "would take too long. Use sample to draw some at random."
        )
    return (graph for graph in found if has_kept_numbers(graph, release.kept))


@dataclass(frozen=True)
class Realizations:
    """The graphs with a release's counts, whatever it keeps. Only iterating builds them."""

    release: Release
    layers: list[tuple[OpenLayer, Search]]

    @property
    def count(self) -> int:
        """The number of graphs."""
        return math.prod(search.count for _, search in self.layers)

    def __iter__(self) -> Iterator[Graph]:
        start = realize(self.release)
        if not self.layers:
            yield start
            return
        shift = np.array([0, self.layers[0][0].shift])
        edges = start.edges + shift
        for layer, _ in self.layers:
            edges = _reset(edges, layer)
        fixed = np.sort(edge_keys(edges))
        # The layer with the most ways is never held in memory.
        *others, largest = sorted((search for _, search in self.layers), key=lambda s: s.count)
        rests = list(product(*others))
        for way in largest:
            for rest in rests:
                flipped = np.fromiter(chain(way, *rest), np.int64)
                keys = np.setxor1d(fixed, flipped, assume_unique=True)
                yield Graph(
                    start.labels,
                    edges_from_keys(keys) - shift,
                    directed=start.directed,
                    sides=start.sides,
                )


def few_realizations(release: Release, limit: int) -> Realizations | None:
    """Return the graphs with the release's counts, or None for over `limit` or a long search."""
    layers = []
    try:
        for layer in counts_of(release).open_layers(release.epsilon, limit):
            search = _search(layer, limit)
            layers.append((layer, search))
            limit //= search.count
    except TooManyError:
        return None
    return Realizations(release, layers)


def has_kept_numbers(graph: Graph, kept: Mapping[str, float]) -> bool:
    """Return whether a graph has the numbers that a release keeps."""
    return numbers_like(graph, kept) == kept


def _pair_count(layer: OpenLayer) -> int:
    sizes = [len(side.nodes) for side in layer.sides]
    return math.prod(sizes) if len(sizes) == 2 else math.comb(sizes[0], 2)


def _is_dense(layer: OpenLayer) -> bool:
    """In a dense layer the search places the gaps, as there are fewer of them."""
    is_plain = layer.sides[0].crowds is None and not _has_twins(layer)
    return is_plain and 2 * layer.n_edges > _pair_count(layer)


def _has_twins(layer: OpenLayer) -> bool:
    first, second = layer.sides[0].nodes, layer.sides[-1].nodes
    return bool(layer.shift and np.isin(first + layer.shift, second).any())


def _search(layer: OpenLayer, limit: int) -> Search:
    if layer.sides[0].crowds is not None:
        return CrowdSearch(layer, limit)
    if _has_twins(layer):
        starts, ends = map(_falling, layer.sides)
        return DirectedSearch(starts, ends, layer.n_edges, layer.shift, limit)
    sides, n_edges = sorted(layer.sides, key=lambda side: len(side.nodes)), layer.n_edges
    if _is_dense(layer):
        n_edges = _pair_count(layer) - n_edges
        rooms = [len(side.nodes) - (len(sides) == 1) for side in reversed(sides)]
        sides = [
            side._replace(most=room - side.most + side.leeway)
            for side, room in zip(sides, rooms, strict=True)
        ]
    rows = _falling(sides[0]) if len(sides) == 2 else None
    return LayerSearch(rows, _falling(sides[-1]), n_edges, limit)


def _falling(side: Bounds) -> Side:
    order = np.argsort(-side.most, kind="stable")
    return Side(side.nodes[order].tolist(), side.most[order].tolist(), side.leeway)


def _reset(edges: Array, layer: OpenLayer) -> Array:
    """Return the edges with an open layer emptied, or filled if it is dense."""
    first, second = layer.sides[0].nodes, layer.sides[-1].nodes
    inside = (np.isin(edges, first) & np.isin(edges[:, ::-1], second)).any(axis=1)
    if not _is_dense(layer):
        return edges[~inside]
    pairs = np.stack(np.meshgrid(first, second), axis=-1).reshape(-1, 2)
    if len(layer.sides) == 1:
        pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    return np.concatenate([edges[~inside], pairs])
