"""When nothing useful fits: the one change to the question that helps most."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from eprealize.advice.candidates import Candidate
from eprealize.advice.searching import Search
from eprealize.advice.spec import GLANCE, SearchSpec
from eprealize.privacy.limits import ADJUSTABLE, LIMITS, crowd_for
from eprealize.progress import steps
from eprealize.release.kept import less

_WORTH_IT = 0.02  # of the score


class Remedy(NamedTuple):
    """A change in words, and the question after it. `score` is what a quick search then finds."""

    words: str
    spec: SearchSpec
    score: float = math.nan


def best_remedy(search: Search, best: Candidate) -> Remedy | None:
    """Try each single change on a few settings, and return the best if any helps."""
    floor = -math.inf if best.broken else best.score + _WORTH_IT
    changes, found = list(_changes(search)), []
    for change, cleared in steps(changes, len(changes), "Trying what would help"):
        after = Search(search.runner, change.spec._replace(aim=GLANCE)).run()
        if not after.broken and after.score > floor:
            if cleared:
                change = _just_enough(change, cleared, LIMITS[cleared].value(after.figures))
            found.append(change._replace(score=after.score))
    # Loosening a limit is the last thing to ask for, so it has to do clearly better.
    top = max((remedy.score for remedy in found), default=0)
    return next((remedy for remedy in found if remedy.score >= top - 2 * _WORTH_IT), None)


def _changes(search: Search) -> Iterator[tuple[Remedy, str]]:
    """Yield each change with the limit that it clears, those that give away least first."""
    spec, base = search.spec, search.spec.base
    if spec.crowd == 1:
        crowd = crowd_for(spec.audience, {})
        yield Remedy(f"Ask for crowds of {crowd}", _with_limit(spec, "min_crowd", crowd)), ""
    for name in base.attributes:
        fewer = replace(base, attributes=tuple(n for n in base.attributes if n != name))
        yield Remedy(f"Leave out “{name}”", spec._replace(base=fewer)), ""
    for name in spec.needed:
        fewer = replace(base, keep=less(base.keep, name))
        yield Remedy(f"Leave out the {name}", spec._replace(base=fewer)), ""
    if base.groups:
        mixed = spec._replace(base=replace(base, groups=""))
        yield Remedy("Stop keeping groups apart", mixed), ""
    if spec.crowd > 2:
        crowd = (spec.crowd + 1) // 2
        yield Remedy(f"Allow crowds of {crowd}", _with_limit(spec, "min_crowd", crowd)), ""
    for name in ADJUSTABLE:
        if name in spec.limits and not LIMITS[name].is_least:
            yield Remedy("", _with_limit(spec, name, None)), name


def _just_enough(change: Remedy, name: str, value: float) -> Remedy:
    limit = LIMITS[name]
    bound = min(max(math.ceil(100 * value), 0) / 100, 1) if limit.is_share else int(value)
    words = f"Raise the limit on {limit.term.name.lower()} to {limit.text(bound)}"
    return Remedy(words, _with_limit(change.spec, name, bound))


def _with_limit(spec: SearchSpec, name: str, bound: float | None) -> SearchSpec:
    given = {**spec.limits, name: bound}
    return spec._replace(limits={n: b for n in LIMITS if (b := given.get(n)) is not None})
