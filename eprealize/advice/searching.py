"""Which settings the adviser tries, in what order, and which one wins.

Settings are first screened by their counts alone. Those within the limits are sorted into *lanes*:
settings that differ only in their roles. A few of each lane are sampled, and the best is attacked
in full. If it then fails a limit, the next best gets its turn. Lanes are tried in rounds, the
likeliest to win first, and the search ends with the first round that leaves a useful winner.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from eprealize.advice.candidates import Candidate, Examiner
from eprealize.advice.screening import (
    Screened,
    fitting,
    screen,
    screen_reuse,
    shortlist,
    tolerances,
)
from eprealize.advice.spec import SearchSpec
from eprealize.graph.model import Graph
from eprealize.release.counts import COUNTS
from eprealize.release.kept import SUMMARIES, chosen_keep
from eprealize.trial.jobs import JobRunner
from eprealize.trial.parallel import Scheduler
from eprealize.trial.recipe import Recipe

Lane = tuple[Recipe, ...]
"""Settings that differ only in their roles, the most telling first."""

_COSTLY = 1_500_000  # edges times mean degree, beyond which a steered sample takes seconds
_MARGIN = 0.02
"""By so much a setting must score higher to make up for roles or crowds that no earlier release
has. Likewise for any roles on a costly graph: its score is that of a single sample, and roles make
the vote five times as long."""
_GOOD_ENOUGH = 1 - 2 * _MARGIN  # a utility that roles could hardly better


class Search:
    """One run of the adviser. Whoever waits for it can look at its `leader` meanwhile."""

    def __init__(self, runner: JobRunner, spec: SearchSpec, scheduler: Scheduler = None) -> None:
        graph = runner.graph
        self.runner, self.graph, self.spec = runner, graph, spec
        self.examiner = Examiner(runner, spec, scheduler)
        self.screened: list[Screened] = []
        self.leader = plainest(graph, spec)
        self._is_costly = 2 * graph.n_edges**2 / graph.n_nodes > _COSTLY

    @property
    def candidates(self) -> list[Candidate]:
        """The settings that have been sampled."""
        return list(self.examiner.candidates.values())

    def run(self) -> Candidate:
        """Return the best setting that fits, or else the nearest."""
        aim, epsilons = self.spec.aim, tolerances(self.graph)
        one_role = epsilons[-1:]
        if not aim.tries_roles:
            return self._search(one_role)
        if self._is_costly and aim.attacks_in_full and not self.spec.base.earlier:
            best = self._search(one_role)
            if not best.broken and best.sampled["utility"] >= _GOOD_ENOUGH:
                return best
        return self._search(epsilons)

    def _search(self, epsilons: list[int]) -> Candidate:
        self._screen(epsilons)
        listing = partial(_shortlist, spec=self.spec, is_costly=self._is_costly)
        for lanes in self._rounds(self._lanes()):
            promising = [lane for lane in lanes if self._may_win(lane)]
            lists = self.examiner.each(listing, promising, "Finding where the limits are reached")
            self.examiner.sample([recipe for recipes in lists for recipe in recipes])
            best = self._confirmed_best()
            if not best.broken and best.is_useful:
                break
        return best

    def _screen(self, epsilons: list[int]) -> None:
        spec = self.spec
        counts = replace(spec.base, keep=(), attributes=(), min_block=1, kind="profile", crowd=0)
        starts = [replace(counts, epsilon=epsilon) for epsilon in epsilons]
        found = self.examiner.each(partial(screen, spec=spec), starts, "Screening many settings")
        self.screened = [item for items in found for item in items]
        self.screened += screen_reuse(self.graph, starts[-1], spec, self.screened)

    def _lanes(self) -> list[Lane]:
        """Return the lanes: with an earlier release's roles first, and then by size of crowds."""
        by_counts: dict[tuple[int, int, str], list[Recipe]] = {}
        for recipe in fitting(self.screened):
            by_counts.setdefault((recipe.roles_from, recipe.crowd, recipe.kind), []).append(recipe)

        def turn(key: tuple[int, int, str]) -> tuple[int, int, int]:
            roles_from, crowd, kind = key
            return -roles_from, crowd, list(COUNTS).index(kind)

        lanes = []
        for key in sorted(by_counts, key=turn):
            recipes, attributes = by_counts[key], self.spec.base.attributes
            for keep in keeps_for(self.spec, recipes[0].kind):
                lanes.append(tuple(replace(r, keep=keep, attributes=attributes) for r in recipes))
        return lanes

    def _rounds(self, lanes: list[Lane]) -> Iterator[list[Lane]]:
        """Yield the lanes that are sampled side by side."""
        if self._is_costly or not self.spec.aim.tries_roles:
            yield from ([lane] for lane in lanes)
        elif not self.spec.aim.attacks_in_full:  # confirming is cheap then, so all compete at once
            yield lanes
        else:
            first = lanes[0][0]
            n_alike = sum(
                (lane[0].crowd, lane[0].roles_from) == (first.crowd, first.roles_from)
                for lane in lanes
            )
            yield from (lanes[:1], lanes[1:n_alike], lanes[n_alike:])

    def _may_win(self, lane: Lane) -> bool:
        """With the same roles, telling less can only help where telling more broke a limit."""
        leader = self.examiner.candidates.get(self.leader)
        if len(lane) > 1 or not leader or not leader.is_confirmed or leader.broken:
            return True
        return not any(
            _tells_more(tried.recipe, lane[0]) and not tried.broken for tried in self.candidates
        )

    def _confirmed_best(self) -> Candidate:
        """Look closer at whichever is best, until the best one has been through all checks.

        Runners-up stay unchecked. Whoever picks one gets its verdict then.
        """
        while True:
            best = min(self.candidates, key=self._rank)
            self.leader = best.recipe
            if best.is_confirmed:
                return best
            if best.is_assessed:
                self.examiner.confirm(best)
            else:
                self.examiner.assess(best)

    def _rank(self, candidate: Candidate) -> tuple[float, float]:
        """Lower is better: first by how far it is beyond the limits, and then by its score."""
        trial, handicap = candidate.trial, 0.0
        if trial.joint.adds_counts:
            handicap += _MARGIN
        if self._is_costly and self.spec.aim.attacks_in_full and trial.release.n_blocks > 1:
            handicap += _MARGIN
        return candidate.excess, handicap - candidate.score


