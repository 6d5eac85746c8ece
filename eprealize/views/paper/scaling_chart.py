"""The time to realize a release, against its edges."""

from html import escape

import numpy as np
import pandas as pd

from eprealize.datasets.families import FAMILIES
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import GUIDE, RELEASED

_SYMBOLS = ("circle", "square", "diamond", "cross")


def scaling_chart(rows: pd.DataFrame, seconds_per_edge: float, intercept: float) -> Figure:
    """Chart timings by family or graph, with their fitted line."""
    figure = chart("Edges", "Time to realize (ms)", 380)
    ends = np.array([rows["edges"].min(), rows["edges"].max()])
    figure.add_scatter(
        x=ends,
        y=1000 * (intercept + seconds_per_edge * ends),
        name="Linear fit",
        mode="lines",
        line={"color": GUIDE, "dash": "dash", "width": 1.5},
    )
    for index, (_, part) in enumerate(rows.groupby(["is_random", "graph"], sort=False)):
        name, is_random = part["graph"].iloc[0], part["is_random"].iloc[0]
        symbol = _SYMBOLS[index % len(_SYMBOLS)] + ("-open" if is_random else "")
        figure.add_scatter(
            x=part["edges"],
            y=1000 * part["seconds"],
            name=FAMILIES[name] if is_random else escape(name, quote=False),
            mode="markers",
            marker={"color": RELEASED, "symbol": symbol, "size": 9},
        )
    return figure
