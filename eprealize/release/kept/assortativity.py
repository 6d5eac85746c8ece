"""Whether hubs link to hubs: the degree assortativity."""

from eprealize.graph.structure import assortativity
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_TERM = Term("Assortativity", "From −1 to 1: do hubs link to other hubs?")

SUMMARY = Summary(
    {"assortativity": Number(_TERM, lambda _: (-1, 1), is_whole=False, least_unit=0.05)},
    lambda graph: [assortativity(graph)],
)
