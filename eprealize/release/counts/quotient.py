"""The quotient release: only the average number of neighbours between blocks."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, Self

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.model import check_size
from eprealize.graph.sparse import Sparse, averaged, block_totals
from eprealize.graph.structure import offsets, stable_order
from eprealize.layers.model import pair_counts
from eprealize.layers.odds import Odds
from eprealize.layers.open_layers import Bounds, OpenLayer, check_number
from eprealize.layers.search import MAX_DEPTH, TooManyError
from eprealize.memo import memoized
from eprealize.release.counts.base import Counts
from eprealize.release.counts.selectors import (
    allowed_counts,
    exact,
    select_profile,
    with_other_ends,
)
from eprealize.wording import Term


class QuotientCounts(Counts):
    """`matrix` has the block totals, which make the averages exact."""

    name = "quotient"
    term = Term(
        "Role averages",
        "Each node's role, and the average numbers of neighbours between roles.",
    )
    symbols = "(H, Q)"
    unit, has_degrees, splits_roles = "role", False, False
    promise = (
        "The size of each role (a group of nodes that link alike), and the number of edges between "
        "any two\n  roles. A single node's degree is not kept."
    )
    file_field, file_lists = "layers", ("first", "second", "edges")

    @classmethod
    def of(cls, blocks: Array, profile: Sparse, rows: Array) -> Self:
        return cls(blocks, block_totals(blocks, profile))

    @classmethod
    def from_lists(
        cls, blocks: Array, rows: Array, columns: Array, counts: Array, fields: Mapping[str, Any]
    ) -> Self:
        sizes, directed = np.bincount(blocks), fields.get("directed") is True
        cls._check_places(shape := (len(sizes), len(sizes)), rows, columns, counts)
        check_size(len(blocks), int(counts.sum(dtype=float)))
        cls._refuse((rows > columns) & (not directed), "has its higher block first")
        cls._refuse(
            counts > pair_counts(sizes, rows, columns, directed), "has more edges than pairs"
        )
        given = sparse.csr_array((counts, (rows, columns)), shape=shape)
        return cls(blocks, with_other_ends(given, directed))

    def rows_at(self, nodes: Array) -> Array:
        return self.blocks[nodes]

    def row_order(self, order: Array) -> Array:
        return np.arange(self.n_blocks)

    def to_lists(self) -> tuple[Array, Array, Array]:
        return self.layer_table[:3]

    @property
    def totals(self) -> Sparse:
        return self.matrix

    def selected(self, selector: str) -> Sparse:
        return select_profile(self.blocks, self.matrix, selector)

    def checked_residual(self) -> float:
        # The most even spread, without building it: a small file can describe a huge graph.
        fraction = averaged(self.matrix, self.sizes).data % 1
        return float(np.maximum(fraction, 1 - fraction)[fraction > 0].max(initial=0))

    @property
    @memoized
    def odds(self) -> Odds:
        first, second, edges, pairs = self.layer_table
        members = stable_order(self.blocks)
        return Odds(
            members,
            offsets(self.sizes),
            first,
            second,
            pairs,
            edges / pairs,
            directed=self.directed,
        )

    def groups_at(self, pairs: Array) -> Array:
        return self.blocks[pairs]

    def open_layers(self, epsilon: float, limit: int) -> Iterator[OpenLayer]:
        first, second, edges, pairs = self.layer_table
        sizes, unfilled = self.sizes, np.flatnonzero(edges < pairs)
        check_number(unfilled, limit)
        for layer in unfilled:
            a, b = int(first[layer]), int(second[layer])
            # Renaming nodes alone gives about as many graphs as a block has nodes.
            if min(sizes[a], sizes[b]) > MAX_DEPTH or max(sizes[a], sizes[b]) > max(limit, 4):
                raise TooManyError
            sides, shift = [], self.directed * len(self.blocks)
            for end, (own, other) in enumerate([(a, b), (b, a)][: 1 + (a != b or self.directed)]):
                ends = int(edges[layer]) * (1 + (a == b and not self.directed))
                room = int(sizes[other]) - (a == b)
                allowed = allowed_counts(Fraction(ends, int(sizes[own])), exact(epsilon), room)
                nodes = np.flatnonzero(self.blocks == own) + end * shift
                sides.append(Bounds(nodes, np.full(len(nodes), allowed[-1]), len(allowed) - 1))
            yield OpenLayer(sides, int(edges[layer]), shift)
