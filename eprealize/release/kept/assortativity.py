"""Whether hubs link to hubs: the degree assortativity."""

from eprealize.graph.structure import assortativity
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_TERM = Term("Assortativity", "From −1 to 1: do hubs link to other hubs?")

_NUMBER = Number(
    _TERM,
    lambda _: (-1, 1),
    is_whole=False,
    least_unit=0.05,
    noise=lambda graph, _: 0.3 / graph.n_edges**0.5,
)

SUMMARY = Summary({"assortativity": _NUMBER}, lambda graph: [assortativity(graph)])
