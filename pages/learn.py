"""Learn: why does it work?"""

import streamlit as st

from pages.bodies.frame import ASSETS, link, page
from pages.bodies.lessons import building, dynamics, roles

LESSONS = {
    "Roles": ("Nodes that link alike share a role", roles.refinement),
    "Hiding": ("Tolerance hides the graph among many", roles.hiding),
    "Building": ("Counts are enough to build a graph", building.building),
    "Diffusion": ("The same counts spread things alike", dynamics.diffusion),
    "Outbreak": ("An outbreak runs alike on both", dynamics.outbreak),
    "Eigenvalues": ("Exact roles keep part of the spectrum", dynamics.eigenvalues),
    "Copies": ("The same counts fit a larger population", dynamics.copies),
    "Crowds": ("No number is about fewer than k people", roles.crowds),
    "Subtraction": ("Exact numbers can be subtracted", roles.subtraction),
    "Limits": ("Some things roles cannot see", roles.blind_spot),
}
NAMES = list(LESSONS)


def turn_to(position: int) -> None:
    """Open another lesson."""
    st.session_state["lesson"] = NAMES[position]


with page("Learn", "", sidebar=False) as session:
    lesson = st.sidebar.radio("Lesson", NAMES, key="lesson", bind="query-params")
    at, (claim, show) = NAMES.index(lesson), LESSONS[lesson]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(f"{at + 1}. {claim}", anchor=False, width="stretch")
        st.html(ASSETS / "full_screen.html", width="content", unsafe_allow_javascript=True)
        st.button("Back", on_click=turn_to, args=[at - 1], disabled=not at)
        if lesson == NAMES[-1]:
            link(session, "Load", "Try your own network")
        else:
            st.button("Next", on_click=turn_to, args=[at + 1], type="primary")
    show()
