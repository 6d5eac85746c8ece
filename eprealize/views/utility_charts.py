"""Charts of what survives, from tables with one row per setting."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from eprealize.compiled import Array
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import GUIDE, ORIGINAL, look_of
from eprealize.views.tradeoff import PRIVACY_AXIS, by_method, series
from eprealize.views.words import METHOD_WORDS, PREDICTORS, TERMS

FLOOR = 1e-4
"""A logarithmic axis shows any lower error, and none at all, at this value."""


def distribution_chart(
    centrality: str, edges: Array, original_shares: Array, synthetic_shares: Array, method: str
) -> Figure:
    """Chart the original's histogram as bars, and a synthetic one as marks."""
    figure = chart(TERMS[centrality].name, "Share of nodes", 280)
    middles = (edges[:-1] + edges[1:]) / 2
    figure.add_bar(
        x=middles, y=original_shares, name="Original", marker_color=ORIGINAL, opacity=0.6
    )
    look, held = look_of(method), synthetic_shares > 0
    figure.add_scatter(
        x=middles[held],
        y=synthetic_shares[held],
        name=METHOD_WORDS[method].name,
        mode="markers",
        marker={"color": look.colour, "symbol": look.symbol, "size": 6},
    )
    least = min(shares[shares > 0].min() for shares in (original_shares, synthetic_shares))
    figure.update_xaxes(exponentformat="power")
    return figure.update_yaxes(
        type="log", dtick=1, tickformat=".3~%", range=[np.log10(least) - 0.4, 0.1]
    )


def divergence_chart(summary: pd.DataFrame, centrality: str) -> Figure:
    """Chart a centrality's Jensen–Shannon divergence against privacy."""
    figure = chart(PRIVACY_AXIS, "Divergence (0 is best)")
    for method, part in by_method(summary):
        series(
            figure,
            method,
            1 - part["overlap"],
            part[f"{centrality}_error"].clip(lower=FLOOR),
            error_x=part["overlap_sd"],
            error_y=part[f"{centrality}_error_sd"],
            hovertext=_tolerances(part),
        )
    figure.update_xaxes(tickformat=".0%")
    return _logarithmic(figure).update_yaxes(range=[np.log10(FLOOR) - 0.2, 0.1])


def triangle_chart(summary: pd.DataFrame) -> Figure:
    """Chart the relative error in triangles by the percentile that set the tolerance."""
    figure = chart("Tolerance as a degree percentile", "Error in triangles (capped at 100%)")
    for method, part in by_method(summary):
        part = part.sort_values("percentile")
        if part["percentile"].isna().all():  # no tolerance, so a level line
            part = pd.concat([part.assign(percentile=0), part.assign(percentile=100)])
        series(
            figure,
            method,
            part["percentile"],
            part["triangles_error"],
            error_y=part["triangles_error_sd"],
            hovertext=_tolerances(part),
        )
    figure.update_xaxes(dtick=25)
    return figure.update_yaxes(tickformat=".0%", range=[-0.05, 1.08])


def diffusion_chart(
    summary: pd.DataFrame, lifted_row: Mapping[str, float], steps: Sequence[int]
) -> Figure:
    """Chart each method's diffusion error by step, beside that of the lifted quotient."""
    estimate = ", estimated" if lifted_row["diffusion_is_estimate"] else ""
    figure = chart("Steps of diffusion", f"Relative error{estimate}", 380)
    columns, names = [f"diffusion_{step}" for step in steps], list(map(str, steps))
    for method, part in by_method(summary):
        errors = np.maximum(part[columns].iloc[0].to_numpy(float), FLOOR)
        spread = part[[f"{column}_sd" for column in columns]].iloc[0].to_numpy(float)
        # A bar that reached 0 would have no end on this axis.
        series(figure, method, names, errors, error_y=np.minimum(spread, 0.9 * errors))
    figure.add_scatter(
        x=names,
        y=[max(lifted_row[column], FLOOR) for column in columns],
        name="Lifted quotient",
        mode="lines",
        line={"color": GUIDE, "dash": "dash", "width": 2.5},
    )
    return _logarithmic(figure).update_xaxes(type="category")


def calibration_chart(summary: pd.DataFrame, matching: str, predictor: str) -> Figure:
    """Chart measured against predicted overlap. Above the diagonal, the prediction is too low."""
    figure = chart(f"Predicted: {PREDICTORS[predictor].name}", "Measured edge overlap", 380)
    diagonal = {"color": GUIDE, "dash": "dash", "width": 1}
    figure.add_shape(type="line", x0=0, y0=0, x1=1, y1=1, line=diagonal)
    figure.add_annotation(x=0.22, y=0.92, text="Prediction too low", showarrow=False)
    for method, part in by_method(summary):
        series(
            figure,
            method,
            part[predictor],
            part[f"overlap_{matching}"],
            mode="markers",
            error_y=part[f"overlap_{matching}_sd"],
            hovertext=_tolerances(part),
        )
    axis = {"range": [-0.04, 1.04], "tickformat": ".0%"}
    return figure.update_layout(xaxis=axis, yaxis=axis)


def _logarithmic(figure: Figure) -> Figure:
    return figure.update_yaxes(type="log", exponentformat="power", minorloglabels="none")


def _tolerances(part: pd.DataFrame) -> list[str]:
    return [f"ε = {epsilon:.0f}" if epsilon >= 0 else "" for epsilon in part["epsilon"]]
