"""Load: was my file understood?"""

import streamlit as st

from eprealize.datasets.bundled import DATASETS
from eprealize.datasets.families import FAMILIES, MEAN_DEGREE, MIN_NODES, MIXING
from pages.bodies.columns_form import columns_form
from pages.bodies.frame import next_step, page
from pages.bodies.record_form import show_record
from pages.bodies.source import show_reading, show_source
from pages.bodies.upload import ask_about_doubt, upload_form
from pages.state.session import NO_FILE
from pages.state.view import MAX_NODES, MAX_SEED
from pages.widgets.households_form import ask_for_households
from pages.widgets.mirroring import bound

with page("Load", "Was my file understood?") as session:
    left, right = st.columns([2, 3], gap="large")
    with left:
        own, public, random = st.tabs(
            ["Your file", "Data sets", "Random graphs"],
            key="from",
            on_change="rerun",
            bind="query-params",
        )
        with own:
            upload_form(session)
        with public:
            for name, dataset in DATASETS.items():
                with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                    st.button(
                        dataset.title, on_click=session.choose, kwargs={"graph": name}, width=180
                    )
                    st.caption(dataset.credit)
        with random:
            st.number_input("Nodes", MIN_NODES, MAX_NODES, step=500, **bound(session, "nodes"))
            st.number_input("Seed of the graph", 0, MAX_SEED, **bound(session, "graph_seed"))
            for name, title in FAMILIES.items():
                st.button(title, on_click=session.choose, kwargs={"graph": name}, width="stretch")
            st.caption(
                f"Mean degree {MEAN_DEGREE}. The last two are the stochastic block model and its "
                f"degree-corrected form, where {MIXING:.0%} of the edges run "
                "between communities."
            )
    with right:
        is_shown = False
        if show_record():
            st.caption("Until its files are checked, the graph that was open stays open.")
        elif ask_about_doubt():
            st.caption("Until you pick one, the graph that was open stays open.")
        elif session.awaits_file:
            st.warning(NO_FILE)
        else:
            is_shown = True
            show_source(session.source)
            ask_for_households(session, "load_households")
        session.run.leads_on = is_shown
        way_on = st.container(key="way_on")
        has_columns = "opening" not in st.session_state and own.open and columns_form(session)
        if is_shown:
            if has_columns:  # they push the link at the foot out of sight
                with way_on:
                    next_step(session, "Load")
            show_reading(session.source, with_rows=not has_columns)
