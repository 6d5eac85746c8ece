"""The release: all that a recipient gets to see."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from eprealize.compiled import Array
from eprealize.errors import InputError, number_between, one_of
from eprealize.files import FilePath, written_whole
from eprealize.graph import check_size, integer_array
from eprealize.labels import Labels
from eprealize.memo import memoized, without_memo
from eprealize.partition.model import Sparse, averaged, block_totals
from eprealize.release.layers import Layers, cut_into_layers, largest_residual, pair_counts
from eprealize.release.pseudonyms import pseudonyms, structural_order
from eprealize.release.realizability import check_realizable
from eprealize.release.selectors import SELECTORS, nearest_totals, select_profile

KINDS = ("profile", "quotient")


@dataclass(frozen=True, eq=False, repr=False)
class Release:
    """Each node's block, with counts per node ("profile") or per block ("quotient").

    Make one with `make_release`, `load_release` or a `from_` method; the constructor is internal.
    Every release has at least one graph that fits it.

    Attributes:
        kind: "profile" or "quotient".
        labels: One per node.
        blocks: Each node's block, from 0.
        epsilon: No node's count is further than this from its block's average.
        origin: Which of "initial" and "pooled" shaped the blocks, besides refinement.
        kept: The further numbers that samples are steered to, by name.
    """

    kind: str
    labels: Labels
    blocks: Array
    epsilon: float
    _counts: Sparse  # the profile, or the block totals
    origin: tuple[str, ...] = ()
    kept: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.blocks.setflags(write=False)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def n_edges(self) -> int:
        """The number of edges in every graph that fits."""
        return int(self._counts.data.sum()) // 2

    @property
    def n_blocks(self) -> int:
        """The number of blocks."""
        return self._counts.shape[1]

    @property
    def sizes(self) -> Array:
        """The number of nodes in each block."""
        return np.bincount(self.blocks)

    @property
    def profile(self) -> Sparse | None:
        """Sparse n × k: each node's neighbours in each block. None in a quotient release."""
        return self._counts if self.kind == "profile" else None

    @property
    def quotient(self) -> Sparse:
        """Sparse k × k: the average number of neighbours in each block, by block."""
        return averaged(release_totals(self), self.sizes)

    @classmethod
    def from_profile(cls, blocks: ArrayLike, profile: Any) -> Release:
        """Return the profile release of nodes 0 to n − 1, or raise `NotRealizableError`."""
        members = integer_array("blocks", blocks).copy()
        counts = _matrix("profile", profile)
        if members.ndim != 1 or not len(members) or counts.shape[0] != len(members):
            raise InputError("blocks needs one number, and profile one row, for each node.")
        check_blocks(members, counts.shape[1])
        counts.data = integer_array("profile", counts.data)
        check_size(len(members), int(counts.data.sum(dtype=float)) // 2)
        release = cls("profile", tuple(range(len(members))), members, 0, counts)
        layers = layers_of(release)
        check_realizable(layers)
        return replace(release, epsilon=math.ceil(largest_residual(layers, release.sizes)))

    @classmethod
    def from_quotient(cls, sizes: ArrayLike, quotient: Any, epsilon: float) -> Release:
        """Return the quotient release of nodes 0 to n − 1, or raise `NotRealizableError`.

        Each layer gets the whole number of edges nearest to the quotient that ε allows.
        """
        tolerance = number_between("epsilon", epsilon, 0)
        members = integer_array("sizes", sizes)
        means = _matrix("quotient", quotient)
        if members.ndim != 1 or not len(members) or not members.all():
            raise InputError("sizes must list one or more blocks, each with at least one node.")
        if means.shape != (len(members), len(members)):
            raise InputError(f"quotient must have {len(members)} rows and as many columns.")
        check_size(sum(members.tolist()))
        totals = nearest_totals(members.tolist(), means, tolerance)
        check_size(0, int(totals.data.sum(dtype=float)) // 2)
        blocks = np.repeat(np.arange(len(members)), members)
        release = cls("quotient", tuple(range(len(blocks))), blocks, tolerance, totals)
        # Rounding a layer's edge count shifts its average, which can widen a tolerance below 1.
        if residual_of(release) > tolerance + 1e-9:
            tolerance = 1.0
        return replace(release, epsilon=int(tolerance) if tolerance.is_integer() else tolerance)

    def pseudonymized(self) -> tuple[Release, dict[str, Hashable]]:
        """Return this release under pseudonyms, and the key from pseudonym to label.

        Nodes are numbered by what the release says about them, so the result depends on the
        structure alone.
        """
        order, ordered = in_structural_order(self)
        names = pseudonyms(self.n_nodes)
        key = {name: self.labels[node] for name, node in zip(names, order.tolist(), strict=True)}
        return replace(ordered, labels=names), key

    def save(self, path: FilePath) -> None:
        """Write the release as JSON, with the labels that it has, replacing any file there."""
        from eprealize.release.file import release_bytes

        with written_whole(path) as stream:
            stream.write(release_bytes(self))

    __getstate__ = without_memo

    def __repr__(self) -> str:
        return (
            f"<Release: {self.kind}, {self.n_nodes:,} nodes, {self.n_edges:,} edges, "
            f"{self.n_blocks:,} blocks, epsilon {self.epsilon}>"
        )


@memoized
def release_totals(release: Release) -> Sparse:
    """Return the number of edge ends from each block to each block."""
    if release.kind == "quotient":
        return release._counts
    return block_totals(release.blocks, release._counts)


def layer_table(release: Release) -> tuple[Array, Array, Array, Array]:
    """Return the two blocks, the edges and the node pairs of each layer that holds an edge."""
    upper = sparse.triu(release_totals(release))
    first, second = upper.row.astype(np.int64), upper.col.astype(np.int64)
    edges = upper.data // (1 + (first == second))
    return first, second, edges, pair_counts(release.sizes, first, second)


def selected_profile(release: Release, selector: str = "balanced") -> Sparse:
    """Return the profile that samples get: the release's own, or the selector's choice."""
    one_of("selector", selector, SELECTORS)
    if release.kind == "profile":
        return release._counts
    return select_profile(release.blocks, release._counts, selector)


def layers_of(release: Release, selector: str = "balanced") -> Layers:
    """Return the layers of the selected profile."""
    return cut_into_layers(release.blocks, selected_profile(release, selector))


def residual_of(release: Release) -> float:
    """Return the largest distance of a selected count from its block's average."""
    return largest_residual(layers_of(release), release.sizes)


@memoized
def node_classes(release: Release) -> tuple[Array, Array]:
    """Return the nodes sorted by block and row, and where each run of equal ones begins."""
    return structural_order(release.blocks, release.profile)


def in_structural_order(release: Release) -> tuple[Array, Release]:
    """Return the nodes sorted by block and row, and the release renumbered in that order."""
    order = node_classes(release)[0]
    counts = release._counts[order] if release.kind == "profile" else release._counts
    numbers = tuple(range(release.n_nodes))
    return order, replace(release, labels=numbers, blocks=release.blocks[order], _counts=counts)


def structural_layers(release: Release, selector: str = "balanced") -> tuple[Array, Layers]:
    """Return `in_structural_order` with the layers in place of the release."""
    one_of("selector", selector, SELECTORS)
    order = node_classes(release)[0]
    blocks, counts = release.blocks[order], release._counts
    is_profile = release.kind == "profile"
    profile = counts[order] if is_profile else select_profile(blocks, counts, selector)
    return order, cut_into_layers(blocks, profile)


def check_release(release: object) -> None:
    """Refuse anything but a `Release`."""
    if not isinstance(release, Release):
        raise InputError(
            f"Expected a Release, not a {type(release).__name__}. Use make_release or load_release."
        )


def check_blocks(blocks: Array, n_blocks: int) -> None:
    """Refuse block numbers that are not exactly 0 to k − 1."""
    if blocks.max() + 1 != n_blocks or n_blocks > len(blocks) or not np.bincount(blocks).all():
        raise InputError(f"blocks must use every number from 0 to {n_blocks - 1}, and no other.")


def _matrix(name: str, values: Any) -> Sparse:
    try:
        matrix = sparse.csr_array(values if sparse.issparse(values) else np.array(values, float))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers, with rows of one length.") from None
    if matrix.ndim != 2 or not (np.isfinite(matrix.data) & (matrix.data >= 0)).all():
        raise InputError(f"{name} must be a table of finite numbers, 0 or more.")
    matrix = matrix.copy()
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
