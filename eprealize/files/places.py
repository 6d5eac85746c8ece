"""Where commands write, checked before any work is done."""

import os
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path

from eprealize.errors import InputError
from eprealize.files.drafts import clear_abandoned

_CLUTTER = (".DS_Store", "Thumbs.db", "desktop.ini", ".directory")


def check_free(outputs: Iterable[Path | None], force: bool) -> None:
    """Refuse to replace a file, or to write two things to one."""
    paths = [path for path in outputs if path]
    for folder in {path.parent for path in paths}:
        clear_abandoned(folder)  # this may bring an old file back
    seen = set()
    for path in paths:
        if path.resolve() in seen:
            raise InputError(f"Two of the outputs would go to {path}.")
        seen.add(path.resolve())
        if path.is_dir():
            raise InputError(f"{path} is a folder, but a file name is needed.")
        if path.exists() and not force:
            raise InputError(f"{path} exists; add --force to replace it.")
    for folder in {path.parent for path in paths}:
        check_room(folder)


def check_room(folder: Path, n_bytes: int = 0) -> None:
    """Refuse a folder, which may be still to make, that cannot be written or is too full."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"Cannot create the folder {folder}: {nearest} is no folder.")
    if not os.access(
        nearest, os.W_OK | os.X_OK, effective_ids=os.access in os.supports_effective_ids
    ):
        raise InputError(f"Cannot write to {folder}: Permission denied.")
    if (free := shutil.disk_usage(nearest).free) < n_bytes:
        raise InputError(
            f"There is too little room in {folder}: {free / 1e6:,.1f} MB are free, and the files "
            f"need over {n_bytes / 1e6:,.1f} MB."
        )


def check_only(folder: Path, names: Collection[str], force: bool) -> None:
    """Refuse to replace a folder with other files than these, and those that file managers add."""
    clear_abandoned(folder.parent)
    paths = {folder / name for name in names}
    check_free(sorted(paths), force)
    if not os.path.lexists(folder):
        return
    for parent, _, found in os.walk(folder, onerror=_raise):
        for name in found:
            is_clutter = name in _CLUTTER or name.startswith("._")
            if not is_clutter and (path := Path(parent, name)) not in paths:
                raise InputError(
                    f"{path} would be left among the new files; move it, or name another folder."
                )


def key_beside(output: Path) -> Path:
    """Return the default place of the key: next to the output, never inside it."""
    output = output if output.stem not in ("", "..") else output.resolve()
    return output.parent / f"{output.stem}.key.csv"


def _raise(error: OSError) -> None:
    raise error
