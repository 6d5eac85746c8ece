"""Load: was my file understood?"""

import streamlit as st

from eprealize.datasets import DATASETS
from pages.parts.frame import link, page
from pages.parts.upload import show_source, upload_form

with page("Load", "Was my file understood?") as visit:
    left, right = st.columns([2, 3], gap="large")
    with left:
        own, public = st.tabs(["Your file", "Data sets"])
        with own:
            upload_form(visit)
        with public:
            for name, dataset in DATASETS.items():
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.button(
                        dataset.title, on_click=visit.choose, kwargs={"graph": name}, width=170
                    )
                    st.caption(dataset.credit)
    with right:
        show_source(visit.source)
        link(visit, "Overview", "Go on with this graph")
