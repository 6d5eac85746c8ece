"""Further releases that an attacker has: earlier ones, and the degrees."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.digests import node_digests
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph, degrees
from eprealize.memo import memoized, once, remember
from eprealize.partition.model import profile_of, side_blocks
from eprealize.privacy.leaving import needed_variances
from eprealize.release.blurring import drawn_for
from eprealize.release.counts.profile import ProfileCounts
from eprealize.release.model import (
    Release,
    check_release,
    counts_of,
    exactness_of,
    has_counts,
    release_bytes,
    reordered,
)
from eprealize.release.summarizing import summaries_in


@dataclass(frozen=True, eq=False)
class Earlier:
    """A release that has left, under the real labels, and what its record says besides.

    Older records lack some of that. Lists go by label, and none holds a link or a value.

    Attributes:
        digests: Those of `node_digests`, as far as the release keeps weights or times.
        needed_variances: If it is blurred, how much noise each person needs to stay hidden.
        drawn_for: If it is blurred, the checksum of the data and the setting.
        has_names: Whether the files carried the real labels, if that is known.
    """

    release: Release
    degrees: tuple[int, ...] = ()
    date: str = ""
    recipient: str = ""
    purpose: str = ""
    digests: Mapping[str, tuple[int, ...]] = field(default_factory=dict)
    needed_variances: tuple[float, ...] = ()
    drawn_for: str = ""
    has_names: bool | None = None

    def __post_init__(self) -> None:
        check_release(self.release)
        if self.degrees and len(self.degrees) != self.release.n_nodes:
            raise InputError("An earlier release needs one degree for each of its nodes.")
        if not all(0 <= degree < self.release.n_nodes for degree in self.degrees):
            raise InputError("An earlier release lists a degree that none of its nodes can have.")
        lists = *self.digests.values(), self.needed_variances
        if any(each and len(each) != self.release.n_nodes for each in lists):
            raise InputError("An earlier release needs one entry for each node in all its lists.")
        if self.drawn_for:
            remember(drawn_for, self.release, self.drawn_for)

    @classmethod
    def of(
        cls, graph: Graph, release: Release, date: str, recipient: str, purpose: str
    ) -> "Earlier":
        """Return a release that leaves, with all that later ones are checked against."""
        if exactness_of(release).has_guarantee:
            return cls(release, (), date, recipient, purpose)
        digests, kept = node_digests(graph).items(), summaries_in(release)
        return cls(
            release,
            tuple(degrees(graph).tolist()),
            date,
            recipient,
            purpose,
            {name: tuple(each.tolist()) for name, each in digests if name in kept},
            tuple(needed_variances(release, graph).tolist()) if release.blurred else (),
            drawn_for(release),
        )

    @property
    def known_degrees(self) -> Array:
        """Each node's degree, or the mean of its row where the record does not have it."""
        if self.degrees:
            return np.array(self.degrees)
        counts = counts_of(self.release)
        return (counts.matrix.sum(axis=1) / np.bincount(counts.rows))[counts.rows]


class Aligned(NamedTuple):
    """A release as seen from a graph. `nodes` has each node's position in it, or -1.

    If it `is_exact`, it has just these nodes in this order, and the graph fits its counts.
    """

    release: Release
    nodes: Array
    is_exact: bool

    @property
    def n_shared(self) -> int:
        """The number of nodes that both have."""
        return int((self.nodes >= 0).sum())


@memoized
def degrees_release(graph: Graph) -> Release:
    """Return the release of each node's degree, or degrees out and in, and of any sides."""
    blocks = side_blocks(graph)
    return Release(graph.labels, graph.n_nodes, ProfileCounts(blocks, profile_of(graph, blocks)))


@once
def aligned_to(graph: Graph, release: Release) -> Aligned:
    """Return how a release lies on a graph, which may have changed since."""
    nodes = positions_in(release.labels, graph.labels)
    if (nodes < 0).any() or release.n_nodes != graph.n_nodes:
        return Aligned(release, nodes, False)
    if release.labels != graph.labels:
        release = reordered(release, nodes, graph.labels)
    is_comparable = exactness_of(release).proves_edges and release.directed == graph.directed
    return Aligned(release, np.arange(graph.n_nodes), is_comparable and has_counts(graph, release))


def checked_earlier(graph: Graph, given: Iterable[Earlier | Release]) -> tuple[Earlier, ...]:
    """Return earlier releases, each sending once, or refuse one that is about other people."""
    found: dict[tuple[bytes, str, str], Earlier] = {}
    for each in given:
        earlier = each if isinstance(each, Earlier) else _bare(each)
        if not (aligned := aligned_to(graph, earlier.release)).n_shared:
            raise InputError(
                "The earlier release has no node in common with this graph. It must be about some "
                "of the same people, under the same labels and not under pseudonyms."
            )
        found.setdefault((_content(aligned.release), earlier.date, earlier.recipient), earlier)
    return tuple(found.values())


def _bare(release: Release) -> Earlier:
    check_release(release)
    return Earlier(release, drawn_for=drawn_for(release))


def is_same_release(graph: Graph, first: Release, second: Release) -> bool:
    """Tell whether two releases say the same of the same people, in whatever order."""
    ours, theirs = (aligned_to(graph, each).release for each in (first, second))
    return _content(ours) == _content(theirs)


def is_same_sending(graph: Graph, old: Earlier, new: Earlier) -> bool:
    """Tell whether a sending repeats an older one, or just adds the recipient that it lacks."""
    is_alike = old.date == new.date and old.recipient in ("", new.recipient)
    hides_names = old.has_names and not new.has_names  # that names have left must stay on record
    return is_alike and not hides_names and is_same_release(graph, old.release, new.release)


def besides(graph: Graph, release: Release, earlier: Sequence[Earlier]) -> list[Earlier]:
    """Return the earlier releases that differ from this one, and from each other."""
    found = {_content(aligned_to(graph, each.release).release): each for each in earlier}
    return [each for content, each in found.items() if content != _content(release)]


@memoized
def _content(release: Release) -> bytes:
    return release_bytes(release)
