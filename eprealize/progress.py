"""How far a long computation has got, for whoever waits for it on this thread."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Listener = Callable[[float, str], object]
"""Takes the share of a task that is done, and its name. It may raise, to stop the work."""

_listener: ContextVar[Listener] = ContextVar("listener", default=lambda *_: None)
_last: ContextVar[tuple[float, str]] = ContextVar("last", default=(0.0, "Working"))
BEAT = 1.0  # seconds


@contextmanager
def reporting_to(listener: Listener) -> Iterator[None]:
    """Have all `steps` inside report to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def steps(items: Iterable[Item], total: int, task: str) -> Iterator[Item]:
    """Yield the items, and report the progress before each is made."""
    report(0.0, task)
    for done, item in enumerate(items, 1):
        yield item
        report(min(done / max(total, 1), 1.0), task)


def still_working() -> None:
    """Repeat the last report, which gives the listener a chance to stop the work."""
    _listener.get()(*_last.get())


class Relay:
    """Runs work on a pool's threads, and passes its reports on to the thread that waits for it."""

    def __init__(self, pool: Executor) -> None:
        self._pool, self._is_closed = pool, False
        self._reports: dict[Future[Any], list[tuple[float, str]]] = {}

    def submit(self, work: Callable[..., Item], *arguments: Any) -> Future[Item]:
        """Start some work."""
        latest: list[tuple[float, str]] = []

        def listen(share: float, task: str) -> None:
            if self._is_closed:
                raise CancelledError
            latest[:] = [(share, task)]

        def run() -> Item:
            with reporting_to(listen):
                return work(*arguments)

        future = self._pool.submit(run)
        self._reports[future] = latest
        return future

    def result(self, future: Future[Item]) -> Item:
        """Return the result of some work, and report how far it has got meanwhile."""
        latest = self._reports.pop(future)
        while not wait([future], BEAT).done:
            _listener.get()(*(latest[0] if latest else _last.get()))
        return future.result()

    def close(self) -> None:
        """Drop the work that has not begun, and end the rest at its next report."""
        self._is_closed = True
        self._pool.shutdown(wait=False, cancel_futures=True)


def report(share: float, task: str) -> None:
    """Say how far a task has got, where its work is no loop over items."""
    _last.set((share, task))
    still_working()
