"""Learn: why does it work?"""

import streamlit as st

from pages.parts.frame import page
from pages.parts.lessons import building, dynamics, roles

LESSONS = {
    "Roles": ("Nodes that link alike share a role", roles.refinement),
    "Hiding": ("Tolerance hides the graph in a crowd", roles.hiding),
    "Building": ("Counts are enough to build a graph", building.building),
    "Diffusion": ("The same counts spread things alike", dynamics.diffusion),
    "Eigenvalues": ("Exact roles keep part of the spectrum", dynamics.eigenvalues),
    "Limits": ("Some things roles cannot see", roles.blind_spot),
}

with page("Learn", "Why does it work?", sidebar=False):
    lesson = st.sidebar.radio("Lesson", list(LESSONS), key="lesson", bind="query-params")
    claim, show = LESSONS[lesson]
    st.header(f"{list(LESSONS).index(lesson) + 1}. {claim}", anchor=False)
    show()
