"""What commands print and write. Results go to standard output, and progress to standard error."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from eprealize.errors import InputError
from eprealize.files import written_whole

Item = TypeVar("Item")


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
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Give a function that moves a bar to a share of the work, and names what is under way."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True)) as bar:
        task = bar.add_task("Starting", total=1)
        yield lambda share, text: bar.update(task, completed=share, description=text)
        bar.update(task, completed=1)


def check_free(paths: Iterable[Path], force: bool) -> None:
    """Refuse, before any work, to replace a file or to write two things to one."""
    seen = set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"Two of the outputs would go to {path}.")
        seen.add(path.resolve())
        if path.is_dir():
            raise InputError(f"{path} is a folder, but a file name is needed.")
        if path.exists() and not force:
            raise InputError(f"{path} exists; add --force to replace it.")


def make_folder(path: Path) -> None:
    """Create a folder unless it is there."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot create the folder {path}: {error.strerror}.") from None


def write(path: Path, content: bytes, *, private: bool = False) -> None:
    """Write a file whole, creating its folder if need be."""
    make_folder(path.parent)
    with written_whole(path, private=private) as stream:
        stream.write(content)


@cache
def _announce_compiling() -> None:
    """Explain the wait when numba first has to compile."""
    from numba.core import event

    class Once(event.Listener):  # type: ignore[misc]
        has_spoken = False

        def on_start(self, _event: object) -> None:
            if not self.has_spoken:
                self.has_spoken = True
                note("Compiling fast code. This takes up to a minute, and happens only once.")

        def on_end(self, _event: object) -> None:
            """There is nothing to add."""

    event.register("numba:compile", Once())


def _printable(line: str) -> str:
    # A label must not be able to send commands to the terminal.
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in line)
