"""A log in windows of time, each of which counts a pair once."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, edges_from_keys
from eprealize.graph.structure import triangles_at_nodes


class Contacts(NamedTuple):
    """Each tie, without a direction, once for each window that it is in. Windows rise."""

    window: Array
    pairs: Array

    @classmethod
    def of(cls, windows: Array, pairs: Array) -> "Contacts":
        """Return the distinct ones among some rows. No window is negative."""
        keys = np.minimum(*pairs.T).astype(np.int64) << 32 | np.maximum(*pairs.T)
        ties, tie = np.unique(keys, return_inverse=True)
        window, tie = edges_from_keys(distinct(windows.astype(np.int64) << 32 | tie)).T
        return cls(window, edges_from_keys(ties).astype(np.int32)[tie])

    @property
    def presences(self) -> Array:
        """Window and node as one number, for each end."""
        return self.window[:, None] << 32 | self.pairs

    def nodes_by_window(self, count: int) -> Array:
        """Return how many nodes each of `count` windows has."""
        return np.bincount(distinct(self.presences.ravel()) >> 32, None, count)

    def gatherings(self) -> tuple[int, int, int]:
        """Return the triangles within a window, their nodes, and the paths of two ties."""
        present, ends = np.unique(self.presences.ravel(), return_inverse=True)
        degree = np.bincount(ends)
        at_node = triangles_at_nodes(Graph((None,) * len(present), ends.reshape(-1, 2)))
        nodes = distinct(present[at_node > 0] & 0xFFFFFFFF)
        return int(at_node.sum()) // 3, len(nodes), int((degree * (degree - 1)).sum()) // 2


def distinct(keys: Array) -> Array:
    """Return what `np.unique` does, which hashes, and so is slow on millions."""
    rising = np.sort(keys)
    return rising[np.diff(rising, prepend=rising[:1] - 1) != 0]
