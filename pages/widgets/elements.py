"""Small pieces that several pages show."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from eprealize.formats.spreadsheet import table_bytes
from eprealize.hosting.server import upload_refusal
from eprealize.views.charts import CONFIG, WITHOUT_SAVING, Figure
from eprealize.views.drawing import Drawing
from pages.state.browser import current_session
from pages.state.session import Session
from pages.widgets.saving import download

_MAX_ROWS = 20_000


def literal(text: str) -> str:
    """Return Markdown that shows exactly `text`. Unescaped, a label could fetch an image."""
    # A joiner after the marks that Streamlit turns into links, icons or arrows after unescaping.
    text = re.sub(r"[:@<>]|(?<=www)\.|-(?=-)", "\\g<0>\u2060", text, flags=re.IGNORECASE)
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)


def show_chart(figure: Figure, key: str, **options: Any) -> Any:
    """Show a Plotly chart. Its own button to save it would go round the check on downloads."""
    config = WITHOUT_SAVING if current_session().is_guarded else CONFIG
    return st.plotly_chart(figure, key=key, config=config, **options)


def show_drawing(drawing: Drawing, title: str, caption: str, height: int = 300) -> None:
    """Show a graph under a title, and say what it leaves out."""
    st.subheader(title, anchor=False)
    st.iframe(drawing.html, height=height, alt=f"{title}. {caption}")
    st.caption(f"{caption} {drawing.limit}")


def show_table(
    table: pd.DataFrame, name: str, numbers: pd.DataFrame | None = None, **options: Any
) -> Any:
    """Show a table with a button that downloads all of it, or the `numbers` behind its text."""
    event = st.dataframe(table.head(_MAX_ROWS), hide_index=True, placeholder="–", **options)
    if len(table) > _MAX_ROWS:
        st.caption(f"The first {_MAX_ROWS:,} of {len(table):,} rows. The download has them all.")
    _offer_table(table if numbers is None else numbers, name)
    return event


def show_text_table(table: pd.DataFrame, name: str) -> None:
    """Show a short table of words, whose cells wrap in a narrow window, and offer it likewise."""
    st.table(table.map(literal), hide_index=True, border="horizontal")
    _offer_table(table, name)


def _offer_table(table: pd.DataFrame, name: str) -> None:
    download("Download this table", lambda: table_bytes(table), f"{name}.csv", type="tertiary")


def uploader(label: str, is_allowed: bool = True, **options: Any) -> Any:
    """Offer to upload, unless this Streamlit lacks what keeps a file private."""
    if refusal := upload_refusal():
        st.error(literal(refusal))
        return None
    return st.file_uploader(label, disabled=not is_allowed, **options)


def open_tab(session: Session, key: str, tabs: Mapping[str, Callable[[Session], None]]) -> None:
    """Show tabs, and draw only the open one. `key` names it in the URL, and differs by page."""
    shown = st.tabs(list(tabs), key=key, on_change="rerun", bind="query-params")
    for tab, draw in zip(shown, tabs.values(), strict=True):
        if tab.open:
            with tab:
                draw(session)
