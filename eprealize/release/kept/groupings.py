"""The part of a release with its communities and attributes: one `Grouping` for each."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import starmap
from typing import Self

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.graph.households import Homes
from eprealize.graph.model import undirected
from eprealize.release.blur.homes import member_counts
from eprealize.release.blur.noise import OF_COMMUNITIES, Noise
from eprealize.release.blur.tables import blurred_mixing
from eprealize.release.counts.base import Counts
from eprealize.release.counts.quotient import QuotientCounts
from eprealize.release.file_fields import Fields, field_of, integers_of
from eprealize.release.kept.grouping import MAX_GROUPS, Grouping, blurred_members, summarized
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.part import Original, Part, part_among
from eprealize.release.kept.sides import Sides

_LISTS = QuotientCounts.file_lists  # a mixing table is the quotient of the groups


@dataclass(frozen=True, eq=False)
class Groupings(Part):
    """The communities, if they are kept, and then each kept attribute in the order of its name."""

    name = "groupings"
    is_attacked = True

    each: tuple[Grouping, ...]

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> Self | None:
        edges, counts = undirected(original.graph).edges, original.counts
        groupings = (
            summarized(edges, counts.blocks, *membership, counts.least, _sides(before))
            for membership in original.memberships
        )
        return cls._of(groupings, original.keep)

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> Self | None:
        counts, sides = original.counts, _sides(before)
        n_ties = int(counts.matrix.sum()) // 2 - int(original.numbers.get("reciprocity", 0))

        def blurred(groups: Array, attribute: str | None, values: tuple[Hashable, ...]) -> Grouping:
            least, people = max(counts.least, LEAST), size_noise(groups, attribute, original.homes)
            roles, members, by_side = blurred_members(
                counts.blocks, groups, least, sides, noise, people
            )
            across = np.outer(members[0], members[-1])
            is_possible = (across + across.T > 0) | (by_side is None)
            sizes = members.sum(axis=0)
            mixing = blurred_mixing(original.graph, groups, sizes, n_ties, is_possible, noise)
            return Grouping(attribute, values, mixing, roles, members, by_side)

        return cls._of(starmap(blurred, original.memberships), original.keep)

    @classmethod
    def _of(cls, given: Iterable[Grouping], keep: Sequence[str]) -> Self | None:
        groupings: list[Grouping] = []
        for kept in given:
            follows_an_attribute = any(other.attribute is not None for other in groupings)
            is_combined = follows_an_attribute and "combinations" in keep  # and dealt by those
            groupings.append(kept.without_roles() if is_combined else kept)
        return cls(tuple(groupings)) if groupings else None

    def save(self) -> list[Fields]:
        return list(map(_entry, self.each))

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> Self:
        n_mutual, groupings = int(fields["kept"].get("reciprocity", 0)), []
        for number, entry in enumerate(field_of(fields, cls.name, list), 1):
            try:
                kept = _grouping(entry if isinstance(entry, dict) else {}, counts, n_mutual)
                if "first_side" in entry:
                    kept = _by_side(kept, integers_of(entry, "first_side"), counts, _sides(before))
                groupings.append(kept)
            except InputError as error:
                cause = str(error).replace('"layers"', '"mixing"')
                raise InputError(f'In entry {number} of "groupings": {cause}') from None
        names = [kept.attribute for kept in groupings]
        if len(set(names)) < len(names) or None in names[1:]:
            raise InputError(
                '"groupings" must have the communities first, and each attribute once.'
            )
        return cls(tuple(groupings))

    def fewest(self, counts: Counts) -> int:
        return min(int(kept.sizes.min()) for kept in self.each)

    def sentences(self, counts: Counts) -> list[str]:
        return list(map(_sentence, self.each))


def size_noise(groups: Array, attribute: str | None, homes: Homes | None) -> float:
    """Return by about how many people the sizes of some groups are blurred."""
    people = OF_COMMUNITIES if attribute is None else 1
    return max(people, float(member_counts(homes.home, groups).noise.mean())) if homes else people


def groupings_among(parts: Sequence[Part]) -> tuple[Grouping, ...]:
    """Return the groupings among a release's parts, which may be none."""
    groupings = part_among(parts, Groupings)
    return groupings.each if groupings else ()


