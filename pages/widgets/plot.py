"""The trade-off plot, which fills in live and selects the setting that is clicked."""

from collections.abc import Sequence

import streamlit as st

from eprealize.release.counts import COUNTS
from eprealize.trial.jobs import Job
from eprealize.trial.methods import method_name, method_of
from eprealize.trial.tolerances import sweep_steps
from eprealize.views.tradeoff import summarized, tradeoff_chart
from pages.state.session import Session
from pages.widgets.elements import show_chart
from pages.widgets.live import is_done, rows_so_far

HOW_TO_READ = (
    "Each point is a setting, and the top left is best. The line joins the releases that none "
    "here beats. Click a point to use it."
)


def sweep_jobs(session: Session, further: Sequence[str] = ()) -> list[Job]:
    """Return the current setting, then each kind of release under other tolerances.

    They keep what the setting keeps, so that a click on one drops nothing.
    """
    now = session.recipe
    kinds = [method_name(kind, bool(now.keep or now.attributes)) for kind in COUNTS]
    tolerances = [*sweep_steps(session.graph), now.epsilon]  # as its command has it
    return session.jobs([method_of(now), *kinds, *further], tolerances)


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
    show_chart(chart, key, on_select=lambda: _select(session, key, jobs), selection_mode="points")
    return done


def _select(session: Session, key: str, jobs: Sequence[Job]) -> None:
    st.session_state["clicks"] += 1  # a new key clears the selection
    event = st.session_state.get(key) or {}  # nothing, if the chart was replaced meanwhile
    recipes = {(method_of(job.recipe), job.recipe.epsilon): job.recipe for job in jobs}
    for point in event.get("selection", {}).get("points", []):
        clicked = recipes.get(tuple(point.get("customdata") or ()))
        if clicked and not clicked.baseline and clicked != session.recipe:
            session.adopt(clicked)
