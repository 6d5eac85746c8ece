"""The one name, explanation and number format of each quantity."""

import math
from typing import NamedTuple


class Term(NamedTuple):
    """`meaning` is one line for a reader who is no mathematician."""

    name: str
    meaning: str


TERMS = {
    "blocks": Term("Roles", "Groups of nodes that link alike. Also called blocks."),
    "largest": Term("Largest role", "The number of nodes in it."),
    "alone": Term("Alone in a role", "Per-node counts reveal all edges of such nodes."),
    "residual": Term("Residual", "How far any node's count is from its role's average."),
    "overlap": Term("Edge overlap", "Share of the real edges in a typical synthetic graph."),
    "best_guess": Term(
        "Best guess", "Share of the real edges found by naming the likeliest pairs."
    ),
    "certain_edges": Term("Certain edges", "Real edges that anyone can prove from the release."),
    "unique_nodes": Term("Unique nodes", "Nodes whose role and counts no other node shares."),
    "utility": Term("Utility", "How well eleven statistics survive. 1 is perfect."),
}
METHODS = {
    "profile": Term("Per-node counts (AH, H)", "Each node's number of neighbours in each role."),
    "quotient": Term("Role averages (H, Q)", "Only the averages of those numbers, by role."),
    "sbm": Term("Block model (SBM)", "Random edges, at the real density between each two roles."),
    "configuration": Term(
        "Degrees only", "The configuration model: random, with the real degrees."
    ),
    "havel-hakimi": Term("Havel–Hakimi", "One fixed graph with the real degrees."),
}
TOLERANCE = Term(
    "Tolerance (ε)",
    "How far two nodes of a role may differ in their numbers of neighbours. "
    "Higher means fewer roles and, as a rule, less risk.",
)


def percent(share: float) -> str:
    """Return a share as a percentage. A small risk never reads as none."""
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def number(value: float) -> str:
    """Return a count in full, any other value to three decimals, and NaN as a word."""
    if math.isnan(value):
        return "undefined"
    return f"{value:,.0f}" if value == round(value) or abs(value) >= 100 else f"{value:.3f}"


def at_least(text: str, is_lower_bound: bool) -> str:
    """Mark a risk figure that may be higher in truth."""
    return f"at least {text}" if is_lower_bound else text
