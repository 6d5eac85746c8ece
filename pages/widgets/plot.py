"""The trade-off plot, which fills in live and selects the setting that is clicked."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from eprealize.release.counts import COUNTS
from eprealize.trial.jobs import Job
from eprealize.trial.methods import METHODS, method_of, varied
from eprealize.trial.tolerances import sweep_steps
from eprealize.views.tradeoff import summarized, tradeoff_chart
from pages.state.session import Session
from pages.widgets.elements import show_chart
from pages.widgets.live import is_done, rows_so_far


def sweep_jobs(session: Session, methods: Sequence[str] = tuple(COUNTS)) -> list[Job]:
    """Return the current setting, then the same under other tolerances and methods."""
    tolerances = [*sweep_steps(session.graph), session.recipe.epsilon]  # as its command has it
    return session.jobs([method_of(session.recipe), *methods], tolerances)


def tradeoff_plot(
    session: Session, jobs: Sequence[Job], height: int, zoom: bool = False, axis: str = "best_guess"
) -> bool:
    """Show the points so far, and tell whether that is all. The first job is the setting."""
    done = is_done(session, jobs)
    current = rows_so_far(session, jobs[:1])  # first, so that `rows` has all of these too
    rows = rows_so_far(session, jobs)
    if current.empty:
        st.container(height=height, border=False).caption("The first point is on its way.")
        return done
    limit = session.limits.get("max_overlap" if axis == "overlap" else "max_guess")
    chart = tradeoff_chart(summarized(rows), summarized(current), height, zoom, axis, limit)
    key = f"tradeoff_{st.session_state.setdefault('clicks', 0)}_{len(rows)}"
    # A callback, since a chart that has changed by the next run no longer holds the click.
    show_chart(chart, key, on_select=lambda: _select(session, key), selection_mode="points")
    return done


def _select(session: Session, key: str) -> None:
    st.session_state["clicks"] += 1  # a new key clears the selection
    event = st.session_state.get(key) or {}  # nothing, if the chart was replaced meanwhile
    for point in event.get("selection", {}).get("points", []):
        method, epsilon = point.get("customdata") or ("", 0)
        if method in METHODS and not METHODS[method].baseline:
            now, clicked = session.setting, varied(session.setting, method, int(epsilon))
            session.adopt(
                replace(clicked, keep=now.keep or clicked.keep, attributes=now.attributes)
            )
