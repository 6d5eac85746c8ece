"""Names and an order for nodes that follow from the release alone."""

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.partition.model import Sparse, csr_parts
from eprealize.structure import offsets, stable_order


def pseudonyms(count: int) -> tuple[str, ...]:
    """Return `anon-0001`, `anon-0002` and so on."""
    width = max(4, len(str(count)))
    return tuple(map(f"anon-%0{width}d".__mod__, range(1, count + 1)))


def structural_order(blocks: Array, profile: Sparse | None) -> tuple[Array, Array]:
    """Return the nodes sorted by block and profile row, and the bounds of the runs of equals."""
    if profile is None:
        return stable_order(blocks), offsets(np.bincount(blocks))
    counts, columns, row_start = csr_parts(profile)
    # Rows compare as dense rows do: an entry in an earlier column makes a row greater.
    keys = (profile.shape[1] - columns) * (counts.max(initial=0) + 1) + counts
    order, bounds = stable_order(blocks), offsets(np.bincount(blocks))
    return order, np.flatnonzero(_sort_rows(order, bounds, keys, row_start))


@kernel
def _sort_rows(order: Array, bounds: Array, keys: Array, row_start: Array) -> Array:
    """Sort each range of `order` by one entry of the rows after another. Mark where runs begin."""
    n = len(order)
    begins_run = np.zeros(n + 1, np.bool_)
    begins_run[n] = True
    key, spare = np.empty(n, np.int64), np.empty((2, n), np.int64)
    pending = [(bounds[i], bounds[i + 1], 0) for i in range(len(bounds) - 1)]
    while pending:
        begin, end, depth = pending.pop()
        begins_run[begin] = True
        if end - begin == 1:
            continue
        for i in range(begin, end):
            entry = row_start[order[i]] + depth
            key[i] = keys[entry] if entry < row_start[order[i] + 1] else 0
        _sort_by_key(key, order, begin, end, spare)
        for i in range(begin + 1, end + 1):
            if i == end or key[i] != key[begin]:
                begins_run[begin] = True
                if key[begin] and i - begin > 1:
                    pending.append((begin, i, depth + 1))
                begin = i
    return begins_run


@kernel
def _sort_by_key(key: Array, order: Array, begin: int, end: int, spare: Array) -> None:
    """Sort a range of both arrays by `key`, keeping ties in order: by insertion, or by radix."""
    if end - begin <= 48:
        for i in range(begin + 1, end):
            while i > begin and key[i - 1] > key[i]:
                key[i - 1], key[i] = key[i], key[i - 1]
                order[i - 1], order[i] = order[i], order[i - 1]
                i -= 1
        return
    differing = 0
    for i in range(begin, end):
        differing |= key[i] ^ key[begin]
    for shift in range(0, 64, 8):
        if not differing >> shift & 255:
            continue
        free = np.zeros(257, np.int64)
        for i in range(begin, end):
            spare[0, i], spare[1, i] = key[i], order[i]
            free[(key[i] >> shift & 255) + 1] += 1
        for digit in range(256):
            free[digit + 1] += free[digit]
        for i in range(begin, end):
            digit = spare[0, i] >> shift & 255
            key[begin + free[digit]], order[begin + free[digit]] = spare[0, i], spare[1, i]
            free[digit] += 1
