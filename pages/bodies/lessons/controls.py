"""What the lessons share. Every control keeps its value in the URL."""

import streamlit as st

from eprealize.views.words import TOLERANCE

HEIGHT = 490  # what a 720-pixel projector has left under the headings


def whole_slider(label: str, key: str, most: int, default: int, meaning: str | None = None) -> int:
    """Show a slider from 0 in the sidebar."""
    return st.sidebar.slider(label, 0, most, default, key=key, help=meaning, bind="query-params")


def tolerance(key: str, most: int, default: int) -> int:
    """Show a lesson's own tolerance."""
    return whole_slider(TOLERANCE.name, key, most, default, TOLERANCE.meaning)


def instruct(text: str) -> None:
    """Say what to do, large enough for the back row."""
    with st.container(key="instruction"):
        st.markdown(text)


def show_film(html: str, description: str) -> None:
    """Give a picture the rest of the screen."""
    st.iframe(html, height=HEIGHT, alt=description)
