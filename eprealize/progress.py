"""How far a long computation has got, for whoever waits for it on this thread."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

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
    _report(0.0, task)
    for done, item in enumerate(items, 1):
        yield item
        _report(min(done / max(total, 1), 1.0), task)


def still_working() -> None:
    """Repeat the last report, which gives the listener a chance to stop the work."""
    _listener.get()(*_last.get())


def awaited(future: Future[Item]) -> Item:
    """Return a result, and keep reporting while another thread makes it."""
    while not wait([future], BEAT).done:
        still_working()
    return future.result()


def _report(share: float, task: str) -> None:
    _last.set((share, task))
    still_working()
