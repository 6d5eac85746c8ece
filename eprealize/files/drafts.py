"""The marked, private folder in which new files wait beside their places.

No system call replaces several files at once. So all old files move into the draft first, and only
then do the new ones move out: at no moment are old and new in place side by side. The exchange
counts once the last new file has left. Until then `settle` undoes it, in this run or the next.
"""

import json
import os
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from eprealize.errors import InputError

MARK = "UNFINISHED-eprealize-"
_PATIENCE = 10  # seconds to wait for another run's turn, which takes milliseconds
_TURNS = ContextVar[frozenset[Path]]("turns", default=frozenset())  # which this run has already


class Draft:
    """`arriving` and `leaving` name files, or whole folders, in `home`."""

    def __init__(self, path: Path) -> None:
        self.path, self.home = path, path.parent
        self.new, self.old, self.plan = path / "new", path / "old", path / "plan.json"
        self.arriving: dict[str, None] = {}
        self.leaving: list[str] = []

    @classmethod
    def named_in(cls, home: Path) -> "Draft":
        """Return a draft that is still to be created."""
        return cls(home / f"{MARK}{secrets.token_hex(4)}")

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Create the folder, and show other runs that it is in use."""
        self.path.mkdir(0o700)
        with (self.path / "in-use").open("xb") as sign:
            with suppress(OSError):  # where there are no locks, no other run gets one either
                _lock(sign.fileno())
            self.new.mkdir()
            yield

    def is_abandoned(self) -> bool:
        """Tell whether it is this user's, and its run has ended."""
        try:
            if sys.platform == "win32":  # which refuses to remove an open file
                (self.path / "in-use").unlink(missing_ok=True)
                return True
            if self.path.is_symlink() or self.path.stat().st_uid != os.geteuid():
                return False
            with (self.path / "in-use").open("ab") as sign:
                _lock(sign.fileno())
        except OSError:
            return False
        return True

    def planned(self, entry: str) -> list[str]:
        """Return a list from the plan, which is there only while files may be out of place."""
        try:
            return json.loads(self.plan.read_bytes())[entry]
        except (FileNotFoundError, ValueError):
            return []


def exchange(drafts: Sequence[Draft]) -> None:
    """Move the old files into their drafts, and then the new ones out."""
    arriving = [(draft, name) for draft in drafts for name in draft.arriving]
    leaving = [(draft, name) for draft in drafts for name in (*draft.arriving, *draft.leaving)]
    if len(leaving) > 1 or any((draft.new / name).is_dir() for draft, name in leaving):
        for draft in drafts:
            draft.old.mkdir()
            plan = {"arriving": list(draft.arriving), "drafts": [str(d.path) for d in drafts]}
            draft.plan.write_text(json.dumps(plan), encoding="ascii")
        for draft, name in leaving:
            if os.path.lexists(draft.home / name):
                (draft.home / name).replace(draft.old / name)
    for draft, name in arriving:
        (draft.new / name).replace(draft.home / name)


def settle(drafts: Sequence[Draft]) -> None:
    """Undo an exchange that did not finish, and remove its drafts. Any step can be repeated."""
    planned = [(draft, name) for draft in drafts for name in draft.planned("arriving")]
    if any((draft.new / name).exists() for draft, name in planned):
        for draft, name in planned:
            if (draft.home / name).exists() and not (draft.new / name).exists():
                (draft.home / name).replace(draft.new / name)
        for draft in drafts:
            for path in list(draft.old.glob("*")):
                path.replace(draft.home / path.name)
    for draft in drafts:
        draft.plan.unlink(missing_ok=True)
    for draft in drafts:
        shutil.rmtree(draft.path)


def clear_abandoned(home: Path) -> None:
    """Settle what killed runs left in a folder, together with their drafts elsewhere."""
    with suppress(OSError), turn_in([home]):
        for name in os.listdir(home):  # noqa: PTH208 (a folder may hold a million samples)
            if name.startswith(MARK) and (draft := Draft(home / name)).is_abandoned():
                paths = map(Path, draft.planned("drafts"))
                others = [Draft(p) for p in paths if p.name.startswith(MARK) and p.name != name]
                settle([draft, *filter(Draft.is_abandoned, others)])


@contextmanager
def turn_in(homes: Iterable[Path]) -> Iterator[None]:
    """Keep other runs from moving files in these folders meanwhile, where the system can."""
    ours = _TURNS.get()
    wanted = {home.resolve() for home in homes} - ours
    with ExitStack() as held:
        for home in sorted(wanted):
            with suppress(OSError):
                descriptor = os.open(home, os.O_RDONLY)
                held.callback(os.close, descriptor)
                _lock(descriptor, _PATIENCE)
        held.callback(_TURNS.reset, _TURNS.set(ours | wanted))
        yield


@contextmanager
def held_alone(path: Path) -> Iterator[None]:
    """Keep other runs from an output for as long as the work on it lasts, or refuse at once."""
    sign = path.with_name(f".{path.name}.lock")
    with turn_in([path.parent]):  # so that no other run removes the sign in between
        stream = sign.open("ab")
        try:
            _lock(stream.fileno())
        except BlockingIOError:
            stream.close()
            raise InputError(
                f"Another run is writing {path}; wait, or name another file."
            ) from None
        except OSError:  # where there are no locks
            pass
    try:
        yield
    finally:
        with turn_in([path.parent]):
            stream.close()
            sign.unlink(missing_ok=True)


def _lock(descriptor: int, patience: float = 0) -> None:
    """Take a lock that ends with the descriptor or the process, or raise `OSError`."""
    if sys.platform == "win32":
        return None
    import fcntl

    deadline = time.monotonic() + patience
    while True:
        try:
            return fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.002)
