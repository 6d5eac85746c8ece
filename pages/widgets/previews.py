"""The readings of a file that is in doubt, side by side to pick from."""

from collections.abc import Callable, Sequence

import streamlit as st

from eprealize.formats.doubt import Choice
from pages.state.upload import Preview
from pages.widgets.elements import literal


def offer_readings(cause: str, previews: Sequence[Preview], pick: Callable[[Choice], None]) -> None:
    """Show why the file is in doubt, and a button under each reading."""
    st.subheader("How should this file be read?", anchor=False)
    st.warning(literal(cause), icon=":material/help:")
    for at, (column, preview) in enumerate(zip(st.columns(len(previews)), previews, strict=True)):
        with column.container(border=True, height="stretch"):
            st.markdown(f"**{preview.size}**  \nTaking {literal(preview.choice.words)}")
            st.dataframe(preview.edges, hide_index=True)
            st.button("Read it this way", f"reading_{at}", on_click=pick, args=[preview.choice])
