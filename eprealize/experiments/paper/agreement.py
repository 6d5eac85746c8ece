"""Our figures beside the published ones, and whether chance explains the gap."""

from importlib.resources import files

import numpy as np
import pandas as pd

from eprealize.trial.measures import average_ranks
from eprealize.utility.scalars import SCALARS

PUBLISHED_SAMPLES = 50
LIMIT = 4
"""Standard errors that still count as chance. Among 500 figures, 3 would raise a false alarm."""
SETTING = ["dataset", "method", "percentile"]
_COUNTS = ("components", "largest_component", "triangles", "wedges")


def published(table: str) -> pd.DataFrame:
    """Return the paper's "partitions" or "scalars"."""
    with (files("eprealize.experiments.paper") / "published" / f"{table}.csv").open("rb") as stream:
        return pd.read_csv(stream)


def partition_table(partitions: pd.DataFrame) -> pd.DataFrame:
    """Return our partitions with a `_published` column for each figure that the paper gives."""
    keys = ["dataset", "percentile"]
    return partitions.merge(published("partitions"), "left", keys, suffixes=("", "_published"))


def scalar_table(originals: pd.DataFrame, samples: pd.DataFrame) -> pd.DataFrame:
    """Return one row per setting and scalar: our mean and spread, and the published mean.

    `gap` is the distance of the two means, less the paper's rounding, in standard errors. The paper
    gives no spread, so ours stands for both. `agrees` is missing where nothing was published.
    """
    rows = pd.concat([originals.assign(method="original"), samples], ignore_index=True)
    values = rows.melt(SETTING, list(SCALARS), "scalar")
    groups = values.groupby([*SETTING, "scalar"], dropna=False, sort=False)["value"]
    ours = groups.agg(mean="mean", sd="std", samples="size").fillna({"sd": 0}).reset_index()
    theirs = published("scalars").melt(SETTING, list(SCALARS), "scalar", "published")
    table = ours.merge(theirs, "left", [*SETTING, "scalar"])
    excess = ((table["mean"] - table["published"]).abs() - _rounding(table)).clip(lower=0)
    error = table["sd"] * np.sqrt(1 / table["samples"] + 1 / PUBLISHED_SAMPLES)
    table["gap"] = (excess / error).mask(excess == 0, 0)
    table["agrees"] = (table["gap"] <= LIMIT).astype("boolean").mask(table["published"].isna())
    return table


def rank_table(samples: pd.DataFrame) -> pd.DataFrame:
    """Return each setting's average rank over its mean scalar errors, and the published one."""
    columns = [f"{name}_error" for name in SCALARS]
    errors = samples.groupby(SETTING, dropna=False, sort=False)[columns].mean().reset_index()
    ranks = pd.concat([average_ranks(part[columns]) for _, part in errors.groupby("dataset")])
    theirs = published("scalars")[[*SETTING, "average_rank"]]
    ours = errors[SETTING].assign(average_rank=ranks)
    return ours.merge(theirs, "left", SETTING, suffixes=("", "_published"))


def _rounding(table: pd.DataFrame) -> pd.Series:
    """Half of the last printed digit: whole counts, three decimals, or two digits below 0.001."""
    size = table["published"].abs()
    tiny = 0.05 * 10 ** np.floor(np.log10(size.where(size > 0)))
    return tiny.where(size.between(0, 0.001, "neither"), 0.0005).mask(
        table["scalar"].isin(_COUNTS), 0.5
    )
