"""The risk figures that pages, reports and sweeps show, as a recipient can compute them."""

from collections.abc import Callable
from typing import NamedTuple

from eprealize.privacy.predicted_risk import Risk
from eprealize.wording import Term


class Figure(NamedTuple):
    """`column` holds it in a sweep."""

    term: Term
    value: Callable[[Risk], float]
    is_share: bool
    column: str


FIGURES = {
    "overlap": Figure(
        Term("Edge overlap", "Share of the real edges in a typical synthetic graph."),
        lambda risk: risk.overlap,
        is_share=True,
        column="predicted_overlap",
    ),
    "best_guess": Figure(
        Term(
            "Best guess",
            "Share of the real edges found from what is released, by naming the likeliest pairs.",
        ),
        lambda risk: risk.best_guess,
        is_share=True,
        column="best_guess",
    ),
    "certain_edges": Figure(
        Term("Certain edges", "Real edges that anyone can prove from the release."),
        lambda risk: len(risk.certain_edges),
        is_share=False,
        column="certain_edges",
    ),
    "unique_nodes": Figure(
        Term("Unique nodes", "Nodes whose role and counts no other node shares."),
        lambda risk: len(risk.unique_nodes),
        is_share=False,
        column="unique_nodes",
    ),
}
