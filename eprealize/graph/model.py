"""The simple graph that every other part works on."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from eprealize.compiled import Array
from eprealize.errors import InputError, number_between, quoted, whole_number
from eprealize.graph.labels import Key, Labels, natural_order, pair_up
from eprealize.graph.log import Log
from eprealize.graph.weights import checked_weights, weight_choice
from eprealize.memo import memoized
from eprealize.wording import Note, counted

MAX_NODES = 50_000_000
MAX_EDGES = 250_000_000
NO_WEIGHTS = Note("Weights were ignored.", "dropped", what="weights")
NO_DIRECTIONS = Note("Directions were ignored.", "dropped", what="directions")


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable simple graph, which may have directions and weights.

    Make one with `read_graph`, `load_dataset` or a `from_` method; the constructor is internal.

    Attributes:
        labels: One per node, in natural order.
        edges: An m × 2 array of positions in `labels`. Rows are sorted. In each, the smaller
            comes first, or in a directed graph the start.
        attributes: From a name to one value per node, None where a node has none.
        notes: Sentences on how the graph came about.
        directed: Whether edges have directions.
        weights: One positive number per row of `edges`, or None.
        sides: 0 or 1 for each node, if it was read as two-sided. Every edge then joins the two.
        households: In a sample with households, the attribute that has their made-up ids.
    """

    labels: Labels
    edges: Array
    attributes: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    directed: bool = False
    weights: Array | None = None
    sides: Array | None = None
    households: str = ""
    _log: Callable[[], Log] | None = None  # a sample's takes a while, and many are never asked for

    def __post_init__(self) -> None:
        for array in (self.edges, self.weights, self.sides):
            if array is not None:
                array.setflags(write=False)
        object.__setattr__(self, "attributes", MappingProxyType(dict(self.attributes)))

    @property
    def n_nodes(self) -> int:
        """The number of nodes, isolated ones included."""
        return len(self.labels)

    @property
    def n_edges(self) -> int:
        """The number of edges."""
        return len(self.edges)

    @property
    def at_home(self) -> Array | None:
        """For each edge, whether it joins two of one household. None without `households`."""
        if not self.households:
            return None
        return np.equal(*np.array(self.attributes[self.households])[self.edges].T)

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike,
        n_nodes: int | None = None,
        *,
        directed: bool = False,
        weights: ArrayLike | None = None,
    ) -> Graph:
        """Return the graph on nodes 0 to n − 1 with these pairs, less loops and repeats.

        Args:
            edges: One pair of node numbers per row.
            n_nodes: n. By default one more than the highest number in `edges`.
            directed: Each row leads from its first node to its second.
            weights: One number per row. Those of repeats are summed, and 0 is no edge.

        Raises:
            InputError: A row is not two whole numbers from 0 to n − 1, or a weight is no finite
                number of 0 or more.

        >>> Graph.from_edges([(0, 1), (1, 0)], 3)
        <Graph: 3 nodes, 1 edges>
        """
        pairs = integer_array("edges", edges)
        pairs = pairs if pairs.size else pairs.reshape(0, 2)
        if pairs.ndim != 2 or pairs.shape[1] != 2:
            raise InputError(f"edges must have two columns, but its shape is {pairs.shape}.")
        needed = int(pairs.max(initial=-1)) + 1
        count = needed if n_nodes is None else whole_number("n_nodes", n_nodes)
        if count < needed:
            raise InputError(f"edges names node {needed - 1}, but n_nodes is only {count}.")
        check_size(count, len(pairs))
        checked = None if weights is None else checked_weights(weights, len(pairs), "row {}".format)
        return simple_graph(tuple(range(count)), pairs, bool(directed), checked)

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        *,
        flatten: bool = False,
        directed: bool = False,
        weight: str | bool | None = None,
    ) -> Graph:
        """Return a NetworkX graph's nodes, edges and node attributes.

        Args:
            graph: Any NetworkX graph. Its nodes become the labels.
            flatten: Accept a directed graph, and drop the directions.
            directed: Keep the directions. An edge without one goes both ways.
            weight: The edge attribute to keep as weights. True takes "weight", or else counts
                parallel edges.

        Raises:
            InputError: It is no NetworkX graph, or has directions and neither option for them,
                or has an edge without a usable weight.

        >>> import networkx as nx
        >>> Graph.from_networkx(nx.path_graph("abc")).labels
        ('a', 'b', 'c')
        """
        if not hasattr(graph, "adj"):
            raise InputError(f"Expected a NetworkX graph, not a {type(graph).__name__}.")
        if graph.is_directed() and not (flatten or directed):
            raise InputError(
                "The graph is directed. Pass directed=True to keep directions, or flatten=True to "
                "ignore them."
            )
        position = {node: index for index, node in enumerate(graph)}
        pairs = np.array([(position[u], position[v]) for u, v in graph.edges()], np.int64)
        data = [values for _, values in graph.nodes(data=True)]
        names = dict.fromkeys(name for values in data for name in values)
        attributes = {str(name): [values.get(name) for values in data] for name in names}
        notes = [NO_DIRECTIONS] if graph.is_directed() and not directed else []
        listed, name = list(graph.edges(data=True)), weight if isinstance(weight, str) else "weight"
        has_weights, weights = any(name in values for *_, values in listed), None
        if weight_choice(weight):
            given = [v.get(name) if has_weights or weight is not True else 1 for *_, v in listed]
            weights = checked_weights(given, len(given), lambda i: f"edge {quoted(listed[i][:2])}")
        elif has_weights:
            notes.append(NO_WEIGHTS)
        pairs = pairs.reshape(-1, 2)
        if directed and not graph.is_directed():
            pairs, weights = both_ways(pairs, weights, pairs[:, 0] != pairs[:, 1])
        return assemble(list(position), pairs, attributes, notes, bool(directed), weights)

    @classmethod
    def from_scipy(
        cls,
        matrix: Any,
        *,
        flatten: bool = False,
        directed: bool = False,
        weight: str | bool | None = None,
    ) -> Graph:
        """Return the graph with an edge wherever a square matrix is not zero.

        Args:
            matrix: A sparse matrix or an array. Its rows become the nodes 0 to n − 1.
            flatten: Accept an asymmetric matrix, and drop the directions.
            directed: Keep the directions, from row to column.
            weight: Keep the entries as weights, if True or any name. Flattening sums both ways.

        Raises:
            InputError: It is not square and finite, is asymmetric with neither option for that,
                or has a negative weight.

        >>> Graph.from_scipy(load_dataset("karate").to_scipy())
        <Graph: 34 nodes, 78 edges>
        """
        from scipy import sparse

        try:
            entries = sparse.coo_array(matrix)
        except (TypeError, ValueError):
            raise InputError("Expected a SciPy sparse matrix or an array of numbers.") from None
        if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
            raise InputError(f"The matrix must be square, but its shape is {entries.shape}.")
        check_size(entries.shape[0], entries.nnz // 2)
        rows = entries.tocsr()
        if not np.isfinite(rows.data).all():
            raise InputError("The matrix holds a value that is not a finite number.")
        is_weighted, is_symmetric = weight_choice(weight), not (rows != rows.T).nnz
        notes = [] if is_weighted or np.isin(rows.data, (0, 1)).all() else [NO_WEIGHTS]
        if not (is_symmetric or directed):
            if not flatten:
                raise InputError(
                    "The matrix is asymmetric. Pass directed=True to keep directions, or "
                    "flatten=True to ignore them."
                )
            notes.append(NO_DIRECTIONS)
        if is_weighted:
            at = rows.tocoo()
            checked_weights(at.data, at.nnz, lambda i: f"row {at.row[i]}, column {at.col[i]}")
        rows = rows.astype(float) if is_weighted else rows != 0
        listed = (
            rows if directed else sparse.triu(rows if is_symmetric else rows + rows.T)
        ).tocoo()
        listed.eliminate_zeros()
        pairs, weights = (
            np.column_stack([listed.row, listed.col]),
            listed.data if is_weighted else None,
        )
        graph = simple_graph(tuple(range(rows.shape[0])), pairs, bool(directed), weights)
        return replace(graph, notes=(*notes, *graph.notes))

    def to_networkx(self) -> Any:
        """Return a `networkx.Graph` or `DiGraph` with the same labels, attributes and weights."""
        import networkx as nx

        result = nx.DiGraph() if self.directed else nx.Graph()
        result.add_nodes_from(self.labels)
        for name, values in self.attributes.items():
            known = zip(self.labels, values, strict=True)
            nx.set_node_attributes(result, {n: v for n, v in known if v is not None}, name)
        pairs = [(self.labels[u], self.labels[v]) for u, v in self.edges.tolist()]
        result.add_edges_from(pairs)
        for name, column in (("weight", self.weights), ("at_home", self.at_home)):
            if column is not None:
                nx.set_edge_attributes(result, dict(zip(pairs, column.tolist(), strict=True)), name)
        return result

    def to_scipy(self) -> Any:
        """Return the adjacency matrix as a `scipy.sparse.csr_array`, in the order of `labels`."""
        from scipy import sparse

        given = np.ones(self.n_edges, np.int64) if self.weights is None else self.weights
        ends, values = both_ways(self.edges, given, np.full(self.n_edges, not self.directed))
        return sparse.csr_array((values, tuple(ends.astype(np.int32).T)), (self.n_nodes,) * 2)

    def to_log(self) -> Any:
        """Return a pandas table of `time`, `source` and `target`, with a row per step and pair.

        Times are seconds from the start, and rise.

        Raises:
            InputError: The graph was not read with `time`, or its release did not keep "times".

        >>> list(load_dataset("made-up-week").to_log())
        ['time', 'source', 'target']
        """
        import pandas as pd

        if (log := log_of(self)) is None:
            raise InputError('The graph has no times. Read it with time set, and keep "times".')
        times, pairs = rows_in_order(log, self.directed)
        names = np.fromiter(self.labels, object, self.n_nodes)
        ends = {"source": names[pairs[:, 0]], "target": names[pairs[:, 1]]}
        return pd.DataFrame({"time": times, **ends}, copy=False)

    def to_contacts(self, rate: float) -> Any:
        """Return the edges as simulators of outbreaks take them: whole ids from 0, and a chance.

        Args:
            rate: Of infection, for each unit of weight. Without weights, each edge has one unit.

        Returns:
            A pandas table of `p1` and `p2`, which are positions in `labels`, the `weight`, and
            `beta`, which is 1 − exp(−rate × weight). With households it has `at_home` too.

        Raises:
            InputError: The rate is no number of 0 or more.

        >>> Graph.from_edges([(0, 1)], weights=[2]).to_contacts(0.5).round(2).to_dict("records")
        [{'p1': 0, 'p2': 1, 'weight': 2.0, 'beta': 0.63}]
        """
        import pandas as pd

        weight = np.ones(self.n_edges) if self.weights is None else self.weights
        beta = -np.expm1(-number_between("rate", rate, 0) * weight)
        columns = {"p1": self.edges[:, 0], "p2": self.edges[:, 1], "weight": weight, "beta": beta}
        return pd.DataFrame(columns | ({"at_home": self.at_home} if self.households else {}))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return (
            (self.labels, self.directed) == (other.labels, other.directed)
            and np.array_equal(self.edges, other.edges)
            and np.array_equal(self.weights, other.weights)  # type: ignore[arg-type]
        )

    def __hash__(self) -> int:
        return hash((self.n_nodes, self.edges.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        parts = self.labels, self.edges, dict(self.attributes), self.notes
        return _restored, (
            log_of(self),
            *parts,
            self.directed,
            self.weights,
            self.sides,
            self.households,
        )

    def __repr__(self) -> str:
        kind = edge_noun(self.weights is not None, self.directed)
        return f"<Graph: {self.n_nodes:,} nodes, {self.n_edges:,} {kind}s>"


def has_log(graph: Graph) -> bool:
    """Tell whether a graph has times, without working them out."""
    return graph._log is not None


def log_of(graph: Graph) -> Log | None:
    """Return the rows behind a graph's weights, if it has times."""
    return graph._log() if graph._log else None


def with_log(graph: Graph, make: Callable[[], Log] | None) -> Graph:
    """Return a graph with the log that is made when first asked for, or with none."""
    return replace(graph, _log=make and cache(make))


def rows_in_order(log: Log, directed: bool) -> tuple[Array, Array]:
    """Return the seconds from the start, and the pairs, sorted by time and then as edges are."""
    keys = edge_keys(log.pairs, directed)
    order = np.lexsort((keys, log.ticks))
    return log.ticks[order] * log.step, edges_from_keys(keys[order])


def _with_log_of(graph: Graph, other: Graph, position: Array) -> Graph:
    make = other._log
    return with_log(graph, make and (lambda: make().moved(position)))


def _restored(log: Log | None, *parts: Any) -> Graph:
    return with_log(Graph(*parts), None if log is None else lambda: log)


def edge_noun(weighted: bool, directed: bool) -> str:
    """Return "edge", "weighted directed edge" and so on."""
    return f"{'weighted ' if weighted else ''}{'directed ' if directed else ''}edge"


def repeats_note(count: int, how: str = "") -> Note:
    """Return the note that so many repeated edges were merged."""
    return Note(f"Merged {counted(count, 'repeated edge')}{how}.", "dropped", what="repeats")


def assemble(
    labels: Sequence[Hashable],
    pairs: Array,
    attributes: Mapping[str, Sequence[Any]] | None = None,
    notes: Iterable[str] = (),
    directed: bool = False,
    weights: Array | None = None,
) -> Graph:
    """Return a graph from distinct labels in any order and pairs of positions in them."""
    check_size(len(labels), len(pairs))
    order = natural_order(labels)
    listed = order.tolist()
    ordered = tuple(map(labels.__getitem__, listed))
    graph = simple_graph(ordered, inverse(order)[pairs], directed, weights)
    columns = {
        name: tuple(column[i] for i in listed) for name, column in (attributes or {}).items()
    }
    return replace(graph, attributes=columns, notes=(*notes, *graph.notes))


def simple_graph(labels: Labels, pairs: Array, directed: bool, weights: Array | None) -> Graph:
    """Return the graph of some pairs, with a note on loops, repeats and weights of 0."""
    is_loop = pairs[:, 0] == pairs[:, 1]
    is_edge = ~is_loop if weights is None else ~is_loop & (weights > 0)
    keys = edge_keys(pairs, directed)[is_edge]
    if weights is None:
        keys.sort()
    else:  # by weight too, so that no sum depends on the order of the rows
        order = np.lexsort((weights := weights[is_edge], keys))
        keys, weights = keys[order], weights[order]
    first = np.flatnonzero(np.diff(keys, prepend=-1))
    notes = []
    if n_loops := int(is_loop.sum()):
        notes.append(f"Dropped {counted(n_loops, 'loop')}.")
    if n_zeros := len(pairs) - n_loops - len(keys):
        notes.append(f"Dropped {counted(n_zeros, 'edge')} of weight 0.")
    if n_repeats := len(keys) - len(first):
        notes.append(repeats_note(n_repeats))
    summed = None if weights is None else np.add.reduceat(weights, first)
    return Graph(labels, edges_from_keys(keys[first]), {}, tuple(notes), directed, summed)


def aligned(graph: Graph, labels: Labels, key: Key | None = None) -> Graph:
    """Return `graph` with its nodes in the positions that they have in `labels`."""
    if key is None and (graph.labels is labels or graph.labels == labels):
        return graph
    return renumbered(graph, pair_up(labels, graph.labels, key), labels)


def renumbered(graph: Graph, position: Array, labels: Labels) -> Graph:
    """Return `graph` with node i moved to `position[i]`, under new labels."""
    order = inverse(position).tolist()
    columns = {name: tuple(column[i] for i in order) for name, column in graph.attributes.items()}
    moved = simple_graph(labels, position[graph.edges], graph.directed, graph.weights)
    sides = None if graph.sides is None else graph.sides[order]
    moved = replace(
        moved, attributes=columns, notes=graph.notes, sides=sides, households=graph.households
    )
    return _with_log_of(moved, graph, position)


def subgraph(graph: Graph, is_kept: Array) -> Graph:
    """Return a graph with all of its nodes, only some of its edges, and no times."""
    weights = None if graph.weights is None else graph.weights[is_kept]
    return replace(graph, edges=graph.edges[is_kept], weights=weights, _log=None)


def induced(graph: Graph, is_kept: Array) -> Graph:
    """Return a graph with only some of its nodes, and the edges among them."""
    among, kept = subgraph(graph, np.logical_and(*is_kept[graph.edges].T)), np.flatnonzero(is_kept)
    rest = replace(
        among,
        labels=tuple(graph.labels[node] for node in kept),
        edges=np.searchsorted(kept, among.edges),
        sides=None if graph.sides is None else graph.sides[kept],
        attributes={n: tuple(column[i] for i in kept) for n, column in graph.attributes.items()},
    )
    return _with_log_of(rest, graph, np.where(is_kept, np.cumsum(is_kept) - 1, -1))


def undirected(graph: Graph) -> Graph:
    """Return a graph without directions. The weights of a mutual pair are summed."""
    return _flattened(graph) if graph.directed else graph


@memoized
def _flattened(graph: Graph) -> Graph:
    flat = simple_graph(graph.labels, graph.edges, False, graph.weights)
    return replace(flat, attributes=graph.attributes, notes=graph.notes, sides=graph.sides)


def check_alike(first: Any, second: Any) -> None:
    """Refuse two graphs, partitions or releases of which only one has directions."""
    if first.directed != second.directed:
        raise InputError(
            "One of the two is directed and the other is not. Read both with directed=True, or "
            "both without."
        )


def both_ways(pairs: Array, weights: Any, chosen: Array) -> tuple[Array, Any]:
    """Return some pairs and their weights or None, and after them the chosen ones reversed."""
    more = None if weights is None else np.append(weights, weights[chosen])
    return np.concatenate([pairs, pairs[chosen, ::-1]]), more


def edge_keys(pairs: Array, directed: bool = False) -> Array:
    """Return one integer per pair, which sorts as `Graph.edges` does."""
    u, v = pairs[:, 0], pairs[:, 1]
    if not directed:
        u, v = np.minimum(u, v), np.maximum(u, v)
    return u.astype(np.int64, copy=False) << 32 | v


def is_simple(graph: Graph) -> bool:
    """Tell whether a graph's edges are in order, with no loop and no repeat."""
    keys = edge_keys(graph.edges, graph.directed)
    return bool((np.diff(keys) > 0).all() and np.not_equal(*graph.edges.T).all())


def edges_from_keys(keys: Array) -> Array:
    """Undo `edge_keys`."""
    edges = np.empty((len(keys), 2), np.int64)
    np.right_shift(keys, 32, out=edges[:, 0])
    np.bitwise_and(keys, 0xFFFFFFFF, out=edges[:, 1])
    return edges


def sorted_edges(pairs: Array, directed: bool = False) -> Array:
    """Return distinct pairs in the order of `Graph.edges`."""
    return edges_from_keys(np.sort(edge_keys(pairs, directed)))


def inverse(order: Array) -> Array:
    """Return the inverse of a permutation."""
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order))
    return rank


@memoized
def degrees(graph: Graph) -> Array:
    """Return each node's number of neighbours, whichever way the edges lead."""
    return np.bincount(undirected(graph).edges.ravel(), minlength=graph.n_nodes)


def possible_edges(graph: Graph) -> int:
    """Return the number of pairs of nodes, which are ordered if edges have directions."""
    if graph.sides is not None:
        return int((graph.sides == 0).sum() * graph.sides.sum()) * (1 + graph.directed)
    return graph.n_nodes * (graph.n_nodes - 1) // (2 - graph.directed)


def end_counts(graph: Graph) -> Array:
    """Return each node's number of edges: with directions, those out plus those in."""
    return at_nodes(graph).sum(axis=1) if graph.directed else degrees(graph)


def at_nodes(graph: Graph, values: Array | None = None) -> Array:
    """Return each node's sum of a value per edge, or its number of edges, as one column.

    With directions there are two: for the edges out, and for those in.
    """
    sums = np.column_stack([np.bincount(ends, values, graph.n_nodes) for ends in graph.edges.T])
    return sums if graph.directed else sums.sum(axis=1, keepdims=True)


def integer_array(name: str, values: ArrayLike) -> Array:
    """Return `values` as 64-bit integers, if all are whole and none is negative."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length.") from None
    if array.dtype.kind not in "iuf" or not ((array >= 0) & (array < 2**62)).all():
        raise InputError(f"{name} must hold whole numbers, 0 or more.")
    whole = array.astype(np.int64, copy=False)
    if array.dtype.kind == "f" and (whole != array).any():
        raise InputError(f"{name} must hold whole numbers, not fractions.")
    return whole


def check_size(n_nodes: int, n_edges: int = 0) -> None:
    """Refuse counts past the limits, before anything of that size is allocated."""
    for count, limit, unit in ((n_nodes, MAX_NODES, "nodes"), (n_edges, MAX_EDGES, "edges")):
        if count > limit:
            raise InputError(f"{count:,} {unit} are more than the limit of {limit:,}.")


def check_graph(graph: object) -> None:
    """Refuse anything but a `Graph` with nodes."""
    if not isinstance(graph, Graph):
        raise InputError(
            f"Expected an eprealize Graph, not a {type(graph).__module__}.{type(graph).__name__}. "
            "Use read_graph or Graph.from_networkx."
        )
    if not graph.n_nodes:
        raise InputError("The graph has no nodes.")
