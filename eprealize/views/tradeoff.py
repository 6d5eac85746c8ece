"""Privacy against utility, from the rows of a sweep."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eprealize.compiled import Array
from eprealize.graph.model import inverse
from eprealize.privacy.figures import FIGURES
from eprealize.trial.baselines import BASELINES
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import GUIDE, RELEASED, look_of
from eprealize.views.words import METHOD_WORDS, TERMS, number, percent, risk_text

PRIVACY_AXIS = "Privacy: real edges missing from a sample"
RISK_AXES = {
    "best_guess": "Best guess: real edges that an outsider finds",
    "overlap": "Edge overlap: real edges in a sample",
}
_COLUMNS = {name: figure.column for name, figure in FIGURES.items()} | {
    "best_guess": "plotted_guess"
}
_LIMITED = ("best_guess", "certain_edges")
GUESSES = (
    "In the files, plotted_guess is the best guess shown here: the higher of best_guess, which is "
    "predicted from the counts, and scored_guess, which an attack found. For a private release it "
    "is the scored one."
)
_SETTING = ["method", "epsilon", "percentile"]
_LEAST_SPAN = 0.1
_FAINT = 0.45
_INERT = {"hoverinfo": "skip"}  # so that it takes no click


def summarized(rows: pd.DataFrame) -> pd.DataFrame:
    """Return one row per setting: means over its samples, and `_sd` columns for the spread."""
    groups = rows.drop(columns="sample").groupby(_SETTING, dropna=False)
    spread = groups.std().fillna(0).add_suffix("_sd")
    return pd.concat([groups.mean(), spread, groups.size().rename("samples")], axis=1).reset_index()


def series(figure: Figure, method: str, x: Any, y: Any, **options: Any) -> None:
    """Add a method's points to a chart, in that method's colour and shape."""
    look = look_of(method)
    for axis in ("error_x", "error_y"):
        if axis in options:
            options[axis] = {
                "array": options[axis],
                "thickness": 1,
                "width": 2,
                "color": look.colour,
            }
    figure.add_scatter(
        x=x,
        y=y,
        name=METHOD_WORDS[method].name,
        legendgroup=method,
        marker={"color": look.colour, "symbol": look.symbol, "size": 10},
        line={"color": look.colour, "dash": look.dash, "width": 1.5},
        **{"mode": "lines+markers", "showlegend": True, **options},
    )


def by_method(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Return the rows of each method, in the usual order of methods."""
    return [(m, part) for m in METHOD_WORDS if len(part := table[table["method"] == m])]


class _Scale(NamedTuple):
    """Puts the risks from `low` to `high` between 0 and 1. A low `power` spreads the low end."""

    low: float
    high: float
    power: float

    def __call__(self, risk: Any) -> Any:
        return np.maximum((np.asarray(risk) - self.low) / (self.high - self.low), 0) ** self.power

    def ticks(self) -> dict[str, list[Any]]:
        """Return round risks that do not crowd each other."""
        chosen: list[float] = []
        for tick in (n / 100 for step in (20, 10, 5, 1) for n in range(0, 101, step)):
            is_free = all(abs(self(tick) - self(other)) > 0.1 for other in chosen)
            if is_free and self.low <= tick <= self.high + 1e-6:
                chosen.append(tick)
            if tick == 1 and len(chosen) > 3:  # finer steps would make the axis uneven
                break
        return {"tickvals": self(chosen).tolist(), "ticktext": [f"{100 * t:.3g}%" for t in chosen]}


def on_front(risk: Array, utility: Array) -> Array:
    """Mark the settings that no other beats: each has more utility than all with less risk."""
    order = np.lexsort((-utility, risk))
    best_before = np.maximum.accumulate(np.append(-np.inf, utility[order]))[:-1]
    return (utility[order] > best_before)[inverse(order)]


