"""What several releases give away together, as far as that needs no attack."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees
from eprealize.privacy.differences import Difference, exact_differences
from eprealize.privacy.earlier import Aligned, Earlier, aligned_to, besides
from eprealize.privacy.exposure import look_alikes as look_alikes_in
from eprealize.privacy.hiding import blurred_differences
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.release.model import Release, class_of, counts_of, exactness_of


class Joint(NamedTuple):
    """The figures of a release together with the `others`, which may be none.

    Whoever has several releases can lay them over each other. Two people are then alike only if
    every release says so, and a crowd is what all of them leave together.
    """

    others: tuple[Earlier, ...]
    crowd: int  # the smallest intersection of crowds
    look_alikes: Array  # by node
    best_guess: float
    differences: tuple[Difference, ...]
    adds_counts: bool  # it tells nodes apart that no earlier one does

    @property
    def n_unique(self) -> int:
        """The number of nodes that the releases describe like no other."""
        return int((self.look_alikes == 0).sum())


def joint_of(graph: Graph, release: Release, earlier: Sequence[Earlier] = ()) -> Joint:
    """Return the figures, given a release under the graph's labels."""
    others = tuple(besides(graph, release, earlier))
    placed = [aligned_to(graph, each.release) for each in earlier]
    own = Aligned(release, np.arange(graph.n_nodes), True)
    ordinary = [each for each in placed if exactness_of(each.release).has_real_roles]
    every = [own, *ordinary]
    # Blurred numbers cannot be subtracted, so a blurred release splits no other's crowds.
    laid = [own] if release.blurred else [each for each in every if not each.release.blurred]
    crowds = _intersections([_on_nodes(each, counts_of(each.release).rows) for each in laid])
    classes = _intersections([_on_nodes(each, class_of(each.release)) for each in laid])
    look_alikes = np.bincount(classes)[classes] - 1
    for each in ordinary:  # what one release tells by itself stays told
        alone = np.append(look_alikes_in(each.release), graph.n_nodes)[each.nodes]
        look_alikes = np.minimum(look_alikes, alone)
    has_links = degrees(graph) > 0 if exactness_of(release).has_real_roles else None
    return Joint(
        others,
        min(_smallest(crowds, has_links), *(each.release.crowd for each in every)),
        look_alikes,
        max(assess_risk(each.release).best_guess for each in every),
        (*exact_differences(graph, release, others), *blurred_differences(graph, release, others)),
        bool(ordinary)
        and not release.blurred
        and not any(_has_same_roles(release, each) for each in ordinary),
    )


def _smallest(crowds: Array, has_links: Array | None) -> int:
    """Only those with links count, in a crowd that has any."""
    counted = np.bincount(crowds, has_links)
    return int(np.where(counted > 0, counted, np.bincount(crowds)).min())


def _on_nodes(aligned: Aligned, groups: Array) -> Array:
    """Nodes that a release lacks are a group of their own."""
    return np.append(groups + 1, 0)[aligned.nodes]


def _intersections(groupings: Sequence[Array]) -> Array:
    joint = np.zeros(len(groupings[0]), np.int64)
    for groups in groupings:
        joint = np.unique(joint << 32 | groups, return_inverse=True)[1]
    return joint


def _has_same_roles(release: Release, aligned: Aligned) -> bool:
    """Tell whether a release's roles and rows are those of another, or unions of them."""
    mine, theirs = counts_of(release), counts_of(aligned.release)
    for own, known in ((mine.blocks, theirs.blocks), (mine.rows, theirs.rows)):
        before = _intersections([_on_nodes(aligned, known)])
        if _intersections([before, own]).max() > before.max():
            return False
    return True
