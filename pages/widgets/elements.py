"""Small pieces that several pages show."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from eprealize.formats.spreadsheet import table_bytes
from eprealize.publishing.handover import DEALT_NEED_PSEUDONYMS
from eprealize.release.model import Release
from eprealize.views.charts import CONFIG, Figure
from eprealize.views.drawing import Drawing
from pages.state.session import Session

_MAX_ROWS = 20_000


def literal(text: str) -> str:
    """Return Markdown that shows exactly `text`. Unescaped, a label could fetch an image."""
    # A joiner after the marks that Streamlit turns into links, icons or arrows after unescaping.
    text = re.sub(r"[:@<>]|(?<=www)\.|-(?=-)", "\\g<0>\u2060", text, flags=re.IGNORECASE)
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", text)


def show_chart(figure: Figure, key: str, **options: Any) -> Any:
    """Show a Plotly chart."""
    return st.plotly_chart(figure, key=key, config=CONFIG, **options)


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
    download(
        "Download this table",
        lambda: table_bytes(table if numbers is None else numbers),
        f"{name}.csv",
        type="tertiary",
    )
    return event


def download(label: str, content: Callable[[], bytes], file_name: str, **options: Any) -> None:
    """Offer a file that is made only when asked for."""
    st.download_button(
        label,
        content,
        file_name,
        key=f"download_{file_name}",
        on_click="ignore",
        icon=":material/download:",
        **options,
    )


def real_labels_box(release: Release) -> bool:
    """Ask whether to keep the real labels, unless that is ruled out."""
    reason = DEALT_NEED_PSEUDONYMS if release.attributes else None
    return st.checkbox(
        "Keep the real labels", disabled=bool(reason), help=reason, key=f"labels_{bool(reason)}"
    )


def open_tab(session: Session, key: str, tabs: Mapping[str, Callable[[Session], None]]) -> None:
    """Show tabs, and draw only the open one. `key` names it in the URL, and differs by page."""
    shown = st.tabs(list(tabs), key=key, on_change="rerun", bind="query-params")
    for tab, draw in zip(shown, tabs.values(), strict=True):
        if tab.open:
            with tab:
                draw(session)
