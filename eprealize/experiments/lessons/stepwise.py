"""Refinement in slow motion, for small graphs: one record for each step that splits a block."""

from collections import deque
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph


class Split(NamedTuple):
    """`counts` of neighbours in the block `splitter` turned the blocks `before` into `after`."""

    splitter: int
    counts: Array
    before: Array
    after: Array


def refinement_steps(graph: Graph, epsilon: int) -> list[Split]:
    """Return the splits that lead from one block to those of `find_partition`."""
    matrix, blocks = graph.to_scipy(), np.zeros(graph.n_nodes, np.int64)
    queue, steps = deque([0]), []
    while queue:
        splitter, before = queue.popleft(), blocks.copy()
        counts = matrix @ (blocks == splitter).astype(np.int64)
        for block in range(before.max() + 1):
            pieces = _pieces(np.flatnonzero(before == block), counts, epsilon)
            if len(pieces) == 1:
                continue
            numbers = [block, *range(blocks.max() + 1, blocks.max() + len(pieces))]
            for number, piece in zip(numbers, pieces, strict=True):
                blocks[piece] = number
            if block in queue:
                del numbers[0]
            elif epsilon == 0:  # exact counts in the largest piece follow from the others
                del numbers[int(np.argmax([len(piece) for piece in pieces]))]
            queue.extend(numbers)
        if (blocks != before).any():
            steps.append(Split(splitter, counts, before, blocks.copy()))
    return steps


def _pieces(nodes: Array, counts: Array, epsilon: int) -> list[list[int]]:
    pieces: list[list[int]] = []
    for node in sorted(nodes.tolist(), key=lambda node: counts[node]):
        if not pieces or counts[node] > counts[pieces[-1][0]] + epsilon:
            pieces.append([])
        pieces[-1].append(node)
    return pieces
