"""Helpers for the sparse tables of counts."""

from typing import Any

import numpy as np
from scipy import sparse

from eprealize.compiled import Array

Sparse = Any
"""A `scipy.sparse.csr_array` with sorted indices and no stored zero."""


def block_totals(blocks: Array, profile: Sparse) -> Sparse:
    """Return the rows of the profile summed by block. An inner edge counts twice."""
    n, k = len(blocks), int(blocks.max()) + 1
    membership = sparse.csc_array((np.ones(n, np.int64), blocks, np.arange(n + 1)), shape=(k, n))
    # Changing the format sorts the indices in linear time.
    return (membership.tocsr() @ profile).tocsc().tocsr()


def averaged(totals: Sparse, sizes: Array) -> Sparse:
    """Return block totals divided by the size of their row's block."""
    data = totals.data / np.repeat(sizes, np.diff(totals.indptr))
    return sparse.csr_array((data, totals.indices.copy(), totals.indptr.copy()), shape=totals.shape)


def rows_of(matrix: Sparse) -> Array:
    """Return the row of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def entries_at(matrix: Sparse, rows: Array, columns: Array) -> Array:
    """Return one entry for each row and column. For none at all, SciPy would return a matrix."""
    if matrix.shape[0] * matrix.shape[1] <= 8 * len(rows):  # far quicker than a search for each
        return matrix.toarray()[rows, columns]
    return matrix[rows, columns] if len(rows) else np.zeros(0, matrix.dtype)


def numbered(rows: Array, columns: Array, shape: tuple[int, int]) -> Sparse:
    """Return the matrix in which each of some distinct places has its position plus 1."""
    return sparse.csr_array((np.arange(1, len(rows) + 1), (rows, columns)), shape=shape)


def csr_parts(matrix: Sparse, order: Array | slice = slice(None)) -> tuple[Array, Array, Array]:
    """Return values, columns and row starts as 64-bit integers, so that a kernel compiles once."""
    return (
        matrix.data[order].astype(np.int64, copy=False),
        matrix.indices[order].astype(np.int64, copy=False),
        matrix.indptr.astype(np.int64, copy=False),
    )
