"""How the time that `realize` takes grows with the number of edges."""

import time
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from eprealize.datasets.families import FAMILIES, random_graph
from eprealize.experiments.sweeping import PERCENTILES
from eprealize.graph.model import Graph
from eprealize.partition.finding import find_partition
from eprealize.realization.sampling import realize
from eprealize.release.making import make_release
from eprealize.trial.model import Row

SIZES = (1_000, 5_000, 10_000, 50_000)
_LONG_ENOUGH, _LEAST_RUNS = 0.1, 3  # seconds, summed over the runs


def timings(graphs: Mapping[str, Graph], sizes: Sequence[int], seed: int) -> Iterator[list[Row]]:
    """Yield the rows of each given graph, and then of each random family at each size.

    They run one after another: side by side, they would slow each other down.
    """
    for name, graph in graphs.items():
        yield [{"graph": name, "is_random": False, **row} for row in timed_rows(graph)]
    for family in FAMILIES:
        for n in sizes:
            rows = timed_rows(random_graph(family, n, seed))
            yield [{"graph": family, "is_random": True, **row} for row in rows]


def timed_rows(graph: Graph) -> list[Row]:
    """Return the median processor time that realizing a profile took, at each percentile."""
    rows = []
    for percentile in PERCENTILES:
        partition = find_partition(graph, percentile=percentile)
        seconds: list[float] = []
        while len(seconds) < _LEAST_RUNS or sum(seconds) < _LONG_ENOUGH:
            release = make_release(graph, partition)  # a used one would remember its layers
            start = time.thread_time()
            realize(release)
            seconds.append(time.thread_time() - start)
        rows.append(
            {
                "nodes": graph.n_nodes,
                "edges": graph.n_edges,
                "percentile": percentile,
                "blocks": partition.n_blocks,
                "seconds": float(np.median(seconds)),
            }
        )
    return rows


def linear_fits(rows: pd.DataFrame) -> pd.DataFrame:
    """Fit seconds to edges at each percentile, and then as the paper does.

    That is one line through the real graphs and one through the random ones. Those last rows have
    no percentile, since each graph counts with its mean time.
    """
    fits = [
        {"percentile": p, "graphs": "all", **_fit(part)} for p, part in rows.groupby("percentile")
    ]
    for name, part in graph_means(rows).items():
        if part["edges"].nunique() > 1:
            fits.append({"percentile": np.nan, "graphs": name, **_fit(part)})
    return pd.DataFrame(fits)


def graph_means(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return the mean time of each of the real graphs, and of each of the random ones."""
    by_graph = rows.groupby(["is_random", "graph", "edges"], sort=False)["seconds"]
    means = by_graph.mean().reset_index()
    return {"real": means[~means["is_random"]], "random": means[means["is_random"]]}


def _fit(rows: pd.DataFrame) -> Row:
    edges, seconds = rows["edges"].to_numpy(float), rows["seconds"].to_numpy(float)
    slope, intercept = np.polyfit(edges, seconds, 1)
    total = np.square(seconds - seconds.mean()).sum()
    left = np.square(seconds - slope * edges - intercept).sum()
    return {
        "seconds_per_edge": slope,
        "intercept": intercept,
        "r_squared": 1 - left / total if total else np.nan,
    }
