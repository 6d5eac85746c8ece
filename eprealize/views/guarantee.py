"""What a budget promises, in words and tables."""

from collections.abc import Iterable

import pandas as pd

from eprealize.decision.ledger import Ledger
from eprealize.decision.model import Decision
from eprealize.release.model import Release, exactness_of
from eprealize.release.spending import STEPS, factor
from eprealize.trial.model import Row
from eprealize.views.words import TERMS, percent
from eprealize.wording import counted

LIMITS_VOID = (
    "Limits on a private release void the guarantee: they let the real edges decide whether it "
    "leaves. Leave them out to keep it."
)
LIMITS_ADVISE = (
    "Limits only advise on a private release. Letting the real edges decide whether it leaves "
    "would void the guarantee."
)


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
    if not (decision.recipe.exactness.has_guarantee and decision.limits):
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
