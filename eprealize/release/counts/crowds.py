"""The crowds release: for each crowd of like nodes, its total of edge ends towards each role."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.errors import InputError, NotRealizableError
from eprealize.graph.model import check_size, inverse
from eprealize.graph.sparse import Sparse, block_totals, rows_of
from eprealize.layers.model import cut_into_layers
from eprealize.layers.odds import Odds
from eprealize.layers.open_layers import Bounds, OpenLayer, check_number
from eprealize.layers.realizability import check_realizable
from eprealize.memo import memoized
from eprealize.release.counts.base import Counts
from eprealize.release.counts.crowd_odds import CrowdOdds, crowd_odds
from eprealize.release.counts.profile import ProfileCounts
from eprealize.release.counts.spreading import evenest, likelier
from eprealize.release.file_fields import integers_of
from eprealize.release.pseudonyms import structural_order
from eprealize.wording import Term


@dataclass(frozen=True, eq=False)
class CrowdCounts(Counts):
    """`matrix` has one row per crowd, and `crowds` each node's."""

    name = "crowds"
    term = Term(
        "Crowd totals",
        "Each node's role and crowd, and each crowd's total of links to each role.",
    )
    unit, has_degrees, splits_roles, has_crowds = "crowd", False, True, True
    promise = (
        "The total number of edges of each crowd (nodes with about as many), towards each role (a\n"
        "  group of nodes that link alike). A single node's degree is not kept, and the\n"
        "  pseudonyms of a crowd change places from one sample to the next."
    )
    file_field, file_lists = "totals", ("crowd", "block", "count")

    crowds: Array

    def __post_init__(self) -> None:
        super().__post_init__()
        self.crowds.setflags(write=False)

    @classmethod
    def of(cls, blocks: Array, profile: Sparse, rows: Array) -> Self:
        return cls(blocks, block_totals(rows, profile), rows)

    @classmethod
    def from_lists(
        cls, blocks: Array, rows: Array, columns: Array, counts: Array, fields: Mapping[str, Any]
    ) -> Self:
        crowds = integers_of(dict(fields), "crowds")
        if (
            len(crowds) != len(blocks)
            or crowds.max() >= len(crowds)
            or not np.bincount(crowds).all()
        ):
            raise InputError('"crowds" must have a number for each node, from 0 and with no gap.')
        if len(np.unique(crowds << 32 | blocks)) > crowds.max() + 1:
            raise InputError('One of its "crowds" lies in two blocks.')
        sizes = np.bincount(crowds)
        room = np.tile(np.bincount(blocks), 2 if fields.get("directed") is True else 1)
        cls._check_places(shape := (len(sizes), len(room)), rows, columns, counts)
        check_size(len(blocks), int(counts.sum(dtype=float)) // 2)
        cls._refuse(counts > sizes[rows] * room[columns], "has more edges than pairs")
        return cls(blocks, sparse.csr_array((counts, (rows, columns)), shape=shape), crowds)

    def to_lists(self) -> tuple[Array, Array, Array]:
        return rows_of(self.matrix), self.matrix.indices, self.matrix.data

    def further_fields(self) -> dict[str, Any]:
        return {"crowds": self.crowds}

    def rows_at(self, nodes: Array) -> Array:
        return self.crowds[nodes]

    def row_order(self, order: Array) -> Array:
        return np.arange(self.matrix.shape[0])

    def reordered(self, order: Array) -> Self:
        return replace(self, blocks=self.blocks[order], crowds=self.crowds[order])

    def numbered(self) -> Self:
        """Return these with the crowds in the order of what is published about them."""
        sizes = sparse.csr_array(np.bincount(self.crowds)[:, None])
        order = structural_order(self.roles, sparse.hstack([self.matrix, sizes], format="csr"))[0]
        return replace(self, matrix=self.matrix[order], crowds=inverse(order)[self.crowds])

    @property
    def roles(self) -> Array:
        """Each crowd's role."""
        roles = np.empty(self.matrix.shape[0], np.int64)
        roles[self.crowds] = self.blocks
        return roles

    @property
    @memoized
    def totals(self) -> Sparse:
        return block_totals(self.roles, self.matrix)

    def selected(self, selector: str) -> Sparse:
        for profile in likelier(self.crowds, self.roles, self.matrix, self.n_blocks):
            with suppress(NotRealizableError):
                check_realizable(cut_into_layers(self.blocks, profile))
                return profile
        return self._evenest().matrix

    def checked_residual(self) -> float:
        return self._evenest().checked_residual()

    def _evenest(self) -> ProfileCounts:
        return ProfileCounts(self.blocks, evenest(self.crowds, self.matrix, self.n_blocks))

    @property
    def odds(self) -> Odds:
        return self._by_group().odds

    @memoized
    def _by_group(self) -> CrowdOdds:
        return crowd_odds(self, self.roles, self._evenest())

    def groups_at(self, pairs: Array) -> Array:
        return np.append(self._by_group().group, -1)[self.cells_at(pairs)]

    def open_layers(self, epsilon: float, limit: int) -> Iterator[OpenLayer]:
        odds, _, layer = self._by_group()
        check_number(unfilled := np.unique(layer[odds.chance < 1]), limit)
        first, second, edges, _ = self.layer_table
        shift, ins = (len(self.blocks), self.n_blocks) if self.directed else (0, 0)
        for at in unfilled:
            a, b = int(first[at]), int(second[at])
            sides = [self._side(a, b, 0), self._side(b, a + ins, shift)]
            yield OpenLayer(sides if a != b or self.directed else sides[:1], int(edges[at]), shift)

    def _side(self, role: int, column: int, shift: int) -> Bounds:
        total = self.matrix[:, [column]].toarray().ravel()[self.crowds]
        nodes = np.flatnonzero((self.blocks == role) & (total > 0))
        return Bounds(nodes + shift, total[nodes], crowds=self.crowds[nodes])