def _sides(parts: Sequence[Part]) -> Array | None:
    sides = part_among(parts, Sides)
    return sides.by_block if sides else None


def _sentence(grouping: Grouping) -> str:
    if grouping.attribute is None:
        return (
            f"It holds the sizes of its communities ({len(grouping.sizes):,}) and the numbers of "
            "edges between them, but lists no member."
        )
    return (
        f"It holds the name and values of “{grouping.attribute}”, how many nodes have each, and "
        "the numbers of edges between them. It lists no node's value, but tells much about the "
        "edges to someone who knows the values."
    )


def _entry(grouping: Grouping) -> Fields:
    first, second = np.nonzero(np.triu(grouping.mixing))
    by_side = {} if grouping.sides is None else {"first_side": grouping.members[0]}
    return {
        "attribute": grouping.attribute,
        "values": grouping.values,
        "sizes": grouping.sizes,
        "mixing": dict(zip(_LISTS, (first, second, grouping.mixing[first, second]), strict=True)),
        "roles": grouping.roles,
        "members": grouping.members[: len(grouping.roles)].ravel(),
        **by_side,
    }


def _by_side(grouping: Grouping, first: Array, counts: Counts, sides: Array | None) -> Grouping:
    sizes = grouping.sizes
    is_whole = sides is not None and first.sum() == counts.sizes[sides == 0].sum()
    if not is_whole or len(grouping.roles) or len(first) != len(sizes) or (first > sizes).any():
        raise InputError('"first_side" does not agree with the sides and the groups.')
    return grouping._replace(members=np.array([first, sizes - first]), sides=sides)


def _grouping(entry: Fields, counts: Counts, n_mutual: int) -> Grouping:
    sizes, roles, members = (integers_of(entry, name) for name in ("sizes", "roles", "members"))
    if not 0 < len(sizes) <= MAX_GROUPS or not sizes.all() or sizes.sum() != len(counts.blocks):
        raise InputError(f'"sizes" must divide the nodes into 1 to {MAX_GROUPS} groups.')
    name, values = entry.get("attribute"), field_of(entry, "values", list)
    is_plain = all(
        math.isfinite(v) if isinstance(v, float) else isinstance(v, str | int | None)
        for v in values
    )
    wanted = len(sizes) * isinstance(name, str)
    if not (
        isinstance(name, str | None) and is_plain and len(set(values)) == len(values) == wanted
    ):
        raise InputError('An "attribute" must be text, with one of "values" for each group.')
    lists = [integers_of(field_of(entry, "mixing", dict), name) for name in _LISTS]
    if (
        len(set(map(len, lists))) > 1
        or 2 * (sum(lists[2].tolist()) + n_mutual) != counts.matrix.sum()
    ):
        raise InputError('The three lists of "mixing" must hold each edge once.')
    ends = QuotientCounts.from_lists(
        np.repeat(np.arange(len(sizes)), sizes), lists[0], lists[1], lists[2], {}
    ).totals.toarray()
    is_listed = (np.diff(roles) > 0).all() and (roles < len(counts.sizes)).all()
    if not is_listed or len(members) != len(roles) * len(sizes) or (members > sizes.sum()).any():
        raise InputError('"members" must have a count for each group in each of "roles".')
    rows = members.reshape(len(roles), len(sizes))
    rest = sizes - rows.sum(axis=0)
    if (rows.sum(axis=1) != counts.sizes[roles]).any() or rest.min() < 0:
        raise InputError('"members" does not agree with the sizes of the roles and the groups.')
    mixing = ends - np.diag(ends.diagonal() // 2)
    return Grouping(name, tuple(values), mixing, roles, np.vstack([rows, rest]))
