"""Keeps one run of a page from spoiling another."""

import streamlit as st


def end_if_overtaken() -> None:
    """End this run if a newer one has begun. Streamlit checks that on each look at the state."""
    st.session_state.get("anything")
