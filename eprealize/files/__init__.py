"""Reading and writing whole files, with errors that a user can act on.

Files that belong together are written as one of the `sets`: they wait in `drafts`, and are put in
place together under `locks`. `places` checks an output before the work, and `own_files` has the
names of our own.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from eprealize.errors import InputError
from eprealize.files.sets import written_together

FilePath = str | os.PathLike[str]
MAX_BYTES = 4 * 2**30


def read_bytes(path: FilePath) -> bytes:
    """Return the content of a file of at most `MAX_BYTES`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
    try:
        if Path(path).stat().st_size > MAX_BYTES:
            raise InputError(f"{path} is larger than the limit of {MAX_BYTES >> 30} GiB.")
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


@contextmanager
def written_whole(path: FilePath, *, private: bool = False) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is complete.

    A private file is readable by its owner alone.
    """
    with written_together() as files, files.open(Path(path), private=private) as stream:
        yield stream
