"""Timing our code and its peers under the same conditions."""

import math
from collections.abc import Callable, Mapping
from time import perf_counter
from typing import NamedTuple

Task = Callable[[], object]


class Comparison(NamedTuple):
    """The seconds that we and a peer took for the same work."""

    work: str
    peer: str
    ours: float
    theirs: float


def best_times(*tasks: Task, rounds: int = 5) -> list[float]:
    """Return each task's shortest time in seconds, after a warm-up that absorbs compilation.

    The tasks take turns, so that a busy spell of the machine hits them all alike.
    """
    for task in tasks:
        task()
    best = [math.inf] * len(tasks)
    for _ in range(rounds):
        for index, task in enumerate(tasks):
            start = perf_counter()
            task()
            best[index] = min(best[index], perf_counter() - start)
    return best


def against_fastest(
    work: str, ours: Task, peers: Mapping[str, Task], rounds: int = 5
) -> Comparison:
    """Return our time beside that of the fastest peer."""
    our_time, *times = best_times(ours, *peers.values(), rounds=rounds)
    their_time, peer = min(zip(times, peers, strict=True))
    return Comparison(work, peer, our_time, their_time)
