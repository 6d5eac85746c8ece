"""What a visitor is told at the top of a page: news, and what their link has left out."""

import streamlit as st

from pages.state.links import is_read_otherwise, lacking
from pages.state.session import Session
from pages.state.view import OWN_FILE, omissions
from pages.widgets.elements import literal


def show_notices(session: Session) -> None:
    """Show the session's news until the visitor does something, and what is still amiss."""
    shown = st.session_state.get("notices_shown", []) if session.run.is_tick else []
    st.session_state["notices_shown"] = shown = [*shown, *session.notices]
    session.notices.clear()
    for notice in shown:
        st.info(literal(notice))
    if faults := st.session_state.get("link_faults"):  # these stay, as nothing else shows them
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(literal(" ".join(faults)))
            st.button("Dismiss", on_click=faults.clear)
    if amiss := _amiss(session):
        with st.container(horizontal=True, vertical_alignment="center", key="link_warning"):
            st.warning(amiss, icon=":material/link_off:")
            st.button("Go on without", on_click=lambda: session.choose(content="", omits=()))
    elif session.choices.graph != OWN_FILE or session.is_guarded:
        # All is back, so later changes are the visitor's own.
        session.choose(content="", omits=())


def _amiss(session: Session) -> str:
    way_on = "Figures can differ until you set that again, or open the record on Load."
    if names := lacking(session):
        return f"The link does not carry {omissions(names)}. {way_on}"
    if is_read_otherwise(session):
        return f"The link was made with other directions, weights or attributes. {way_on}"
    return ""
