"""How much work a release asks for. A small file can describe a graph that fits in no memory."""

import warnings
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from eprealize.errors import InputError
from eprealize.release.kept.households import Households
from eprealize.release.kept.times import Times
from eprealize.release.kept.weights import Weights
from eprealize.release.model import Release, is_steered, part_of

_LONG = 120  # seconds


class Work(NamedTuple):
    """Roughly what building and writing one sample takes."""

    n_bytes: float
    seconds: float


_PLAIN, _STEERED, _ROW = Work(130, 6e-6), Work(500, 12e-6), Work(290, 14e-6)
_COPIED = Work(90, 3e-7)  # for an edge or a row. A node takes about twice that
_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def work_of(release: Release, copies: int = 1) -> Work:
    """Return an estimate from the numbers of edges and of a log's rows, and of their copies."""
    edge, weights = _STEERED if is_steered(release) else _PLAIN, part_of(release, Weights)
    rows = float(weights.counts @ weights.means) if weights and part_of(release, Times) else 0
    homes = part_of(release, Households)
    if homes and homes.weights and part_of(release, Times):
        rows += float(homes.weights.counts @ homes.weights.means)
    copied = (copies - 1) * (release.n_edges + release.n_nodes * 2 + rows)
    return Work(
        *(
            release.n_edges * per_edge + rows * per_row + copied * per_copy
            for per_edge, per_row, per_copy in zip(edge, _ROW, _COPIED, strict=True)
        )
    )


def check_memory(release: Release, copies: int = 1) -> None:
    """Refuse a release whose samples cannot fit in this machine."""
    if work_of(release, copies).n_bytes > (room := memory_size()):
        raise InputError(f"{_estimate(release, copies)} This machine has {room / 1e9:.1f} GB.")


def announce_work(release: Release, copies: int = 1) -> None:
    """Refuse likewise, and warn before long work."""
    check_memory(release, copies)
    if work_of(release, copies).seconds > _LONG:
        warnings.warn(_estimate(release, copies), stacklevel=3)


def memory_size() -> float:
    """Return the bytes that this machine has, or on Linux its container."""
    sizes = [psutil.virtual_memory().total]
    for path in _LIMITS:
        with suppress(ValueError, OSError):
            sizes.append(int(Path(path).read_bytes()))
    return min(sizes)


def _estimate(release: Release, copies: int) -> str:
    n_bytes, seconds = work_of(release, copies)
    sample = "One sample" if copies == 1 else f"One sample of {copies:,} copies"
    return (
        f"The release has {release.n_edges:,} edges. {sample} takes about {n_bytes / 1e9:.1f} GB "
        f"of memory and {max(seconds / 60, 2):.0f} minutes."
    )
