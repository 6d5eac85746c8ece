import pickle

import numpy as np
import pandas as pd
import pytest

from eprealize import find_partition, load_dataset
from eprealize.experiments.paper.agreement import published, rank_table, scalar_table
from eprealize.experiments.paper.reproduction import (
    gathered,
    graph_rows,
    samples_of,
    task_rows,
    tasks_for,
)
from eprealize.experiments.paper.scaling import linear_fits, timings
from eprealize.trial.methods import method_of
from eprealize.trial.model import Trial
from eprealize.utility.scalars import SCALARS, scalars


@pytest.fixture(params=["karate", "cora", "citeseer", "pubmed"])
def named(request, citation):
    name = request.param
    return name, load_dataset(name) if name == "karate" else citation(name)


def compared(name, graph, wanted, count=50):
    rows = []
    for task in tasks_for(graph, count, 1):
        recipe, percentile = task.point
        if wanted(method_of(recipe), percentile):
            trial = Trial(graph, recipe)
            head = {"dataset": name, "method": method_of(recipe), "percentile": percentile}
            samples = samples_of(trial, task)
            rows += [head | scalars(synthetic) for synthetic in samples]
    original = pd.DataFrame([{"dataset": name, **scalars(graph)}])
    return scalar_table(original, pd.DataFrame(rows)).query("method != 'original'")


def is_order_free(method, percentile):
    return percentile in (0, 100) if method == "quotient" else True


@pytest.mark.full
def test_published_rows_agree_within_sampling_error(named):
    table = compared(*named, is_order_free)
    assert len(table) == 14 * len(SCALARS)
    assert table["published"].notna().all()
    assert table[~table["agrees"]].to_dict("records") == []


@pytest.mark.parametrize("percentile", [25, 50, 75])
def test_canonical_wedges_are_those_of_the_papers_rule(named, percentile):
    """The published quotient rows differ here, so this checks against the rule itself."""
    partition = find_partition(named[1], percentile=percentile)
    degree = [np.zeros(size, int) for size in partition.sizes]
    for (block, _), mean in partition.quotient.todok().items():
        each, extra = divmod(round(mean * len(degree[block])), len(degree[block]))
        degree[block] += each
        degree[block][:extra] += 1
    table = compared(*named, lambda method, p: (method, p) == ("quotient", percentile), 1)
    wedges = sum((d * (d - 1) // 2).sum() for d in degree)
    assert table.query("scalar == 'wedges'")["mean"].tolist() == [wedges]


def test_a_gap_allows_for_rounding_and_chance_and_no_more():
    theirs = published("scalars").query("dataset == 'cora' and method == 'configuration'")
    samples = pd.concat([theirs] * 50, ignore_index=True)
    noise = np.resize([-1, 1], 50)
    samples["wedges"] += 1
    samples["power_law"] += 0.0004
    samples["triangles"] += 5 + 10 * noise
    samples["components"] += 5 + noise
    table = scalar_table(theirs.assign(dataset="mine"), samples)
    assert table.query("dataset == 'mine'")["agrees"].isna().all()
    verdicts = table.query("dataset == 'cora'").set_index("scalar")["agrees"]
    assert set(verdicts.index[~verdicts]) == {"wedges", "components"}


def test_tasks_and_their_rows_survive_pickling():
    graph = load_dataset("karate")
    function, copy, task = pickle.loads(pickle.dumps((task_rows, graph, tasks_for(graph, 2, 1)[1])))
    assert pickle.loads(pickle.dumps(function(copy, task))) == task_rows(graph, task)


def test_every_method_is_measured_on_every_partition():
    graph = load_dataset("karate")
    rows = [task_rows(graph, task) for task in tasks_for(graph, 3, 1)]
    tables = gathered({"karate": [graph_rows(graph), *rows]})
    diffusion = tables["diffusion"].groupby(["method", "percentile"])["diffusion_1"].max()
    assert diffusion.unstack().notna().sum().to_dict() == {25: 6, 50: 6, 75: 6, 100: 6}
    assert (diffusion["profile"] == 0).all()
    assert diffusion["configuration"][25] > 0 == diffusion["configuration"][100]
    shares = tables["distributions"].groupby(["method", "percentile", "centrality"])["synthetic"]
    assert shares.sum().tolist() == pytest.approx([1] * 40)
    ranks = rank_table(tables["samples"])
    assert ranks["average_rank"].mean() == pytest.approx(9)
    assert ranks["average_rank"].corr(ranks["average_rank_published"]) > 0.9


def test_timings_cover_given_graphs_and_families():
    rows = [row for part in timings({"mine": load_dataset("davis")}, [50, 80], 1) for row in part]
    sizes = pd.DataFrame(rows).groupby("graph")["nodes"].agg(set)
    assert sizes.pop("mine") == {32}
    assert sizes.tolist() == [{50, 80}] * 4


def test_linear_fits():
    edges, seconds = [1, 2, 3, 1, 2, 3], [3, 5, 7, 1, 3, 2]
    rows = pd.DataFrame({"percentile": [0] * 3 + [50] * 3, "edges": edges, "seconds": seconds})
    fits = linear_fits(rows.assign(is_random=False, graph="g"))
    assert fits["seconds_per_edge"].tolist() == pytest.approx([2, 0.5, 1.25])
    pooled = np.corrcoef([1, 2, 3], [2, 4, 4.5])[0, 1] ** 2
    assert fits["r_squared"].tolist() == pytest.approx([1, 0.25, pooled])
