"""Verdicts on what can be studied, and the pictures behind them."""

import html
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from eprealize.compiled import Array
from eprealize.graph.model import Graph, undirected
from eprealize.release.kept.columns import value_name
from eprealize.release.kept.communities import community_of
from eprealize.release.kept.grouping import dealt_groups, mixing_table
from eprealize.release.kept.placing import nearest_groups
from eprealize.release.model import Release, groupings_of
from eprealize.trial.model import Trial
from eprealize.trial.topics import topics_in
from eprealize.utility.epidemics import Outbreaks
from eprealize.utility.home_life import HomeLife
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import ORIGINAL, RELEASED, SHAPES, group_mark, shades_of
from eprealize.views.words import percent

VERDICT_MARKS = {"Yes": "✔ Yes", "Roughly": "≈ Roughly", "No": "✖ No"}
MAX_GROUPS, _CELLS = 20, 16


class Groups(NamedTuple):
    """A graph with a group for each node, and a name for each group, which may be user text."""

    graph: Graph
    of_node: Array
    names: Sequence[str]

    @property
    def largest(self) -> Array:
        """The groups that a chart has room for."""
        return np.sort(np.argsort(-np.bincount(self.of_node), kind="stable")[:MAX_GROUPS])


def groups_in_both(trial: Trial, synthetic: Graph, attribute: str | None) -> tuple[Groups, Groups]:
    """Return a kept attribute's real and dealt values, or the communities that each graph has."""
    if attribute is None:
        real, other = (
            Groups(graph, found, [f"No. {i + 1}" for i in range(found.max() + 1)])
            for graph, found in ((graph, community_of(graph)) for graph in (trial.graph, synthetic))
        )
        return real, other
    kept = next(each for each in groupings_of(trial.release) if each.attribute == attribute)
    groups = cast(Array, nearest_groups(trial.graph, kept))
    names = list(map(value_name, kept.values))
    return Groups(trial.graph, groups, names), Groups(
        synthetic, dealt_groups(kept, synthetic), names
    )


def verdict_table(release: Release, errors: Mapping[str, float]) -> pd.DataFrame:
    """Return a row for each topic, with the thresholds that its verdict follows from."""
    rows = []
    for name, topic in topics_in(errors).items():
        is_measured = math.isfinite(errors[name])
        rows.append(
            {
                "Topic": topic.name,
                "Can it be studied?": VERDICT_MARKS[topic.verdict(errors[name])],
                "Aimed at": "yes" if topic.is_aimed_at(release) else "no",
                "What is measured": topic.error,
                "Found": f"{errors[name]:.3f}" if is_measured else "not kept",
                "Yes / roughly up to": f"{topic.good:.2f} / {topic.rough:.2f}",
            }
        )
    return pd.DataFrame(rows)


def epidemic_charts(runs: Sequence[Outbreaks]) -> list[Figure]:
    """Chart the original's and a sample's mean curve and band, each with the other's dotted."""
    bands = [np.quantile(found.ill, [0.1, 0.9], axis=0) for found in runs]
    highest = np.max([found.curve for found in runs], axis=0)
    shown = np.flatnonzero(highest > highest.max() / 100)[-1] + 2
    top = max(highest.max(), np.max(bands))
    figures, colours = [], (ORIGINAL, RELEASED)
    for own in (0, 1):
        figure = chart("Step", "Share that is ill", 300)
        low, high = bands[own][:, :shown]
        figure.add_scatter(
            x=np.r_[: len(low), len(low) - 1 : -1 : -1],
            y=np.r_[high, low[::-1]],
            name="8 in 10 outbreaks",
            mode="none",
            fill="toself",
            fillcolor=colours[own],
            opacity=0.2,
            hoverinfo="skip",
        )
        for side, name in enumerate(("Original", "Synthetic")):
            line = {"color": colours[side], "dash": "solid" if side == own else "dot", "width": 2.5}
            figure.add_scatter(y=runs[side].curve[:shown], name=name, mode="lines", line=line)
        figures.append(figure.update_yaxes(range=[0, 1.05 * top], tickformat=".1~%"))
    return figures


def outbreak_table(runs: Sequence[Outbreaks], groups: Groups | None) -> pd.DataFrame:
    """Return peak, time to peak and final size, as original → synthetic."""
    parts = [("Everyone", [(found.curve, found.reached) for found in runs])]
    for g in groups.largest if groups else ():
        both = [(found.ill_in_group[g], found.reached_in_group[g]) for found in runs]
        parts.append((groups.names[g] if groups else "", both))
    return pd.DataFrame(
        {
            "Who": name,
            "Most ill at once": " → ".join(percent(curve.max()) for curve, _ in both),
            "At step": " → ".join(str(curve.argmax()) for curve, _ in both),
            "Fell ill in all": " → ".join(percent(reached) for _, reached in both),
        }
        for name, both in parts
    )


def mixing_charts(both: Sequence[Groups]) -> list[Figure]:
    """Chart the edges between the largest groups of two graphs, on one colour scale."""
    tables = [
        mixing_table(undirected(g.graph).edges, g.of_node, len(g.names))[
            np.ix_(g.largest, g.largest)
        ]
        for g in both
    ]
    most = max(table.max() for table in tables)
    return [
        heat_map([groups.names[g] for g in groups.largest], table, colour, most)
        for groups, table, colour in zip(both, tables, (ORIGINAL, RELEASED), strict=True)
    ]


