"""Partition: which roles and crowds are there, and what does the release hold about someone?"""

import numpy as np
import streamlit as st

from eprealize.release.model import counts_of
from eprealize.views import roles
from eprealize.views.drawing import draw_graph
from eprealize.views.layout import scene_of
from eprealize.views.palette import RELEASED
from eprealize.views.templating import filled
from eprealize.views.words import released
from eprealize.wording import counted
from pages.bodies.frame import page
from pages.state.person import held_about
from pages.state.session import Session
from pages.widgets.elements import show_chart, show_drawing, show_table
from pages.widgets.groups import show_groups
from pages.widgets.headline import figure_row
from pages.widgets.mirroring import mirror_choice
from pages.widgets.waiting import working

HEIGHT = 290  # so that the drawings and one person's rows fit a projector


def drawings(session: Session, node: int) -> None:
    """Draw the nodes beside the groups that the release makes of them."""
    graph, release, rows = session.drawn_graph, session.release, counts_of(session.release).rows
    left, right = st.columns(2)
    with left, st.spinner("Drawing…"):
        fellows = np.flatnonzero(rows == rows[node]).tolist()
        drawing = draw_graph(
            graph, scene_of(graph), release.blocks, looks=session.looks, ringed=fellows
        )
        title = "Nodes by role" if session.has_original else "Nodes by role, in a synthetic graph"
        caption = "Rings mark all who share the picked person's row. Click, then scroll, to zoom."
        show_drawing(drawing, title, caption, HEIGHT)
    with right:
        show_groups(session, HEIGHT, node)


def one_person(session: Session, node: int) -> None:
    """Let the visitor pick a person, and show each kind of release's row for them."""
    source, labels = session.source, session.release.labels
    left, right = st.columns([1, 6], gap="small")
    nodes = sorted({node, *scene_of(session.drawn_graph).nodes.tolist()})
    names = {at: str(labels[at]) for at in nodes}
    shown = mirror_choice("person", node, names, lambda at: setattr(source, "person", at))
    left.selectbox("What is held about", **shown)
    with right, working("Making each kind of release…"):
        cards = filled("held.html", cards=held_about(session, node), tag="div")
        st.html(f"<style>{filled('held.css', released=RELEASED)}</style>{cards}")


def figures(session: Session) -> None:
    """Show how many roles there are, and how well they fit."""
    release, partition = session.release, session.trial.released_roles
    sizes, nodes = release.sizes, counted(release.n_nodes, "node")
    shown = {
        "blocks": (f"{len(sizes):,}", f"For {nodes}"),
        "largest": (f"{sizes.max():,}", f"Median role: {np.median(sizes):g}"),
        "alone": (f"{(sizes == 1).sum():,}", f"Of {nodes}"),
    }
    is_given = session.recipe.given is not None
    if session.knows_degrees:
        beside = "In this release" if is_given else f"Tolerance (ε): {partition.epsilon}"
        shown["residual"] = f"{partition.residual:.3g}", beside
    figure_row(shown)
    with st.container():
        if pooling := roles.pooling_sentence(release, None if is_given else partition):
            st.info(pooling)


def tables(session: Session) -> None:
    """Show the release's own table, the sizes of the roles and their members."""
    release, partition = session.release, session.trial.released_roles
    left, right = st.columns(2)
    with left:
        name, meaning = released(release)
        st.subheader(f"Released: {name.lower()}", anchor=False)
        show_chart(roles.counts_heat_map(release), "counts")
        is_cut = counts_of(release).matrix.shape[0] > roles.MAX_CHARTED
        part = f"These are the {roles.MAX_CHARTED} busiest rows." if is_cut else ""
        st.caption(f"{meaning} {part} {roles.not_counted(release)}")
    with right:
        st.subheader("Role sizes", anchor=False)
        show_chart(roles.size_chart(release, session.looks), "sizes")
        if session.knows_degrees:
            st.subheader("Distance from the averages", anchor=False)
            show_chart(roles.residual_chart(partition), "residuals")
            st.caption("Nodes near 0 are typical of their role.")
    st.subheader("Members", anchor=False)
    role = st.selectbox(
        "Role",
        roles.largest_roles(release, 500),
        None,
        lambda role: f"Role {role}: {counted(int(release.sizes[role]), 'node')}",
        placeholder="All roles",
        width=300,
    )
    table = roles.node_table(partition, release, session.knows_degrees)
    show_table(table if role is None else table[table["Role"] == role], "private-roles", height=250)


def busiest(session: Session) -> int:
    """Return a node of the release's busiest row, where the kinds of release differ most."""
    counts = counts_of(session.release)
    return int(np.argmax((counts.matrix.sum(axis=1) / np.bincount(counts.rows))[counts.rows]))


with page("Partition", "What does the release hold about each person?") as session:
    session.want([])
    if session.source.person is None:
        session.source.person = busiest(session)
    drawings(session, session.source.person)
    one_person(session, session.source.person)
    figures(session)
    tables(session)
