"""The session as a browser's tab holds it: in Streamlit's state, and in the URL."""

import streamlit as st

from eprealize.hosting.server import sweeper
from pages.state.session import Session
from pages.state.view import OWN_FILE, PARAMETERS, View


def current_session() -> Session:
    """Return this tab's session. A new one takes its choices from the URL."""
    if "session" not in st.session_state:
        choices, unusable = View.from_query(st.query_params.to_dict())
        st.session_state["link_faults"] = [
            f"The link's value for “{name}” makes no sense and was ignored." for name in unusable
        ]
        st.session_state["session"] = Session(choices)
    return st.session_state["session"]


def forget_file(session: Session) -> None:
    """Start again, with nothing left of the user's file in the session or in any widget."""
    if session.own:
        session.own.runner.want([])
    forgotten = st.session_state.get("forgotten", 0) + 1
    sweeper().empty_this_tab()
    choices = session.choices.changed(check=None, content="", omits=())
    choices = choices.changed(groups="", attributes=())
    if choices.graph == OWN_FILE:
        choices = choices.changed(**View().by_graph)
    notice = "Your file is forgotten, with all that was made from it."
    st.session_state.update(session=Session(choices, [notice]), forgotten=forgotten)
    st.rerun()


def write_url(query: dict[str, str]) -> None:
    """Put the choices into the URL, beside any parameters of the page's own.

    The URL is never read back into a running session, not even after Back: a rerun can arrive with
    an older URL, and would silently undo a choice.
    """
    present = st.query_params.to_dict()
    for name in PARAMETERS:
        if name in present and name not in query:
            del st.query_params[name]
    if changed := {name: value for name, value in query.items() if present.get(name) != value}:
        st.query_params.update(changed)
