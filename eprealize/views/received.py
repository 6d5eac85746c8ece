"""What a recipient was sent, from the release and its data sheet alone. It may hold user text."""

import calendar
import re

import numpy as np
import pandas as pd

from eprealize.graph.log import DAY, HOUR
from eprealize.release.kept.columns import value_name
from eprealize.release.kept.households import Households, cell_numbers
from eprealize.release.kept.times import Times
from eprealize.release.kept.weights import Weights, contact_matrix
from eprealize.release.model import Release, groupings_of, part_of
from eprealize.views.charts import Figure, chart
from eprealize.views.decision import DESCRIBED
from eprealize.views.palette import RELEASED
from eprealize.views.time_words import time_unit_for
from eprealize.views.topic_charts import heat_map
from eprealize.wording import duration

_MOST_BARS = 400


def topics_in_sheet(sheet: str) -> pd.DataFrame:
    """Return the sender's verdict on each topic. Sheets of all versions have such lines."""
    found = re.findall(r"^  (Yes|Roughly|No) +(\S.*?)\r?$", sheet, re.M)
    return pd.DataFrame([row[::-1] for row in found], columns=["Topic", "Can it be studied?"])


def owners_words(sheet: str) -> list[str]:
    """Return the lines in which the sender says what the data are."""
    return re.findall(rf"^  ((?:{'|'.join(DESCRIBED.values())}): .*?)\r?$", sheet, re.M)


def matrix_charts(release: Release) -> dict[str, Figure]:
    """Chart how much each two values of an attribute meet, by title."""
    weights, charts = part_of(release, Weights), {}
    where = ", between households" if release.households else ""
    for index, kept in enumerate(groupings_of(release)):
        if kept.attribute is not None:
            table = contact_matrix(weights, kept, index).round() if weights else kept.mixing
            what = "Total weight" if weights else "Linked pairs"
            names = list(map(value_name, kept.values))
            charts[f"{what} by “{kept.attribute}”{where}"] = heat_map(names, table, RELEASED)
    return charts


def rhythm_chart(times: Times) -> Figure:
    """Chart the rows of the log over time, in the finest slots that leave the bars visible."""
    fitting = (at for at, slots in enumerate(times.tallies) if len(slots) <= _MOST_BARS)
    scale = next(fitting, len(times.scales) - 1)
    seconds, rows = times.scales[scale], times.figures(scale)[:, :2].sum(axis=1).round()
    starts = times.time_of_day // seconds * seconds + seconds * np.arange(len(rows))
    name, unit = time_unit_for(seconds * len(rows))
    first_day = "the first day" if times.weekday is None else calendar.day_name[times.weekday]
    figure = chart(f"{name.capitalize()} from midnight of {first_day}", "", 280)
    marker = {"color": RELEASED, "line": {"width": 0}}
    figure.add_bar(x=starts / unit, y=rows, offset=0, marker=marker)
    if unit == HOUR:
        figure.update_xaxes(dtick=6 if seconds * len(rows) > DAY else None)
    return figure.update_layout(bargap=0, yaxis_title=f"Rows in {duration(seconds)}")


def household_charts(release: Release, homes: Households) -> dict[str, Figure]:
    """Chart the sizes of households, and who lives with whom, by title."""
    sizes = chart("People in it", "Households", 400).update_xaxes(type="category")
    charts = {
        "Sizes of households": sizes.add_bar(x=homes.sizes, y=homes.counts, marker_color=RELEASED)
    }
    named = (kept for kept in groupings_of(release) if kept.attribute is not None)
    for kept, pairs in zip(named, homes.pairs, strict=True):
        names = list(map(value_name, kept.values))
        table = pairs[cell_numbers(len(names))]
        charts[f"Pairs of housemates by “{kept.attribute}”"] = heat_map(names, table, RELEASED)
    return charts
