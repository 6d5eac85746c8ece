"""What every kind of counts can do."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.model import Graph
from eprealize.graph.sparse import Sparse, entries_at
from eprealize.layers.model import Layers, cut_into_layers, pair_counts
from eprealize.layers.odds import Odds
from eprealize.layers.open_layers import OpenLayer
from eprealize.memo import memoized, without_memo
from eprealize.partition.model import columns_at, profile_of
from eprealize.wording import Term


class LayerTable(NamedTuple):
    """The two blocks, the edges and the node pairs of each layer that holds an edge."""

    first: Array
    second: Array
    edges: Array
    pairs: Array


@dataclass(frozen=True, eq=False)
class Counts(ABC):
    """Each node's block, and a `matrix` with one column per block that the subclass defines.

    With directions it has two per block: k for the edges out, and then k for the edges in.
    """

    name: ClassVar[str]
    term: ClassVar[Term]
    symbols: ClassVar[str] = ""  # the paper's name for it
    unit: ClassVar[str]  # what a row of `matrix` describes
    has_degrees: ClassVar[bool]  # it tells each node's own
    splits_roles: ClassVar[bool]  # it can tell the members of a role apart
    has_crowds: ClassVar[bool] = False  # one least size holds for all of the release
    promise: ClassVar[str]  # what every sample keeps, for the data sheet
    file_field: ClassVar[str]
    file_lists: ClassVar[tuple[str, str, str]]

    blocks: Array
    matrix: Sparse

    def __post_init__(self) -> None:
        self.blocks.setflags(write=False)

    __getstate__ = without_memo

    @classmethod
    @abstractmethod
    def of(cls, blocks: Array, profile: Sparse, rows: Array) -> Self:
        """Return what this kind tells of a profile. `rows` counts only if a kind `has_crowds`."""

    @classmethod
    @abstractmethod
    def from_lists(
        cls, blocks: Array, rows: Array, columns: Array, counts: Array, fields: Mapping[str, Any]
    ) -> Self:
        """Undo `to_lists` for a file with these `fields`, or raise `InputError`."""

    @abstractmethod
    def rows_at(self, nodes: Array) -> Array:
        """Return the row of `matrix` that describes each node."""

    @abstractmethod
    def row_order(self, order: Array) -> Array:
        """Return how the rows move when the nodes are put in this order."""

    @abstractmethod
    def to_lists(self) -> tuple[Array, Array, Array]:
        """Return the values of `file_lists`."""

    @property
    @abstractmethod
    def totals(self) -> Sparse:
        """The number of edge ends of each block, in the columns of `matrix`."""

    @abstractmethod
    def selected(self, selector: str) -> Sparse:
        """Return the profile that samples get."""

    @abstractmethod
    def checked_residual(self) -> float:
        """Return the least tolerance at which a graph fits, or raise `NotRealizableError`."""

    @property
    @abstractmethod
    def odds(self) -> Odds:
        """The chance of each pair, for an attacker who knows who each node is."""

    @abstractmethod
    def groups_at(self, pairs: Array) -> Array:
        """Return the group of `odds` at each end of some node pairs, or -1 where it has none."""

    @abstractmethod
    def open_layers(self, epsilon: float, limit: int) -> Iterator[OpenLayer]:
        """Yield the parts in which graphs that fit can differ, or raise `TooManyError`."""

    def describe(self, graph: Graph) -> bool:
        """Tell whether a graph, with its nodes in this order, has just these counts."""
        own = self.of(self.blocks, profile_of(graph, self.blocks), self.rows)
        return not (own.matrix != self.matrix).nnz

    def further_fields(self) -> dict[str, Any]:
        """Return what a file needs besides the blocks and the lists."""
        return {}

    @property
    def rows(self) -> Array:
        """Each node's row of `matrix`."""
        return self.rows_at(np.arange(len(self.blocks)))

    @property
    def smallest(self) -> int:
        """The fewest nodes that a row describes."""
        return int(np.bincount(self.rows).min())

    @property
    def least(self) -> int:
        """The fewest nodes that anything kept with these counts may be about."""
        return self.smallest if self.has_crowds else 1

    @property
    def sizes(self) -> Array:
        """The number of nodes in each block."""
        return np.bincount(self.blocks)

    @property
    @memoized
    def n_blocks(self) -> int:
        """The number of blocks."""
        return int(self.blocks.max()) + 1

    @property
    def directed(self) -> bool:
        """Whether edges have directions."""
        return self.matrix.shape[1] > self.n_blocks

    @property
    def layer_table(self) -> LayerTable:
        """The layers, in ascending order of their blocks."""
        table = (
            self.totals[:, : self.n_blocks].tocoo() if self.directed else sparse.triu(self.totals)
        )
        first, second = table.row.astype(np.int64), table.col.astype(np.int64)
        edges = table.data // (1 + ((first == second) & (not self.directed)))
        return LayerTable(
            first, second, edges, pair_counts(self.sizes, first, second, self.directed)
        )

    def cells_at(self, pairs: Array) -> Array:
        """Return the position in `matrix.data` that counts each end of some node pairs, or -1."""
        matrix = self.matrix
        places = np.arange(1, matrix.nnz + 1), matrix.indices, matrix.indptr
        return self._at_ends(sparse.csr_array(places, shape=matrix.shape), pairs) - 1

    def _at_ends(self, table: Sparse, pairs: Array) -> Array:
        columns = columns_at(self.blocks, pairs, self.directed)
        return entries_at(table, self.rows_at(pairs).ravel(), columns.ravel()).reshape(-1, 2)

    def reordered(self, order: Array) -> Self:
        """Return the counts in which node i is what node `order[i]` is here."""
        return type(self)(self.blocks[order], self.matrix[self.row_order(order)])

    def layers(self, selector: str = "balanced") -> Layers:
        """Return the layers of the selected profile."""
        return cut_into_layers(self.blocks, self.selected(selector))

    @classmethod
    def _check_places(
        cls, shape: tuple[int, int], rows: Array, columns: Array, counts: Array
    ) -> None:
        outside = (rows >= shape[0]) | (columns >= shape[1]) | (counts == 0)
        cls._refuse(outside, "is 0, or names a node or block that does not exist")
        repeated = np.diff(rows * shape[1] + columns, prepend=-1) <= 0
        cls._refuse(repeated, "is repeated or out of order")

    @classmethod
    def _refuse(cls, wrong: Array, fault: str) -> None:
        if wrong.any():
            raise InputError(f'Entry {int(np.argmax(wrong)) + 1:,} of "{cls.file_field}" {fault}.')
