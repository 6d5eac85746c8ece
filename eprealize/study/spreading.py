"""Independent tasks on one graph, run side by side."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from eprealize.compiled import available_threads
from eprealize.graph import Graph

Task = TypeVar("Task")
Result = TypeVar("Result")


def spread(
    graph: Graph, function: Callable[[Graph, Task], Result], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Result]]:
    """Yield each task with its result, as soon as that is ready."""
    pool = ThreadPoolExecutor(available_threads())
    try:
        running = {pool.submit(function, graph, task): task for task in tasks}
        for future in as_completed(running):
            yield running[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
