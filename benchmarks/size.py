"""Ten million edges from a file to a release to a sample file, on the command line."""

import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import eprealize as ep
from eprealize.datasets.families import MEAN_DEGREE, random_graph

_EDGES = 10**7
_SETTINGS = {"Percentile 75": ("--percentile", "75"), "ε = 0": ("--epsilon", "0")}
_WEIGHTED_EDGES = 10**6
_WEIGHTED = ("--percentile", "75", "--directed", "--weighted", "--keep", "weights,reciprocity")
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


def figures() -> Iterator[str]:
    """Yield a table of the time and the peak memory of each command."""
    yield f"| Barabási–Albert, {_EDGES:,} edges | `release` | Release file | `sample --count 1` |"
    yield "|---|--:|--:|--:|"
    # A child's peak starts at that of its parent, so a small new process starts the commands.
    with TemporaryDirectory() as name, ProcessPoolExecutor(1, get_context("spawn")) as starter:
        folder = Path(name)
        source, release = folder / "edges.csv", folder / "release.json"
        for edges in (_EDGES // 1000, _EDGES):  # the small graph absorbs compilation
            ep.write_graph(random_graph("barabasi-albert", 2 * edges // MEAN_DEGREE + 5, 1), source)
            for recipe, options in _SETTINGS.items():
                making = starter.submit(_measured, "release", source, *options, "-o", release)
                drawing = starter.submit(_measured, "sample", release, "-n", "1", "-o", folder)
                first, second = making.result(), drawing.result()
                megabytes = release.stat().st_size / 1e6
                if edges == _EDGES:
                    yield f"| {recipe} | {first} | {megabytes:.0f} MB | {second} |"
        graph = random_graph("barabasi-albert", 2 * _WEIGHTED_EDGES // MEAN_DEGREE + 5, 1)
        random = np.random.default_rng(1)
        arrows, weights = random.permuted(graph.edges, axis=1), random.zipf(2, graph.n_edges)
        ep.write_graph(ep.Graph.from_edges(arrows, directed=True, weights=weights), source)
        first = starter.submit(_measured, "release", source, *_WEIGHTED, "-o", release).result()
        second = starter.submit(_measured, "sample", release, "-n", "1", "-o", folder).result()
        recipe = f"{_WEIGHTED_EDGES:,} directed edges, weights and reciprocity kept"
        yield f"| {recipe} | {first} | {release.stat().st_size / 1e6:.0f} MB | {second} |"


def _measured(*arguments: str | Path) -> str:
    command = [sys.executable, "-m", "eprealize", *map(str, arguments), "--force"]
    start = perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        output = child.stdout.read() if child.stdout else b""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{' '.join(command)} failed:\n{output.decode()}")
    return f"{perf_counter() - start:.1f} s, {usage.ru_maxrss * _RSS_UNIT / 1e9:.2f} GB"
