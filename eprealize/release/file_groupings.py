"""The field "groupings" of a release file."""

import math
from typing import Any

import numpy as np

from eprealize.errors import InputError
from eprealize.release.counts.base import Counts
from eprealize.release.counts.quotient import QuotientCounts
from eprealize.release.file_fields import field_of, integers_of
from eprealize.release.kept.grouping import MAX_GROUPS, Grouping
from eprealize.release.versions import Fields

_LISTS = QuotientCounts.file_lists  # a mixing table is the quotient of the groups


def grouping_fields(grouping: Grouping) -> Fields:
    """Return one entry of the field."""
    first, second = np.nonzero(np.triu(grouping.mixing))
    return {
        "attribute": grouping.attribute,
        "values": grouping.values,
        "sizes": grouping.sizes,
        "mixing": dict(zip(_LISTS, (first, second, grouping.mixing[first, second]), strict=True)),
        "roles": grouping.roles,
        "members": grouping.members[:-1].ravel(),
    }


def checked_groupings(entries: list[Any], counts: Counts, n_mutual: int) -> tuple[Grouping, ...]:
    """Return the groupings of a file, if they agree with its counts."""
    groupings = []
    for number, entry in enumerate(entries, 1):
        try:
            groupings.append(_grouping(entry if isinstance(entry, dict) else {}, counts, n_mutual))
        except InputError as error:
            cause = str(error).replace('"layers"', '"mixing"')
            raise InputError(f'In entry {number} of "groupings": {cause}') from None
    names = [grouping.attribute for grouping in groupings]
    if len(set(names)) < len(names) or None in names[1:]:
        raise InputError('"groupings" must have the communities first, and each attribute once.')
    return tuple(groupings)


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
