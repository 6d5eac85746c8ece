"""The groups that a release describes, drawn: its crowds, or else its roles."""

import streamlit as st

from eprealize.views.drawing import draw_quotient
from eprealize.views.roles import MAX_CROWDS, crowd_chart, not_counted
from pages.state.session import Session
from pages.widgets.elements import show_chart, show_drawing


def show_groups(session: Session, height: int, picked: int | None = None) -> None:
    """Show the crowds, with that of a picked node in bold, or one node for each role."""
    release = session.release
    if release.crowds is None:
        caption = (
            "Larger means more members, and thicker more edges. Loops are edges inside a role."
        )
        show_drawing(draw_quotient(release, session.looks), "Roles (quotient)", caption, height)
        return
    st.subheader("Crowds", anchor=False)
    show_chart(crowd_chart(release, session.looks, height, picked), "crowds")
    count = int(release.crowds.max()) + 1
    part = f" These are the {MAX_CROWDS} busiest of {count:,}." if count > MAX_CROWDS else ""
    told = "The release tells only what the people in a ring have on average."
    st.caption(f"{told}{part} {not_counted(release)}")
