"""The trade-off plot, which fills in live and selects the setting that is clicked."""

from collections.abc import Sequence

import streamlit as st

from eprealize.release.model import KINDS
from eprealize.study.ladder import sweep_steps
from eprealize.study.trial import STEERED
from eprealize.study.workbench import Job
from eprealize.views.tradeoff import summarized, tradeoff_chart
from pages.parts.live import rows_so_far
from pages.parts.visit import Visit
from pages.parts.widgets import show_chart


def sweep_jobs(visit: Visit, methods: Sequence[str] = KINDS) -> list[Job]:
    """Return the current setting, then the same under other tolerances and methods."""
    return visit.jobs([visit.setting.series, *methods], sweep_steps(visit.graph))


def tradeoff_plot(visit: Visit, jobs: Sequence[Job], height: int, zoom: bool = False) -> None:
    """Show the points measured so far. The first job is the current setting."""
    rows, current = rows_so_far(visit, jobs), rows_so_far(visit, jobs[:1])
    if current.empty:
        st.container(height=height, border=False).caption("The first point is on its way.")
        return
    chart = tradeoff_chart(summarized(rows), summarized(current), height, zoom)
    clicks = st.session_state.setdefault("clicks", 0)
    event = show_chart(chart, f"tradeoff_{clicks}", on_select="rerun", selection_mode="points")
    for point in event.selection.points:
        method, epsilon = point.get("customdata") or ("", 0)
        if method in (*KINDS, *STEERED):
            st.session_state["clicks"] += 1  # a new key clears the selection
            visit.adopt(visit.setting.varied(method, int(epsilon)))
            st.rerun()
