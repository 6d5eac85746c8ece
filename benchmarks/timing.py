"""Timing our code and its peers under the same conditions.

Times are the processor time of all threads, so that no side gains by having more of them.
"""

import math
from collections.abc import Callable, Mapping
from time import process_time
from typing import NamedTuple, TypeVar

Task = Callable[[], object]

Result = TypeVar("Result")


class Comparison(NamedTuple):
    """The seconds that we and a peer took for the same work, or we alone if none does it."""

    work: str
    ours: float
    peer: str = ""
    theirs: float = math.nan


def best_times(
    *tasks: Task, rounds: int = 5, clock: Callable[[], float] = process_time
) -> list[float]:
    """Return each task's shortest time in seconds, after a warm-up that absorbs compilation.

    The tasks take turns, so that a busy spell of the machine hits them all alike.
    """
    for task in tasks:
        task()
    best = [math.inf] * len(tasks)
    for _ in range(rounds):
        for index, task in enumerate(tasks):
            start = clock()
            task()
            best[index] = min(best[index], clock() - start)
    return best


def against_fastest(
    work: str, ours: Task, peers: Mapping[str, Task], rounds: int = 5
) -> Comparison:
    """Return our time beside that of the fastest peer, if there is any."""
    our_time, *times = best_times(ours, *peers.values(), rounds=rounds)
    their_time, peer = min(zip(times, peers, strict=True), default=(math.nan, ""))
    return Comparison(work, our_time, peer, their_time)


def timed(task: Callable[[], Result]) -> tuple[float, Result]:
    """Return the processor time of one run, and its result."""
    began = process_time()
    result = task()
    return process_time() - began, result
