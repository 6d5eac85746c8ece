"""The fields "groupings" and "combinations" of a release file."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError
from eprealize.release.counts.base import Counts
from eprealize.release.counts.quotient import QuotientCounts
from eprealize.release.file_fields import field_of, integers_of
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import MAX_GROUPS, Grouping
from eprealize.release.versions import Fields

_LISTS = QuotientCounts.file_lists  # a mixing table is the quotient of the groups


def grouping_fields(grouping: Grouping) -> Fields:
    """Return one entry of the field."""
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


def checked_groupings(
    entries: list[Any], counts: Counts, n_mutual: int, sides: Array | None
) -> tuple[Grouping, ...]:
    """Return the groupings of a file, if they agree with its counts."""
    groupings = []
    for number, entry in enumerate(entries, 1):
        try:
            grouping = _grouping(entry if isinstance(entry, dict) else {}, counts, n_mutual)
            if "first_side" in entry:
                grouping = _by_side(grouping, integers_of(entry, "first_side"), counts, sides)
            groupings.append(grouping)
        except InputError as error:
            cause = str(error).replace('"layers"', '"mixing"')
            raise InputError(f'In entry {number} of "groupings": {cause}') from None
    names = [grouping.attribute for grouping in groupings]
    if len(set(names)) < len(names) or None in names[1:]:
        raise InputError('"groupings" must have the communities first, and each attribute once.')
    return tuple(groupings)


def checked_combinations(fields: Fields, groupings: Sequence[Grouping]) -> Combinations:
    """Return the combinations of a file, if they agree with its attributes."""
    sizes = [grouping.sizes for grouping in groupings if grouping.attribute is not None]
    groups, counts = integers_of(fields, "groups"), integers_of(fields, "counts")
    if len(sizes) > 1 and len(groups) == len(sizes) * len(counts) and counts.all():
        found = Combinations(groups.reshape(-1, len(sizes)), counts)
        is_known = (found.groups < list(map(len, sizes))).all()
        if is_known and all(left.min() >= 0 for left in found.rest(sizes)):
            return found
    raise InputError('"combinations" does not agree with the attributes and their sizes.')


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
