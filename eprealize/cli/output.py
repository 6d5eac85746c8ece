"""What commands print. Results go to standard output, and progress to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from eprealize.progress import Listener, reporting_to

Item = TypeVar("Item")
_LINE_EVERY = 20  # seconds


def note(sentence: str) -> None:
    """Tell the user something that is no part of the result."""
    print(_printable(sentence), file=sys.stderr)


def show(lines: Iterable[str], fields: Mapping[str, Any], as_json: bool) -> None:
    """Print a result for people, or its fields for a script."""
    print(json.dumps(fields, indent=2) if as_json else "\n".join(map(_printable, lines)))


@contextmanager
def working(task: str) -> Iterator[None]:
    """Show that a step of unknown length is under way."""
    from rich.console import Console

    if sys.stderr.isatty():
        _announce_compiling()
        with Console(stderr=True).status(task):
            yield
    else:
        yield


def tracked(items: Iterable[Item], total: int, task: str) -> Iterator[Item]:
    """Yield the items behind a progress bar."""
    from rich.console import Console
    from rich.progress import track

    yield from track(items, task, total, console=Console(stderr=True))


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show how far the steps inside have got: as a bar, or without a terminal as a few lines."""
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    if not sys.stderr.isatty():
        with reporting_to(_occasional_lines()):
            yield
        return
    _announce_compiling()
    columns = *Progress.get_default_columns()[:-1], TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=1)
        with reporting_to(
            lambda share, text: bar.update(task, completed=min(share, 0.99), description=text)
        ):
            yield


def _occasional_lines() -> Listener:
    began = told = time.monotonic()

    def listen(share: float, task: str) -> None:
        nonlocal told
        if (now := time.monotonic()) - told >= _LINE_EVERY:
            told = now
            note(f"After {now - began:.0f} s: {task}, {share:.0%}.")

    return listen


@cache
def _announce_compiling() -> None:
    """Explain the wait when numba first has to compile."""
    from eprealize.compiled import on_compiling

    sentence = "Compiling fast code. This takes up to a minute, and happens only once."
    on_compiling(cache(lambda: note(sentence)))


def _printable(line: str) -> str:
    # A label must not be able to send commands to the terminal.
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in line)
