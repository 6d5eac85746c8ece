"""How often a tie is returned: the number of pairs with an edge each way."""

from eprealize.graph.model import Graph, degrees, end_counts
from eprealize.graph.structure import mutual_pairs
from eprealize.release.blur.noise import HUB_SHARE
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_TERM = Term("Mutual pairs", "Pairs of nodes with an edge each way.")


def _noise(graph: Graph, count: float) -> float:
    return max(count**0.5, HUB_SHARE * (end_counts(graph) - degrees(graph)).max())


SUMMARY = Summary(
    {"reciprocity": Number(_TERM, lambda n: (0, n * (n - 1) // 2), noise=_noise, growth=1)},
    lambda graph: [mutual_pairs(graph)],
    applies=lambda graph: graph.directed,
    needs="directions; read the graph with directed set",
)