def plainest(graph: Graph, spec: SearchSpec) -> Recipe:
    """Return the setting with a single role, which is likeliest to fit."""
    kind = "crowds" if spec.crowd > 1 else "profile"
    return replace(spec.base, kind=kind, epsilon=tolerances(graph)[-1], keep=spec.keep).with_crowd(
        spec.crowd
    )


def keeps_for(spec: SearchSpec, kind: str) -> list[tuple[str, ...]]:
    """Return what to try keeping: all that is allowed, and then less, down to what is needed."""
    allowed, needed = spec.keep, {"times", *spec.needed}
    least = chosen_keep(n for n in spec.base.keep if SUMMARIES[n].is_on_request or n in needed)
    keeps = [allowed]
    for spared in spec.unasked:  # either can make a value follow nearly surely
        allowed = chosen_keep([*spec.base.keep, *(name for name in allowed if name != spared)])
        keeps.append(allowed)
    if COUNTS[kind].splits_roles:
        # These two tell an attacker most, so doing without one may allow more roles.
        for spared in ("communities", "weights"):
            keeps.append(chosen_keep([*least, *(name for name in allowed if name != spared)]))
    return list(dict.fromkeys([*keeps, least]))


def _tells_more(recipe: Recipe, other: Recipe) -> bool:
    """Tell whether a setting has another's roles, crowds as small, and all that the other keeps."""
    has_its_roles = replace(recipe, crowd=other.crowd, keep=other.keep) == other
    return has_its_roles and recipe.crowd <= other.crowd and set(recipe.keep) >= set(other.keep)


def _shortlist(graph: Graph, lane: Lane, spec: SearchSpec, is_costly: bool) -> list[Recipe]:
    """Return the settings of a lane to sample. The likeliest lanes get more than two."""
    first, count = lane[0], 2
    is_likely = first.keep == spec.keep and COUNTS[first.kind].splits_roles
    if is_likely and not is_costly:
        count = spec.aim.sampled
        if first.has_crowds:  # which leave fewer roles worth trying
            count = max(count - 1, 1)
    return shortlist(graph, list(lane), spec.limits, count)
