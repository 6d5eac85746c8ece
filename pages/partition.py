"""Partition: which roles are there?"""

import numpy as np
import streamlit as st

from eprealize.views import roles
from eprealize.views.drawing import draw_graph, draw_quotient
from eprealize.views.layout import scene_of
from eprealize.wording import counted
from pages.bodies.frame import page
from pages.widgets.elements import show_chart, show_drawing, show_table
from pages.widgets.headline import figure_row

with page("Partition", "Which roles are there?") as session:
    session.want([])
    graph, partition, release = session.graph, session.trial.partition, session.release
    sizes = release.sizes
    figures = {
        "blocks": (f"{len(sizes):,}", f"For {counted(graph.n_nodes, 'node')}"),
        "largest": (f"{sizes.max():,}", f"Median role: {np.median(sizes):g}"),
        "alone": (f"{(sizes == 1).sum():,}", f"Of {counted(graph.n_nodes, 'node')}"),
    }
    if session.knows_degrees:
        beside = (
            "In this release" if session.recipe.given else f"Tolerance (ε): {partition.epsilon}"
        )
        figures["residual"] = f"{partition.residual:.3g}", beside
    figure_row(figures)

    left, right = st.columns(2)
    with left, st.spinner("Drawing…"):
        drawing = draw_graph(graph, scene_of(graph), release.blocks, looks=session.looks)
        caption = "Colours show the roles. Point at a node to name it; click, then scroll, to zoom."
        title = "Nodes by role" if session.has_original else "Nodes by role, in a synthetic graph"
        show_drawing(drawing, title, caption, 380)
    with right:
        caption = (
            "One node per role; larger means more members. A thicker line stands for more edges, "
            "and a loop for those inside a role."
        )
        show_drawing(draw_quotient(release, session.looks), "Roles (quotient)", caption, 380)

    part = f" Only the {roles.MAX_CHARTED} largest roles." if len(sizes) > roles.MAX_CHARTED else ""
    left, right = st.columns(2)
    with left:
        st.subheader("Role averages", anchor=False)
        show_chart(roles.quotient_heat_map(release), "averages")
        st.caption("How many neighbours a node has in each role, on average." + part)
        if session.knows_degrees:
            st.subheader("Distance from the averages", anchor=False)
            show_chart(roles.residual_chart(partition), "residuals")
            st.caption("Nodes near 0 are typical of their role.")
    with right:
        st.subheader("Role sizes", anchor=False)
        show_chart(roles.size_chart(release, session.looks), "sizes")
        st.caption("A large role hides its members better." + part)
        st.subheader("Members", anchor=False)
        role = st.selectbox(
            "Role",
            [None, *roles.largest_roles(release, 500)],
            format_func=lambda r: (
                "All roles" if r is None else f"Role {r}: {counted(int(sizes[r]), 'node')}"
            ),
            placeholder="All roles",
        )
        table = roles.node_table(graph, partition, role)
        show_table(
            table if session.knows_degrees else table[["Node", "Role"]], "private-roles", height=250
        )