def heat_map(names: Sequence[str], table: Array, colour: str, most: float = 0) -> Figure:
    """Chart a square table of counts between groups. `most` gets the deepest shade."""
    titles = [html.escape(name, quote=False) for name in names]
    ticks = {"tickvals": list(range(len(names))), "ticktext": titles, "showgrid": False}
    figure = chart("", "", 400).add_heatmap(
        z=np.sqrt(table),  # so that the few edges between groups show too
        zmin=0,
        zmax=1.3 * max(most, table.max()) ** 0.5,  # light enough for black figures
        textfont={"color": "black"},
        text=table,
        texttemplate="%{text:,}" if len(names) <= 12 else None,
        hovertemplate="%{text:,}<extra></extra>",
        colorscale=shades_of(colour),
        showscale=False,
        xgap=1,
        ygap=1,
    )
    return figure.update_xaxes(**ticks).update_yaxes(**ticks, autorange="reversed")


def prevented_chart(
    real: Mapping[str, float],
    samples: Sequence[Mapping[str, float]],
) -> Figure:
    """Chart the share of cases that each measure prevents. Whiskers span the samples."""
    names = [html.escape(name, quote=False) for name in real]
    shares = [[sample[name] for name in real] for sample in samples]
    return _beside(names, list(real.values()), shares, "Cases prevented").update_yaxes(
        tickformat=".0%"
    )


def matrix_chart(
    names: Sequence[str],
    real: Array,
    samples: Sequence[Array],
    axis: str = "Total weight",
) -> Figure:
    """Chart the largest cells of a contact matrix likewise."""
    cells = np.argsort(-np.triu(real).ravel(), kind="stable")[
        : min(np.count_nonzero(np.triu(real)), _CELLS)
    ]
    titles = [
        html.escape(names[g] if g == h else f"{names[g]} – {names[h]}", quote=False)
        for g, h in zip(*np.divmod(cells, len(real)), strict=True)
    ]
    drawn = [sample.ravel()[cells] for sample in samples]
    return _beside(titles, real.ravel()[cells], drawn, axis)


def attraction_chart(
    real: Mapping[str, float],
    samples: Sequence[Mapping[str, float]],
) -> Figure:
    """Chart the pull between nodes that share a value, for each attribute, likewise."""
    names = [html.escape(f"Same {name}", quote=False) for name in real]
    pulls = [[sample[name] for name in real] for sample in samples]
    return _beside(names, list(real.values()), pulls, "Log odds of a link")


def contacts_charts(
    names: Sequence[str],
    real: Array,
    samples: Sequence[Array],
) -> list[Figure]:
    """Chart the mean and the standard deviation of the degrees of the first few groups likewise."""
    titles = [html.escape(name, quote=False) for name in names[:MAX_GROUPS]]
    return [
        _beside(titles, real[at, :MAX_GROUPS], [s[at, :MAX_GROUPS] for s in samples], axis)
        for at, axis in enumerate(["Mean contacts", "Standard deviation"])
    ]


def home_charts(
    real: HomeLife,
    samples: Sequence[HomeLife],
) -> dict[str, Figure]:
    """Chart the sizes of households, the contact in them and outbreaks there, by their titles."""
    width = max(len(each.sizes) for each in (real, *samples))
    counts = np.array([np.pad(e.sizes, (0, width - len(e.sizes))) for e in (real, *samples)])
    sizes = np.flatnonzero(counts.any(axis=0))
    shares, reached = [[each.at_home] for each in samples], [each.reached for each in samples]
    return {
        "Households of each size": _beside(
            list(map(str, sizes)), counts[0, sizes], counts[1:, sizes], "Households"
        ),
        "Contact at home": _beside(
            ["At home"], [real.at_home], shares, "Share of all contact"
        ).update_yaxes(tickformat=".0%"),
        "An outbreak within a home": _beside(
            ["Less catching", "More catching"], real.reached, reached, "People reached"
        ),
    }


def _beside(names: Sequence[str], real: Any, samples: Any, axis: str) -> Figure:
    figure, mean, at = chart("", axis, 340), np.mean(samples, axis=0), list(range(len(names)))
    spread = {"array": np.max(samples, axis=0) - mean, "arrayminus": mean - np.min(samples, axis=0)}
    figure.add_bar(x=at, y=real, name="Original", marker_color=ORIGINAL, marker_pattern_shape="/")
    figure.add_bar(x=at, y=mean, name="Samples", marker_color=RELEASED, error_y=spread)
    return figure.update_xaxes(tickvals=at, ticktext=names)


def legend_html(groups: Groups) -> str:
    """Return the colour and shape of each of the largest groups."""
    return " &ensp; ".join(
        f'<span style="color:{group_mark(g).colour}">{SHAPES[group_mark(g).shape][1]}</span>&nbsp;'
        + html.escape(groups.names[g])
        for g in groups.largest.tolist()
    )