def tradeoff_chart(
    summary: pd.DataFrame,
    current: pd.DataFrame,
    height: int = 480,
    zoom: bool = False,
    axis: str = "best_guess",
    limit: float | None = None,
) -> Figure:
    """Chart utility against one of `RISK_AXES`. The best releases form a front, and the rest fade.

    A point's custom data is its method and tolerance. `zoom` spreads the low risks further.
    """
    figure = chart(RISK_AXES[axis], TERMS["utility"].name, height)
    column = _COLUMNS[axis] if axis == "best_guess" else axis
    risks = [*summary[column], *([] if limit is None else [limit])]
    low = min(math.floor(100 * min(risks)) / 100, 1 - _LEAST_SPAN)
    along = _Scale(low, max(*risks, low + _LEAST_SPAN), 0.5 if zoom else 1)
    points = summary.assign(x=along(summary[column]), is_best=False).reset_index(drop=True)
    ours = points[~points["method"].isin(list(BASELINES))]
    points.loc[ours.index, "is_best"] = on_front(*ours[["x", "utility"]].to_numpy().T)
    for method, part in by_method(points):
        _add_points(figure, method, part)
    lowest = min(points["utility"].min(), 0.9)
    _add_front(figure, points[points["is_best"]].sort_values("x"), (1 - lowest) * 300 / height)
    if len(current):
        ring = {"symbol": "circle-open", "size": 26, "color": RELEASED, "line": {"width": 3}}
        place = {"x": along(current[column]), "y": current["utility"]}
        figure.add_scatter(**place, name="Yours now", mode="markers", marker=ring, **_INERT)
    if limit is not None:
        line = {"line_dash": "dash", "line_color": GUIDE, "annotation_text": "Your limit"}
        figure.add_vline(float(along(limit)), **line, annotation_position="bottom right")
    margin = 0.12 * (1 - lowest)
    figure.update_xaxes(range=[-0.1, 1.05], **along.ticks())
    figure.update_yaxes(range=[lowest - margin, 1 + 1.5 * margin], tick0=1, nticks=7)
    return figure.update_layout(hovermode="closest", dragmode=False)


def _add_points(figure: Figure, method: str, part: pd.DataFrame) -> None:
    look, strength = look_of(method), np.where(part["is_best"], 1, _FAINT)
    figure.add_scatter(
        x=part["x"],
        y=part["utility"],
        name=METHOD_WORDS[method].name,
        mode="markers",
        marker={
            "color": look.colour,
            "symbol": look.symbol,
            "size": np.where(part["is_best"], 13, 9),
            "opacity": strength,
            "line": {"width": 0},
        },
        customdata=[[method, epsilon] for epsilon in part["epsilon"].fillna(-1)],
        hovertext=[_hover(row) for row in part.to_dict("records")],
        hoverinfo="text",
        showlegend=False,
    )
    # A key of its own, which would otherwise fade with the points.
    key = {"color": look.colour, "symbol": look.symbol, "size": 10}
    figure.add_scatter(
        x=[None], y=[None], name=METHOD_WORDS[method].name, mode="markers", marker=key, **_INERT
    )
    figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False})


def _add_front(figure: Figure, front: pd.DataFrame, text_height: float) -> None:
    """Join the best settings, and name them on the upper left, where no other point can be."""
    line = {"color": RELEASED, "width": 2}
    place = {"x": front["x"], "y": front["utility"]}
    figure.add_scatter(**place, name="The best", mode="lines", line=line, zorder=-1, **_INERT)
    last = -1.0, -1.0
    for x, y, epsilon in front[["x", "utility", "epsilon"]].dropna().itertuples(index=False):
        if x - last[0] > 0.13 or y - last[1] > 0.1 * text_height:
            corner = {"xanchor": "right", "yanchor": "bottom", "xshift": -11, "yshift": 8}
            figure.add_annotation(x=x, y=y, text=f"ε = {epsilon:.0f}", showarrow=False, **corner)
            last = x, y


def summary_table(summary: pd.DataFrame) -> pd.DataFrame:
    """Return the settings of a sweep with their main figures, under the readers' names."""
    summary = pd.concat(part for _, part in by_method(summary))

    def risk(name: str) -> list[str]:
        bounds = zip(summary[_COLUMNS[name]], summary["is_lower_bound"], strict=True)
        return [risk_text(name, value, bound) for value, bound in bounds]

    shown = {
        "Method": summary["method"].map(lambda method: METHOD_WORDS[method].name),
        "Tolerance (ε)": summary["epsilon"].map(number, "ignore"),
        TERMS["blocks"].name: summary["blocks"].map(number),
        "Edge overlap, measured": summary["overlap"].map(percent),
        "Edge overlap, predicted": risk("overlap"),
        **{TERMS[name].name: risk(name) for name in _LIMITED},
        TERMS["utility"].name: summary["utility"].map("{:.3f}".format),
    }
    return pd.DataFrame(shown)


def _hover(row: dict[Any, Any]) -> str:
    bound = bool(row["is_lower_bound"])
    tolerance = f", ε = {row['epsilon']:.0f}" if row["epsilon"] >= 0 else ""
    return "<br>".join(
        [
            f"<b>{METHOD_WORDS[row['method']].name}{tolerance}</b>",
            f"Utility {row['utility']:.3f} ± {row['utility_sd']:.3f}",
            f"Edge overlap {percent(row['overlap'])} ± {row['overlap_sd']:.1%}",
            *(f"{TERMS[n].name} {risk_text(n, row[_COLUMNS[n]], bound)}" for n in _LIMITED),
        ]
    ).replace("<0", "&lt;0")
