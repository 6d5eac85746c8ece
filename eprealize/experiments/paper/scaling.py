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
_REPEATS = 3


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
    """Return the least processor time that realizing a profile took, at each percentile."""
    rows = []
    for percentile in PERCENTILES:
        partition = find_partition(graph, percentile=percentile)
        seconds = []
        for _ in range(_REPEATS):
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
                "seconds": min(seconds),
            }
        )
    return rows


def linear_fits(rows: pd.DataFrame) -> pd.DataFrame:
    """Fit seconds to edges at each percentile. A last row, with no percentile, fits them all."""
    parts = [*rows.groupby("percentile"), (np.nan, rows)]
    return pd.DataFrame([{"percentile": percentile, **_fit(part)} for percentile, part in parts])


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
