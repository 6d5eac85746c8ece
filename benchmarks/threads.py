"""Two threads against one, for 50 samples of a large graph at percentile 75."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import eprealize as ep
from benchmarks.switching import million_edges
from benchmarks.timing import Comparison, against_fastest


def run() -> Iterator[Comparison]:
    graph = million_edges()
    release = ep.make_release(graph, ep.find_partition(graph, percentile=75))

    def draw(threads: int) -> None:
        deque(ep.sample(replace(release), 50, seed=1, threads=threads), maxlen=0)

    yield against_fastest(
        f"50 samples of {graph.n_edges:,} edges at percentile 75, two threads",
        lambda: draw(2),
        {"eprealize, one thread": lambda: draw(1)},
        rounds=2,
    )
