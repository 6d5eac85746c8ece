import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.datasets.families import random_graph
from eprealize.privacy import insider, pairs
from eprealize.privacy.attack import Attack
from eprealize.privacy.attack_input import AttackInput
from eprealize.privacy.audit import audit
from eprealize.privacy.linking import linked_share
from eprealize.privacy.scoring import attack_input_of
from eprealize.release.kept import usual_summaries
from tests.privacy import recipe
from tests.support import graphs, renamed, staffed

ONE_ROLE = 10**6
SUMMARIES = ("triangles", "components", "communities", "assortativity")


def released(graph, epsilon=ONE_ROLE, least=1, kind="profile", **kept):
    return ep.make_release(graph, ep.find_partition(graph, epsilon, min_block=least), kind, **kept)


def audited(graph, release):
    return audit(attack_input_of(graph, release, 0.5, None, None))


def reference(graph, release, attribute):
    found = {
        "outsider": recipe.outsider(graph, release),
        "insider": np.mean([recipe.insider(graph, release, 0.5, seed) for seed in range(6)]),
    }
    return found | {"colleague": recipe.colleague(graph, release, attribute)}


@pytest.mark.full
@pytest.mark.parametrize("is_kept", [False, True])
@pytest.mark.parametrize("name", ["hospital", "uk_faculty", "workplace"])
def test_each_attack_finds_what_the_dense_recipe_does(people, name, is_kept):
    graph = people(name)
    (attribute,) = graph.attributes
    kept = {"keep": SUMMARIES, "attributes": [attribute]} if is_kept else {}
    release = released(graph, 10, graph.n_nodes // 10, **kept)
    table = ep.run_attacks(graph, release)
    for column, of in (("found", release), ("control", released(graph))):
        for attacker, share in reference(graph, of, attribute).items():
            stronger = {"insider": 0.1, "colleague": 0.01}.get(attacker, 0)
            assert -0.02 <= table.loc[attacker, column] - share <= 0.02 + stronger, (
                column,
                attacker,
            )


def test_the_degrees_of_ego_facebook_tell_more_than_they_promise(people):
    graph = people("ego_facebook")
    table = ep.run_attacks(graph, release := released(graph))
    assert round(ep.assess_risk(release).best_guess, 2) == 0.16
    assert round(table.loc["outsider", "found"], 2) == 0.26
    assert table["gain"].tolist() == [0, 0]
    assert table.attrs["is_estimate"]


@pytest.mark.full
@pytest.mark.parametrize("kind", ["profile", "quotient"])
def test_a_sample_of_the_pairs_scores_as_all_of_them_do(kind, monkeypatch):
    def found():
        graph = random_graph("degree-corrected", 1100, 1)
        return ep.run_attacks(graph, released(graph, 6, 100, kind, attributes=["community"]))

    exact = found()
    monkeypatch.setattr(pairs, "MAX_LISTED", 0)
    estimate = found()
    assert (exact.attrs["is_estimate"], estimate.attrs["is_estimate"]) == (False, True)
    assert estimate.to_numpy() == pytest.approx(exact.to_numpy(), abs=0.01)


@pytest.mark.full
def test_an_insider_who_lists_only_the_closest_pairs_and_works_in_parts_finds_as_much(monkeypatch):
    def found():
        graph = ep.Graph.from_networkx(nx.powerlaw_cluster_graph(1100, 5, 0.8, seed=1))
        return ep.run_attacks(graph, released(graph, 6, 100)).loc["insider"].to_numpy()

    exact = found()
    monkeypatch.setattr(pairs, "MAX_LISTED", 0)
    monkeypatch.setattr(pairs, "_PART", 20_000)
    monkeypatch.setattr(insider, "_MAX_CLOSE", 8_000)  # of some 33,000
    assert found() == pytest.approx(exact, abs=0.01)


@pytest.mark.full
@pytest.mark.parametrize("keep", SUMMARIES)
def test_each_kept_summary_betrays_cliques_of_different_sizes(keep):
    shape = nx.disjoint_union_all(map(nx.complete_graph, (11, 16, 24)))
    graph = ep.Graph.from_networkx(shape)
    assert ep.run_attacks(graph, released(graph))["gain"].max() == 0
    release = released(graph, keep=[keep])
    outsider = ep.run_attacks(graph, release).loc["outsider"]
    assert outsider["gain"] > 0.15
    assert outsider["found"] > ep.assess_risk(release).best_guess + 0.15


@pytest.mark.full
def test_a_department_that_is_a_clique_is_proved_by_its_mixing_table():
    shape = nx.gnp_random_graph(120, 0.1, seed=1)
    shape.add_edges_from(nx.complete_graph(15).edges)
    nx.set_node_attributes(shape, {node: f"d{node // 15}" for node in shape}, "department")
    graph = ep.Graph.from_networkx(shape)
    assert audited(graph, released(graph)).findings.proved == 0
    found = audited(graph, released(graph, attributes=["department"]))
    colleague = found.scores[1]
    assert found.findings.proved == 15 * 14 // 2 <= colleague.sure
    assert colleague.gain > 0.01
    advice = ep.advise(graph, attributes=["department"], keep=(), seed=1)
    assert not advice.fits
    assert "The limit on certain edges binds" in advice.reason


@pytest.mark.parametrize("kind", ["profile", "quotient"])
def test_a_role_of_one_job_exposes_its_members(kind):
    shape = nx.gnp_random_graph(112, 0.05, seed=1)
    shape.add_edges_from((boss, v) for boss in range(12) for v in range(12 + boss % 2, 112, 2))
    jobs = {node: "boss" if node < 12 else f"job {node % 3}" for node in shape}
    nx.set_node_attributes(shape, jobs, "job")
    graph = ep.Graph.from_networkx(shape)
    (guess,) = audited(graph, released(graph, 20, 10, kind, attributes=["job"])).findings.values
    assert guess.exposed[:12].tolist() == list(range(12))
    assert len(guess.exposed) <= 13  # a vote of a dozen samples can be right by chance
    assert guess.found > guess.commonest + 0.1


def test_values_that_have_nothing_to_do_with_the_edges_expose_nobody_and_help_nobody():
    shape = nx.gnp_random_graph(200, 0.1, seed=1)
    nx.set_node_attributes(shape, {node: node % 4 for node in shape}, "coin")
    graph = ep.Graph.from_networkx(shape)
    found = audited(graph, released(graph, attributes=["coin"]))
    assert len(found.findings.values[0].exposed) == 0
    assert found.scores[1].found < found.scores[0].found + 0.01


def test_the_colleague_has_the_attribute_that_helps_and_needs_one():
    graph = staffed()
    only = ep.Graph(graph.labels, graph.edges, {"job": graph.attributes["job"]})
    table = ep.run_attacks(graph, release := released(graph, 4, 20))
    assert table.equals(ep.run_attacks(only, release))
    assert table.loc["colleague", "found"] > table.loc["outsider", "found"] + 0.1
    bare = ep.run_attacks(ep.Graph(graph.labels, graph.edges), release)
    assert list(bare.index) == ["outsider", "insider"]


@pytest.mark.full
def test_pseudonyms_change_nothing_and_another_graph_is_refused():
    graph = staffed()
    release = released(graph, 4, 20, keep=["triangles"], attributes=["age:3"])
    hidden, key = release.pseudonymized()
    assert ep.run_attacks(graph, hidden, key=key).equals(ep.run_attacks(graph, release))
    for other, given_release, cause in (
        (graph, hidden, "pass their key"),
        (staffed(seed=2), release, "another graph"),
        (ep.Graph(graph.labels, graph.edges, {"age": (1, 2, 3) * 31}), release, "node table"),
        (ep.Graph(graph.labels, graph.edges), release, "node table"),
    ):
        with pytest.raises(ep.InputError, match=cause):
            ep.run_attacks(other, given_release)
    with pytest.raises(ep.InputError, match="known"):
        ep.run_attacks(graph, release, known=50)


@pytest.mark.full
@settings(max_examples=25)
@given(graphs(max_nodes=12), st.sampled_from(["profile", "quotient"]), st.sampled_from([0, 0.9]))
def test_figures_are_shares_and_all_is_found_where_all_is_certain(graph, kind, known):
    graph = ep.Graph(graph.labels, graph.edges, {"a": tuple(v % 2 for v in range(graph.n_nodes))})
    table = ep.run_attacks(graph, release := released(graph, 0, 1, kind), known=known)
    assert ((table["blind"] <= table["found"]) & (table["found"] <= 1 + 1e-9)).all()
    if len(ep.assess_risk(release).certain_edges) == graph.n_edges > 0:
        assert table["found"].tolist() == pytest.approx([1] * len(table))


@pytest.mark.full
def test_with_directions_the_control_has_both_degrees_and_the_insider_expects_replies(monkeypatch):
    def found():
        shape = nx.powerlaw_cluster_graph(900, 4, 0.1, seed=1).to_directed()
        shape.remove_edges_from(list(shape.edges)[::9])
        nx.set_node_attributes(shape, {node: node % 3 for node in shape}, "third")
        graph = ep.Graph.from_networkx(shape, directed=True)
        assert ep.run_attacks(graph, released(graph))["gain"].tolist() == [0, 0, 0]
        return ep.run_attacks(graph, released(graph, 8, 100, keep=["reciprocity"]))

    exact = found()
    assert exact.loc["outsider", "blind"] < 0.01 < exact.loc["outsider", "control"] < 0.2
    assert exact.loc["insider", "control"] > 0.42  # about 0.44 of the rest return a known edge
    monkeypatch.setattr(pairs, "MAX_LISTED", 0)
    assert found().to_numpy() == pytest.approx(exact.to_numpy(), abs=0.015)


def test_sure_guesses_run_as_far_as_nine_in_ten_are_right():
    assert Attack(np.array([0, 40, 140]), np.array([0, 40, 90])).sure == pytest.approx(50)
    assert Attack(np.array([0, 40]), np.array([0, 30])).sure == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("error", [0, 0.1])
@pytest.mark.parametrize("by_job", [False, True])
def test_linkability_agrees_with_a_count_over_all_nodes(error, by_job):
    graph = renamed(staffed(), 1)[0]
    graph = ep.Graph(graph.labels, graph.edges, {"job": graph.attributes["job"]})
    job, degree = np.array(graph.attributes["job"]), graph.to_scipy().sum(axis=1)
    partition = ep.find_partition(graph, ONE_ROLE, initial=list(job) if by_job else None)
    fits = np.abs(degree - degree[:, None]) <= error * degree[:, None] + 1e-9
    fits &= (job == job[:, None]) | (not by_job)
    share = linked_share(graph, ep.make_release(graph, partition), error)
    # With exact degrees, sorting the names rebuilds the key.
    assert share == pytest.approx((1 / fits.sum(axis=1)).mean() if error or by_job else 1)


@pytest.mark.parametrize("name", ["made-up-contacts", "made-up-mail", "davis-two-sided"])
def test_with_one_role_the_short_cut_finds_what_the_whole_fit_does(name, monkeypatch):
    graph = ep.load_dataset(name)
    kept = {"keep": usual_summaries(graph), "attributes": tuple(graph.attributes)}
    release = ep.make_release(graph, ep.find_partition(graph, 999), "crowds", **kept)
    assert AttackInput(graph, release).adds_no_counts
    short = ep.run_attacks(graph, release)["found"]
    monkeypatch.setattr(AttackInput, "adds_no_counts", False)
    assert short.tolist() == pytest.approx(ep.run_attacks(graph, release)["found"], abs=0.005)
