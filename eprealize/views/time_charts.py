"""A log's activity, and a sample's log beside it."""

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.log import DAY, HOUR, Log
from eprealize.utility.timing import Course, Frame
from eprealize.views.charts import Figure, chart
from eprealize.views.palette import ORIGINAL, RELEASED
from eprealize.views.time_words import time_unit_for
from eprealize.wording import duration

_BARS = 400


def activity_chart(log: Log) -> Figure:
    """Chart the rows of a log over time."""
    seconds = log.seconds
    span = int(np.ptp(seconds))
    unit = next(
        (u for u in (1, 60, 300, HOUR, DAY) if u >= max(span / _BARS, log.step)), span // _BARS + 1
    )
    rows = np.bincount(seconds // unit - seconds.min() // unit)
    starts = (seconds.min() // unit + np.arange(len(rows))) * unit
    name, length = time_unit_for(span)
    figure = chart("" if log.has_dates else name.capitalize(), f"Rows in {duration(unit)}", 220)
    x = starts.astype("datetime64[s]") if log.has_dates else starts / length
    return figure.add_bar(
        x=x, y=rows, marker={"color": ORIGINAL, "line": {"width": 0}}
    ).update_layout(bargap=0)


def course_charts(frame: Frame, real: Course, found: Course) -> dict[str, Figure]:
    """Return the activity, the lengths of contacts and an outbreak, each by its title."""
    span = frame.n_windows * frame.window
    per, (unit, length) = frame.bar, time_unit_for(span)
    activity = chart(f"{unit.capitalize()} from the start", f"Contacts in {duration(per)}", 300)
    lengths = chart(
        f"Lasts at least so many windows of {duration(frame.window)}", "Share of the contacts", 300
    )
    outbreak = chart(f"{unit.capitalize()} from the first case", "Share that has been ill", 300)
    for name, course, line in (
        ("Original", real, {"color": ORIGINAL, "width": 2.5}),
        ("Synthetic", found, {"color": RELEASED, "width": 2, "dash": "dot"}),
    ):
        look = {"name": name, "legendgroup": name, "mode": "lines", "line": line}
        activity.add_scatter(x0=0, dx=per / length, y=course.activity, **look)
        lengths.add_scatter(x0=1, y=_at_least(course.durations), **look)
        for at, curve in enumerate(course.ever_ill):
            outbreak.add_scatter(
                x=np.linspace(0, span / length, len(curve)), y=curve, showlegend=not at, **look
            )
    return {
        "Activity": activity,
        "Lengths of contacts": lengths.update_yaxes(type="log", tickformat=".2~%", dtick=1),
        "A milder and a stronger outbreak": outbreak.update_yaxes(tickformat=".0%"),
    }


def _at_least(lengths: Array) -> Array:
    return (np.bincount(lengths)[::-1].cumsum()[::-1] / len(lengths))[1:]
