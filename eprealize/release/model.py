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
from eprealize.graph.households import Homes, homes_of
from eprealize.graph.labels import Labels
from eprealize.graph.model import Graph, check_alike, check_size, edge_noun, integer_array
from eprealize.graph.sparse import Sparse, averaged
from eprealize.layers.model import Layers
from eprealize.memo import memoized, without_memo
from eprealize.partition.model import edges_out
from eprealize.release.counts.base import Counts
from eprealize.release.counts.profile import ProfileCounts
from eprealize.release.counts.quotient import QuotientCounts
from eprealize.release.counts.selectors import SELECTORS, nearest_totals
from eprealize.release.exactness import Blurred, Exact, Exactness
from eprealize.release.file_text import file_bytes
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.groupings import groupings_among
from eprealize.release.kept.households import Households
from eprealize.release.kept.part import Kind, Part, part_among
from eprealize.release.kept.sides import Sides
from eprealize.release.kept.weights import Weights
from eprealize.release.pseudonyms import pseudonyms, scrambled, structural_order
from eprealize.release.versions import in_lowest_version


@dataclass(frozen=True, eq=False, repr=False)
class Release:
    """Each node's block, with counts per node, per block or per crowd.

    Make one with `make_release`, `load_release` or a `from_` method; the constructor is internal.
    Every release has at least one graph that fits it.

    Attributes:
        labels: One per node.
        epsilon: No node's count is further than this from its block's average. Crowds tell no
            such bound, and have the number of nodes here.
        origin: Which of "initial" and "pooled" shaped the blocks, besides refinement.
        kept: The further numbers that samples are steered to, by name.
    """

    labels: Labels
    epsilon: float
    _counts: Counts
    origin: tuple[str, ...] = ()
    kept: Mapping[str, float] = field(default_factory=dict)
    _parts: tuple[Part, ...] = ()
    _exactness: Exactness = field(default_factory=Exact)

    @property
    def budget(self) -> float | None:
        """That of `private_release`, whose counts are noisy. None for any other release."""
        return self._exactness.budget

    @property
    def blurred(self) -> bool:
        """Whether every number has a small random change, as `make_release` gives with `blur`."""
        return self._exactness.is_blurred

    @property
    def directed(self) -> bool:
        """Whether samples have directions."""
        return self._counts.directed

    @property
    def weighted(self) -> bool:
        """Whether samples have weights."""
        return part_of(self, Weights) is not None

    @property
    def kind(self) -> str:
        """Which counts it holds: "profile", "quotient" or "crowds"."""
        return self._counts.name

    @property
    def blocks(self) -> Array:
        """Each node's block, from 0."""
        return self._counts.blocks

    @property
    def crowds(self) -> Array | None:
        """Each node's crowd, from 0. None for the other kinds."""
        return self._counts.rows if self._counts.has_crowds else None

    @property
    def crowd(self) -> int:
        """The fewest nodes behind any of its numbers: 1 for a profile."""
        counts = self._counts
        return min([counts.smallest, *(part.fewest(counts) for part in self._parts)])

    @property
    def attributes(self) -> tuple[str, ...]:
        """The names of the node attributes that samples get."""
        return tuple(g.attribute for g in groupings_of(self) if g.attribute is not None)

    @property
    def households(self) -> str | None:
        """The attribute under which samples get made-up households, if they do."""
        return homes.attribute if (homes := part_of(self, Households)) else None

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def n_edges(self) -> int:
        """The number of edges in every graph that fits."""
        return int(self._counts.matrix.data.sum()) // 2 + edges_at_home(self)

    @property
    def n_blocks(self) -> int:
        """The number of blocks."""
        return self._counts.n_blocks

    @property
    def sizes(self) -> Array:
        """The number of nodes in each block."""
        return self._counts.sizes

    @property
    def profile(self) -> Sparse | None:
        """Sparse n × k: each node's neighbours, or edges out, by block. None for other kinds."""
        counts = self._counts
        return edges_out(counts.matrix, self.n_blocks) if counts.has_degrees else None

    @property
    def profile_in(self) -> Sparse | None:
        """The same for the edges in. None without directions, too."""
        is_held = self.directed and self._counts.has_degrees
        return self._counts.matrix[:, self.n_blocks :] if is_held else None

    @property
    def quotient(self) -> Sparse:
        """Sparse k × k: the average number of neighbours, or edges out, from block to block."""
        return averaged(edges_out(self._counts.totals, self.n_blocks), self.sizes)

    @classmethod
    def from_profile(cls, blocks: ArrayLike, profile: Any, *, profile_in: Any = None) -> Release:
        """Return the profile release of nodes 0 to n − 1.

        Args:
            blocks: Each node's block, using every number from 0 to k − 1.
            profile: n × k whole numbers, dense or sparse: each node's neighbours in each block.
            profile_in: For a directed release, the same for the edges in. `profile` has those out.

        Raises:
            InputError: They do not have those forms.
            NotRealizableError: A layer fails the test of Erdős–Gallai, of Gale–Ryser, or of
                Fulkerson–Chen–Anstee.

        >>> Release.from_profile([0, 0, 1], [[0, 1], [0, 1], [2, 0]]).n_edges
        2
        """
        members = integer_array("blocks", blocks).copy()
        counts = _matrix("profile", profile)
        if members.ndim != 1 or not len(members) or counts.shape[0] != len(members):
            raise InputError("blocks needs one number, and profile one row, for each node.")
        check_blocks(members, counts.shape[1])
        if profile_in is not None:
            if (incoming := _matrix("profile_in", profile_in)).shape != counts.shape:
                raise InputError("profile_in must have the shape of profile.")
            counts = sparse.hstack([counts, incoming], format="csr")
        counts.data = integer_array("profile", counts.data)
        check_size(len(members), int(counts.data.sum(dtype=float)) // 2)
        made = ProfileCounts(members, counts)
        return cls(tuple(range(len(members))), math.ceil(made.checked_residual()), made)

    @classmethod
    def from_quotient(
        cls, sizes: ArrayLike, quotient: Any, epsilon: float, *, directed: bool = False
    ) -> Release:
        """Return the quotient release of nodes 0 to n − 1, by Porcedda's feasibility selector.

        Args:
            sizes: The number of nodes in each block.
            quotient: k × k averages. Each layer gets the nearest number of edges that ε allows.
            epsilon: How far a node's count may be from its block's average.
            directed: The averages are of edges out, from the row's block to the column's.

        Raises:
            InputError: An argument does not have its form.
            NotRealizableError: No whole counts within ε fit some layer.

        >>> Release.from_quotient([4, 4], [[0, 1], [1, 3]], 1).n_edges
        10
        """
        tolerance = number_between("epsilon", epsilon, 0)
        members = integer_array("sizes", sizes)
        means = _matrix("quotient", quotient)
        if members.ndim != 1 or not len(members) or not members.all():
            raise InputError("sizes must list one or more blocks, each with at least one node.")
        if means.shape != (len(members), len(members)):
            raise InputError(f"quotient must have {len(members)} rows and as many columns.")
        check_size(sum(members.tolist()))
        totals = nearest_totals(members.tolist(), means, tolerance, bool(directed))
        check_size(0, int(totals.data.sum(dtype=float)) // 2)
        made = QuotientCounts(np.repeat(np.arange(len(members)), members), totals)
        # Rounding a layer's edge count shifts its average, which can widen a tolerance below 1.
        if made.checked_residual() > tolerance + 1e-9:
            tolerance = 1.0
        labels = tuple(range(len(made.blocks)))
        return cls(labels, int(tolerance) if tolerance.is_integer() else tolerance, made)

    def pseudonymized(self) -> tuple[Release, dict[str, Hashable]]:
        """Return this release under pseudonyms, and the key from pseudonym to label.

        Nodes are numbered by what the release says about them, so the result depends on the
        structure alone.

        >>> Release.from_profile([0, 0, 0], [[2], [1], [1]]).pseudonymized()[1]
        {'anon-0001': 1, 'anon-0002': 2, 'anon-0003': 0}
        """
        order = node_classes(self)[0]
        names = pseudonyms(self.n_nodes)
        key = {name: self.labels[node] for name, node in zip(names, order.tolist(), strict=True)}
        return reordered(self, order, names), key

    def save(self, path: FilePath) -> None:
        """Write the release as JSON, with the labels that it has, whole or not at all.

        Args:
            path: Where to. A file there is replaced.

        Raises:
            InputError: The write fails.

        >>> Release.from_quotient([4], [[2]], 0).save("ring.json")
        """
        with written_whole(path) as stream:
            stream.write(release_bytes(self))

    __getstate__ = without_memo

    def __repr__(self) -> str:
        setting = f"budget {self.budget:g}" if self.budget else f"epsilon {self.epsilon}"
        if self._counts.has_crowds:
            setting = f"crowd {self.crowd}{', blurred' * self.blurred}"
        return (
            f"<Release: {self.kind}, {self.n_nodes:,} nodes, {self.n_edges:,} "
            f"{edge_noun(self.weighted, self.directed)}s, {self.n_blocks:,} blocks, {setting}>"
        )


def counts_of(release: Release) -> Counts:
    """Return a release's counts, which are no part of the public interface."""
    return release._counts


def parts_of(release: Release) -> tuple[Part, ...]:
    """Return the tables that a release holds besides its counts."""
    return release._parts


def part_of(release: Release, kind: type[Kind]) -> Kind | None:
    """Return a release's part of one kind, such as `Weights`, if it has one."""
    return part_among(release._parts, kind)


def without(release: Release, *kinds: type[Part]) -> Release:
    """Return a release less its parts of these kinds."""
    parts = tuple(part for part in release._parts if not isinstance(part, kinds))
    return replace(release, _parts=parts)


def edges_at_home(release: Release) -> int:
    """Return the number of edges within households, which are in none of the counts."""
    return homes.n_edges if (homes := part_of(release, Households)) else 0


def groupings_of(release: Release) -> tuple[Grouping, ...]:
    """Return the communities, if they are kept, and then the kept attributes."""
    return groupings_among(release._parts)


def sides_of(release: Release) -> Array | None:
    """Return each node's side, if the graph was declared to have two."""
    sides = part_of(release, Sides)
    return sides.by_block[release.blocks] if sides else None


def exactness_of(release: Release) -> Exactness:
    """Return whether its counts are the graph's own, or noisy."""
    return release._exactness


def reordered(release: Release, order: Array, labels: Labels) -> Release:
    """Return the release in which node i is what node `order[i]` is here, under new labels."""
    counts = release._counts
    parts = tuple(part.reordered(counts, order) for part in release._parts)
    return replace(release, labels=labels, _counts=counts.reordered(order), _parts=parts)


def is_steered(release: Release) -> bool:
    """Tell whether a release keeps anything that switches alone would not give its samples."""
    has_targets = bool(release.kept) or is_joined_up(release)
    return has_targets or any(part.steers for part in release._parts)


def is_joined_up(release: Release) -> bool:
    """Tell whether samples are to be connected, though the release has no number for that."""
    return isinstance(release._exactness, Blurred) and release._exactness.is_connected


def has_counts(graph: Graph, release: Release) -> bool:
    """Tell whether a graph, with its nodes in the release's order, can give its counts."""
    check_alike(graph, release)
    return release._exactness.matches(release._counts, counted_graph(graph, release))


def counted_graph(graph: Graph, release: Release) -> Graph:
    """Return what of an owner's graph the counts are about: with households, the links outside."""
    homes = homes_in(graph, release)
    return homes.outside if homes else graph


def homes_in(graph: Graph, release: Release) -> Homes | None:
    """Return the real households behind a release that has any."""
    told = part_of(release, Households)
    return homes_of(graph, told.column) if told else None


def deals_values(release: Release) -> bool:
    """Tell whether samples get made-up attributes, which must never stand beside real names."""
    return bool(release.attributes or release.households)


def release_bytes(release: Release) -> bytes:
    """Return the content of its file: the same bytes for the same release."""
    fields: dict[str, Any] = {
        "kind": release.kind,
        "epsilon": release.epsilon,
        "origin": release.origin,
        "kept": dict(release.kept),
        "labels": release.labels,
        "blocks": release.blocks,
        **release._counts.further_fields(),
        **{part.name: part.save() for part in release._parts},
        **release._exactness.fields(),
    }
    if release.directed:
        fields["directed"] = True
    if release._counts.has_crowds:  # a tolerance can be one node's degree
        del fields["epsilon"]
    return file_bytes(in_lowest_version(fields), release._counts)


@memoized
def node_classes(release: Release) -> tuple[Array, Array]:
    """Return the nodes sorted by all that is said of each, and where each run of equals begins."""
    counts = release._counts
    if not counts.has_degrees:
        order, bounds = structural_order(counts.rows, None)
        return scrambled(order, release.labels, counts.rows) if counts.has_crowds else order, bounds
    rows = counts.matrix
    if weights := part_of(release, Weights):
        powers = np.nan_to_num(weights.tallies[0].powers, nan=-np.inf)
        ranks = np.unique(powers, return_inverse=True)[1].reshape(release.n_nodes, -1)
        rows = sparse.hstack([rows, sparse.csr_array(ranks)], format="csr")
    return structural_order(release.blocks, rows)


def class_of(release: Release) -> Array:
    """Return the number of each node's run in `node_classes`."""
    order, bounds = node_classes(release)
    classes = np.empty(release.n_nodes, np.int64)
    classes[order] = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    return classes


def structural_layers(release: Release, selector: str = "balanced") -> tuple[Array, Layers]:
    """Return the nodes sorted by block and row, and the layers of the nodes so renumbered."""
    order = node_classes(release)[0]
    return order, release._counts.reordered(order).layers(one_of("selector", selector, SELECTORS))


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
