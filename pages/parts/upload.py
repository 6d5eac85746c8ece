"""Opening a user's file, and showing how it was understood."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from eprealize.errors import EprealizeError
from eprealize.formats.reading import FORMATS, import_graph
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.graph import check_graph
from eprealize.study.workbench import Workbench
from eprealize.views.summaries import DELIMITERS, graph_lines, understood
from pages.parts.sidebar import mirror
from pages.parts.visit import Source, Visit
from pages.parts.widgets import literal

_ENCODINGS = (
    "utf-8",
    "utf-16",
    "cp1252",
    "cp1250",
    "cp1251",
    "latin-1",
    "mac-roman",
    "shift_jis",
    "gb18030",
)


@dataclass
class Upload:
    """The file last given, kept here because an uploader forgets it when the page changes."""

    content: bytes
    name: str
    options: ReadOptions = field(default_factory=ReadOptions)
    nodes: tuple[bytes, str] | None = None
    report: ImportReport | None = None
    error: str = ""
    is_read: bool = False


def upload_form(visit: Visit) -> None:
    """Offer the uploader and the overrides. A file that fails leaves the open graph in place."""
    st.file_uploader(
        "An edge list: one row per edge, two columns of names", key="file", on_change=_take_file
    )
    st.caption("The file stays on this machine, in memory, until you close or reload the tab.")
    upload: Upload | None = st.session_state.get("upload")
    if upload is None:
        return
    if not upload.is_read:
        with st.spinner("Reading the file…"):
            _read(visit, upload)
        st.rerun()  # so that the sidebar shows the new graph
    if upload.error:
        st.error(f"{literal(upload.error)}  \nThe graph that was open is still open.")
    with st.expander("Correct a guess"):
        _overrides(upload)
    with st.expander("Add a node table"):
        label = "One row per node, for isolated nodes and attributes such as department"
        st.file_uploader(label, key="node_file", on_change=_take_node_table)


def show_source(source: Source) -> None:
    """Show what is open, and for a file what was understood, assumed and changed."""
    graph, report = source.bench.graph, source.report
    st.subheader(literal(source.title), anchor=False)
    st.markdown("  \n".join(map(literal, graph_lines(graph))))
    if report is None:
        st.caption(literal(" ".join(graph.notes)))
        return
    for assumption in report.assumptions:
        st.warning(literal(assumption), icon=":material/help:")
    st.markdown(
        " · ".join(f"**{name}** {literal(value)}" for name, value in understood(report).items())
    )
    if report.first_rows:
        rows = pd.DataFrame(report.first_rows)
        names = dict(enumerate(report.column_names))
        rows.columns = [
            f"{index + 1}: {names.get(index, '')}".rstrip(": ") for index in rows.columns
        ]
        st.dataframe(rows, hide_index=True, placeholder="")
    changes = "\n".join(f"- {literal(change)}" for change in report.changes)
    st.markdown(f"**What was changed**\n{changes}" if changes else "Nothing was changed.")


def _take_file() -> None:
    if file := st.session_state["file"]:
        st.session_state["upload"] = Upload(file.getvalue(), file.name)


def _take_node_table() -> None:
    file, upload = st.session_state["node_file"], st.session_state["upload"]
    upload.nodes, upload.is_read = (file.getvalue(), file.name) if file else None, False


def _read(visit: Visit, upload: Upload) -> None:
    try:
        graph, upload.report = import_graph(
            upload.content, upload.name, upload.options, upload.nodes
        )
        check_graph(graph)
        visit.open_own(Source(upload.name, Workbench(graph), upload.report))
        upload.error = ""
    except EprealizeError as error:
        upload.error = str(error)
    upload.is_read = True


def _overrides(upload: Upload) -> None:
    def offer(label: str, name: str, choices: dict[Any, str]) -> None:
        def changed(value: Any) -> None:
            upload.options, upload.is_read = replace(upload.options, **{name: value}), False

        tie = mirror(f"read_{name}", getattr(upload.options, name), changed)
        st.selectbox(
            label, list(choices), None, choices.__getitem__, placeholder="Automatic", **tie
        )

    report = upload.report
    offer("Format", "format", {name: name for name in FORMATS})
    if report and report.sheets:
        offer("Sheet", "sheet", {name: name for name in report.sheets})
    offer("Encoding", "encoding", {name: name for name in _ENCODINGS})
    offer("Separator", "delimiter", DELIMITERS)
    offer("First row", "header", {True: "names the columns", False: "is data"})
    if report and len(report.column_names) > 2:
        names = report.column_names
        chosen = st.multiselect(
            "The two columns of nodes",
            range(len(names)),
            format_func=lambda index: f"{index + 1}: {names[index]}",
            max_selections=2,
            placeholder="Automatic",
        )
        if len(chosen) == 2 and tuple(chosen) != upload.options.columns:
            upload.options = replace(upload.options, columns=(chosen[0], chosen[1]))
            upload.is_read = False
            st.rerun()
