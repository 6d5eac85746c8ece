"""From noisy numbers to counts that some graph has. Nothing here sees the real edges."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import edge_keys, edges_from_keys, inverse
from eprealize.importing import ONE_AT_A_TIME

_DECONVOLUTIONS = 30
_FRINGE = 2  # the highest degree in it
_MATCHINGS, _LAST_RESORTS = 40, 4
_FITS = 30


def estimated_degrees(noisy: Array, scale: float, order: Array) -> Array:
    """Undo the noise on the distribution of degrees by EM, and deal that out down `order`.

    EM starts from a heavy tail, which stays wherever the noise drowns the evidence.
    """
    with ONE_AT_A_TIME:
        from scipy.signal import lfilter

    n, decay = len(noisy), np.exp(-1 / scale)
    seen = np.bincount(noisy.clip(0, n - 1).astype(np.int64)) / n

    def blurred(shares: Array) -> Array:
        up, down = (lfilter([1], [1, -decay], side) for side in (shares, shares[::-1]))
        return up + down[::-1] - shares

    shares = (1.0 + np.arange(len(seen))) ** -2
    # Noise would invent nodes without edges, so they are allowed only where it is slight.
    shares[0] *= scale < 1 or len(seen) == 1
    for _ in range(_DECONVOLUTIONS):
        shares *= blurred(seen / np.maximum(blurred(shares), 1e-200))
    falling = np.searchsorted(shares.cumsum() / shares.sum(), (np.arange(n, 0, -1) - 0.5) / n)
    return falling[inverse(order)]


def in_bands(group: Array, degree: Array, order: Array, n_bands: int) -> Array:
    """Split each group by degree, so that the mixing tells whether hubs link to hubs.

    The bands hold equally many edge ends. The fringe is a band of its own.
    """
    ahead = (degree[order].cumsum() - degree[order])[inverse(order)]
    band = np.where(degree > _FRINGE, n_bands * ahead // (degree.sum() + 1), n_bands)
    return np.unique(group * (n_bands + 1) + band, return_inverse=True)[1]


def estimated_mixing(noisy: Array, scale: float, volume: Array) -> Array:
    """Return the edge ends from block to block. Noise must not rule out any pair of blocks."""
    by_chance = np.outer(volume, volume) / max(volume.sum(), 1)
    return (noisy + noisy.T).clip(0) + np.minimum(by_chance, scale) / 10 + 1e-9


def fitting_edges(degree: Array, blocks: Array, table: Array, random: np.random.Generator) -> Array:
    """Return the edges of a random graph near these degrees and this table of mixing.

    Free ends are paired at random, again and again, and loops and repeats are undone. Two nodes of
    the fringe are paired only as a last resort, since they would often be cut off from the rest.
    """
    keys = edge_keys(np.zeros((0, 2), np.int64))
    for left in range(_MATCHINGS, 0, -1):
        free = degree - np.bincount(edges_from_keys(keys).ravel(), minlength=len(degree))
        ends = random.permutation(np.repeat(np.arange(len(degree)), free))
        if len(ends) < 2:
            break
        if 2 * left > _MATCHINGS:
            pairs = _paired(ends, blocks, table, random)
        else:  # what is left does not fit the table
            pairs = ends[: len(ends) // 2 * 2].reshape(-1, 2)
        is_anchored = (degree[pairs].max(axis=1) > _FRINGE) | (left <= _LAST_RESORTS)
        keys = np.union1d(keys, edge_keys(pairs[is_anchored & (pairs[:, 0] != pairs[:, 1])]))
    return edges_from_keys(keys)


def _paired(ends: Array, blocks: Array, table: Array, random: np.random.Generator) -> Array:
    """Let each end pick a block in proportion to the table, and pair those that pick each other."""
    k, own = len(table), blocks[ends]
    volume = np.bincount(own, minlength=k)
    for _ in range(_FITS):
        factor = np.sqrt(volume / np.maximum(table.sum(axis=1), 1e-200))
        table = table * np.outer(factor, factor)
    bounds = table.cumsum(axis=1) / np.maximum(table.sum(axis=1, keepdims=True), 1e-200)
    picked = np.searchsorted(
        (bounds + np.arange(k)[:, None]).ravel(), own + random.random(len(own))
    )
    other = (picked - own * k).clip(0, k - 1)
    layer = np.minimum(own, other) * k + np.maximum(own, other)
    side = np.where(own == other, np.arange(len(own)) % 2, own > other)
    by_side = np.argsort(queue := 2 * layer + side, kind="stable")
    place = inverse(by_side) - np.searchsorted(queue[by_side], queue)
    together = np.lexsort((side, place, layer))
    first = np.flatnonzero((np.diff(layer[together]) == 0) & (np.diff(place[together]) == 0))
    return ends[together[np.column_stack([first, first + 1])]]
