"""Trade-off: which tolerance should I pick?"""

import pandas as pd
import streamlit as st

from eprealize.privacy.overlap import MATCHINGS
from eprealize.release.counts import COUNTS
from eprealize.trial.measures import matched
from eprealize.trial.methods import METHODS, method_of
from eprealize.trial.tolerances import sweep_steps
from eprealize.views.tradeoff import GUESSES, RISK_AXES, summarized, summary_table
from eprealize.views.utility_charts import calibration_chart
from eprealize.views.words import PREDICTORS, TERMS
from pages.bodies.adviser import adviser
from pages.bodies.frame import page
from pages.state.session import Session
from pages.widgets.elements import literal, open_tab, show_chart, show_table
from pages.widgets.headline import headline
from pages.widgets.live import offer_rows, rows_so_far, show_live
from pages.widgets.plot import HOW_TO_READ, sweep_jobs, tradeoff_plot


def comparison(session: Session) -> None:
    """Show every method over the tolerances."""
    jobs = sweep_jobs(session, list(METHODS))  # all of them, so that a click moves no point
    above = st.container()
    headline(session, *jobs)
    with above:
        with st.container(horizontal=True, vertical_alignment="center"):
            axis = st.radio(
                "Risk",
                list(RISK_AXES),
                format_func=lambda name: TERMS[name].name,
                horizontal=True,
                label_visibility="collapsed",
                key="axis",
                bind="query-params",
            )
            zoom = st.toggle("Spread the low-risk end further", key="zoom", bind="query-params")
        is_complete = tradeoff_plot(session, jobs, 400, zoom, axis)
    above.caption(
        f"{HOW_TO_READ} Point at one for its figures. “Steered” releases hold what you choose "
        "under “Keep more”, or else triangles and components. Brown points are other methods."
    )
    if is_complete:
        summary = summarized(rows_so_far(session, jobs))
        show_table(summary_table(summary), "trade-off", summary)
        offer_rows(session, jobs)
        st.caption(literal(GUESSES))


def calibration(session: Session) -> None:
    """Show how well each predictor does, for an attacker of the user's choice."""
    matching = st.radio(
        "What the attacker knows",
        list(MATCHINGS),
        format_func=lambda name: f"{MATCHINGS[name].capitalize()} (`{name}`)",
        horizontal=True,
        key="matching",
        bind="query-params",
    )

    def draw(summary: pd.DataFrame) -> None:
        for column, (predictor, term) in zip(st.columns(2), PREDICTORS.items(), strict=True):
            with column:
                show_chart(calibration_chart(summary, matching, predictor), predictor)
                st.caption(term.meaning)

    methods = (*COUNTS, "sbm", method_of(session.recipe))
    show_live(session, session.jobs(methods, sweep_steps(session.graph), matched), draw)


tabs = {"Privacy against utility": comparison, "Predicted against measured": calibration}
if st.session_state.get("view", st.query_params.get("view")) == "Advice":
    tabs["Advice"] = adviser  # it has a page of its own, but older links lead here
with page("Trade-off", "Which setting should I pick?") as session:
    open_tab(session, "view", tabs)
