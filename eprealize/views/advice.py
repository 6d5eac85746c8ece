"""The adviser's result in words, as a table and on the trade-off plot."""

import pandas as pd

from eprealize.graph import counted
from eprealize.study.advising import Advice
from eprealize.study.screening import Limits
from eprealize.study.trial import Setting
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import MARKED
from eprealize.views.summaries import worded
from eprealize.views.tradeoff import PRIVACY_AXIS, by_method, ring, series, summary_table
from eprealize.views.words import METHODS, MIN_BLOCK, TERMS, percent


def setting_sentence(setting: Setting) -> str:
    """Return a setting in the words of the sidebar."""
    parts = [METHODS[setting.method].name, f"tolerance (ε) {setting.epsilon}"]
    parts += [f"roles of at least {setting.min_block:,} nodes"] * (setting.min_block > 1)
    parts += [f"keeping {' and '.join(setting.keep)}"] * bool(setting.keep)
    parts += ["with groups kept apart"] * bool(setting.groups)
    return ", ".join(parts) + "."


def limits_sentence(limits: Limits) -> str:
    """Return the limits that were asked for."""
    parts = [
        limits.guess is not None and f"a best guess of {percent(limits.guess)}",
        limits.certain is not None and counted(limits.certain, "certain edge"),
        limits.overlap is not None and f"an edge overlap of {percent(limits.overlap)}",
    ]
    return f"The limits: {', '.join(part for part in parts if part) or 'none'}."


def advice_figures(advice: Advice) -> dict[str, str]:
    """Return the figures of the advised setting, by their name in `TERMS`."""
    texts = worded(advice.risk)
    return {
        **{name: texts[name] for name in ("best_guess", "certain_edges", "unique_nodes")},
        "measured_overlap": percent(advice.overlap),
        "utility": f"{advice.utility:.3f}",
    }


def candidates_table(advice: Advice) -> pd.DataFrame:
    """Return the sampled settings under the readers' names, best utility first."""
    candidates = advice.candidates
    table = summary_table(candidates).sort_index()
    table.insert(0, "Verdict", candidates["fits"].map({True: "fits", False: "too risky"}))
    table.loc[candidates["chosen"].to_numpy(), "Verdict"] = "best" if advice.fits else "nearest"
    table.insert(3, MIN_BLOCK.name, candidates["min_block"])
    table["Best guess, checked"] = candidates["scored_guess"].map(percent)
    return table


def candidates_chart(advice: Advice, limits: Limits) -> Figure:
    """Chart the sampled settings. Hollow marks broke a limit."""
    figure = chart(PRIVACY_AXIS, TERMS["utility"].name, 380)
    for method, part in by_method(advice.candidates):
        hover = [
            f"ε = {row.epsilon}, roles of at least {row.min_block}"
            + ("" if row.fits else "; breaks a limit")
            for row in part.itertuples()
        ]
        series(
            figure, method, 1 - part["overlap"], part["utility"], mode="markers", hovertext=hover
        )
        marker = figure.data[-1].marker
        marker.symbol = [marker.symbol + ("" if fits else "-open") for fits in part["fits"]]
    chosen = advice.candidates[advice.candidates["chosen"]]
    ring(figure, 1 - chosen["overlap"], chosen["utility"], "Best" if advice.fits else "Nearest")
    if limits.overlap is not None:
        figure.add_vline(
            1 - limits.overlap, line_dash="dash", line_color=MARKED, annotation_text="Limit"
        )
    return figure.update_xaxes(tickformat=".1~%")
