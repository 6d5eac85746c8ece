"""Files that belong together: built aside, and put in place together or not at all."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from eprealize.errors import InputError
from eprealize.files.drafts import Draft, clear_abandoned, exchange, settle
from eprealize.files.locks import own_turn

_RIGHTS_ARE_INHERITED = sys.platform == "win32"
"""There a file keeps the rights of the folder in which it was made, wherever it is moved."""


@contextmanager
def written_together(
    folders: Sequence[Path] = (), check: Callable[[], None] = lambda: None
) -> Iterator["FileSet"]:
    """Give a set to fill. If anything fails or interrupts, the old files all stay.

    Each of `folders` is replaced as a whole, by one with just the files that are written to it.
    `check` runs once more just before the exchange, when no other run can come in between.
    """
    files = FileSet(folders)
    try:
        yield files
        files.put_in_place(check)
    finally:
        files.close()


class FileSet:
    """No new file or folder is open to more people than the one that it replaces."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._folders = folders
        self._drafts: dict[tuple[Path, bool], Draft] = {}
        self._made: list[Path] = []
        self._claims = ExitStack()

    def write(self, path: Path, content: bytes, *, private: bool = False) -> None:
        """Add a file, creating its folder if need be."""
        self.make_folder(self._unit(path).parent)
        with self.open(path, private=private) as stream:
            stream.write(content)

    @contextmanager
    def open(self, path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
        """Add a file piece by piece. A private one is for its owner alone."""
        unit, allowed = self._unit(path), 0o700 if private else 0o777
        with _failing_as(f"Cannot write {path}"):
            draft = self._draft_in(unit.parent, private)
            draft.arriving[unit.name] = None
            inside = path.relative_to(unit.parent)
            for folder in reversed(inside.parents[:-1]):
                mode = allowed & _mode(unit.parent / folder) | 0o700
                (draft.new / folder).mkdir(mode, exist_ok=True)
            mode = 0o666 & allowed & _mode(path)
            with open(draft.new / inside, "xb", opener=partial(os.open, mode=mode)) as stream:
                yield stream
                if path.exists():  # a power cut must not cost both the old and the new
                    stream.flush()
                    os.fsync(stream.fileno())

    def remove(self, path: Path) -> None:
        """Have a file of the old set go with it, though nothing takes its place."""
        with _failing_as(f"Cannot remove {path}"):
            self._draft_in(path.parent, True).leaving.append(path.name)

    def make_folder(self, path: Path) -> None:
        """Create a folder unless it is there. If it stays empty, it goes again."""
        with _failing_as(f"Cannot create the folder {path}"):
            self._made += reversed([at for at in (path, *path.parents) if not at.exists()])
            path.mkdir(parents=True, exist_ok=True)

    def put_in_place(self, check: Callable[[], None]) -> None:
        """Exchange the old files for the new."""
        homes = " and ".join(dict.fromkeys(str(draft.home) for draft in self._drafts.values()))
        with _failing_as(f"Cannot put the new files into {homes}"), own_turn():
            try:
                check()
                exchange(list(self._drafts.values()))
            finally:  # before the next run's turn
                self._settle()

    def close(self) -> None:
        """Leave nothing behind. What cannot be removed now is left to the next run."""
        self._settle()
        for folder in reversed(self._made):
            with suppress(OSError):
                folder.rmdir()

    def _settle(self) -> None:
        self._claims.close()
        with suppress(OSError):
            settle([draft for draft in self._drafts.values() if draft.path.exists()])

    def _unit(self, path: Path) -> Path:
        return next((folder for folder in self._folders if folder in path.parents), path)

    def _draft_in(self, folder: Path, private: bool) -> Draft:
        """A draft is for its owner alone, unless files to share would then stay so too."""
        home, is_closed = key = folder.resolve(), private or not _RIGHTS_ARE_INHERITED
        if key not in self._drafts:
            clear_abandoned(home)
            self._drafts[key] = draft = Draft.named_in(home)
            with own_turn():
                self._claims.enter_context(draft.claimed(0o700 if is_closed else 0o777))
        return self._drafts[key]


def _mode(path: Path) -> int:
    return path.stat().st_mode & 0o777 if path.exists() else 0o777


@contextmanager
def _failing_as(failure: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{failure}: {error.strerror}.") from error
