"""Synthetic logs: their errors, and the time and memory that they take."""

import resource
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd

import eprealize as ep
from benchmarks.networks import contact_log, rewiring
from benchmarks.timing import Comparison, against_fastest
from eprealize.trial.timed import courses_of
from eprealize.utility.timing import timing_errors

_LOGS = {"hospital": ["status"], "workplace": ["department"], "school": ["class"], "collegemsg": []}
_KEEP = ("times", "triangles", "components", "communities", "assortativity")


def run() -> Iterator[Comparison]:
    release = _release(contact_log("school", time=True), ["class"])
    yield against_fastest(
        "One log of school", lambda: next(ep.sample(release, 1, threads=1)).to_log(), rewiring(), 1
    )


def figures() -> Iterator[str]:
    """Yield the errors with crowds of 5, and what ten million rows take."""
    yield "| Log | Outbreak | Rhythm | Durations | Gaps | Gatherings |\n|---|--:|--:|--:|--:|--:|"
    for name, attributes in _LOGS.items():
        graph = contact_log(name, time=True, directed=not attributes)
        release = _release(graph, attributes)
        courses = (courses_of(graph, each, release) for each in ep.sample(release, 3, seed=1))
        errors = pd.DataFrame(timing_errors(*each[1:]) for each in filter(None, courses)).mean()
        yield f"| {name} | {' | '.join(f'{error:.2f}' for error in errors)} |"
    yield "\n| Rows | From file to sample | Peak memory |\n|--:|--:|--:|"
    for rows in (10**6, 10**7):
        with tempfile.TemporaryDirectory() as folder:
            _write_log(path := Path(folder, "log.csv"), rows)
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                seconds, peak = process.submit(_from_file_to_sample, path).result()
        yield f"| {rows:,} | {seconds:.0f} s | {peak:.1f} GB |"


def _release(graph: ep.Graph, attributes: list[str]) -> ep.Release:
    roles = ep.find_partition(graph, graph.n_nodes * 2)
    return ep.make_release(graph, roles, "crowds", keep=_KEEP, attributes=attributes)


def _write_log(path: Path, rows: int) -> None:
    """Each node meets some of the next fifty, for a step or two, within a month."""
    random, n = np.random.default_rng(1), rows // 1000
    first, time = (
        random.integers(n, size=rows * 2 // 3),
        random.integers(130_000, size=rows * 2 // 3),
    )
    second = (first + 1 + (50 * random.random(len(first)) ** 3).astype(int)) % n
    log = pd.DataFrame({"time": 1_700_000_000 + 20 * time, "source": first, "target": second})
    longer = log.iloc[: rows - len(log)]
    pd.concat([log, longer.assign(time=longer["time"] + 20)]).drop_duplicates().to_csv(
        path, index=False
    )


def _from_file_to_sample(path: Path) -> tuple[float, float]:
    began, release = process_time(), _release(ep.read_graph(path, time=True), [])
    ep.write_graph(next(ep.sample(release, 1, threads=1)), path.with_name("sample.csv"))
    return process_time() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
