"""What a page does while the kernels are still being compiled."""

import streamlit as st

from eprealize.graph.model import Graph
from eprealize.hosting.warmup import warm_up
from pages.state.session import Session

_SMALL = 200, 1_200  # nodes and edges up to which plain Python draws a page in seconds


def is_small(graph: Graph) -> bool:
    """Tell whether a graph's roles, risk and one plain sample can do without the compiler."""
    return graph.n_nodes <= _SMALL[0] and graph.n_edges <= _SMALL[1]


def wait_for_compiler() -> None:
    """Show the compiler's progress until it is done."""
    with st.container():  # always there, so that what follows keeps its place
        if warm_up().done.is_set():
            return
        slot = st.empty()
        while not warm_up().done.wait(0.2):
            slot.progress(*_progress("This page needs it."))
        slot.empty()


def mention_compiler(session: Session) -> None:
    """Show the compiler's progress beside a page that does not wait for it."""
    with st.container():
        if not warm_up().done.is_set():
            session.run.is_waiting = True
            st.progress(*_progress("Measured figures follow."))


def _progress(consequence: str) -> tuple[float, str]:
    share, stage = warm_up().progress
    return share, f"First start: compiling fast code, once ({stage}). {consequence}"
