"""Two-sided networks stay two-sided."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import eprealize as ep
from eprealize.graph.sides import looks_two_sided, two_colours
from eprealize.trial.assessment import verdict_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.views.verdict import warnings
from tests.support import graphs


@pytest.fixture
def visits(tmp_path):
    shape = nx.bipartite.random_graph(40, 14, 0.25, seed=1)
    rows = [f"{u},{v - 40}" for u, v in shape.edges]
    (tmp_path / "visits.csv").write_text("\n".join(["person,event", *rows]), encoding="utf-8")
    jobs = [f"L{u},{'ab'[u % 2]}" for u in range(40) if shape.degree[u]]
    (tmp_path / "jobs.csv").write_text("\n".join(["id,job", *jobs]), encoding="utf-8")
    return ep.read_graph(tmp_path / "visits.csv", nodes=tmp_path / "jobs.csv", two_sided=True)


def is_across(graph, sides):
    return np.not_equal(*sides[graph.edges].T).all()


@given(graphs(12))
def test_two_colours_agree_with_networkx(graph):
    shape, sides = graph.to_networkx(), two_colours(graph)
    assert (sides is not None) == nx.is_bipartite(shape)
    assert sides is None or is_across(graph, sides)
    assert looks_two_sided(graph) == (nx.is_bipartite(shape) and not nx.is_forest(shape))


def test_one_number_in_both_columns_is_two_nodes(visits):
    assert visits.sides.tolist() == [int(label[0] == "R") for label in visits.labels]
    assert visits.sides.sum() == 14


@pytest.mark.parametrize("kind", ["profile", "crowds", "quotient"])
@pytest.mark.parametrize("least", [1, 30])
def test_samples_keep_the_sides_and_deal_values_within_them(visits, kind, least, tmp_path):
    roles = ep.find_partition(visits, 3, min_block=least)
    keep = ("components", "communities", "assortativity", "triangles")
    ep.make_release(visits, roles, kind, keep=keep, attributes=["job"]).save(tmp_path / "r.json")
    synthetic = next(ep.sample(ep.load_release(tmp_path / "r.json"), 1, seed=1))
    assert np.array_equal(synthetic.sides, visits.sides) and is_across(synthetic, visits.sides)
    assert [job is None for job in synthetic.attributes["job"]] == (visits.sides == 1).tolist()


def test_controls_baselines_and_private_releases_have_the_sides(visits):
    table = ep.run_attacks(visits, ep.make_release(visits, ep.find_partition(visits, 99)))
    assert table.loc["outsider", "blind"] == visits.n_edges / (14 * (visits.n_nodes - 14))
    assert table["gain"].max() == 0
    private = ep.private_release(visits, 2)
    assert len(ep.run_attacks(visits, private)) == 3
    for synthetic in (next(ep.baseline(visits, "configuration")), next(ep.sample(private, 1))):
        assert is_across(synthetic, visits.sides)


@pytest.mark.full
@pytest.mark.parametrize(("name", "is_lost"), [("davis", True), ("davis-two-sided", False)])
def test_the_verdict_says_when_the_sides_are_lost(name, is_lost):
    verdict = verdict_of(JobRunner(ep.load_dataset(name)), Recipe(epsilon=99), 1, {})
    assert any("sides are lost" in sentence for sentence in warnings(verdict)) == is_lost


def test_an_odd_cycle_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("source,target\na,b\nb,c\nc,a\n", encoding="utf-8")
    with pytest.raises(ep.InputError, match="odd cycle"):
        ep.read_graph(tmp_path / "t.csv", two_sided=True)
