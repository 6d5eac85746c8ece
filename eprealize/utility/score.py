"""One score for how much of the original a synthetic graph keeps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean

from eprealize.compiled import Array
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph, aligned, check_alike, check_graph
from eprealize.utility.centralities import centralities, estimated_centralities
from eprealize.utility.directions import directed_scalars, directed_vectors
from eprealize.utility.divergence import divergence
from eprealize.utility.scalars import relative_error, scalars


@dataclass(frozen=True)
class Utility:
    """How close a synthetic graph is to the original. Made by `compare` or `compare_behaviour`.

    Attributes:
        score: 1 minus the mean of the errors that are defined; 1 is best.
        errors: From 0 to 1, by name. NaN for a figure that the original does not define.
        original: The original's scalars by name, NaN where undefined.
        synthetic: The same for the synthetic graph.
        estimated: The names of the errors that are estimates.
    """

    score: float
    errors: Mapping[str, float]
    original: Mapping[str, float]
    synthetic: Mapping[str, float]
    estimated: tuple[str, ...] = ()
    _title: str = field(default="Utility", repr=False)

    def __str__(self) -> str:
        width = max(18, *(len(name) + 1 for name in self.errors))
        lines = [
            f"{self._title} {self.score:.3f}",
            f"{'':{width}}{'original':>14}{'synthetic':>14}{'error':>11}",
        ]
        for name, error in self.errors.items():
            values = "".join(
                f"{_shown(side[name]) if name in side else '':>14}"
                for side in (self.original, self.synthetic)
            )
            shown = "left out" if math.isnan(error) else f"{error:.3f}"
            remark = " (estimate)" if name in self.estimated else ""
            lines.append(f"{name.replace('_', ' '):{width}}{values}{shown:>11}{remark}")
        return "\n".join(lines)


def compare(original: Graph, synthetic: Graph, *, key: Key | None = None) -> Utility:
    """Return how much of `original` survives in `synthetic`.

    The figures are those of Porcedda's utility evaluation. A scalar's error is relative and capped
    at 1. A centrality's is the Jensen–Shannon divergence of its two histograms. Each graph is
    measured once, so further samples cost only their own half.

    Directed graphs are scored on those figures without their directions, and on five more:
    reciprocity, the largest strong component, both degrees and PageRank along the arrows. Weights
    count in `compare_behaviour`.

    Args:
        original: The real graph.
        synthetic: A graph on the same nodes, which pair up by label.
        key: From pseudonym to label, if `synthetic` carries pseudonyms.

    Returns:
        The score, with the errors behind it.

    Raises:
        InputError: The nodes differ, or only one graph is directed.

    >>> path = Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> compare(path, Graph.from_edges([(0, 2), (2, 1), (1, 3)])).score
    1.0
    """
    synthetic = paired(original, synthetic, key)
    (before, ours), (after, theirs) = _figures(original), _figures(synthetic)
    errors = {name: relative_error(before[name], after[name]) for name in before}
    errors |= {name: divergence(ours[name], theirs[name]) for name in ours}
    score = 1 - fmean(error for error in errors.values() if not math.isnan(error))
    estimated = estimated_centralities(original, synthetic)
    return Utility(score, errors, dict(before), dict(after), estimated)


def _figures(graph: Graph) -> tuple[dict[str, float], dict[str, Array]]:
    if not graph.directed:
        return scalars(graph), centralities(graph)
    return scalars(graph) | directed_scalars(graph), centralities(graph) | directed_vectors(graph)


def paired(original: Graph, synthetic: Graph, key: Key | None) -> Graph:
    """Check both graphs, and return `synthetic` with its nodes in the original's positions."""
    check_graph(original)
    check_graph(synthetic)
    check_alike(original, synthetic)
    return aligned(synthetic, original.labels, key)


def _shown(value: float) -> str:
    if math.isnan(value):
        return "undefined"
    return f"{value:,.0f}" if float(value).is_integer() else f"{value:.3f}"
