"""What samples keep of directions and weights, at ε = 10 with roles of n/20 nodes or more."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import spearmanr

import eprealize as ep
from benchmarks.networks import network
from eprealize.graph.model import at_nodes
from eprealize.utility.directions import directed_scalars

_DIRECTED = ("uk_faculty", "us_airports", "email_eu_core", "collegemsg")
_WEIGHTED = ("hospital", "workplace", "collegemsg")
_SAMPLES = 4


def figures() -> Iterator[str]:
    """Yield a table for directions and one for weights, with means over the samples."""
    yield "| Reciprocity | Original | Plain | Kept |\n|---|--:|--:|--:|"
    for name in _DIRECTED:
        graph = network(name, directed=True)
        sets = [graph], _samples(graph), _samples(graph, "reciprocity")
        means = (np.mean([directed_scalars(g)["reciprocity"] for g in each]) for each in sets)
        yield f"| {name} | {' | '.join(f'{mean:.3f}' for mean in means)} |"
    yield "\n| Weights | Strength: rank correlation | Relative L1 error | Epidemic error |"
    yield "|---|--:|--:|--:|"
    for name in _WEIGHTED:
        graph = network(name, weight=True, directed=name in _DIRECTED)
        equal, kept = _samples(graph, "communities"), _samples(graph, "communities", "weights")
        real, *dealt = (at_nodes(g, g.weights).ravel() for g in (graph, *kept))
        rank = np.mean([spearmanr(real, each).statistic for each in dealt])
        error = np.abs(dealt - real).sum() / real.sum() / _SAMPLES
        before, after = (
            np.mean([ep.compare_behaviour(graph, g, seed=1).errors["epidemic"] for g in each])
            for each in (equal, kept)
        )
        yield f"| {name} | {rank:.3f} | {error:.3f} | {before:.2f} → {after:.3f} |"


def _samples(graph: ep.Graph, *keep: str) -> list[ep.Graph]:
    partition = ep.find_partition(graph, 10, min_block=graph.n_nodes // 20)
    return list(ep.sample(ep.make_release(graph, partition, keep=keep), _SAMPLES, seed=1))
