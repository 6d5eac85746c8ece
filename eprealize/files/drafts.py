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
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from eprealize.files.locks import is_held, locked, own_turn

MARK = "UNFINISHED-eprealize-"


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
    def claimed(self, mode: int) -> Iterator[None]:
        """Create the folder, and show other runs that it is in use."""
        self.path.mkdir(mode)
        with locked(self.path / "in-use"):
            self.new.mkdir()
            yield

    def is_abandoned(self) -> bool:
        """Tell whether it is this user's, and its run has ended."""
        try:
            owner = self.path.stat().st_uid
            is_ours = sys.platform == "win32" or owner == os.geteuid()
            return is_ours and not self.path.is_symlink() and not is_held(self.path / "in-use")
        except OSError:
            return False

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
    with suppress(OSError), own_turn():
        for name in os.listdir(home):  # noqa: PTH208 (a folder may hold a million samples)
            if name.startswith(MARK) and (draft := Draft(home / name)).is_abandoned():
                paths = map(Path, draft.planned("drafts"))
                others = [Draft(p) for p in paths if p.name.startswith(MARK) and p.name != name]
                settle([draft, *filter(Draft.is_abandoned, others)])
