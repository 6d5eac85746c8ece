"""The one name, explanation and number format of each quantity."""

import math

from eprealize.privacy.figures import FIGURES
from eprealize.privacy.limits import LIMITS
from eprealize.release.counts import COUNTS
from eprealize.release.exactness import NOISY_COUNTS
from eprealize.release.kept import NUMBERS
from eprealize.release.model import Release, counts_of, exactness_of
from eprealize.trial.baselines import BASELINES
from eprealize.trial.methods import METHODS, PRIVATE, Method
from eprealize.wording import Term

TERMS = {
    **{name: figure.term for name, figure in FIGURES.items()},
    **{name: number.term for name, number in NUMBERS.items()},
    "blocks": Term("Roles", "Groups of nodes that link alike, whatever their jobs."),
    "degree": Term("Degree", "A node's number of links."),
    "layer": Term("Layer", "The links inside one role, or between two."),
    "steering": Term("Steering", "Moving a sample's links until it matches the kept numbers."),
    "largest": Term("Largest role", "The number of nodes in it."),
    "alone": Term("Alone in a role", "Per-node counts reveal all edges of such nodes."),
    "residual": Term("Residual", "How far any node's count is from its role's average."),
    "measured_overlap": Term("Measured overlap", "Share of the real edges in the samples."),
    "gain": LIMITS["max_gain"].term,
    "crowd": LIMITS["min_crowd"].term,
    "behaviour": Term("Behaviour", "How well what nothing aims at survives, from 0 to 1."),
    "utility": Term("Utility", "How well the statistics survive, from 0 to 1."),
    "wedges": Term("Wedges", "Pairs of edges that meet at a node."),
    "power_law": Term("Power-law exponent", "The higher, the rarer are hubs."),
    "eigenvector": Term("Eigenvector", "High for nodes whose neighbours are central."),
    "pagerank": Term("PageRank", "High for nodes that a random walk visits often."),
    "katz": Term("Katz", "High for nodes that many short walks reach."),
    "betweenness": Term("Betweenness", "High for nodes on many shortest paths."),
    "reciprocity_share": Term("Reciprocity", "Share of the edges whose reverse is an edge too."),
    "largest_strong_component": Term(
        "Largest strong component", "The most nodes that can all reach each other along the arrows."
    ),
    "out_degree": Term("Edges out", "How many edges start at each node."),
    "in_degree": Term("Edges in", "How many edges end at each node."),
    "directed_pagerank": Term("Directed PageRank", "PageRank for a walk that follows the arrows."),
    "divergence": Term(
        "Divergence", "Jensen–Shannon divergence is 0 for equal histograms and 1 for disjoint ones."
    ),
    "path_length": Term("Mean path length", "Steps between two connected nodes, on average."),
    "degeneracy": Term("Degeneracy", "The most neighbours that all of some group have within it."),
    "modularity": Term("Modularity", "Near 1 when the graph falls into clear communities."),
    "rank_correlation": Term("Rank correlation", "1 when a centrality orders the nodes as before."),
    "top_kept": Term("Top kept", "Share of the most central 1% (10 or more) that stays on top."),
}
PREDICTORS = {
    "predicted_overlap": Term(
        "degree-aware",
        "The degree-aware predictor, which the other pages show, is for an attacker who knows who "
        "each node is.",
    ),
    "uniform_overlap": Term(
        "uniform",
        "The paper's uniform predictor is for an attacker who knows only each node's role. For "
        "per-node counts it is far too low against one who knows more.",
    ),
}
TOPIC_MEANINGS = {  # each of `TOPICS`, for a reader who is no specialist
    "degrees": "How many people have few contacts, and how many have many",
    "clustering": "How often two contacts of a person know each other",
    "communities": "How sharply the network falls into close-knit groups",
    "distances": "How many steps lie between two people",
    "mixing": "How many pairs are linked between each two groups",
    "matrix": "How much contact there is between each two groups",
    "attraction": "Which shared trait makes a link likely, given the others",
    "contacts": "How busy the members of each group are, and how much they differ",
    "households": "How many households have each size",
    "housemates": "Which kinds of people share a home",
    "at_home": "The share of all contact that is at home",
    "within": "How many housemates one case infects",
    "spreading": "How fast and how far an outbreak goes",
    "vaccination": "The cases prevented by vaccinating the best connected",
    "closing": "The cases prevented by sending one group home",
    "central": "How much more central some people are than others",
    "directions": "How often a link goes both ways",
    "strengths": "How much contact a person has in all",
    "rhythm": "When there is much contact, and when little",
    "lengths": "How long contacts, and the pauses between them, last",
    "pauses": "How long it is until a pair meets again",
    "gatherings": "How often three people meet at once",
    "outbreak": "An outbreak that follows the order of the contacts",
    "sides": "That no link joins two of a kind",
}


def _method_term(method: Method) -> Term:
    term = (BASELINES[method.baseline] if method.baseline else COUNTS[method.kind]).term
    steered = Term(f"{term.name}, steered", "With more kept, such as triangles.")
    return steered if method.is_steered else term


METHOD_WORDS = {name: _method_term(method) for name, method in METHODS.items()}
METHOD_WORDS[PRIVATE] = NOISY_COUNTS
CROWD_SIZE = Term(
    "Size of crowds (k)",
    "No number in the release is about fewer nodes than this. Nodes with like counts form a crowd, "
    "and only its totals are released.",
)
MIN_BLOCK = Term(
    "Smallest role",
    "Smaller roles are pooled until they have this many nodes. That removes most certain edges. "
    "It is no crowd to hide in: per-node counts can still tell the members apart.",
)
TOLERANCE = Term(
    "Tolerance (ε)",
    "How far two nodes of a role may differ in their numbers of neighbours. "
    "Higher means fewer roles and, as a rule, less risk.",
)


GRAPH_WORDS = "A node is a person or thing in your data, and an edge is a link between two."


def released(release: Release) -> Term:
    """Return the name of what a release holds, and its meaning."""
    return exactness_of(release).term(counts_of(release))


def percent(share: float) -> str:
    """Return a share as a percentage. A small risk never reads as none."""
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def points(gain: float) -> str:
    """Return a difference between two shares, with its sign."""
    return f"{round(100 * gain, 1) + 0:+.1f} points"


def number(value: float) -> str:
    """Return a count in full, a small value to three decimals, and NaN as a word."""
    if math.isnan(value):
        return "undefined"
    is_count = abs(value) >= 100 or value == round(value)
    return f"{value:,.0f}" if is_count else f"{value:.{1 if abs(value) >= 10 else 3}f}"


def risk_text(name: str, value: float, is_lower_bound: bool = False) -> str:
    """Return a value of one of the risk figures as it is shown everywhere."""
    if not FIGURES[name].is_share:
        return at_least(number(value), is_lower_bound)
    # A predicted share is no bound: samples and attacks can come out lower.
    return f"about {percent(value)}" if is_lower_bound else percent(value)


def at_least(text: str, is_lower_bound: bool) -> str:
    """Mark a count that may be higher in truth."""
    if not is_lower_bound:
        return text
    return "none found" if text == "0" else f"at least {text}"
