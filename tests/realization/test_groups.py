"""Groups as they really are, and what blur costs."""

import numpy as np
import pytest
from scipy import optimize, special

import eprealize as ep
from eprealize.graph.model import degrees
from eprealize.release.kept.grouping import (
    dealt_groups,
    matrix_error,
    misplaced_share,
    mixing_table,
)
from eprealize.release.kept.placing import nearest_groups
from eprealize.release.model import groupings_of
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import TOPICS, topic_errors
from tests.support import with_columns

SHAPE = "triangles", "components", "communities", "assortativity"
NETWORKS = [("hospital", "status"), ("workplace", "department"), ("school", "class")]


def draws(graph, attributes, keep, count=4, blur=True, crowd=5):
    recipe = Recipe(
        "crowds", 999, keep=(*SHAPE, *keep), attributes=attributes, crowd=crowd, blur=blur
    )
    for seed in range(count):
        trial = Trial(graph, recipe)
        yield trial, next(trial.samples(1, seed))


def unequal_school():
    """Return ten classes of 24, with 15% to 85% girls, who meet their like a little more."""
    random, form = np.random.default_rng(1), np.arange(240) // 24
    is_girl = np.arange(240) % 24 < np.resize([20, 4, 19, 5, 12], 10)[form]
    busy = random.normal(0, 0.5, 240)
    logit = -2.8 + 3 * (form[:, None] == form) + 0.3 * (is_girl[:, None] == is_girl)
    linked = random.random((240, 240)) < special.expit(logit + busy[:, None] + busy)
    graph = ep.Graph(tuple(range(240)), np.argwhere(np.triu(linked, 1)))
    return with_columns(graph, gender=np.where(is_girl, "F", "M"), **{"class": form})


def pull_of_gender(graph):
    u, v = np.triu_indices(graph.n_nodes, 1)
    linked = (graph.to_scipy().toarray() > 0)[u, v]
    same = [np.equal(*np.array(graph.attributes[n], str)[[u, v]]) for n in ("gender", "class")]
    logs = np.log(degrees(graph))
    x = np.column_stack([*same, logs[u] + logs[v] - 2 * logs.mean(), np.ones(len(u))])

    def loss(b):
        return np.logaddexp(0, x @ b).sum() - linked @ (x @ b), x.T @ (
            special.expit(x @ b) - linked
        )

    return optimize.minimize(loss, np.zeros(4), jac=True).x[0]


def verdict(name, rows):
    return TOPICS[name].verdict(np.mean([row[name] for row in rows]))


@pytest.mark.full
@pytest.mark.parametrize("name", ["school", "generated"])
def test_the_pull_of_gender_is_kept_given_class_and_degree(logs, name):
    graph, both = logs(name) if name == "school" else unequal_school(), ("class", "gender")
    kept, plain = (list(draws(graph, both, keep)) for keep in (("combinations", "spread"), ()))
    gaps = [
        np.mean([pull_of_gender(s) for _, s in each]) - pull_of_gender(graph)
        for each in (kept, plain)
    ]
    rows, plain_rows = ([topic_errors(*draw) for draw in each] for each in (kept, plain))
    utility = [np.mean([row["utility"] for row in each]) for each in (rows, plain_rows)]
    print(
        gaps, utility, [np.mean([r[n] for r in rows]) for n in ("attraction", "contacts", "mixing")]
    )
    assert abs(gaps[0]) <= 0.15 and utility[0] >= utility[1] - 0.01
    assert verdict("attraction", rows) != "No" == verdict("attraction", plain_rows)


@pytest.mark.full
@pytest.mark.parametrize(("name", "attribute"), NETWORKS)
def test_each_group_has_its_own_spread(logs, name, attribute):
    graph = logs(name)

    def error(trial, synthetic):
        kept = groupings_of(trial.release)[-1]
        real, found = (
            np.array([degrees(each)[groups == g].std() for g in range(len(kept.values))])
            for each, groups in (
                (graph, nearest_groups(graph, kept)),
                (synthetic, dealt_groups(kept, synthetic)),
            )
        )
        return np.mean(np.abs(found - real) / real)

    kept, plain = (list(draws(graph, (attribute,), keep)) for keep in (("spread",), ()))
    errors = [np.mean([error(*draw) for draw in each]) for each in (kept, plain)]
    print(
        errors, [np.mean([ep.compare(graph, s).score for _, s in each]) for each in (kept, plain)]
    )
    assert errors[0] <= 0.15 < errors[1]
    assert verdict("contacts", [topic_errors(*plain[0])]) == "No"
    assert verdict("contacts", [topic_errors(*kept[0])]) != "No"


@pytest.mark.full
@pytest.mark.parametrize(("name", "attribute"), NETWORKS)
def test_blur_costs_little(logs, name, attribute):
    graph = logs(name, weight=True)

    def figures(trial, synthetic):
        kept = groupings_of(trial.release)[-1]
        both = (synthetic, dealt_groups(kept, synthetic)), (graph, nearest_groups(graph, kept))
        edges = [mixing_table(g.edges, groups, len(kept.values)) for g, groups in both]
        weights = [mixing_table(g.edges, groups, len(kept.values), g.weights) for g, groups in both]
        epidemic = ep.compare_behaviour(graph, synthetic).errors["epidemic"]
        utility = ep.compare(graph, synthetic).score
        return utility, epidemic, misplaced_share(*edges), matrix_error(*weights)

    exact, blurred = (
        np.mean([figures(*draw) for draw in draws(graph, (attribute,), ("weights",), *how)], axis=0)
        for how in ((4, False, 10), (12, True, 10))
    )
    print(exact.round(3), blurred.round(3))
    # Blur costs about 0.02 and 0.04, and so few draws vary by half as much again.
    assert blurred[0] >= exact[0] - 0.03 and blurred[1] <= exact[1] + 0.07
    assert blurred[2] <= 0.08 and blurred[3] <= 0.13


def test_dealing_reaches_the_spread_of_a_group_of_equals_beside_one_of_hubs():
    random = np.random.default_rng(1)
    busy = np.append(np.full(40, 1.0), random.lognormal(-0.3, 0.8, 80))
    linked = random.random((120, 120)) < 0.2 * np.outer(busy, busy)
    graph = ep.Graph(tuple(range(120)), np.argwhere(np.triu(linked, 1)))
    graph = with_columns(graph, job=np.repeat(["alike", "unlike"], [40, 80]))
    ((_, synthetic),) = draws(graph, ("job",), ("spread",), 1)
    real, found = (
        degrees(g)[np.equal(g.attributes["job"], "alike")].std() for g in (graph, synthetic)
    )
    assert found == pytest.approx(real, rel=0.2) and real < degrees(graph).std() / 2


def test_spreading_is_no_yes_where_outbreaks_end_too_large(people):
    graph = people("homes", weight=True)
    trial = Trial(graph, Recipe("crowds", 99, keep=(*SHAPE, "weights")))
    synthetic = next(trial.samples(1, 1))
    found = ep.compare_behaviour(graph, synthetic)
    gap = max(
        abs(found.synthetic[n] / found.original[n] - 1) for n in ("final_size_25", "final_size_60")
    )
    assert (
        gap > 0.12
        and TOPICS["spreading"].verdict(topic_errors(trial, synthetic)["spreading"]) != "Yes"
    )
