"""Nodes that a file declares by their count alone and refers to by number."""

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, quoted
from eprealize.formats.networks.collector import note_undeclared
from eprealize.formats.report import ImportReport


def whole(word: str) -> int | None:
    """Return the count that `word` spells, if it is one."""
    return int(word) if word.isascii() and word.isdigit() and len(word) < 100 else None


def node_number(word: str, line: int) -> int:
    """Return the number of a node."""
    if len(word) > 18 or not (word.isascii() and word.isdigit()):
        raise InputError(f"Line {line} has {quoted(word)} where the number of a node belongs.")
    return int(word)


def numbered_nodes(count: int, used: Array, report: ImportReport) -> tuple[list[str], Array]:
    """Return the ids of `count` nodes and of any others in `used`, and the positions of `used`."""
    first = 1
    if count and used.size and used.min() == 0 and not (used == count).any():
        first = 0
        report.assumptions.append("The file names a node 0, so its nodes were counted from 0.")
    positions = used - first
    outside = (positions < 0) | (positions >= count)
    others, rank = np.unique(used[outside], return_inverse=True)
    positions[outside] = count + rank
    extra = list(map(str, others.tolist()))
    if count:
        note_undeclared(extra, report)
    return [*map(str, range(first, first + count)), *extra], positions
