"""The adviser's search: screen many settings, sample a few, and attack the best in full."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import fmean, stdev

from eprealize.advice.screening import (
    Screened,
    fitting,
    screen,
    screen_reuse,
    shortlist,
    tolerances,
)
from eprealize.advice.spec import SearchSpec
from eprealize.graph.model import Graph, has_log
from eprealize.privacy.attack import odds_attack
from eprealize.privacy.audit import findings_of
from eprealize.privacy.limits import RiskFigures, RiskLimits, broken, excess
from eprealize.privacy.overlap import edge_overlap
from eprealize.progress import steps
from eprealize.release.counts import COUNTS
from eprealize.release.kept import SUMMARIES, chosen_keep
from eprealize.trial.assessment import assessed_count, attack_row, predicted_row
from eprealize.trial.model import Row, Trial
from eprealize.trial.parallel import in_parallel
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import by_structure, mean_errors, mean_score, time_errors, topic_errors
from eprealize.utility.behaviour import compare_behaviour
from eprealize.utility.score import compare

_COSTLY = 1_500_000  # edges times mean degree, beyond which a steered sample takes seconds
_MARGIN = 0.02
"""On a costly graph, roles must gain this much. The score is then that of a single sample, and
roles make the vote five times as long. So must roles or crowds that no earlier release has."""


class Search:
    """`rows` has the settings that were sampled, and `confirmed` the overlap of those checked."""

    def __init__(self, graph: Graph, spec: SearchSpec) -> None:
        self.graph, self.spec = graph, spec
        self.screened: list[Screened] = []
        self.rows: dict[Recipe, Row] = {}
        self.confirmed: dict[Recipe, float] = {}
        self._assessed: set[Recipe] = set()
        self._trials: dict[Recipe, Trial] = {}
        self._is_costly = 2 * graph.n_edges**2 / graph.n_nodes > _COSTLY
        self._wanted = 1 if self._is_costly else spec.aim.choices
        # The larger a graph, the less its samples vary.
        self._count = min(max(20_000 // (graph.n_edges + 1), 1), 5)

    def run(self) -> Recipe:
        """Return the best setting that fits, or the nearest."""
        graph, base = self.graph, self.spec.base
        plain = replace(base, keep=(), attributes=(), min_block=1, kind="profile", crowd=0)
        epsilons = tolerances(graph) if self.spec.aim.tries_roles else tolerances(graph)[-1:]
        starts = [replace(plain, epsilon=epsilon) for epsilon in epsilons]
        done = in_parallel(graph, partial(screen, spec=self.spec), starts)
        for _, found in steps(done, len(starts), "Predicting the risk of many settings"):
            self.screened += found
        self.screened += screen_reuse(graph, starts[-1], self.spec, self.screened)
        for lanes in self._rounds(fitting(self.screened)):
            listing = in_parallel(graph, self._shortlist, lanes)
            chosen = dict(steps(listing, len(lanes), "Finding where the limits are reached"))
            recipes = [recipe for lane in lanes for recipe in chosen[lane]]
            self._trials |= {recipe: Trial(graph, recipe) for recipe in recipes}
            sampling = in_parallel(graph, self._sampled, recipes)
            rows = dict(steps(sampling, len(recipes), "Sampling the most promising settings"))
            self.rows |= {recipe: rows[recipe] for recipe in recipes}
            self._confirm_the_best()
            if sum(not self._over(recipe) for recipe in self.confirmed) >= self._wanted:
                break
        return self._ranked()[0]

    def trial(self, recipe: Recipe) -> Trial:
        """Return the trial of a setting that was sampled."""
        return self._trials[recipe]

    def figures(self, recipe: Recipe) -> RiskFigures:
        """Return the risk of a sampled setting. Until it is confirmed, these are lower bounds."""
        row = self.rows[recipe]
        return RiskFigures.of(row) if recipe in self.confirmed else RiskFigures.at_least(row)

    def broken(self, recipe: Recipe) -> list[str]:
        """Return the limits that a sampled setting fails."""
        return broken(self.limits(recipe), self.figures(recipe))

    def limits(self, recipe: Recipe) -> RiskLimits:
        """Return the limits that apply to a sampled setting."""
        trial = self.trial(recipe)
        return self.spec.binding(self.graph, trial.release, trial.joint)

    def _rounds(self, ranked: list[Recipe]) -> Iterator[list[tuple[Recipe, ...]]]:
        """Yield lanes: settings that differ in their roles alone. The likeliest to win go first.

        Later rounds are needed only while too few settings fit.
        """
        allowed, attributes = self.spec.base.keep, self.spec.base.attributes
        # Communities and weights tell an attacker most, so doing without may allow more roles.
        asked = chosen_keep(n for n in allowed if SUMMARIES[n].is_on_request or n == "times")
        fewer = [
            chosen_keep([*asked, *(name for name in allowed if name != spared)])
            for spared in ("communities", "weights")
        ]
        keeps = [allowed, *fewer, asked]
        lanes = [
            tuple(
                replace(r, keep=keep, attributes=attributes)
                for r in ranked
                if (r.kind, r.crowd, r.roles_from) == (kind, crowd, source)
            )
            for source in sorted({recipe.roles_from for recipe in ranked}, reverse=True)
            for crowd in sorted({recipe.crowd for recipe in ranked})
            for kind, counts in COUNTS.items()
            for keep in dict.fromkeys(keeps if counts.splits_roles else [allowed, asked])
        ]
        lanes = list(filter(None, lanes))
        if self._is_costly or not self.spec.aim.tries_roles:
            yield from ([lane] for lane in lanes)
        elif self.spec.aim.attacks_in_full:
            first = lanes[0][0].crowd, lanes[0][0].roles_from
            alike = [lane for lane in lanes if (lane[0].crowd, lane[0].roles_from) == first]
            yield from (lanes[:1], alike[1:], lanes[len(alike) :])
        else:
            yield lanes

    def _shortlist(self, graph: Graph, lane: tuple[Recipe, ...]) -> list[Recipe]:
        is_main = lane[0].keep == self.spec.base.keep and COUNTS[lane[0].kind].splits_roles
        count = 2 if self._is_costly or not is_main else self.spec.aim.sampled
        return shortlist(graph, list(lane), self.spec.limits, count)

    def _sampled(self, graph: Graph, recipe: Recipe) -> Row:
        trial = self.trial(recipe)
        samples = list(trial.samples(self._count, self.spec.seed, threads=1))
        guess = float(odds_attack(graph, trial.release).precision(graph.n_edges))
        return (
            self._scores(trial, samples, 1)
            | {"scored_guess": guess}
            | predicted_row(trial.release, trial.joint)
        )

    def _scores(self, trial: Trial, samples: list[Graph], behaving: int) -> Row:
        """Return the means over some samples. Behaviour is slow, and uses the first `behaving`."""
        row = {
            "utility": fmean(compare(self.graph, synthetic).score for synthetic in samples),
            "overlap": fmean(edge_overlap(self.graph, synthetic) for synthetic in samples),
        }
        if self.spec.aim.scores_behaviour:
            pairs = (by_structure(trial, synthetic) for synthetic in samples[:behaving])
            row["behaviour"] = fmean(compare_behaviour(*pair).score for pair in pairs)
        return row

    def _confirm_the_best(self) -> None:
        while True:
            ranked = self._ranked()
            best = [r for r in ranked[: self._wanted] if not self._over(r)] or ranked[:1]
            if left := [recipe for recipe in best if recipe not in self._assessed]:
                self._assess(self.trial(left[0]), self.rows[left[0]])
            elif left := [recipe for recipe in best if recipe not in self.confirmed]:
                self._confirm(self.trial(left[0]), self.rows[left[0]])
            else:
                return

    def _assess(self, trial: Trial, row: Row) -> None:
        """Score a front runner on the samples of its verdict, so that the two agree."""
        count = assessed_count(self.graph)
        drawn = steps(trial.samples(count, self.spec.seed), count, "Scoring the best settings")
        samples = list(drawn)
        if self.spec.aim.scores_behaviour:
            row |= mean_errors([topic_errors(trial, synthetic) for synthetic in samples])
            if has_log(self.graph):
                row |= mean_errors([time_errors(trial, samples[0])])
        else:
            row |= self._scores(trial, samples, count)
        self._assessed.add(trial.recipe)

    def _confirm(self, trial: Trial, row: Row) -> None:
        graph, seed, aim, limits = self.graph, self.spec.seed, self.spec.aim, self.spec.limits
        if aim.attacks_in_full:
            row |= attack_row(row["certain_edges"], findings_of(trial.attack_input))
        elif "max_guess" in limits:
            row["scored_guess"] = trial.scored_guess
        if not aim.attacks_in_full:  # it keeps no attribute, by which more could be proved
            row |= {"proved_edges": row["certain_edges"], "exposed_nodes": 0}
        overlaps = [row["overlap"]]
        if "max_overlap" in limits or not aim.attacks_in_full:
            count = 2 + 2 * self._count
            samples = steps(trial.samples(count, seed + 1), count, "Checking fresh samples")
            overlaps = [edge_overlap(graph, synthetic) for synthetic in samples]
            row["high_overlap"] = fmean(overlaps) + 2 * stdev(overlaps)
        self.confirmed[trial.recipe] = fmean(overlaps)

    def _over(self, recipe: Recipe) -> float:
        return excess(self.limits(recipe), self.figures(recipe), self.graph.n_edges)

    def _ranked(self) -> list[Recipe]:
        def rank(recipe: Recipe) -> tuple[float, float]:
            row = self.rows[recipe]
            has_roles = self._is_costly and self.spec.aim.attacks_in_full and row["blocks"] > 1
            adds = has_roles + self.trial(recipe).joint.adds_counts
            return self._over(recipe), _MARGIN * adds - mean_score(row)

        return sorted(self.rows, key=rank)
