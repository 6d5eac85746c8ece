"""Realize: what do synthetic graphs look like?"""

import streamlit as st

from eprealize.graph import counted
from eprealize.privacy.overlap import shared
from eprealize.views.drawing import draw_graph
from eprealize.views.layout import scene_of
from eprealize.views.summaries import risk_texts
from eprealize.views.words import percent
from pages.parts.choices import MAX_SAMPLES
from pages.parts.downloads import sample_downloads
from pages.parts.frame import page
from pages.parts.widgets import literal, show_drawing

with page("Realize", "What do synthetic graphs look like?") as visit:
    visit.bench.want([])
    graph, release = visit.graph, visit.trial.release
    picker, verdict = st.columns([1, 4], vertical_alignment="bottom")
    number = picker.number_input("Sample", 1, MAX_SAMPLES, key="sample", bind="query-params")
    with st.spinner("Sampling…"):
        synthetic = visit.sample(number - 1)
    is_real = shared(synthetic.edges, graph.edges)
    risk = risk_texts(release)
    verdict.markdown(
        f"**{is_real.sum():,} of its {counted(graph.n_edges, 'edge')}** are real "
        f"({percent(is_real.sum() / max(graph.n_edges, 1))}). Predicted edge overlap: "
        f"{risk['overlap']}. Best guess: {risk['best_guess']}. "
        f"Certain edges: {risk['certain_edges']}."
    )

    left, right = st.columns(2)
    with left, st.spinner("Drawing…"):
        scene = scene_of(graph)
        drawing = draw_graph(graph, scene, release.blocks, shared(graph.edges, synthetic.edges))
        show_drawing(drawing, "Original", "Bold red edges are in both graphs.", 400)
    with right:
        drawing = draw_graph(synthetic, scene, release.blocks, is_real)
        show_drawing(drawing, f"Sample {number}", "Each node is where it is in the original.", 400)
    for note in synthetic.notes:
        st.warning(literal(note))

    sample_downloads(visit)
