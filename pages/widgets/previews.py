"""The readings of a file that is in doubt, side by side to pick from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from eprealize.formats.doubt import Choice
from eprealize.graph.model import Graph
from eprealize.wording import counted
from pages.widgets.elements import literal

_SHOWN = 6


class Preview(NamedTuple):
    """The size of the graph that a choice gives, and a few of its edges."""

    choice: Choice
    size: str
    edges: pd.DataFrame


def preview_of(choice: Choice, graph: Graph) -> Preview:
    """Return a preview with edges from all over the graph, as the first ones share a node."""
    spread = np.linspace(0, graph.n_edges - 1, min(graph.n_edges, _SHOWN), dtype=int)
    rows = [[str(graph.labels[end]) for end in edge] for edge in graph.edges[spread]]
    size = f"{counted(graph.n_nodes, 'node')}, {counted(graph.n_edges, 'edge')}"
    return Preview(choice, size, pd.DataFrame(rows, columns=["Node", "Tied to"]))


def offer_readings(cause: str, previews: Sequence[Preview], pick: Callable[[Choice], None]) -> None:
    """Show why the file is in doubt, and a button under each reading."""
    st.subheader("How should this file be read?", anchor=False)
    st.warning(literal(cause), icon=":material/help:")
    for at, (column, preview) in enumerate(zip(st.columns(len(previews)), previews, strict=True)):
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{preview.size}**  \nTaking {literal(preview.choice.words)}")
            st.dataframe(preview.edges, hide_index=True)
            st.button("Read it this way", f"reading_{at}", on_click=pick, args=[preview.choice])
