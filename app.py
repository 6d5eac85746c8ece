"""Overview: what does this setting do?"""

import streamlit as st

from eprealize.privacy.overlap import shared
from eprealize.views.drawing import draw_graph, draw_quotient
from eprealize.views.layout import scene_of
from pages.parts.frame import link, page
from pages.parts.headline import headline
from pages.parts.live import live
from pages.parts.plot import sweep_jobs, tradeoff_plot
from pages.parts.widgets import show_drawing

with page("Overview", "What does this setting do?") as visit:
    jobs = sweep_jobs(visit)
    headline(visit, *jobs)

    graph, release = visit.graph, visit.trial.release
    left, middle, right = st.columns(3)
    with left, st.spinner("Drawing…"):
        scene = scene_of(graph)
        drawing = draw_graph(graph, scene, release.blocks)
        show_drawing(drawing, "Original", "It stays private. Colours show the roles.", 260)
    with middle:
        caption = "What is released: roles, and counts of the edges between them."
        show_drawing(draw_quotient(release), "Roles (quotient)", caption, 260)
    with right, st.spinner("Sampling…"):
        synthetic = visit.sample()
        drawing = draw_graph(synthetic, scene, release.blocks, shared(synthetic.edges, graph.edges))
        caption = "Built from the release alone. Bold red edges are also real."
        show_drawing(drawing, "Synthetic", caption, 260)

    st.subheader("Privacy against utility", anchor=False)
    st.caption("Each point is a setting, and the top right is best. Click a point to select it.")
    live(visit.bench, jobs, lambda: tradeoff_plot(visit, jobs, 320))
    link(visit, "Trade-off", "Compare the settings in detail")
