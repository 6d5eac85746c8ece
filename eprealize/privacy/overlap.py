"""How many of the real edges a synthetic graph has."""

import numpy as np

from eprealize.compiled import Array, kernel
from eprealize.errors import InputError, one_of, whole_number
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph, aligned, check_alike, check_graph, edge_keys, end_counts
from eprealize.graph.structure import stable_order
from eprealize.partition.model import Partition, blocks_on

MATCHINGS = {
    "identity": "who each node is",
    "block": "only each node's role",
    "degree-rank": "each node's rank by degree",
}
"""What the attacker knows under each matching."""


def edge_overlap(
    original: Graph,
    synthetic: Graph,
    matching: str = "identity",
    *,
    partition: Partition | None = None,
    key: Key | None = None,
    seed: int | None = None,
) -> float:
    """Return how many of the real edges a synthetic graph has: Porcedda's privacy diagnostic.

    Args:
        original: The real graph.
        synthetic: A graph on the same nodes, which pair up by label.
        matching: "identity" keeps those pairs. "block" shuffles them within blocks, and
            "degree-rank" pairs nodes by their rank in degree, with ties in node order.
        partition: The blocks for "block".
        key: From pseudonym to label, if `synthetic` carries pseudonyms.
        seed: For that shuffle.

    Returns:
        A share of the original's edges, or 0 if there are none.

    Raises:
        InputError: The nodes differ, only one graph is directed, the matching is unknown, or it
            lacks its partition.

    >>> edge_overlap(Graph.from_edges([(0, 1), (1, 2)]), Graph.from_edges([(0, 1), (0, 2)]))
    0.5
    """
    check_graph(original)
    check_graph(synthetic)
    one_of("matching", matching, MATCHINGS)
    synthetic = aligned(synthetic, original.labels, key)
    check_alike(original, synthetic)
    keys = edge_keys(synthetic.edges, True)
    if matching != "identity":
        ours, theirs = _matched_orders(original, synthetic, matching, partition, seed)
        partner = np.empty_like(ours)
        partner[theirs] = ours
        keys = np.sort(edge_keys(partner[synthetic.edges], original.directed))
    return int(_among(edge_keys(original.edges, True), keys).sum()) / max(original.n_edges, 1)


def shared(edges: Array, others: Array) -> Array:
    """Tell for each of `edges` whether `others` has it. Both are sorted, and may have repeats."""
    return _among(edge_keys(edges, True), edge_keys(others, True))


def _matched_orders(
    original: Graph, synthetic: Graph, matching: str, partition: Partition | None, seed: int | None
) -> tuple[Array, Array]:
    if matching == "degree-rank":
        ours, theirs = end_counts(original), end_counts(synthetic)
        return stable_order(ours.max() - ours), stable_order(theirs.max() - theirs)
    if partition is None:
        raise InputError("The block matching needs the partition.")
    blocks = blocks_on(original, partition)
    generator = np.random.default_rng(None if seed is None else whole_number("seed", seed))
    shuffled = generator.permutation(len(blocks))
    return stable_order(blocks), shuffled[stable_order(blocks[shuffled])]


@kernel
def _among(keys: Array, others: Array) -> Array:
    found = np.zeros(len(keys), np.bool_)
    i = j = 0
    while i < len(keys) and j < len(others):
        a, b = keys[i], others[j]
        found[i] = a == b
        i += int(a <= b)
        j += int(b < a)  # the next key may be the same
    return found
