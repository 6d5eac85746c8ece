"""Short checksums of each node's weights and times. They show who has changed, and name no link."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, log_of
from eprealize.memo import memoized

MODULUS = 2**32
_MIXERS = np.array([0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)  # those of SplitMix64


@memoized
def node_digests(graph: Graph) -> dict[str, Array]:
    """Return a number for each node under "weights" and "times", as far as the graph has those.

    Each is a sum over the node's edges or rows. So if one node is in all that has changed, its
    difference is the sum of all the others'.
    """
    digests = {}
    if graph.weights is not None:
        digests["weights"] = _summed(
            graph, graph.edges, graph.weights.astype(float).view(np.uint64)
        )
    if log := log_of(graph):
        digests["times"] = _summed(graph, log.pairs, log.seconds.astype(np.uint64))
    return digests


def _summed(graph: Graph, pairs: Array, values: Array) -> Array:
    for mixer in _MIXERS:
        values = (values ^ values >> np.uint64(31)) * mixer
    sums = np.zeros(graph.n_nodes, np.uint64)
    np.add.at(sums, pairs.ravel(), (values >> np.uint64(32)).repeat(2))
    return (sums % np.uint64(MODULUS)).astype(np.int64)
