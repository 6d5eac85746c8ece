import numpy as np
import pytest

import eprealize as ep
from eprealize.advice.advising import origin_of
from eprealize.privacy.limits import AUDIENCES
from eprealize.utility.unscored import unscored
from tests.support import EXTREMES


@pytest.mark.full
@pytest.mark.parametrize("name", ["cora", "citeseer", "pubmed"])
def test_advice_keeps_its_limits_on_other_samples_at_high_utility(citation, name):
    graph = citation(name)
    advice = ep.advise(graph, max_overlap=0.05, max_certain=0, seed=1)
    samples = list(ep.sample(advice.release, 3, seed=99))
    assert max(ep.edge_overlap(graph, synthetic) for synthetic in samples) <= 0.05
    assert np.mean([ep.compare(graph, synthetic).score for synthetic in samples]) >= 0.97
    assert len(ep.assess_risk(advice.release).certain_edges) == 0


@pytest.mark.full
@pytest.mark.slow
def test_the_winner_is_the_best_that_fits_and_its_settings_make_its_release():
    graph = ep.load_dataset("les-miserables")
    advice = ep.advise(graph, max_guess=0.5, seed=1)
    assert advice.utility == advice.candidates.query("fits")["utility"].max()
    assert advice.risk.best_guess <= 0.5
    partition = ep.find_partition(graph, advice.epsilon, min_block=advice.min_block)
    again = ep.make_release(graph, partition, advice.kind, keep=advice.keep)
    assert next(ep.sample(again, 1, seed=1)) == next(ep.sample(advice.release, 1, seed=1))
    assert ep.advise(graph, max_guess=0.5, seed=1).candidates.equals(advice.candidates)


@pytest.mark.slow
def test_when_nothing_fits_there_is_no_release_but_the_nearest_setting():
    advice = ep.advise(ep.load_dataset("karate"), max_guess=0.01, seed=1)
    assert (advice.fits, advice.release) == (False, None)
    assert advice.risk.best_guess == pytest.approx(78 / 561)
    assert "The limit on best guess binds" in advice.reason
    assert "a blind guess finds 13.9%" in advice.reason


@pytest.mark.full
@pytest.mark.parametrize("name", ["workplace", "email_eu_core"])
def test_a_gain_of_five_points_leaves_networks_of_people_useful(people, name):
    graph = people(name)
    advice = ep.advise(graph, max_gain=0.05, seed=1)
    assert ep.run_attacks(graph, advice.release)["gain"].max() == advice.gain <= 0.05
    left = advice.candidates[~advice.candidates["broken"].astype(bool)]
    assert left["chosen"].iloc[(left["utility"] + left["behaviour"]).argmax()]
    synthetic = next(ep.sample(advice.release, 1, seed=99))
    assert ep.compare(graph, synthetic).score >= 0.97
    assert abs(unscored(graph)["modularity"] - unscored(synthetic)["modularity"]) <= 0.05
    assert ep.compare_behaviour(graph, synthetic).errors["epidemic"] <= 0.12


def test_what_is_safe_for_the_public_may_be_of_little_use(people):
    graph = people("hospital")
    advice = ep.advise(graph, **AUDIENCES["public"].limits(graph), seed=1)
    assert (advice.fits, advice.is_useful, len(advice.risk.unique_nodes)) == (True, False, 0)
    assert "little use" in advice.reason
    assert "unique nodes" in advice.reason
    assert "No single change" in advice.reason


@pytest.mark.full
@pytest.mark.parametrize(("name", "utility"), [("hospital", 0.84), ("uk_faculty", 0.88)])
def test_the_public_gets_useful_crowds_of_ten(people, name, utility):
    advice = ep.advise(people(name), audience="public", seed=1)
    assert (advice.kind, advice.release.crowd, advice.is_useful) == ("crowds", 10, True)
    assert advice.utility >= utility


@pytest.mark.full
@pytest.mark.slow
def test_a_best_guess_that_is_asked_for_binds_crowds_too_and_the_way_on_is_to_raise_it():
    graph = ep.load_dataset("les-miserables")
    advice = ep.advise(graph, audience="public", max_guess=0.15, keep=["triangles"], seed=1)
    remedy = origin_of(advice).remedy
    assert (advice.is_useful, remedy.words[:32]) == (False, "Raise the limit on best guess to")
    bound = remedy.spec.limits["max_guess"]
    again = ep.advise(graph, audience="public", max_guess=bound, keep=["triangles"], seed=1)
    assert again.fits
    assert (again.utility + again.behaviour) / 2 >= remedy.score


@pytest.mark.slow
def test_it_keeps_only_what_it_may_and_the_attributes_that_it_must():
    graph = ep.load_dataset("karate")
    assert set(ep.advise(graph, seed=1).keep) <= {"triangles", "components"}
    advice = ep.advise(graph, keep=["assortativity"], attributes=["club"], seed=1)
    assert set(advice.candidates["keep"]) <= {(), ("assortativity",)}
    assert advice.release.attributes == advice.attributes == ("club",)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXTREMES)
def test_only_a_complete_graph_cannot_avoid_certain_edges(name):
    graph = ep.Graph.from_networkx(EXTREMES[name])
    assert ep.advise(graph, seed=1).fits == (name not in ("one edge", "complete"))


def test_a_limit_is_a_share():
    with pytest.raises(ep.InputError, match="max_guess"):
        ep.advise(ep.load_dataset("karate"), max_guess=15)


@pytest.mark.slow
def test_only_the_winner_is_attacked_in_full_and_publishing_does_not_do_that_again(
    monkeypatch, tmp_path
):
    graph = ep.load_dataset("les-miserables")
    advice = ep.advise(graph, audience="partner", max_gain=0.5, seed=1)
    assert len(advice.candidates) > advice.candidates["confirmed"].sum()
    assert advice.candidates.query("fits")["chosen"].tolist() == [True]
    monkeypatch.setattr("eprealize.trial.model.findings_of", None)
    monkeypatch.setattr("eprealize.privacy.vote.voting_samples", None)
    figures = ep.publish(graph, advice.release, tmp_path, max_gain=0.5, count=1, seed=1)
    assert (figures["broken"], figures["gain"]) == ([], advice.gain)
