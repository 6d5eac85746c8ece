"""What a budget promises, in words and tables."""

import math
from collections.abc import Iterable

import pandas as pd

from eprealize.decision.ledger import Ledger
from eprealize.decision.model import Decision
from eprealize.differential.making import WEAK
from eprealize.formats.source import Source
from eprealize.release.model import Release, exactness_of
from eprealize.release.spending import STEPS
from eprealize.trial.model import Row
from eprealize.views.words import TERMS, percent
from eprealize.wording import counted

VOIDED = "An ordinary release of the same graph, or any exact figure about it, voids the guarantee."
NOT_COVERED = (
    "It covers one link at a time. A person's links taken together, such as whether they have "
    "many, are covered far less.",
    "It does not cover attributes, or who is in the network: the nodes are released exactly.",
    "Links that can be guessed from the overall pattern can still be guessed, such as one between "
    "two hubs.",
    "Looking at results on the real graph and then choosing a budget, a draw or whether to publish "
    "is not covered.",
    VOIDED,
)
LIMITS_VOID = (
    "Limits on a private release void the guarantee: they let the real edges decide whether it "
    "leaves. Leave them out to keep it."
)
LIMITS_ADVISE = (
    "Limits only advise on a private release. Letting the real edges decide whether it leaves "
    "would void the guarantee."
)
NODES_BY_WORD = (
    "The user declared that the list of nodes is public, and does not follow from the edges."
)
WHY_NODES = (
    "A private release lists the nodes exactly, and a list that is taken from the edges tells who "
    "has one."
)


def node_list(source: Source, nodes_declared_public: bool) -> str:
    """Return why a graph's nodes may be released exactly, or "" if they may not."""
    if source.public:
        return "The graph is a public one."
    if source.has_node_list:
        return "A node table lists every node, whatever the edges are."
    return NODES_BY_WORD if nodes_declared_public else ""


def factor(budget: float) -> str:
    """Return e to the power of a budget."""
    times = math.exp(min(budget, 30))
    if times > 1e9:
        return "over a billion"
    decimals = 0 if times >= 10 else 1 if times >= 2 else 2
    return f"{max(times, 1.01):,.{decimals}f}"


def meaning(budget: float) -> str:
    """Return what a budget promises."""
    promise = (
        f"With a budget of {budget:g}, whatever an attacker knows, the release moves their odds on "
        f"any one link by at most {factor(budget)} times."
    )
    return f"{promise} Above {WEAK}, that promises next to nothing." if budget > WEAK else promise


def spent_sentence(ledger: Ledger) -> str:
    """Return what is known to be spent on a graph, and what that leaves of the promise."""
    parts = counted(len(ledger.draws), "draw")
    if ledger.earlier:
        parts += f" and {ledger.earlier:g} earlier"
    total = f"Spent on this graph in all: {ledger.total:g} ({parts}), as declared."
    if ledger.is_voided:
        return (
            f"{total} You also downloaded an ordinary release of it: if that was shared, there is "
            "no guarantee."
        )
    if not ledger.total:
        return f"{total} Draws that were made elsewhere cannot be known here."
    return (
        f"{total} Together, that moves the odds on a link by at most {factor(ledger.total)} times."
    )


def on_limits(decision: Decision) -> str:
    """Return what limits mean for a private release, if the decision has both."""
    if not (decision.recipe.budget and decision.limits):
        return ""
    return LIMITS_VOID if decision.limits_bind else LIMITS_ADVISE


def steps_table(release: Release) -> pd.DataFrame:
    """Return the budget and the scale of the noise of each step."""
    spent = exactness_of(release).spent
    rows = [(STEPS[s.step], f"{s.budget:.3g}", f"{s.scale:.6g}") for s in spent]
    return pd.DataFrame(rows, columns=["What got noise", "Budget", "Scale of the noise"])


def budgets_table(rows: Iterable[Row]) -> pd.DataFrame:
    """Return `budget_rows` as they are shown."""
    return pd.DataFrame(
        {
            "Budget": f"{row['budget']:g}" if row["budget"] else "Degrees only",
            "Odds move at most": f"{factor(row['budget'])} times" if row["budget"] else "no bound",
            TERMS["utility"].name: f"{row['utility']:.2f}",
            TERMS["overlap"].name: percent(row["overlap"]),
            TERMS["best_guess"].name: percent(row["scored_guess"]),
        }
        for row in rows
    )
