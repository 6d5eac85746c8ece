"""How the kept attributes go together: the number of nodes with each common combination."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.release.blur.noise import Noise
from eprealize.release.blur.tables import blurred_combinations
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import BLUR, Fields, field_of, integers_of
from eprealize.release.kept.base import Summary
from eprealize.release.kept.groupings import groupings_among
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.part import Original, Part
from eprealize.wording import counted

NEEDS_TWO = "Keeping combinations needs two attributes or more to be kept."
_SHUFFLES = 200


@dataclass(frozen=True, eq=False)
class Combinations(Part):
    """So many nodes, `counts`, have each row of `groups`: a value's position for each attribute.

    All other nodes have combinations that are not listed. A blurred release lists everyone's, and
    its counts follow from noisy tables of each two attributes.
    """

    name = "combinations"
    is_attacked = True

    groups: Array
    counts: Array
    is_blurred: bool = False

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> Self:
        return cls(*common_combinations(_named(original), max(original.counts.least, LEAST)))

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> Self:
        return cls(*blurred_combinations(_named(original), _sizes(before), noise), True)

    def save(self) -> Fields:
        return {"groups": self.groups.ravel(), "counts": self.counts}

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> Self:
        sizes, own = _sizes(before), field_of(fields, cls.name, dict)
        groups, numbers = integers_of(own, "groups"), integers_of(own, "counts")
        if len(sizes) > 1 and len(groups) == len(sizes) * len(numbers) and numbers.all():
            found = cls(groups.reshape(-1, len(sizes)), numbers, BLUR in fields)
            is_known = (found.groups < list(map(len, sizes))).all()
            if is_known and all(left.min() >= 0 for left in found.rest(sizes)):
                return found
        raise InputError('"combinations" does not agree with the attributes and their sizes.')

    def fewest(self, counts: Counts) -> int:
        if self.is_blurred:  # noise hides whether anyone has a rare combination
            return counts.smallest
        return int(self.counts.min(initial=len(counts.blocks)))

    def sentences(self, counts: Counts) -> list[str]:
        if self.is_blurred:
            return [
                "It holds about how many nodes have each combination of values. Small counts are "
                "mostly noise."
            ]
        if not len(self.counts):
            return ["No combination of values is common enough to be counted in it."]
        common = counted(len(self.counts), "common combination")
        return [f"It holds how many nodes have each of {common} of values."]

    def rest(self, sizes: Sequence[Array]) -> list[Array]:
        """Return, for each attribute, how many of those others have each value."""
        listed = zip(sizes, self.groups.T, strict=True)
        return [n - np.bincount(at, self.counts, len(n)).astype(np.int64) for n, at in listed]

    def completed(self, sizes: Sequence[Array], random: np.random.Generator) -> Array:
        """Return a combination for every node, in no order. The others' are drawn."""
        rest = (np.repeat(np.arange(len(left)), left) for left in self.rest(sizes))
        others = np.column_stack([random.permutation(values) for values in rest])
        for _ in range(_SHUFFLES):
            if not len(wrong := np.flatnonzero(_is_among(others, self.groups))):
                break
            moved = np.union1d(wrong, random.integers(len(others), size=len(wrong)))
            column = random.integers(others.shape[1])
            others[moved, column] = others[random.permutation(moved), column]
        return np.vstack([self.groups.repeat(self.counts, axis=0), others])


SUMMARY = Summary(
    part=Combinations,
    words="how the details go together",
    applies=lambda graph: len(graph.attributes) > 1,
    needs="two attributes or more; add a node table",
    is_on_request=True,
)


def _named(original: Original) -> list[Array]:
    named = [each.groups for each in original.memberships if each.attribute is not None]
    if len(named) < 2:
        raise InputError(NEEDS_TWO)
    return named


def _sizes(parts: Sequence[Part]) -> list[Array]:
    return [kept.sizes for kept in groupings_among(parts) if kept.attribute is not None]


def common_combinations(groups: Sequence[Array], least: int) -> tuple[Array, Array]:
    """List those of `least` nodes or more, but so few that no smaller one can be worked out."""
    rows, counts = np.unique(np.column_stack(groups), axis=0, return_counts=True)
    is_listed = counts >= least
    while (values := _telling(rows, counts, is_listed, least)) is not None:
        listed = np.flatnonzero(is_listed)
        if not len(listed):
            break
        is_beside = np.any(rows[listed] == values, axis=1)
        is_listed[listed[np.lexsort((counts[listed], ~is_beside))[0]]] = False
    return rows[is_listed], counts[is_listed]


def _telling(rows: Array, counts: Array, is_listed: Array, least: int) -> Array | None:
    """Return values of which the rest has too few, or a small combination that it gives away."""
    rest, left = rows[~is_listed], counts[~is_listed]
    for column in range(rows.shape[1]):
        margin = np.bincount(rest[:, column], left)
        if len(few := np.flatnonzero((margin > 0) & (margin < least))):
            return np.where(np.arange(rows.shape[1]) == column, few[0], -1)
    return next((row for row in rest[left < least] if _is_fixed(row, rest, rows[is_listed])), None)


def _is_fixed(row: Array, rest: Array, listed: Array) -> bool:
    """Its count could be another if it can swap a value with some node, and neither is listed."""
    for is_swapped in np.eye(len(row), dtype=bool):
        own, other = np.where(is_swapped, rest, row), np.where(is_swapped, row, rest)
        is_new = np.any(own != row, axis=1) & np.any(other != row, axis=1)
        if (is_new & ~_is_among(own, listed) & ~_is_among(other, listed)).any():
            return False
    return True


def _is_among(rows: Array, listed: Array) -> Array:
    kind = np.unique(np.vstack([rows, listed]), axis=0, return_inverse=True)[1].ravel()
    return np.isin(kind[: len(rows)], kind[len(rows) :])
