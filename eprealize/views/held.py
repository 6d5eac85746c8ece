"""What each kind of release holds about one person, to set side by side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.partition.crowding import CROWD
from eprealize.release.counts import COUNTS
from eprealize.release.model import Release, counts_of, exactness_of
from eprealize.trial.recipe import Recipe
from eprealize.views.palette import SHAPES, role_mark
from eprealize.views.words import released

_MOST_ROLES = 4


class Held(NamedTuple):
    """One release's row for one person. It holds no text of the user's.

    Attributes:
        whose: Whom the row is about.
        links: The row's sum, for one person.
        by_role: The largest parts of that: a role's colour, its shape as a character, and a number.
        fellows: The nodes that share the row, this one among them.
    """

    title: str
    whose: str
    links: str
    by_role: Sequence[tuple[str, str, str]]
    fellows: Array
    is_in_use: bool
    choice: dict[str, Any]  # the options that give this release


def kinds_like(now: Recipe, wished: Recipe) -> list[Recipe]:
    """Return a setting as each kind of release, from the most telling on.

    `wished` is the same with all that its crowds would have. A stored release stands alone.
    """
    if now.given or now.roles_from:
        return [now]
    kinds = sorted(COUNTS, key=lambda kind: not COUNTS[kind].splits_roles)
    ways = (replace(wished, kind=kind, blur=blur) for kind in kinds for blur in (False, True))
    return list(dict.fromkeys(way.with_crowd(CROWD) for way in ways))


def held_in(release: Release, looks: Array, node: int, is_in_use: bool) -> Held:
    """Return a release's row for a node, given the looks of its roles."""
    counts, k = counts_of(release), release.n_blocks
    fellows = np.flatnonzero(counts.rows == counts.rows[node])
    row = counts.matrix[[counts.rows[node]]].toarray().ravel() / len(fellows)
    whose = f"Mean of their {counts.unit} of {len(fellows):,}"
    if release.blurred:
        whose = f"Crowd of {len(fellows):,}, with noise"
    elif len(fellows) == 1:
        whose = f"Alone in their {counts.unit}"
    if counts.has_degrees:
        whose = "Their own row" if exactness_of(release).has_real_roles else "Their row, with noise"
    links = f"{_short(row.sum())} link{'' if row.sum() == 1 else 's'}"
    if release.directed:
        links = f"{_short(row[k:].sum())} links in, {_short(row[:k].sum())} out"
    if release.households:
        links += " away from home"
    linked = [role for role in np.argsort(-row[:k], kind="stable") if row[role]]
    marks = [(role_mark(looks[role]), _short(row[role])) for role in linked[:_MOST_ROLES]]
    by_role = [(mark.colour, SHAPES[mark.shape][1], count) for mark, count in marks]
    if linked[_MOST_ROLES:]:
        by_role.append(("inherit", "others ", _short(row[linked[_MOST_ROLES:]].sum())))
    choice = {"kind": release.kind} | ({"blur": release.blurred} if counts.has_crowds else {})
    return Held(released(release).name, whose, links, by_role, fellows, is_in_use, choice)


def _short(count: float) -> str:
    return f"{count:,.1f}".removesuffix(".0")
