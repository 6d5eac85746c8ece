"""Independent tasks on one graph, run side by side: on local threads, or on a Dask cluster."""

import logging
import pickle
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from eprealize.compiled import available_threads
from eprealize.errors import EprealizeError, InputError, quoted
from eprealize.graph.model import Graph
from eprealize.progress import BEAT, still_working

Task = TypeVar("Task")
Result = TypeVar("Result")
Scheduler = Any
"""The address of a Dask scheduler, a `distributed.Client`, or None for local threads."""

_WORKER_PATIENCE = 60  # seconds


def in_parallel(
    graph: Graph,
    function: Callable[[Graph, Task], Result],
    tasks: Iterable[Task],
    scheduler: Scheduler = None,
) -> Iterator[tuple[Task, Result]]:
    """Yield each task once, with its result, as soon as that is ready."""
    if scheduler is not None:
        with connected(scheduler) as client:
            yield from _on_cluster(client, graph, function, tasks)
        return
    pool = ThreadPoolExecutor(available_threads())
    try:
        running = {pool.submit(function, graph, task): task for task in tasks}
        while running:
            still_working()
            for future in wait(running, BEAT, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def connected(scheduler: Scheduler) -> Iterator[Scheduler]:
    """Give a client for several calls of `in_parallel`, or None for local threads."""
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('A scheduler needs Dask: pip install "dask[distributed]".') from None
    if isinstance(scheduler, Client):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler:
        raise InputError(f"scheduler must be an address or a Dask client, not {quoted(scheduler)}.")
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"No Dask scheduler answers at {quoted(scheduler)}.") from None
    with _without_dask_log(), client:
        try:
            client.wait_for_workers(1, _WORKER_PATIENCE)
        except TimeoutError:
            raise InputError(f"The scheduler at {quoted(scheduler)} has no workers.") from None
        yield client


@contextmanager
def _without_dask_log() -> Iterator[None]:
    """It would print a traceback for each try to reach a lost scheduler. Our error says it once."""
    log = logging.getLogger("distributed.client")
    was_disabled, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was_disabled


def _on_cluster(
    client: Any, graph: Graph, function: Callable[[Graph, Task], Result], tasks: Iterable[Task]
) -> Iterator[tuple[Task, Result]]:
    import distributed

    checked = _on_the_same_code()
    running: dict[Any, Task] = {}
    sent = None
    try:
        client.run(checked, pickle.dumps(int))
        # Sent once, as a task that the scheduler holds. Scattered data would die with its workers.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            sent = client.submit(pickle.loads, pickle.dumps(graph), pure=False)
        for task in tasks:
            work = pickle.dumps(partial(_apply, function, task))
            running[client.submit(checked, work, sent, pure=False)] = task
        for future in distributed.as_completed(running, loop=client.loop):
            yield running[future], future.result()
    except ImportError as error:
        raise EprealizeError(str(error)) from None
    except distributed.KilledWorker:
        raise EprealizeError("One setting ended several workers; they may lack memory.") from None
    except (CancelledError, OSError, distributed.client.ClosedClientError):
        if (
            client.status == "running"
            and client.scheduler_comm
            and not client.scheduler_comm.closed()
        ):
            raise
        raise EprealizeError("The connection to the Dask scheduler was lost.") from None
    finally:
        with suppress(OSError, RuntimeError):
            client.cancel([*filter(None, [sent]), *running])


def _on_the_same_code() -> Callable[..., Any]:
    """Return a function that runs pickled work, but only on a worker with this very eprealize.

    Local functions travel whole, and so also run where another version is installed. Every task
    goes through it, since a worker may join at any time.
    """

    def installed() -> tuple[str, str]:
        version = "no eprealize"
        with suppress(ImportError):
            package = import_module("eprealize")
            version = f"eprealize {package.__version__}"
            cache = import_module("eprealize.compiled.cache")
            return version, cache.source_digest(Path(str(package.__file__)))
        return version, ""

    ours = installed()

    def checked(work: bytes, *arguments: Any, dask_worker: Any = None) -> Any:
        if (theirs := installed()) != ours:
            worker = dask_worker or import_module("distributed").get_worker()
            name = " at ".join(dict.fromkeys([str(worker.name), worker.address]))
            other = "another build of " if theirs[0] == ours[0] else ""
            raise ImportError(
                f"The worker {name} has {other}{theirs[0]}, and this is {ours[0]}; install the "
                "same one there and start it again."
            )
        return pickle.loads(work)(*arguments)

    return checked


def _apply(function: Callable[[Graph, Task], Result], task: Task, graph: Graph) -> Result:
    return function(graph, task)
