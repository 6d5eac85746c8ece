"""Names and an order for nodes that follow from the release alone."""

import hashlib

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.graph.labels import Labels
from eprealize.graph.sparse import Sparse, csr_parts
from eprealize.graph.structure import offsets, stable_order
from eprealize.layers.sorting import Keyed, room_for, sort_by_key


def pseudonyms(count: int) -> tuple[str, ...]:
    """Return `anon-0001`, `anon-0002` and so on."""
    width = max(4, len(str(count)))
    return tuple(map(f"anon-%0{width}d".__mod__, range(1, count + 1)))


def scrambled(order: Array, labels: Labels, groups: Array) -> Array:
    """Return the nodes by group, in an order within each that sorting names does not give.

    It follows from all labels and groups together. Pseudonyms keep theirs.
    """
    if labels == pseudonyms(len(labels)):
        return order
    names = [str(label).encode(errors="surrogatepass") for label in labels]
    secret = hashlib.sha256(b"\0".join(names) + groups.astype("<i8").tobytes()).digest()
    lots = b"".join(hashlib.blake2s(secret + name, digest_size=8).digest() for name in names)
    return np.lexsort((np.frombuffer(lots, "<u8"), groups))


def structural_order(blocks: Array, profile: Sparse | None) -> tuple[Array, Array]:
    """Return the nodes sorted by block and profile row, and the bounds of the runs of equals."""
    order, bounds = stable_order(blocks), offsets(np.bincount(blocks))
    if profile is None:
        return order, bounds
    begins_run = np.zeros(len(order) + 1, np.bool_)
    begins_run[bounds] = True
    keyed = Keyed(np.empty(len(order), np.int64), order)
    _sort_rows(
        keyed, bounds, csr_parts(profile), profile.shape[1], begins_run, room_for(len(order))
    )
    return order, np.flatnonzero(begins_run)


@kernel
def _sort_rows(
    keyed: Keyed,
    bounds: Array,
    profile: tuple[Array, Array, Array],
    width: int,
    begins_run: Array,
    spare: Keyed,
) -> None:
    """Sort each range of nodes by one entry of the rows after another. Mark where runs begin."""
    key, order = keyed
    counts, columns, row_start = profile
    k = len(bounds) - 1
    pending = [(bounds[i], bounds[i + 1], 0) for i in range(k) if bounds[i + 1] - bounds[i] > 1]
    while pending:
        begin, end, depth = pending.pop()
        for i in range(begin, end):
            entry = row_start[order[i]] + depth
            # Rows compare as dense rows do: an entry in an earlier column makes a row greater.
            ended = entry >= row_start[order[i] + 1]
            key[i] = 0 if ended else (width - columns[entry]) << 32 | counts[entry]
        sort_by_key(keyed, begin, end, spare)
        for i in range(begin + 1, end + 1):
            if i == end or key[i] != key[begin]:
                begins_run[begin] = True
                if key[begin] and i - begin > 1:
                    pending.append((begin, i, depth + 1))
                begin = i
