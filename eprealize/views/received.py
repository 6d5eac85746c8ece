"""What a recipient was sent, from the release and its data sheet alone. It may hold user text."""

import calendar
import re

import numpy as np
import pandas as pd

from eprealize.graph.log import DAY, HOUR
from eprealize.release.kept.columns import value_name
from eprealize.release.kept.households import Households, cell_numbers
from eprealize.release.kept.times import Times
from eprealize.release.kept.weights import Weights, printed_matrix
from eprealize.release.model import Release, groupings_of, part_of
from eprealize.trial.topics import TOPICS
from eprealize.views.charts import Figure, chart
from eprealize.views.decision import DESCRIBED
from eprealize.views.palette import RELEASED
from eprealize.views.time_words import time_unit_for
from eprealize.views.topic_charts import heat_map
from eprealize.views.words import TOPIC_MEANINGS
from eprealize.wording import duration

_MOST_BARS = 400


def topics_in_sheet(sheet: str) -> pd.DataFrame:
    """Return the sender's verdict on each topic. Sheets of all versions have such lines."""
    meanings = {topic.name: TOPIC_MEANINGS[key] for key, topic in TOPICS.items()}
    found = re.findall(r"^  (Yes|Roughly|No) +(\S.*?)\r?$", sheet, re.M)
    rows = [(name, verdict, meanings.get(name, "")) for verdict, name in found]
    return pd.DataFrame(rows, columns=["Topic", "Can it be studied?", "What it is"])


def owners_words(sheet: str) -> list[str]:
    """Return the lines in which the sender says what the data are."""
    return re.findall(rf"^  ((?:{'|'.join(DESCRIBED.values())}): .*?)\r?$", sheet, re.M)


def matrix_charts(release: Release) -> dict[str, Figure]:
    """Chart how much each two values of an attribute meet, by title."""
    weights, charts = part_of(release, Weights), {}
    where = ", between households" if release.households else ""
    for index, kept in enumerate(groupings_of(release)):
        if kept.attribute is not None:
            names = [
                f"{value_name(v)} ({n:,})" for v, n in zip(kept.values, kept.sizes, strict=True)
            ]
            tables = {"Linked pairs": kept.mixing}
            if weights:
                tables["Total weight"] = printed_matrix(weights, kept, index)
            for what, table in tables.items():
                charts[f"{what} by “{kept.attribute}”{where}"] = heat_map(names, table, RELEASED)
    return charts


def rhythm_chart(times: Times) -> Figure:
    """Chart the rows of the log over time, in the finest slots that leave the bars visible."""
    fitting = (at for at, slots in enumerate(times.tallies) if len(slots) <= _MOST_BARS)
    scale = next(fitting, len(times.scales) - 1)
    seconds, rows = times.scales[scale], times.figures(scale)[:, :2].sum(axis=1).round()
    starts, origin = seconds * np.arange(len(rows)), "the start"
    if times.weekday is not None:  # only a log with dates tells the time of day
        starts += times.time_of_day // seconds * seconds
        origin = f"midnight of {calendar.day_name[times.weekday]}"
    name, unit = time_unit_for(seconds * len(rows))
    figure = chart(f"{name.capitalize()} from {origin}", "", 280)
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
