"""How often a tie is returned: the number of pairs with an edge each way."""

from eprealize.graph.structure import mutual_pairs
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_TERM = Term("Mutual pairs", "Pairs of nodes with an edge each way.")

SUMMARY = Summary(
    {"reciprocity": Number(_TERM, lambda n: (0, n * (n - 1) // 2))},
    lambda graph: [mutual_pairs(graph)],
    applies=lambda graph: graph.directed,
    needs="directions; read the graph with directed set",
)
