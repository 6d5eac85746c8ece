"""Advice for an audience: the plainest setting that fits, and what was asked for or why not."""

import time
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize import progress
from eprealize.advice import allowance
from eprealize.advice.advising import origin_of
from eprealize.cli import output
from eprealize.privacy import attackers
from eprealize.release.kept import usual_summaries
from eprealize.trial.assessment import verdict_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import TOPICS, topic_errors, topics_in
from eprealize.views import verdict as words
from eprealize.views.answers import answers
from tests.support import renamed, staffed

pytestmark = pytest.mark.slow


def utility_of(graph, release):
    return np.mean([ep.compare(graph, each).score for each in ep.sample(release, 4, seed=77)])


@pytest.mark.parametrize(
    "name",
    [
        "uk_faculty",
        *(pytest.param(n, marks=pytest.mark.full) for n in ("workplace", "us_airports")),
    ],
)
def test_it_is_as_useful_as_one_role_and_tells_more_only_for_a_topic(people, name):
    graph = people(name)
    advice = ep.advise(graph, audience="partner", seed=1)
    roles = ep.find_partition(graph, graph.n_nodes)
    plain = ep.make_release(graph, roles, "crowds", keep=usual_summaries(graph))
    assert utility_of(graph, advice.release) >= utility_of(graph, plain) - 0.01
    gain = (
        advice.gain if advice.release.n_blocks == 1 else ep.run_attacks(graph, plain)["gain"].max()
    )
    assert advice.gain <= gain + 0.01 or "buys a recipient" in advice.reason


def test_roles_are_taken_where_they_better_a_topic_and_the_reason_names_it(monkeypatch):
    graph = ep.load_dataset("les-miserables")

    def better_with_roles(trial, synthetic):
        errors = dict.fromkeys(TOPICS, 0.0) | {"utility": 0.9, "behaviour": 0.9, "overlap": 0.3}
        return errors | {"distances": 0.1 if trial.release.n_blocks == 1 else 0.01}

    monkeypatch.setattr("eprealize.advice.candidates.topic_errors", better_with_roles)
    advice = ep.advise(graph, audience="partner", max_gain=0.5, seed=1)
    assert advice.release.n_blocks > 1 and "better answer on distances" in advice.reason
    strict = ep.advise(graph, audience="partner", max_gain=advice.gain - 0.001, seed=1)
    assert strict.release.n_blocks == 1 and "None was better within the limits" in strict.reason


def test_no_topic_depends_on_which_node_is_which():
    graph = ep.load_dataset("made-up-contacts")
    trial = Trial(graph, Recipe(epsilon=99, keep=("weights",)))
    shuffled = replace(renamed(graph, 1)[0], labels=graph.labels)
    errors = topic_errors(trial, shuffled)
    assert [errors[name] for name in ("central", "strengths")] == pytest.approx([0, 0], abs=1e-6)


def test_a_topic_that_does_not_apply_is_left_out():
    for name, applies in (("les-miserables", False), ("karate", True)):
        trial = Trial(graph := ep.load_dataset(name), Recipe(epsilon=99))
        assert ("mixing" in topics_in(topic_errors(trial, graph))) == applies


def test_mixing_is_judged_by_the_owners_values_and_the_advice_says_what_is_in_the_way():
    graph = staffed((40, 9, 9, 9))
    advice = ep.advise(graph, audience="public", max_gain=1, attributes=["job"], seed=1)
    shape = graph.to_networkx()
    hidden = [any(shape.nodes[end]["job"] != "job 0" for end in edge) for edge in shape.edges]
    assert advice.candidates.query("chosen")["mixing"].item() >= np.mean(hidden) > 0.15
    assert (advice.fits, advice.missed, advice.is_useful) == (True, ("mixing",), False)
    assert "of 67 people is merged" in advice.reason

    origin = origin_of(advice)
    verdict = verdict_of(origin.runner, origin.recipe, 1, origin.spec.limits, "public")
    assert (words.standing(verdict), answers(verdict)[2].standing) == ("warning", "warning")


def test_what_cannot_be_afforded_is_named(monkeypatch):
    monkeypatch.setattr(allowance, "_WORK", 0)
    graph = ep.load_dataset("les-miserables")
    advice = ep.advise(graph, audience="partner", seed=1)
    assert (len(advice.candidates), advice.fits) == (1, True)
    assert "did not try more roles" in advice.reason


@pytest.mark.full
def test_a_search_that_finds_nothing_useful_ends_after_a_few_attacks(people):
    graph = people("homes", weight=True)
    advice = ep.advise(graph, audience="partner", attributes=["age", "sex", "status"], seed=1)
    assert not (advice.fits and advice.is_useful)
    assert advice.candidates["confirmed"].sum() <= 3


@pytest.mark.parametrize("given", ["advice", "release"])
def test_publishing_repeats_no_attack_and_no_measure(given, monkeypatch, tmp_path):
    graph = ep.load_dataset("karate")
    advice = ep.advise(graph, audience="partner", seed=1)
    for step in ("trial.model.findings_of", "privacy.vote.voting_samples", "trial.topics.compare"):
        monkeypatch.setattr(f"eprealize.{step}", None)
    attacked, attack = [], attackers.outsider_attacks
    monkeypatch.setattr(
        "eprealize.privacy.attackers.outsider_attacks",
        lambda inputs: attacked.append(inputs.release) or attack(inputs),
    )
    release = advice if given == "advice" else advice.release
    assert ep.publish(graph, release, tmp_path, audience="partner", count=1)["gain"] == advice.gain
    assert advice.release not in attacked


def test_progress_moves_within_one_sample(monkeypatch):
    monkeypatch.setattr(progress, "BEAT", 0.001)
    graph = ep.Graph.from_networkx(nx.random_geometric_graph(1500, 0.05, seed=1))
    recipe, seen = Recipe("crowds", 999, keep=usual_summaries(graph)), set()
    with progress.reporting_to(lambda share, task: seen.add((task, share))):
        JobRunner(graph).sample(recipe, 1)
    assert len({share for task, share in seen if task == "Steering a sample"}) > 1


def test_without_a_terminal_progress_is_a_line_now_and_then(monkeypatch, capsys):
    monkeypatch.setattr(time, "monotonic", iter(range(0, 999, 7)).__next__)
    with output.progress_bar():
        for share in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6):
            progress.report(share, "Voting")
    monkeypatch.undo()
    assert capsys.readouterr().err == "After 21 s: Voting, 30%.\nAfter 42 s: Voting, 60%.\n"
