"""The two places with code of our own where a library would do, beside that library."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import eprealize as ep
from benchmarks.timing import Comparison, Task, against_fastest
from eprealize.datasets.families import random_graph
from eprealize.trial.measures import STEPS


def run() -> Iterator[Comparison]:
    large = random_graph("barabasi-albert", 200_000, 1)
    for name, graph in (("PubMed", ep.load_dataset("pubmed")), ("a million edges", large)):
        partition = ep.find_partition(graph, percentile=75)
        synthetic = ep.realize(ep.make_release(graph, partition))
        task = partial(ep.diffusion_error, graph, synthetic, partition, STEPS)
        yield _beside(f"Diffusion on {name}", task, "SciPy", "utility.products._WORTH_COMPILING")
    release = ep.make_release(large, ep.find_partition(large)).pseudonymized()[0]
    with TemporaryDirectory() as folder:
        for verb, call in (("Saving", release.save), ("Loading", ep.load_release)):
            work, step = f"{verb} a release of a million edges", partial(call, Path(folder, "r"))
            yield _beside(work, step, "`json`", "release.file_text._LONG_TABLE")


def _beside(work: str, task: Task, library: str, threshold: str) -> Comparison:
    """Time a task as it is, and with the size from which our own code runs put out of reach."""
    without = patch(f"eprealize.{threshold}", 10**15)(lambda: task())
    return against_fastest(work, task, {f"the same with {library}": without}, rounds=1)
