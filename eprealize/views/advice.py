"""The adviser's result in words and as a table."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import pandas as pd

from eprealize.advice.advising import Advice
from eprealize.partition.crowding import CROWD
from eprealize.privacy.limits import LIMITS
from eprealize.release.counts import COUNTS
from eprealize.release.kept import SUMMARIES
from eprealize.trial.methods import PRIVATE
from eprealize.trial.recipe import Recipe
from eprealize.views.words import (
    METHOD_WORDS,
    MIN_BLOCK,
    TERMS,
    TOLERANCE,
    at_least,
    number,
    percent,
    points,
    risk_text,
)
from eprealize.wording import listed, people

_SHAPE = "the network's shape"


def setting_sentence(recipe: Recipe) -> str:
    """Return a setting in the words of the sidebar."""
    if recipe.budget:
        return f"{METHOD_WORDS[PRIVATE].name}, budget {recipe.budget:g}."
    crowds = "Blurred crowds" if recipe.blur else "Crowds"
    parts = [f"{crowds} of {recipe.crowd:,}" if recipe.crowd else METHOD_WORDS[recipe.kind].name]
    if recipe.roles_from:
        parts.append(f"as in earlier release {recipe.roles_from}")
    elif recipe.epsilon is None:
        parts.append("from a release that does not tell its tolerance")
    else:
        parts.append(f"tolerance (ε) {recipe.epsilon}")
    return ", ".join(parts + further_settings(recipe)) + "."


def plain_setting(recipe: Recipe) -> str:
    """Return what a setting releases, in everyday words."""
    if recipe.budget:
        return "Everyone's rough number of links, with random noise that hides each single link."
    if recipe.has_crowds:
        totals = "Blurred totals" if recipe.blur else "Totals"
        counts = f"{totals} for crowds of {people(recipe.crowd or CROWD)} or more"
    elif COUNTS[recipe.kind].has_degrees:
        counts = "Each person's own numbers of links"
    else:
        counts = "Averages for groups of people who link alike"
    kept = list(dict.fromkeys(SUMMARIES[name].words or _SHAPE for name in recipe.keep))
    kept += [f"mixing by “{name}”" for name in recipe.attributes]
    kept += ["how households look"] if recipe.households else []
    return f"{counts}, with {listed(kept)}." if kept else f"{counts}."


def further_settings(recipe: Recipe) -> list[str]:
    """Return the words for whatever a recipe sets besides its kind and tolerance."""
    parts = (
        [f"roles of at least {recipe.min_block:,} nodes"]
        if recipe.min_block > max(recipe.crowd, 1) and not recipe.roles_from
        else []
    )
    if kept := listed([*recipe.keep, *(f"“{name}”" for name in recipe.attributes)]):
        parts.append(f"keeping {kept}")
    if recipe.households:
        parts.append(f"with “{recipe.households}” as households")
    has_groups = recipe.groups or (recipe.given and "initial" in recipe.given.origin)
    return [*parts, "with groups kept apart"] if has_groups else parts


def advice_opening(advice: Advice) -> str:
    """Return what kind of result this is."""
    if not advice.fits:
        return "Nothing fits these limits. The nearest"
    if advice.missed:
        return "Safe, but it does not keep what you asked for"
    return "Advice" if advice.is_useful else "Safe, but of little use"


def candidate_figures(row: Mapping[Any, Any]) -> dict[str, str]:
    """Return the figures of a confirmed candidate, under the readers' names."""
    measured = {
        name for name, value in row.items() if isinstance(value, Real) and not math.isnan(value)
    }
    texts = {name: f"{row[name]:.3f}" for name in ("utility", "behaviour") if name in measured}
    texts |= {"gain": points(row["gain"])} if "gain" in measured else {}
    bound = bool(row["is_lower_bound"])
    proved = row["proved_edges"] if row["confirmed"] else row["certain_edges"]
    texts |= {
        "best_guess": risk_text("best_guess", row["highest_guess"], bound),
        "certain_edges": at_least(number(proved), bound),
        "unique_nodes": at_least(number(row["unique_nodes"]), bound),
        "crowd": number(row["smallest_crowd"]),
    }
    texts |= {"measured_overlap": percent(row["overlap"])} if "overlap" in measured else {}
    return {TERMS[name].name: text for name, text in texts.items()}


def candidates_table(advice: Advice) -> pd.DataFrame:
    """Return the sampled settings, best first. Only those attacked in full show their risk."""
    rows = []
    for row in advice.candidates.to_dict("records"):
        failed = listed([LIMITS[name].term.name.lower() for name in row["broken"]])
        result = "fits" if row["confirmed"] else "unchecked"
        figures = list(candidate_figures(row).items())
        rows.append(
            {
                "Result": f"fails on {failed}" if failed else result,
                "Released": METHOD_WORDS[row["kind"]].name,
                TOLERANCE.name: row["epsilon"],
                MIN_BLOCK.name: row["min_block"],
                **dict(figures if row["confirmed"] else figures[:2]),
                "Kept": listed(row["keep"]),
            }
        )
    return pd.DataFrame(rows)
