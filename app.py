"""Overview: what the tool does, and what the current setting does."""

import streamlit as st

from eprealize.views.drawing import draw_quotient
from eprealize.views.words import released
from pages.bodies.frame import link, page
from pages.state.session import Session
from pages.widgets.elements import show_drawing
from pages.widgets.headline import headline
from pages.widgets.plot import sweep_jobs, tradeoff_plot
from pages.widgets.stage import show_stage, stage_jobs

TITLE = "Share a private network as a synthetic one, and know the risk"


def ways_in(session: Session) -> None:
    """Offer the three things that people come for."""
    link(session, "Load", "Use my own network", "upload_file")
    link(session, "Learn", "See how it works", "school")
    link(session, "Load", "Open a release that I was sent", "inbox", sent="release")


with page("Overview", TITLE, opening=ways_in) as session:
    stage = st.container()
    st.subheader("This setting in figures", anchor=False)
    ahead, sweep = stage_jobs(session), sweep_jobs(session) if session.has_original else []
    headline(session, *ahead, *sweep)  # before the stage, as its figures need no sample
    with stage:
        show_stage(session, [*ahead, *sweep])

    left, right = st.columns([1, 2])
    with left:
        caption = f"Released: {released(session.release).meaning.lower()}"
        show_drawing(
            draw_quotient(session.release, session.looks), "Roles (quotient)", caption, 320
        )
    if session.has_original:
        with right:
            st.subheader("Privacy against utility", anchor=False)
            st.caption("Each point is a setting, and the top left is best. Click one to select it.")
            tradeoff_plot(session, sweep, 320)
