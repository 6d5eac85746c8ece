"""The few people whom adding and subtracting the exact totals of several groupings sets apart.

Each group's total is a sum over its members. So if some mix of groups cancels for all but a few
people, the same mix of their totals is a number about those few. Two attributes that differ for one
person do that, and so can three of which no two are alike.
"""

from collections.abc import Sequence

import numpy as np

from eprealize.compiled import Array

_STARTS = 100


def set_apart(groupings: Sequence[Array], least: int) -> int:
    """Return the size of a set of under `least` nodes that is set apart, or 0 if none is found.

    Nodes with the same groups form a cell. A set of cells is set apart if projecting onto the
    groups keeps some vector on them whole. The search grows such a set from each likely cell.
    """
    cells, sizes = np.unique(np.column_stack(groupings), axis=0, return_counts=True)
    if not (sizes < least).any():
        return 0
    members = np.hstack([column[:, None] == np.unique(column) for column in cells.T])
    members = members * np.sqrt(sizes)[:, None]
    lengths, axes = np.linalg.eigh(members.T @ members)
    is_used = lengths > 1e-9 * lengths.max()
    basis = members[sizes < least] @ (axes[:, is_used] / np.sqrt(lengths[is_used]))
    leverage = np.square(basis).sum(axis=1)
    starts = np.argsort(-leverage, kind="stable")[:_STARTS]
    grown = (
        _grown(basis, sizes[sizes < least], at, least)
        for at in starts[leverage[starts] * least > 1]
    )
    return min(filter(None, grown), default=0)


def _grown(basis: Array, sizes: Array, start: int, least: int) -> int:
    chosen = [start]
    while True:
        kept, vectors = np.linalg.eigh(basis[chosen] @ basis[chosen].T)
        if kept[-1] > 1 - 1e-9:
            return int(sizes[chosen] @ (np.abs(vectors[:, -1]) > 1e-6))
        spill = np.abs(basis @ (vectors[:, -1] @ basis[chosen]))
        spill[chosen] = spill[sizes + sizes[chosen].sum() >= least] = 0
        if not spill.any():
            return 0
        chosen.append(int(spill.argmax()))
