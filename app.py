"""Overview: what the tool does, and what the current setting does."""

import streamlit as st

from pages.bodies.frame import link, page
from pages.state.session import Session
from pages.widgets.groups import show_groups
from pages.widgets.headline import headline
from pages.widgets.plot import HOW_TO_READ, sweep_jobs, tradeoff_plot
from pages.widgets.stage import show_stage, stage_jobs

TITLE = "Share a private network as a synthetic one, and know the risk"


def ways_in(session: Session) -> None:
    """Offer the three things that people come for."""
    link(session, "Load", "Use my own network", "upload_file")
    link(session, "Learn", "See how it works", "school")
    link(session, "Received", "Open a release that I was sent", "inbox")


with page("Overview", TITLE, opening=ways_in) as session:
    stage = st.container()
    st.subheader("This setting in figures", anchor=False)
    ahead, sweep = stage_jobs(session), sweep_jobs(session) if session.has_original else []
    headline(session, *ahead, *sweep)  # before the stage, as its figures need no sample
    with stage:
        show_stage(session, [*ahead, *sweep])

    left, right = st.columns([1, 2])
    with left:
        show_groups(session, 340, session.source.person)
    if session.has_original:
        with right:
            st.subheader("Privacy against utility", anchor=False)
            tradeoff_plot(session, sweep, 360)
            st.caption(HOW_TO_READ)
