"""The paper's experiments on one graph, as independent tasks that return plain rows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from eprealize.errors import whole_number
from eprealize.experiments.sweeping import PERCENTILES, Point, labelled, plan
from eprealize.graph.model import Graph, degrees, sorted_edges
from eprealize.partition.finding import find_partition
from eprealize.partition.model import Partition
from eprealize.trial.measures import diffusion_row, lifted_row, matched
from eprealize.trial.methods import PAPER_METHODS, method_of
from eprealize.trial.model import Row, Trial, scored
from eprealize.trial.parallel import Scheduler, in_parallel
from eprealize.trial.recipe import Recipe
from eprealize.utility.centralities import CENTRALITIES, centralities, estimated_centralities
from eprealize.utility.divergence import histograms
from eprealize.utility.scalars import scalars

Rows = dict[str, list[Row]]
"""Rows under the name of the table that they belong to."""

SELECTOR = "canonical"
LIFTED = "lifted-quotient"
POOLED = 10
"""A distribution pools at most this many samples, which bounds the memory of a task."""


class Task(NamedTuple):
    """One setting of the evaluation."""

    point: Point
    samples: int
    seed: int


def tasks_for(graph: Graph, count: int, seed: int) -> list[Task]:
    """Return a task for every method at each of the paper's percentiles."""
    whole_number("count", count, 1)
    return [
        Task(point, 1 if point.recipe.baseline == "havel-hakimi" else count, seed)
        for point in plan(graph, None, PERCENTILES, PAPER_METHODS, Recipe(selector=SELECTOR))
    ]


def run_tasks(
    graph: Graph, tasks: Sequence[Task], scheduler: Scheduler = None
) -> Iterator[tuple[Task, Rows]]:
    """Yield each task with its rows, as soon as they are ready."""
    centralities(graph)  # once, before threads race to do it
    yield from in_parallel(graph, task_rows, tasks, scheduler)


def task_rows(graph: Graph, task: Task) -> Rows:
    """Draw the samples of one setting, and take every measurement of them."""
    point, trial = task.point, Trial(graph, task.point.recipe)
    method = method_of(point.recipe)
    # A method without a tolerance is compared with the others on each of their partitions.
    sources = (
        {p: find_partition(graph, percentile=p) for p in PERCENTILES}
        if point.percentile is None
        else {point.percentile: trial.partition}
    )
    measured, diffusion, pooled = [], [], []
    for index, synthetic in enumerate(samples_of(trial, task)):
        estimated = estimated_centralities(graph, synthetic)
        measured.append(
            {
                **scored(trial, synthetic),
                **matched(trial, synthetic),
                "uniform_se": trial.risk.uniform_se,
                **{f"{name}_is_estimate": name in estimated for name in CENTRALITIES},
            }
        )
        diffusion += [
            {**_head(method, p, roles), "sample": index, **diffusion_row(graph, synthetic, roles)}
            for p, roles in sources.items()
            if p  # the exact partition is left out, as both releases then have no error
        ]
        if not point.recipe.baseline and index < POOLED:
            pooled.append(centralities(synthetic))
    head = _head(method, point.percentile, trial.partition)
    return {
        "samples": labelled(point, measured),
        "diffusion": diffusion,
        "distributions": [{**head, **row} for row in _distributions(graph, pooled)],
    }


def samples_of(trial: Trial, task: Task) -> Iterator[Graph]:
    """Yield a task's samples. The paper's Havel–Hakimi breaks ties as NetworkX does."""
    if trial.recipe.baseline != "havel-hakimi":
        return trial.samples(task.samples, task.seed, threads=1)
    import networkx as nx

    degree = degrees(trial.graph)
    linked = np.flatnonzero(degree)  # it numbers only these
    edges = np.array(nx.havel_hakimi_graph(degree[linked].tolist()).edges, int).reshape(-1, 2)
    return iter([Graph(trial.graph.labels, sorted_edges(linked[edges]))])


def graph_rows(graph: Graph) -> Rows:
    """Return what needs no sample: the graph's scalars, partitions and lifted quotients."""
    size = {"nodes": graph.n_nodes, "edges": graph.n_edges}
    rows: Rows = {"originals": [{**size, **scalars(graph)}], "partitions": [], "diffusion": []}
    for percentile in PERCENTILES:
        partition = find_partition(graph, percentile=percentile)
        sizes = partition.sizes
        rows["partitions"].append(
            {
                "percentile": percentile,
                "epsilon": partition.epsilon,
                "blocks": partition.n_blocks,
                "smallest": int(sizes.min()),
                "median": float(np.median(sizes)),
                "largest": int(sizes.max()),
                "singleton_nodes_percent": 100 * int((sizes == 1).sum()) / graph.n_nodes,
                "residual": partition.residual,
            }
        )
        if percentile:
            head = _head(LIFTED, percentile, partition)
            rows["diffusion"].append({**head, "sample": 0, **lifted_row(graph, partition)})
    return rows


def gathered(parts: Mapping[str, Sequence[Rows]]) -> dict[str, pd.DataFrame]:
    """Join the rows of each named graph into tables whose first column is `dataset`."""
    joined: Rows = {}
    for dataset, results in parts.items():
        for result in results:
            for table, rows in result.items():
                joined.setdefault(table, []).extend({"dataset": dataset, **row} for row in rows)
    return {table: pd.DataFrame(rows) for table, rows in joined.items()}


def _head(method: str, percentile: float | None, partition: Partition) -> Row:
    return {"method": method, "percentile": percentile, "epsilon": partition.epsilon}


def _distributions(graph: Graph, pooled: Sequence[Row]) -> Iterator[Row]:
    for name in CENTRALITIES if pooled else ():
        values = np.concatenate([sample[name] for sample in pooled])
        edges, original, synthetic = (
            part.tolist() for part in histograms(centralities(graph)[name], values)
        )
        for low, high, before, after in zip(
            edges[:-1], edges[1:], original, synthetic, strict=True
        ):
            yield {
                "centrality": name,
                "low": low,
                "high": high,
                "original": before,
                "synthetic": after,
            }
