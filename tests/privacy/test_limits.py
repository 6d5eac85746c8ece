import math

import pytest

from eprealize import advise, load_dataset
from eprealize.advice.advising import origin_of
from eprealize.privacy.limits import LIMITS, RiskFigures, broken, limits_for
from eprealize.trial.assessment import attacked_figures, verdict_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.views import verdict as words
from eprealize.views.answers import answers


@pytest.mark.parametrize("name", LIMITS)
def test_a_figure_that_is_missing_or_nan_fails_its_limit(name):
    limits, figures = dict.fromkeys(LIMITS, 1), dict.fromkeys(RiskFigures._fields, 1.0)
    assert broken(limits, RiskFigures(**figures)) == []
    assert broken(limits, RiskFigures(**figures | {LIMITS[name].figure: math.nan})) == [name]
    del figures[LIMITS[name].figure]
    assert broken(limits, RiskFigures(**figures)) == [name]


@pytest.mark.parametrize(
    ("fault", "name"),
    [
        ({"best_guess": math.nan}, "max_guess"),
        ({"proved": math.nan}, "max_certain"),
        ({"proved_jointly": math.nan}, "max_certain"),
        ({"untried": ["job"]}, "max_gain"),
        ({"overlap": math.nan}, "max_overlap"),
    ],
)
def test_so_does_one_of_whose_measurements_is_missing(fault, name):
    trial = Trial(load_dataset("karate"), Recipe(epsilon=17))
    limits = dict.fromkeys(LIMITS, 1)

    def failing(overlap=0.3, **found):
        findings = trial.findings._replace(**found)
        return broken(limits, attacked_figures(trial.release, trial.joint, findings, overlap))

    assert (failing(), failing(**fault)) == ([], [name])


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
    verdict = verdict_of(JobRunner(graph), origin_of(advice).recipe, 3, {})
    assert (advice.utility, advice.behaviour, advice.gain) == pytest.approx(
        (verdict.sampled["utility"], verdict.sampled["behaviour"], verdict.figures.gain)
    )
