import math

import pytest

from eprealize import advise, load_dataset
from eprealize.advice.advising import advised_recipe
from eprealize.privacy.limits import LIMITS, RiskFigures, broken, limits_for
from eprealize.trial.assessment import verdict_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.views import verdict as words
from eprealize.views.answers import answers

COLUMNS = {
    "gain": "max_gain", "best_guess": "max_guess", "scored_guess": "max_guess",
    "predicted_overlap": "max_overlap", "overlap": "max_overlap", "certain_edges": "max_certain",
    "proved_edges": "max_certain", "unique_share": "max_unique", "exposed_nodes": "max_exposed",
    "crowd": "min_crowd", "small_differences": "max_differences",
}  # fmt: skip


@pytest.mark.parametrize("column", COLUMNS)
def test_a_figure_that_is_missing_or_nan_fails_its_limit(column):
    limits, row = dict.fromkeys(LIMITS, 1), dict.fromkeys(COLUMNS, 1.0)
    assert broken(limits, RiskFigures.of(row)) == []
    assert broken(limits, RiskFigures.of(row | {column: math.nan})) == [COLUMNS[column]]
    del row[column]
    assert broken(limits, RiskFigures.of(row)) == [COLUMNS[column]]


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{"max_exposed": 0}, {"max_exposed": 0, "max_gain": 1}])
def test_proved_edges_are_never_green_without_a_limit_on_them(limits):
    verdict = verdict_of(JobRunner(load_dataset("karate")), Recipe(epsilon=0), 1, limits)
    assert words.standing(verdict) == "warning"
    assert "you set no limit on that" in words.warnings(verdict)[0]
    assert ("Within" in words.opening(verdict)) == ("max_gain" in limits)


@pytest.mark.slow
def test_a_limit_on_guessing_is_listed_if_lifted_and_named_if_it_fails():
    runner = JobRunner(load_dataset("karate"))
    limits = limits_for(runner.graph, "public", {"min_crowd": None})
    large, small = (
        verdict_of(runner, Recipe("crowds", 99, crowd=k), 1, limits, "public") for k in (10, 5)
    )
    assert words.limits_table(large).set_index("Limit")["Result"]["Best guess"] == "Does not apply"
    assert small.broken == ["max_guess"]
    assert answers(small)[1].reason.startswith("An outsider guesses")


@pytest.mark.slow
def test_advice_and_verdict_give_one_setting_the_same_scores():
    graph = load_dataset("les-miserables")
    advice = advise(graph, max_gain=0.05, seed=3, keep=["triangles"])
    row = verdict_of(JobRunner(graph), advised_recipe(advice, Recipe()), 3, {}).row
    assert (advice.utility, advice.behaviour, advice.gain) == pytest.approx(
        (row["utility"], row["behaviour"], row["gain"])
    )
