"""The page of figures that `eprealize reproduce` writes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from eprealize.datasets.bundled import DATASETS
from eprealize.experiments.paper.agreement import LIMIT, PUBLISHED_SAMPLES
from eprealize.experiments.paper.reproduction import LIFTED, POOLED
from eprealize.experiments.paper.scaling import graph_means
from eprealize.privacy.overlap import MATCHINGS
from eprealize.trial.measures import LONG_STEPS, SHORT_STEPS
from eprealize.utility.centralities import CENTRALITIES
from eprealize.views.document import document, figure_html, table_html
from eprealize.views.paper.published_tables import (
    agreement_counts,
    partitions_beside,
    scalars_beside,
)
from eprealize.views.paper.scaling_chart import scaling_chart
from eprealize.views.tradeoff import summarized, tradeoff_chart
from eprealize.views.utility_charts import (
    calibration_chart,
    diffusion_chart,
    distribution_chart,
    divergence_chart,
    triangle_chart,
)
from eprealize.views.words import METHOD_WORDS, PREDICTORS, TERMS

Tables = Mapping[str, pd.DataFrame]


def reproduction_page(tables: Tables, count: int, seed: int) -> str:
    """Return the whole evaluation as one HTML page."""
    counts = agreement_counts(tables["scalars"]).rename(columns=_title)
    return document(
        "reproduction.html",
        count=count,
        seed=seed,
        limit=LIMIT,
        pooled=min(count, POOLED),
        published_samples=PUBLISHED_SAMPLES,
        agreement=table_html(counts) if len(counts) else None,
        graphs=[_graph_section(tables, name) for name in tables["originals"]["dataset"]],
        scaling=_scaling(
            tables["scaling"].assign(graph=tables["scaling"]["graph"].map(_title)),
            tables["scaling_fits"],
        ),
    )


def _graph_section(tables: Tables, name: str) -> dict[str, Any]:
    own = {
        key: table[table["dataset"] == name].drop(columns="dataset")
        for key, table in tables.items()
        if "dataset" in table
    }
    summary = summarized(own["samples"])
    tolerant = summary[summary["epsilon"].notna()]
    estimated = [each for each in CENTRALITIES if summary[f"{each}_is_estimate"].any()]
    captions = {each: _marked(TERMS[each].name, each in estimated) for each in CENTRALITIES}
    utility = "Privacy against utility" + (", which includes estimates" if estimated else "")
    return {
        "title": _title(name),
        "nodes": own["originals"]["nodes"].item(),
        "edges": own["originals"]["edges"].item(),
        "partitions": table_html(partitions_beside(own["partitions"])),
        "scalars": table_html(scalars_beside(own["scalars"], own["ranks"])),
        "tradeoff": [
            figure_html(tradeoff_chart(summary, summary.iloc[:0], 420, axis="overlap"), utility),
            figure_html(triangle_chart(summary).update_layout(height=420), "Triangle error"),
        ],
        "divergences": [figure_html(divergence_chart(summary, c), captions[c]) for c in captions],
        "distributions": {
            caption: _distributions(own["distributions"], each)
            for each, caption in captions.items()
        },
        "diffusion": _diffusion(own["diffusion"]),
        "calibration": [
            figure_html(
                calibration_chart(tolerant, matching, predictor),
                f"{kind.name.capitalize()} predictor; the attacker knows {knowledge}",
            )
            for matching, knowledge in MATCHINGS.items()
            for predictor, kind in PREDICTORS.items()
        ],
    }


def _distributions(rows: pd.DataFrame, centrality: str) -> list[Markup]:
    figures = []
    for _, part in rows[rows["centrality"] == centrality].groupby(["percentile", "method"]):
        first = part.iloc[0]
        edges = np.append(part["low"], part["high"].iloc[-1])
        shares = part["original"].to_numpy(), part["synthetic"].to_numpy()
        figure = distribution_chart(centrality, edges, *shares, first["method"])
        figures.append(
            figure_html(figure, f"{METHOD_WORDS[first['method']].name}, {_where(first)}")
        )
    return figures


def _diffusion(rows: pd.DataFrame) -> list[Markup]:
    figures = []
    for _, part in rows.groupby("percentile"):
        is_lifted = part["method"] == LIFTED
        summary, lifted = summarized(part[~is_lifted]), part[is_lifted].iloc[0]
        for term, steps in (("Short", SHORT_STEPS), ("Long", LONG_STEPS)):
            caption = _marked(f"{term} term, {_where(lifted)}", lifted["diffusion_is_estimate"])
            figures.append(figure_html(diffusion_chart(summary, lifted.to_dict(), steps), caption))
    return figures


def _scaling(rows: pd.DataFrame, fits: pd.DataFrame) -> list[Markup]:
    figures = []
    for fit in fits.to_dict("records"):
        is_all = pd.isna(percentile := fit["percentile"])
        part = (
            graph_means(rows)[fit["graphs"]] if is_all else rows[rows["percentile"] == percentile]
        )
        title = f"The {fit['graphs']} graphs" if is_all else f"Percentile {percentile:.0f}"
        caption = (
            f"{title}: "
            f"R² = {fit['r_squared']:.3f}, {1e9 * fit['seconds_per_edge']:,.0f} ns per edge"
        )
        figure = scaling_chart(part, fit["seconds_per_edge"], fit["intercept"])
        figures.append(figure_html(figure, caption))
    return figures


def _title(name: str) -> str:
    return DATASETS[name].title if name in DATASETS else name


def _where(row: pd.Series) -> str:
    return f"percentile {row['percentile']:.0f} (ε = {row['epsilon']:.0f})"


def _marked(caption: str, is_estimate: bool) -> str:
    return f"{caption}, an estimate" if is_estimate else caption
