"""What the lessons share. Every control keeps its value in the URL."""

import streamlit as st

from eprealize.views.words import TOLERANCE
from pages.widgets.mirroring import mirror

HEIGHT = 490  # what a 720-pixel projector has left under the headings


def whole_slider(label: str, key: str, most: int, default: int, meaning: str | None = None) -> int:
    """Show a slider from 0 in the sidebar."""
    return st.sidebar.slider(label, 0, most, default, key=key, help=meaning, bind="query-params")


def tolerance(key: str, most: int, default: int) -> int:
    """Show a lesson's own tolerance."""
    return whole_slider(TOLERANCE.name, key, most, default, TOLERANCE.meaning)


def numbered_choice(label: str, key: str, names: list[str]) -> int:
    """Offer things whose number changes with another control. The URL holds the one shown."""
    asked = str(st.session_state.get(key, st.query_params.get(key, "")))
    now = int(asked) if asked.isdecimal() and len(asked) < 9 and int(asked) < len(names) else 0
    shown = mirror(f"{key}_shown", now, lambda at: st.session_state.update({key: at}))
    st.session_state[key], st.query_params[key] = now, str(now)
    st.sidebar.selectbox(label, range(len(names)), format_func=names.__getitem__, **shown)
    return now


def instruct(text: str) -> None:
    """Say what to do, large enough for the back row."""
    with st.container(key="instruction"):
        st.markdown(text)


def show_film(html: str, description: str) -> None:
    """Give a picture the rest of the screen."""
    with st.container(key="film"):
        st.iframe(html, height=HEIGHT, alt=description)
