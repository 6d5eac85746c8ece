"""When nothing useful fits: the one change to the question that helps most."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from eprealize.advice.audience import AudienceSearch
from eprealize.advice.candidates import Candidate
from eprealize.advice.searching import Search
from eprealize.advice.spec import GLANCE, SearchSpec
from eprealize.graph.households import likely_households
from eprealize.privacy.limits import ADJUSTABLE, LIMITS, crowd_for
from eprealize.progress import steps
from eprealize.release.kept import less
from eprealize.release.kept.attributes import parsed_choice

_WORTH_IT = 0.02  # of the score
_NEXT_DRAW = 0.03  # the best guess of a blurred release differs from draw to draw


class Remedy(NamedTuple):
    """A change in words, and the question after it. `score` is what a quick search then finds."""

    words: str
    spec: SearchSpec
    score: float = math.nan


def best_remedy(search: Search | AudienceSearch, best: Candidate) -> Remedy | None:
    """Try each single change on a setting or a few, and return the best if any helps."""
    changes, found = list(_changes(search.spec, best)), []
    for change, cleared in steps(changes, len(changes), "Trying what would help"):
        after = _tried(search, change.spec, best, cleared)
        if after and _helps(best, after, search.spec):
            if cleared:
                change = _just_enough(change, cleared, LIMITS[cleared].value(after.figures))
            found.append(change._replace(score=after.score))
    # Loosening a limit is the last thing to ask for, so it has to do clearly better.
    top = max((remedy.score for remedy in found), default=0)
    return next((remedy for remedy in found if remedy.score >= top - 2 * _WORTH_IT), None)


def _tried(
    search: Search | AudienceSearch, spec: SearchSpec, best: Candidate, cleared: str
) -> Candidate | None:
    """Return what a changed question would get. It may have `cleared` one limit."""
    if not isinstance(search, AudienceSearch):
        return Search(search.runner, spec._replace(aim=GLANCE)).run()
    if cleared and best.broken:  # the nearest setting is known, and only its verdict changes
        return replace(best, limits={n: most for n, most in best.limits.items() if n != cleared})
    # For a household study nothing else helps much, so that change is always tried.
    allowance = search.allowance if spec.base.households == search.spec.base.households else None
    after = AudienceSearch(search.runner, spec, allowance).glance()
    if after is None:
        search.allowance.untried.append("every change to what you asked for")
    return after


def _helps(best: Candidate, after: Candidate, spec: SearchSpec) -> bool:
    if after.broken or best.broken:
        return not after.broken
    if spec.audience and best.missed:
        return not after.missed
    return after.score > best.score + _WORTH_IT


def _blamed_first(attributes: tuple[str, ...], best: Candidate) -> list[str]:
    """Return the attributes with those first that expose someone, or help an attacker most."""
    if not best.findings:
        return list(attributes)
    exposing = {guess.attribute for guess in best.findings.values if len(guess.exposed)}
    gains = {score.used: score.gain for score in best.findings.scores}

    def blame(choice: str) -> tuple[bool, float]:
        name = parsed_choice(best.trial.graph, choice).name
        return name in exposing, gains.get(name, 0)

    return sorted(attributes, key=blame, reverse=True)


def _changes(spec: SearchSpec, best: Candidate) -> Iterator[tuple[Remedy, str]]:
    """Yield each change with the limit that it clears, those that give away least first."""
    base = spec.base
    if spec.crowd > 1 and not base.blur and (best.missed or best.trial.joint.differences):
        yield Remedy("Blur the numbers", spec._replace(base=replace(base, blur=True))), ""
    if best.trial.joint.differences:
        return
    if spec.crowd > 1 and not base.households:
        for name in set(likely_households(best.trial.graph)[:1]).difference(base.attributes):
            housed = replace(base, blur=True, households=name)
            yield Remedy(f"Describe “{name}” as households", spec._replace(base=housed)), ""
    # To leave out what was asked for is no way to keep it.
    is_just_missed = spec.audience and best.missed and not best.broken
    if spec.crowd == 1:
        crowd = crowd_for(spec.audience, {})
        yield Remedy(f"Ask for crowds of {crowd}", _with_limit(spec, "min_crowd", crowd)), ""
    for name in () if is_just_missed else _blamed_first(base.attributes, best):
        fewer = replace(base, attributes=tuple(n for n in base.attributes if n != name))
        yield Remedy(f"Leave out “{name}”", spec._replace(base=fewer)), ""
    for name in () if is_just_missed else spec.needed:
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
    if name == "max_guess" and change.spec.base.blur:
        value += _NEXT_DRAW
    bound = min(max(math.ceil(100 * value), 0) / 100, 1) if limit.is_share else int(value)
    words = f"Raise the limit on {limit.term.name.lower()} to {limit.text(bound)}"
    return Remedy(words, _with_limit(change.spec, name, bound))


def _with_limit(spec: SearchSpec, name: str, bound: float | None) -> SearchSpec:
    given = {**spec.limits, name: bound}
    return spec._replace(limits={n: b for n in LIMITS if (b := given.get(n)) is not None})
