"""Realize: what do synthetic graphs look like?"""

import streamlit as st

from eprealize.privacy.overlap import shared
from eprealize.views.drawing import draw_graph
from eprealize.views.layout import scene_of
from eprealize.views.summaries import risk_texts
from eprealize.views.words import percent
from pages.bodies.frame import page
from pages.state.view import MAX_SAMPLES
from pages.widgets.downloads import sample_downloads
from pages.widgets.elements import literal, show_drawing
from pages.widgets.waiting import working

with page("Realize", "What do synthetic graphs look like?") as session:
    session.want([])
    graph, release, has_original = session.drawn_graph, session.release, session.has_original
    picker, verdict = st.columns([1, 4], vertical_alignment="bottom")
    number = picker.number_input("Sample", 1, MAX_SAMPLES, key="sample", bind="query-params")
    with working("Sampling…"):
        synthetic = session.sample(number - 1)
    is_real = shared(
        synthetic.edges, graph.edges if has_original else session.trial.risk.certain_edges
    )
    risk = risk_texts(release)
    verdict.markdown(
        "These samples are drawn here, with the seed in the sidebar. With the data sheet's seed, "
        "they are those that you were sent."
        if not session.has_original
        else f"Real edges in it: **{is_real.sum():,} of {graph.n_edges:,}** "
        f"({percent(is_real.sum() / max(graph.n_edges, 1))}).  \nPredicted edge overlap: "
        f"{risk['overlap']}. Certain edges: {risk['certain_edges']}."
    )

    with st.spinner("Drawing…"):
        scene = scene_of(graph)
        own_scene = scene_of(synthetic) if synthetic.households else scene
    columns = st.columns(2 if session.has_original else 1)
    if session.has_original:
        with columns[0]:
            drawing = draw_graph(
                graph,
                scene,
                release.blocks,
                shared(graph.edges, synthetic.edges),
                looks=session.looks,
            )
            same = "Each node has the same place in both."
            caption = same if own_scene is scene else "Each household is drawn together, in both."
            show_drawing(drawing, "Original", caption, 360)
    with columns[-1]:
        drawing = draw_graph(
            synthetic,
            own_scene,
            release.blocks,
            is_real,
            looks=session.looks,
            is_proof=not has_original,
        )
        key = "Bold edges are in both." if has_original else "The release proves the red edges."
        show_drawing(drawing, f"Sample {number}", key if is_real.any() else "", 360)
    if synthetic.notes:
        st.warning("  \n".join(map(literal, synthetic.notes)))

    sample_downloads(session, "Download", number)
