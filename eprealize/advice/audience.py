"""Advice for an audience: the plainest setting that fits, unless another buys a recipient more.

A recipient has pseudonyms, and so cannot use what is right node by node. What they can see are the
topics. So the search starts with a single role, which tells least, and goes on only for a reason:
to fit the limits, by keeping less or by larger crowds; or to better a topic, by more roles or by
crowds that merge fewer values. It takes such a setting only if a topic's verdict does get better.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from eprealize.advice.allowance import Allowance
from eprealize.advice.candidates import Candidate, Examiner
from eprealize.advice.searching import keeps_for, plainest
from eprealize.advice.spec import SearchSpec
from eprealize.partition.finding import epsilon_at
from eprealize.privacy.limits import crowd_for
from eprealize.release.making import largest_crowd
from eprealize.release.model import exactness_of, groupings_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import TOPICS, merged_share, topics_in

_HELPED_BY_ROLES = ("clustering", "distances", "spreading", "vaccination", "central")
"""The topics that depend on who links to hubs, which is what roles tell."""
_ROLES = 3, 8  # about so many are tried
_GRADES = ("Yes", "Roughly", "No")
_CLEARLY = 0.75  # of an error. A verdict that changes by less may be chance
_AS_GOOD = 0.005  # in utility
_NEEDED_ATTACKS = 2  # however large the graph is, a setting that fails gets one more try


class AudienceSearch:
    """One run of the adviser for an audience. Whoever waits can look at its `leader` meanwhile.

    Attributes:
        failed: The settings that came before the first one to fit, and broke a limit.
        hoped_for: The topics for which settings that tell more were tried.
        bought: Those among them that the winner has bettered.
    """

    def __init__(
        self, runner: JobRunner, spec: SearchSpec, allowance: Allowance | None = None
    ) -> None:
        self.runner, self.graph, self.spec = runner, runner.graph, spec
        self.examiner = Examiner(runner, spec)
        self.allowance = allowance or Allowance(self.graph)
        self.leader = plainest(self.graph, spec)
        self.failed: list[Candidate] = []
        self.hoped_for: list[str] = []
        self.bought: list[str] = []

    @property
    def candidates(self) -> list[Candidate]:
        """The settings that have been sampled or attacked."""
        looked_at = self.examiner.candidates.values()
        return [each for each in looked_at if each.sampled or each.is_confirmed]

    def run(self) -> Candidate:
        """Return the best setting that fits, or else the nearest."""
        best = self._first_that_fits()
        self.leader = best.recipe
        self.allowance.assessment(best.recipe, is_needed=True)
        self.examiner.assess(best)
        if not best.broken:
            best = self._bettered(best)
            self.leader = best.recipe
        return best

    def glance(self) -> Candidate | None:
        """Return the plainest setting, measured in full, or None if there is no work left."""
        candidate = self.examiner.candidate(self.leader)
        if not candidate.broken:
            if not self.allowance.attack(candidate.recipe):
                return None
            self.examiner.confirm(candidate)
        if not candidate.broken:
            self.allowance.assessment(candidate.recipe, is_needed=True)
            self.examiner.assess(candidate)
        return candidate

    def _first_that_fits(self) -> Candidate:
        n_attacked = 0
        for recipe in self._ever_safer():
            candidate = self.examiner.candidate(recipe)
            if not candidate.broken:  # as far as its counts tell
                if not self.allowance.attack(recipe, is_needed=n_attacked < _NEEDED_ATTACKS):
                    self.allowance.untried.append("settings that tell still less")
                    break
                self.leader, n_attacked = recipe, n_attacked + 1
                self.examiner.confirm(candidate)
                if not candidate.broken:
                    return candidate
            self.failed.append(candidate)
        nearest = min(self.failed, key=lambda each: (not each.is_confirmed, each.excess))
        self.allowance.attack(nearest.recipe, is_needed=True)
        self.examiner.confirm(nearest)
        return nearest

    def _ever_safer(self) -> Iterator[Recipe]:
        """Yield the settings to fall back on in turn, those that give up least first."""
        spec, plain = self.spec, plainest(self.graph, self.spec)
        everything, *fewer = keeps_for(spec, plain.kind)
        starts = [*self._as_before(plain), plain]
        yield from starts
        crowd = spec.crowd if plain.has_crowds else crowd_for(spec.audience, {})
        sizes = [
            size for size in (crowd, 2 * crowd, 4 * crowd) if size <= largest_crowd(self.graph)
        ]
        larger = [replace(plain, kind="crowds", crowd=n) for n in sizes if n != plain.crowd]
        first = 1 + len(spec.unasked)
        yield from (replace(start, keep=keep) for keep in fewer[:first] for start in starts)
        yield from larger
        yield from (replace(start, keep=keep) for keep in fewer[first:] for start in starts)
        averages = [] if plain.blur else [replace(plain, kind="quotient", crowd=0)]
        for last_resort in (*larger, *averages):
            yield replace(last_resort, keep=[everything, *fewer][-1])

    def _as_before(self, plain: Recipe) -> Iterator[Recipe]:
        """Yield the roles and crowds of each earlier release, the latest first. They add least."""
        for number, earlier in reversed(list(enumerate(plain.earlier, 1))):
            if exactness_of(before := earlier.release).has_real_roles and not plain.blur:
                like = replace(plain, kind=before.kind, roles_from=number, crowd=0)
                yield like.with_crowd(before.crowd)

    def _bettered(self, plain: Candidate) -> Candidate:
        """Return the first setting that fits and betters a topic, or else the plain one."""
        if plain.recipe.earlier:  # other roles or crowds would cut across those that have left
            return plain
        for recipe, topics, words in self._telling_more(plain):
            other = self.examiner.candidate(recipe)
            if other.broken or other.trial.release.n_blocks == 1 < recipe.min_block:
                continue
            if not self.allowance.assessment(recipe):
                self.allowance.untried.append(words)
                continue
            self.hoped_for += [name for name in topics if name not in self.hoped_for]
            self.examiner.assess(other)
            if other.trial.release.n_blocks > 1 and not _clearly_lower(topics, plain, other):
                break  # where a few roles do nothing, more will not be worth their risk
            if other.broken or not (bought := _bought(plain, other)):
                continue
            if not self.allowance.attack(recipe):
                self.allowance.untried.append(words)
                continue
            self.examiner.confirm(other)
            if not other.broken:
                self.bought = bought
                return other
        return plain

    def _telling_more(self, plain: Candidate) -> Iterator[tuple[Recipe, list[str], str]]:
        """Yield settings that could better some topics, with those and with words for the kind."""
        recipe, errors = plain.recipe, plain.sampled
        lacking = [name for name in topics_in(errors) if _grade(name, errors)]
        if "mixing" in lacking and (merging_less := self._merging_less(plain.trial)):
            yield merging_less, ["mixing"], "crowds that merge fewer values"
        if topics := [name for name in lacking if name in _HELPED_BY_ROLES]:
            epsilon, n = epsilon_at(self.graph, 50) // 2, self.graph.n_nodes
            for least in dict.fromkeys(max(n // roles, 2 * recipe.crowd, 2) for roles in _ROLES):
                if 2 * least <= n:
                    yield replace(recipe, epsilon=epsilon, min_block=least), topics, "more roles"

    def _merging_less(self, plain: Trial) -> Recipe | None:
        """A value is merged if it nearly matches a crowd, and slightly larger crowds may not."""

        def hidden(trial: Trial) -> float:
            named = (kept for kept in groupings_of(trial.release) if kept.attribute is not None)
            return max((merged_share(self.graph, kept) for kept in named), default=0)

        recipe, most = plain.recipe, hidden(plain) - TOPICS["mixing"].good
        sizes = range(recipe.crowd + 1, min(recipe.crowd + 4, largest_crowd(self.graph)))
        for crowd in sizes if recipe.has_crowds and not recipe.blur and most > 0 else ():
            if hidden(Trial(self.graph, replace(recipe, crowd=crowd, keep=()))) < most:
                return replace(recipe, crowd=crowd)
        return None


def _grade(name: str, errors: Mapping[str, float]) -> int:
    """Return 0 for a yes, 1 for a roughly and 2 for a no."""
    return _GRADES.index(TOPICS[name].verdict(errors[name]))


def _clearly_lower(topics: Iterable[str], plain: Candidate, other: Candidate) -> list[str]:
    """Return the topics whose error another setting lowers by more than chance would."""
    return [name for name in topics if other.sampled[name] <= _CLEARLY * plain.sampled[name]]


def _bought(plain: Candidate, other: Candidate) -> list[str]:
    """Return the topics that another setting betters, or none if it is not better on the whole.

    Topics that were asked for come first: the others may get worse for their sake, and never the
    other way round.
    """
    before, after = plain.sampled, other.sampled
    changes = {name: _grade(name, after) - _grade(name, before) for name in topics_in(before)}
    better = _clearly_lower((name for name, by in changes.items() if by < 0), plain, other)
    worse = [name for name, by in changes.items() if by > 0]
    if any(TOPICS[name].is_asked_for for name in better):
        worse = [name for name in worse if TOPICS[name].is_asked_for]
    return [] if worse or after["utility"] < before["utility"] - _AS_GOOD else better
