"""Keeping runs apart. Each lock ends with its process, however that ends."""

import errno
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from eprealize.errors import InputError

if TYPE_CHECKING:
    from filelock import BaseFileLock

_NO_LOCKS = errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL
_PATIENCE = 60  # seconds to wait for another run's turn, which as a rule takes milliseconds


@contextmanager
def own_turn() -> Iterator[None]:
    """Keep this user's other runs from moving any files meanwhile. A run may ask again inside."""
    with _holding(_turn(), _PATIENCE, "Another run of eprealize is stuck while moving its files."):
        yield


@contextmanager
def locked(sign: Path) -> Iterator[None]:
    """Hold the lock on a new file. If the drive has locks, a failure raises `OSError`.

    Going on without it would make the run look as if it had ended.
    """
    with ExitStack() as held:
        try:
            held.enter_context(_lock_on(sign).acquire(timeout=0))
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
        yield


def is_held(sign: Path) -> bool:
    """Tell whether a run has the lock on a file. Raise `OSError` if there is no telling."""
    try:
        with _lock_on(sign).acquire(timeout=0):
            return False
    except TimeoutError:
        return True


@contextmanager
def held_alone(path: Path) -> Iterator[None]:
    """Keep other runs from an output for as long as the work on it lasts, or refuse at once."""
    sign, held = path.with_name(f".{path.name}.lock"), ExitStack()
    refusal = f"Another run is writing {path}; wait, or name another file."
    with own_turn():  # so that no other run removes the sign in between
        held.enter_context(_holding(_lock_on(sign), 0, refusal))
    try:
        yield
    finally:
        with own_turn():
            held.close()
            sign.unlink(missing_ok=True)


@contextmanager
def _holding(lock: "BaseFileLock", patience: float, refusal: str) -> Iterator[None]:
    with ExitStack() as held:
        with suppress(OSError):  # a drive that has no locks must still take files
            try:
                held.enter_context(lock.acquire(timeout=patience, poll_interval=0.005))
            except TimeoutError:
                raise InputError(refusal) from None
        yield


@cache
def _turn() -> "BaseFileLock":
    import platformdirs

    return _lock_on(platformdirs.user_cache_path("eprealize", False) / "turn.lock")


def _lock_on(sign: Path) -> "BaseFileLock":
    from filelock import FileLock  # late, so that --help is instant

    return FileLock(sign)
