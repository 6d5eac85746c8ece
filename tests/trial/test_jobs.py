import threading
import time

import pytest

import eprealize as ep
from eprealize.trial.jobs import Job, JobRunner
from eprealize.trial.model import scored
from eprealize.trial.recipe import Recipe


@pytest.fixture
def runner():
    return JobRunner(ep.load_dataset("karate"))


def finish(runner):
    while runner.progress() < 1:
        time.sleep(0.005)


def test_more_samples_extend_the_rows_of_a_sweep(runner):
    for count in (2, 6):
        job = Job(scored, Recipe(epsilon=2), 1, count)
        runner.want([job])
        finish(runner)
    table = ep.sweep(runner.graph, epsilons=[2], methods=["profile"], count=6, seed=1)
    assert [row["utility"] for row in runner.rows(job)] == table["utility"].tolist()
    assert ep.edge_overlap(runner.graph, runner.sample(job.recipe, 1, 4)) == table["overlap"][4]


def test_stale_work_is_dropped_and_going_back_costs_nothing(runner):
    calls, started, go_on = [], threading.Event(), threading.Event()

    def measure(trial, _synthetic):
        calls.append(trial.recipe.epsilon)
        started.set()
        go_on.wait()
        return {}

    stale, fresh = (Job(measure, Recipe(epsilon=epsilon), 1, 3) for epsilon in (1, 2))
    runner.want([stale])
    started.wait()
    runner.want([fresh])
    go_on.set()
    finish(runner)
    runner.want([fresh])
    assert runner.progress() == 1
    assert calls == [1, 2, 2, 2]


def test_a_failure_reaches_whoever_waits(runner):
    runner.want([Job(lambda *_: time.sleep(0.05) or 1 / 0, Recipe(epsilon=1), 1, 1)])
    with pytest.raises(ZeroDivisionError):
        finish(runner)


def test_only_recent_trials_are_kept(runner):
    first = runner.trial(Recipe(epsilon=0))
    assert runner.trial(Recipe(epsilon=0)) is first
    for epsilon in range(1, 200):
        runner.trial(Recipe(epsilon=epsilon))
    assert runner.trial(Recipe(epsilon=0)) is not first
