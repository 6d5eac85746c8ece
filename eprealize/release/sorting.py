"""A stable sort of one range of two arrays, for kernels that sort very many ranges."""

import numpy as np

from eprealize.compiled import Array, kernel


@kernel
def sort_by_key(key: Array, order: Array, begin: int, end: int, spare: Array) -> None:
    """Sort a range of both arrays by `key`, keeping ties in order: by insertion, or by radix."""
    if end - begin <= 48:
        for i in range(begin + 1, end):
            moved, item = key[i], order[i]
            while i > begin and key[i - 1] > moved:
                key[i], order[i] = key[i - 1], order[i - 1]
                i -= 1
            key[i], order[i] = moved, item
        return
    differing = 0
    for i in range(begin, end):
        differing |= key[i] ^ key[begin]
    for shift in range(0, 64, 8):
        if not differing >> shift & 255:
            continue
        free = np.zeros(257, np.int64)
        for i in range(begin, end):
            spare[0, i - begin], spare[1, i - begin] = key[i], order[i]
            free[(key[i] >> shift & 255) + 1] += 1
        for digit in range(256):
            free[digit + 1] += free[digit]
        for i in range(begin, end):
            digit = spare[0, i - begin] >> shift & 255
            key[begin + free[digit]], order[begin + free[digit]] = (
                spare[0, i - begin],
                spare[1, i - begin],
            )
            free[digit] += 1
