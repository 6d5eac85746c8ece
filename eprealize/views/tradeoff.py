"""Privacy against utility, from the rows of a sweep."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eprealize.privacy.figures import FIGURES
from eprealize.release.counts import COUNTS
from eprealize.trial.baselines import BASELINES
from eprealize.trial.methods import METHODS, PRIVATE
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import MARKED, look_of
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
_TICKS = (0, 0.5, 1, 0.1, 0.2, 0.05, 0.01, 0.3, 0.8, 0.4, 0.6, 0.02, 0.7, 0.9, 0.005, 0.001)
_LEAST_SPAN = 0.1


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


def ring(figure: Figure, x: Any, y: Any, name: str) -> None:
    """Single out a point of a chart."""
    figure.add_scatter(
        x=x,
        y=y,
        name=name,
        mode="markers",
        marker={"symbol": "circle-open", "size": 22, "color": MARKED, "line": {"width": 2.5}},
        hoverinfo="skip",
        unselected={"marker": {"opacity": 1}},
    )


def by_method(table: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    """Return the rows of each method, in the usual order of methods."""
    return [(m, part) for m in METHOD_WORDS if len(part := table[table["method"] == m])]


class _Scale(NamedTuple):
    """Puts the risks from `low` to `high` between 0 and 1, with more room at the low end."""

    low: float
    high: float
    power: float

    def __call__(self, risk: Any) -> Any:
        return np.maximum((np.asarray(risk) - self.low) / (self.high - self.low), 0) ** self.power

    def ticks(self) -> dict[str, list[Any]]:
        """Return round risks that do not crowd each other."""
        chosen: list[float] = []
        for tick in [*_TICKS, *np.arange(0, 1, 0.05), *np.arange(0, 1, 0.01)]:
            is_free = all(abs(self(tick) - self(other)) > 0.07 for other in chosen)
            if is_free and self.low <= tick <= self.high:
                chosen.append(tick)
        return {"tickvals": self(chosen).tolist(), "ticktext": [f"{100 * t:.3g}%" for t in chosen]}


def tradeoff_chart(
    summary: pd.DataFrame,
    current: pd.DataFrame,
    height: int = 480,
    zoom: bool = False,
    axis: str = "best_guess",
    limit: float | None = None,
) -> Figure:
    """Chart utility against one of `RISK_AXES`, with a ring around the current setting.

    A point's custom data is its method and tolerance. `zoom` spreads the low risks further.
    """
    figure = chart(RISK_AXES[axis], TERMS["utility"].name, height)
    column = _COLUMNS[axis] if axis == "best_guess" else axis
    risks = [*summary[column], *([] if limit is None else [limit])]
    low = min(math.floor(100 * min(risks)) / 100, 1 - _LEAST_SPAN)
    along = _Scale(low, max(*risks, low + _LEAST_SPAN), 0.3 if zoom else 0.6)
    written: list[tuple[float, float]] = []
    for method, part in by_method(summary):
        across, is_tuned = along(part[column]), method not in (*BASELINES, PRIVATE)
        series(
            figure,
            method,
            across,
            part["utility"],
            mode="lines+markers+text",
            error_y=part["utility_sd"],
            text=[
                f"ε = {epsilon:.0f}" if is_tuned and _has_room(written, x, y) else ""
                for epsilon, x, y in zip(part["epsilon"], across, part["utility"], strict=True)
            ],
            textposition="top left"
            if is_tuned and COUNTS[METHODS[method].kind].splits_roles
            else "bottom right",
            textfont={"color": look_of(method).colour},
            customdata=[[method, epsilon] for epsilon in part["epsilon"].fillna(-1)],
            hovertext=[_hover(row) for row in part.to_dict("records")],
            hoverinfo="text",
            unselected={"marker": {"opacity": 1}},
            cliponaxis=False,
        )
    ring(figure, along(current[column]), current["utility"], "Current setting")
    if limit is not None:
        line = {"line_dash": "dash", "line_color": MARKED, "annotation_text": "Your limit"}
        figure.add_vline(float(along(limit)), **line)
    figure.update_xaxes(range=[-0.05, 1.07], **along.ticks())
    return figure.update_yaxes(range=[min(summary["utility"].min(), 0.9) - 0.08, 1.04], dtick=0.1)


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


def _has_room(written: list[tuple[float, float]], x: float, y: float) -> bool:
    if any(abs(x - other_x) < 0.08 and abs(y - other_y) < 0.06 for other_x, other_y in written):
        return False
    written.append((x, y))
    return True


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
