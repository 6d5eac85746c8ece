"""The profile release: each node's number of neighbours in each block."""

from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import check_size
from eprealize.graph.sparse import Sparse, block_totals
from eprealize.layers.directed_odds import directed_odds
from eprealize.layers.model import edge_counts, largest_residual, pair_counts
from eprealize.layers.odds import Odds, fitted_odds
from eprealize.layers.open_layers import OpenLayer, directed_open_parts, open_parts
from eprealize.layers.realizability import check_realizable
from eprealize.memo import memoized
from eprealize.release.counts.base import Counts, LayerTable
from eprealize.wording import Term


class ProfileCounts(Counts):
    """`matrix` is the profile, with one row per node."""

    name = "profile"
    term = Term(
        "Per-node counts",
        "Each node's role, and its exact number of neighbours in each role.",
    )
    symbols = "(AH, H)"
    unit, has_degrees, splits_roles = "node", True, True
    promise = (
        "Each node's degree, and its number of neighbours in each role (a group of nodes that link "
        "alike)."
    )
    file_field, file_lists = "profile", ("node", "block", "count")

    @classmethod
    def of(cls, blocks: Array, profile: Sparse, rows: Array) -> Self:
        return cls(blocks, profile)

    @classmethod
    def from_lists(
        cls, blocks: Array, rows: Array, columns: Array, counts: Array, fields: Mapping[str, Any]
    ) -> Self:
        sizes = np.tile(np.bincount(blocks), 2 if fields.get("directed") is True else 1)
        cls._check_places(shape := (len(blocks), len(sizes)), rows, columns, counts)
        check_size(len(blocks), int(counts.sum(dtype=float)) // 2)
        cls._refuse(counts > sizes[columns], "has more neighbours than the block has nodes")
        return cls(blocks, sparse.csr_array((counts, (rows, columns)), shape=shape))

    def rows_at(self, nodes: Array) -> Array:
        return nodes

    def row_order(self, order: Array) -> Array:
        return order

    def to_lists(self) -> tuple[Array, Array, Array]:
        entries = self.matrix.tocoo(copy=False)
        return entries.row, entries.col, entries.data

    @property
    @memoized
    def totals(self) -> Sparse:
        return block_totals(self.blocks, self.matrix)

    def selected(self, selector: str) -> Sparse:
        return self.matrix

    def checked_residual(self) -> float:
        check_realizable(layers := self.layers())
        return largest_residual(layers, self.sizes)

    @property
    def odds(self) -> Odds:
        return self._from_layers()[0]

    @property
    def layer_table(self) -> LayerTable:
        return self._from_layers()[1]

    @memoized
    def _from_layers(self) -> tuple[Odds, LayerTable]:
        """Risk needs both at each step of the slider, and the layers are too large to keep."""
        layers = self.layers()
        ends = layers.first, layers.second
        table = LayerTable(
            *ends, edge_counts(layers), pair_counts(self.sizes, *ends, self.directed)
        )
        return (directed_odds if self.directed else fitted_odds)(layers), table

    def groups_at(self, pairs: Array) -> Array:
        odds = self.odds
        partner = np.empty(len(odds.start) - 1, np.int64)
        partner[odds.left], partner[odds.right] = odds.right, odds.left
        owner = np.repeat(np.arange(len(partner)), np.diff(odds.start))
        far = self.blocks[odds.members[odds.start[partner]]]
        far[odds.right] += self.n_blocks * self.directed
        table = sparse.csr_array((owner + 1, (odds.members, far[owner])), shape=self.matrix.shape)
        return self._at_ends(table, pairs) - 1

    def open_layers(self, epsilon: float, limit: int) -> Iterator[OpenLayer]:
        if self.directed:
            return directed_open_parts(self.layers(), self.odds, len(self.blocks), limit)
        return open_parts(self.layers(), limit) if self.matrix.nnz else iter(())
