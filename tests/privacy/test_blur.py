"""What subtraction and solving get from exact releases, and do not get from blurred ones."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import eprealize as ep
from eprealize.formats.leaving_out import left_out
from eprealize.graph.model import degrees, log_of, with_log
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.isolating import set_apart
from eprealize.privacy.joint import joint_of
from eprealize.privacy.leaving import leaving_attack
from eprealize.privacy.solving import solving_attacks
from eprealize.release.kept import summaries_for, usable
from eprealize.trial.assessment import verdict_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.views.answers import answers
from tests.privacy import subtracting
from tests.release.test_blur import network
from tests.support import one_role, saved_fields, saved_table, with_columns


def office(n_idle=0):
    """Return 150 people in five departments, with ages, and some more who have no links."""
    random = np.random.default_rng(1)
    shape = nx.planted_partition_graph(5, 30, 0.5, 0.1, seed=1)
    shape.add_nodes_from(range(150, 150 + n_idle))
    graph = ep.Graph(tuple(sorted(shape)), np.array(sorted(map(sorted, shape.edges))))
    department = np.arange(graph.n_nodes) // 30 % 5
    return with_columns(graph, department=department, age=random.integers(20, 66, graph.n_nodes))


def without(graph, people):
    return left_out(graph, tuple(map(str, people)))


def sent(graph, release):
    return Earlier.of(graph, release, "2027-01-01", "", "")


def after(graph, earlier, attributes=("department",), blur=False, crowd=10, keep=()):
    recipe = Recipe("crowds", 999, keep=keep, attributes=attributes, crowd=crowd, blur=blur)
    return Trial(graph, replace(recipe, earlier=tuple(earlier)))


def second_attribute():
    graph = office()
    team = np.array(graph.attributes["department"])
    team[7] = 1
    graph = with_columns(graph, team=team)
    return graph, graph, ("department",), ("team",)


def other_bands():
    ages = np.repeat([25, 35, 45, 55, 57, 62], [30, 30, 30, 26, 4, 30])
    graph = with_columns(office(), five=np.digitize(ages, [30, 40, 50, 57]))
    graph = with_columns(graph, six=np.digitize(ages, [30, 40, 50, 58]))
    return graph, graph, ("five",), ("six",)


def leavers(people, n_idle=0):
    graph = office(n_idle)
    return graph, without(graph, people), ("department",), ("department",)


PAIRS = {
    "two of ten are their department's only leavers": ("left", leavers([*range(8), 40, 41])),
    "one leaves beside ten without links": ("left", leavers([3, *range(150, 160)], 10)),
    "a second attribute differs by one person": ("overlap", second_attribute()),
    "other bands differ by four people": ("overlap", other_bands()),
}


@pytest.mark.parametrize("case", PAIRS)
def test_two_exact_releases_fail_where_two_blurred_ones_give_no_exact_figure(case):
    kind, (graph, later, first, second) = PAIRS[case]

    def subtracted(blur):
        before = after(graph, [], first, blur).release
        trial = after(later, [sent(graph, before)], second, blur)
        tables = (
            saved_table(saved_fields(before), *first),
            saved_table(saved_fields(trial.release), *second),
        )
        return trial.joint.differences, (tables[0][2] - tables[1][2])[1:].tolist()

    found, exact = subtracted(False)
    assert kind in [each.kind for each in found]
    for _ in range(3):
        found, blurred = subtracted(True)
        assert not found and np.mean(np.equal(blurred, exact)) < 0.4


def test_three_attributes_set_one_person_apart_within_a_release():
    first, second = np.arange(150) % 3 == 0, np.arange(150) % 3 == 1
    either = first | second
    either[2] = True
    graph = with_columns(office(), first=first, second=second, either=either)
    for two in combinations(("first", "second", "either"), 2):
        assert not after(graph, [], two).joint.differences
    recipe = after(graph, [], ("first", "second", "either")).recipe
    verdict = verdict_of(JobRunner(graph), recipe, 1, {"min_crowd": 10})
    assert verdict.broken == ["max_differences"] and answers(verdict)[0].short == "Yes."
    assert [(each.kind, each.count) for each in verdict.joint.differences] == [("overlap", 1)]
    assert not Trial(graph, replace(recipe, blur=True)).joint.differences


@given(st.lists(st.lists(st.integers(0, 2), min_size=11, max_size=11), min_size=2, max_size=3))
def test_sets_that_are_set_apart_agree_with_brute_force(columns):
    members = np.hstack([np.eye(3)[column] for column in columns])
    rank = np.linalg.matrix_rank(members)
    is_apart = any(
        np.linalg.matrix_rank(np.delete(members, few, axis=0)) < rank
        for few in combinations(range(11), 2)
    )
    assert bool(set_apart(list(np.array(columns)), 3)) == is_apart


@pytest.mark.parametrize("blur", [False, True])
@pytest.mark.parametrize(("n_idle", "epsilon"), [(9, 999), (19, 999), (9, 0), (12, 4)])
def test_people_without_links_do_not_fill_up_a_crowd(n_idle, epsilon, blur):
    graph = office(n_idle)
    release = ep.make_release(
        graph, ep.find_partition(graph, epsilon), "crowds", crowd=10, blur=blur
    )
    with_links = np.bincount(release.crowds, degrees(graph) > 0)
    assert with_links[with_links > 0].min() >= 10 and np.bincount(release.crowds).min() >= 10


def test_a_crowd_that_cannot_have_enough_people_with_links_is_judged_so():
    graph = ep.Graph(tuple(range(20)), np.array([(0, 1), (1, 2)]))
    assert joint_of(graph, one_role(graph)).crowd == 3


@pytest.mark.parametrize("blur", [False, True])
@pytest.mark.parametrize(("n_pairs", "is_told"), [(1, False), (10, True)])
def test_components_that_tell_of_a_few_are_withheld(n_pairs, is_told, blur):
    apart = [(200 + at, 300 + at) for at in range(n_pairs)]
    graph = ep.Graph.from_edges([*office().edges.tolist(), *apart])
    release = one_role(graph, keep=["components"], crowd=10, blur=blur)
    assert ("largest_component" in release.kept) == is_told


def test_changed_weights_and_times_count_as_changes():
    graph = network(90, 0.3, 1, timed=True)
    log, earlier = log_of(graph), [sent(graph, after(graph, [], (), keep=("times",)).release)]

    def kinds(changed):
        trial = after(changed, earlier, (), keep=("times", "triangles"))
        return [each.kind for each in trial.joint.differences]

    def later(rows):
        return with_log(graph, lambda: log._replace(ticks=log.ticks + 3 * rows))

    assert kinds(graph) == []
    assert kinds(later(np.arange(len(log.ticks)) == 0)) == ["edges"]
    assert kinds(later((log.pairs == degrees(graph).argmax()).any(axis=1))) == ["edges"]
    assert kinds(later(np.arange(len(log.ticks)) % 7 == 0)) == []
    assert kinds(replace(graph, weights=graph.weights + (np.arange(graph.n_edges) == 0))) == [
        "edges"
    ]


def test_an_exact_release_gets_no_plain_no_and_a_blurred_one_says_what_stays_true():
    runner, recipe = JobRunner(office()), after(office(), []).recipe
    exact, blurred = (verdict_of(runner, replace(recipe, blur=b), 1, {}) for b in (False, True))
    assert answers(exact)[0].short == "Perhaps." and "--blur" in answers(exact)[0].reason
    assert answers(blurred)[0].short == "No." and "one more person" in answers(blurred)[0].reason
    assert exact.audit.leaving.values[0].found == pytest.approx(1) and not exact.audit.leaving.error
    assert blurred.audit.leaving.values[0].found < 0.45


def test_withdrawals_pass_until_the_noise_no_longer_hides_someone():
    graph, earlier, passed = office(), [], []
    for person in range(0, 150, 7):
        trial = after(graph, earlier, blur=True)
        passed.append(not trial.joint.differences)
        earlier.append(sent(graph, trial.release))
        graph = without(graph, [person])
    assert all(passed[:3]) and not passed[-1]
    assert [each.kind for each in trial.joint.differences] == ["unhidden"]


def test_roles_that_betray_a_leaver_count():
    graph = office()
    roles = ep.find_partition(graph, 999, initial=graph.attributes["department"])
    release = ep.make_release(graph, roles, "crowds", attributes=["department"], blur=True)
    assert leaving_attack(graph, release).values[0].sure == pytest.approx(1)


def test_the_merging_stays_when_a_value_falls_just_under_and_fails_when_it_cannot():
    graph = with_columns(office(), site=np.repeat(list("ABC"), [80, 60, 10]))
    earlier = [sent(graph, after(graph, [], ("site",), True).release)]
    trial = after(without(graph, [145]), earlier, ("site",), True)
    values, sizes, _ = saved_table(saved_fields(trial.release), "site")
    assert values == list("ABC") and sizes.min() >= 10 and not trial.joint.differences
    trial = after(without(graph, range(143, 150)), earlier, ("site",), True)
    assert "shown" in [each.kind for each in trial.joint.differences]


def test_the_bands_stay_when_someone_leaves_and_not_when_others_are_asked_for():
    graph = office()
    before = after(graph, [], ("age:5",), True).release
    bands = saved_table(saved_fields(before), "age")[0]
    youngest = np.argsort(graph.attributes["age"])[:9]
    for choice, is_same in (("age:5", True), ("age:3", False)):
        release = after(without(graph, youngest), [sent(graph, before)], (choice,), True).release
        assert (saved_table(saved_fields(release), "age")[0] == bands) == is_same


NETWORKS = [("hospital", "status"), ("workplace", "department"), ("school", "class")]


@pytest.mark.full
@pytest.mark.parametrize(("name", "own"), NETWORKS)
@pytest.mark.parametrize("is_lopsided", [False, True])
def test_a_leaver_is_hidden_from_an_attack_that_is_not_ours(logs, name, own, is_lopsided):
    graph, random = logs(name, weight=True), np.random.default_rng(1)
    graph = with_columns(graph, most=random.permutation(graph.n_nodes) < 0.8 * graph.n_nodes)
    attribute, adjacency = "most" if is_lopsided else own, (graph.to_scipy() > 0).toarray() * 1.0
    attributes = (own, "most") if is_lopsided else (own,)
    options = {"attributes": attributes, "blur": True, "crowd": 5}
    options["keep"] = usable(summaries_for(graph), len(attributes), True)
    files, gone = [], np.resize(random.permutation(graph.n_nodes), 240)
    for person in gone:
        before = after(graph, [], **options).release
        later = after(without(graph, [graph.labels[person]]), [Earlier(before)], **options).release
        files.append((saved_fields(before), saved_fields(later)))
    names = saved_table(files[0][0], attribute)[0]
    groups = subtracting.groups_by_name(graph.attributes[attribute], names)
    chances = subtracting.leaver_chances(adjacency, groups, files, attribute)
    best, chance, shares = (
        chances.argmax(axis=1),
        chances.max(axis=1),
        np.bincount(groups) / len(groups),
    )
    right = best == groups[gone]
    sure = (chance >= 0.9) & (chance * (1 - shares[best]) >= 9 * shares[best] * (1 - chance))
    (ours,) = (v for v in leaving_attack(graph, before).values if v.attribute == attribute)
    print(f"{shares.max():.2f} {np.mean(right):.2f} {np.mean(sure):.3f} {ours}")
    assert np.mean(right) <= shares.max() + 0.25 and np.mean(sure) <= 0.05
    assert ours.found >= np.mean(right) - 0.05


@pytest.mark.full
def test_age_bands_are_solved_from_an_exact_table_and_not_from_a_blurred_one(people):
    graph, random = people("workplace"), np.random.default_rng(1)
    bands = random.integers(5, size=graph.n_nodes)
    graph, adjacency, found = with_columns(graph, band=bands), graph.to_scipy(), {}
    for blur in (False, True):
        right, ours = [], []
        for _ in range(20):
            release = one_role(graph, attributes=["band"], crowd=10, blur=blur)
            unknown = random.choice(graph.n_nodes, 11, replace=False)
            fields = saved_fields(release)
            guessed = subtracting.solved(adjacency, bands, unknown, fields, "band", random)
            right.append(np.mean(guessed == bands[unknown]))
            ours += solving_attacks(graph, [release])
        found[blur] = np.mean(right), *np.mean([each[2:] for each in ours], axis=0)
    print(found)
    assert found[False][0] > 0.8 and found[False][2] > found[False][0] - 0.05
    theirs, control, own = found[True]
    # Ours weighs all values by their chances. Theirs is told how many of the unknown have each.
    assert own <= control + 0.18 and theirs <= own + 0.05
