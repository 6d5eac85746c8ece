"""How long the adviser takes, and how good its advice is."""

from collections.abc import Iterator
from functools import partial

import eprealize as ep
from benchmarks.steering import CITATIONS, yardstick
from benchmarks.timing import Comparison, against_fastest


def run() -> Iterator[Comparison]:
    """Time the adviser, on all cores, beside 100 runs of the peer."""
    for name in CITATIONS:
        graph = ep.load_dataset(name)
        task = partial(ep.advise, graph, max_overlap=0.05, max_certain=0, seed=1)
        timed = against_fastest("", task, yardstick(), rounds=2)
        work = f"`advise` on {name} (utility {task().utility:.3f})"
        yield Comparison(work, f"100 × {timed.peer}", timed.ours, 100 * timed.theirs)
