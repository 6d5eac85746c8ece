"""Opening a user's file, and correcting how it is read."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import streamlit as st

from eprealize.errors import EprealizeError, InputError
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.reading import FORMATS, import_graph
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.graph.model import Graph, check_graph
from eprealize.hosting.server import FORGETS_WITHIN
from eprealize.publishing.handover import release_among
from eprealize.release.loading import parse_release
from eprealize.release.model import Release
from eprealize.trial.jobs import JobRunner
from eprealize.views.commands import reading_arguments
from eprealize.views.summaries import DELIMITERS
from pages.state.browser import forget_file
from pages.state.session import OpenGraph, Session
from pages.widgets.elements import literal
from pages.widgets.first_start import wait_for_compiler
from pages.widgets.previews import Preview, offer_readings, preview_of
from pages.widgets.sidebar import mirror

MAX_NODES = 2_000_000
MAX_EDGES = 5_000_000
MAX_UNPACKED = 2**28
_LOG = 0.2  # repeated rows per edge from which they look meant
_FOR_A_GRAPH = (
    "A graph file, or a release that someone sent you",
    "An edge list has one row per edge, with two columns of names, as CSV, text or Excel. Contact "
    "logs, rosters, matrices and the exports of Gephi, UCINET, Pajek, NodeXL, Kumu, Cytoscape and "
    "Neo4j work too, also packed.",
)
_FOR_A_RELEASE = "The release that you were sent", "Give to-share.zip, or the release.json in it."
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
    release: bytes | None = None
    error: str = ""
    is_read: bool = False
    was_open: bool = False
    has_defaults: bool = False  # for directions and weights
    remark: str = ""
    previews: list[Preview] = field(default_factory=list)  # of a file that is in doubt


def upload_form(session: Session) -> None:
    """Offer the uploader and the overrides. A file that fails leaves the open graph in place."""
    is_sent = st.query_params.get("sent") == "release"
    label, kinds = _FOR_A_RELEASE if is_sent else _FOR_A_GRAPH
    st.file_uploader(label, key=_key("file"), on_change=_take_file, help=kinds)
    st.caption(
        f"{kinds if 'upload' not in st.session_state else ''} The file stays on this machine, in "
        f"memory only, and is dropped within {FORGETS_WITHIN} of closing or reloading the tab."
    )
    upload: Upload | None = st.session_state.get("upload")
    if upload is None:
        return
    if not upload.is_read:
        with st.spinner("Reading the file…"):
            _read(session, upload)
        st.rerun()  # so that the sidebar shows the new graph
    if st.button("Forget my file", icon=":material/delete:"):
        forget_file(session)
    if upload.error and not upload.previews:
        still_open = "  \nThe graph that was open is still open."
        st.error(literal(upload.error) + ("" if session.awaits_file else still_open))
    if upload.release:
        return
    _ask_what_to_keep(upload)
    with st.expander(
        "Correct a guess",
        not upload.previews and bool(upload.error or (upload.report and upload.report.assumptions)),
    ):
        _overrides(upload)
    with st.expander("Add a node table"):
        label = "One row per node, for isolated nodes and attributes such as department. "
        label += "If it is another sheet of the same workbook, give that file again."
        st.file_uploader(label, key=_key("node_file"), on_change=_take_node_table)


def ask_about_doubt() -> bool:
    """Let the user pick a reading if the file has several. Tell whether it has."""
    upload: Upload | None = st.session_state.get("upload")
    if not upload or not upload.previews:
        return False

    def pick(choice: Choice) -> None:
        upload.options, upload.is_read = replace(upload.options, **choice.options), False

    offer_readings(upload.error, upload.previews, pick)
    return True


def read_plainly(session: Session) -> None:
    """Read the open file again, without directions and weights."""
    upload = st.session_state["upload"]
    upload.options = replace(upload.options, directed=False, weight=False)
    _read(session, upload)


def _key(uploader: str) -> str:
    """An uploader lets go of its file in the browser only when it gets a new key."""
    return uploader + "_" * st.session_state.get("forgotten", 0)


def _take_file() -> None:
    if file := st.session_state[_key("file")]:
        st.session_state["upload"] = Upload(file.getvalue(), file.name)


def _take_node_table() -> None:
    file, upload = st.session_state[_key("node_file")], st.session_state["upload"]
    upload.nodes, upload.is_read = (file.getvalue(), file.name) if file else None, False


def _read(session: Session, upload: Upload) -> None:
    upload.previews = []
    try:
        upload.release = release_among(upload.content, MAX_UNPACKED)
        source = _release(upload.release, upload.name) if upload.release else _graph(upload)
        session.open_own(source, upload.was_open)
        upload.error, upload.was_open = "", True
    except DoubtError as doubt:
        for choice in doubt.choices:
            with suppress(InputError):  # a reading that fails is not offered
                graph = _imported(upload, replace(upload.options, **choice.options))[0]
                upload.previews.append(preview_of(choice, graph))
        upload.error = doubt.cause if upload.previews else str(doubt)
    except EprealizeError as error:
        upload.error = str(error)
    upload.is_read = True


def _imported(upload: Upload, options: ReadOptions) -> tuple[Graph, ImportReport]:
    limits = {"max_nodes": MAX_NODES, "max_unpacked_bytes": MAX_UNPACKED}
    return import_graph(upload.content, upload.name, options, upload.nodes, **limits)


def _with_defaults(upload: Upload) -> tuple[Graph, ImportReport]:
    """Read a new file, and again with the directions and weights that it turns out to have."""
    graph, report = found = _imported(upload, upload.options)
    is_log = report.n_repeats > _LOG * graph.n_edges
    chosen = upload.options.weight  # to settle a doubt
    guesses = [True, None] if report.has_weights or is_log else [None]
    for weight in [chosen] if chosen else guesses:
        options = replace(upload.options, directed=report.has_directions, weight=weight)
        try:
            found = found if options == upload.options else _imported(upload, options)
        except InputError as error:
            upload.remark = f"Weights were left out. {error}"
        else:
            upload.options = options
            break
    upload.has_defaults = True
    return found


def _graph(upload: Upload) -> OpenGraph:
    graph, upload.report = (
        _imported(upload, upload.options) if upload.has_defaults else _with_defaults(upload)
    )
    check_graph(graph)
    _check_size(graph)
    nodes = Path(upload.nodes[1]) if upload.nodes else None
    arguments = reading_arguments(upload.name, upload.options, nodes)
    return OpenGraph(upload.name, JobRunner(graph), arguments, upload.report)


def _release(content: bytes, name: str) -> OpenGraph:
    wait_for_compiler()
    release = parse_release(content, name)
    _check_size(release)
    return OpenGraph(name, JobRunner(release))


def _check_size(opened: Graph | Release) -> None:
    if opened.n_nodes > MAX_NODES or opened.n_edges > MAX_EDGES:
        raise InputError(
            f"The dashboard opens up to {MAX_NODES:,} nodes and {MAX_EDGES:,} edges; use the "
            "command line for this file."
        )


def _tied(upload: Upload, name: str) -> dict[str, Any]:
    """Return the arguments that tie a widget to one of the reader's options."""

    def changed(value: Any) -> None:
        upload.options = replace(upload.options, **{name: value})
        upload.is_read, upload.remark = False, ""

    return mirror(f"read_{name}", getattr(upload.options, name), changed)


def _ask_what_to_keep(upload: Upload) -> None:
    if not (report := upload.report):
        return
    own = "Yes, those in the file" if report.has_weights else "Yes, count the rows of each pair"
    weights: dict[Any, str] = {False: "No, all ties are equal", True: own}
    if report.header:
        others = (name for name in report.column_names if name not in (report.columns or ()))
        weights |= {name: f"Yes, from the column “{name}”" for name in others}
    upload.options = replace(upload.options, weight=upload.options.weight or False)
    weights.setdefault(upload.options.weight, str(upload.options.weight))
    with st.container(border=True):
        ways = {False: "No, ties go both ways", True: "Yes, from first to second"}
        st.radio(
            "Do ties have a direction?",
            list(ways),
            format_func=ways.__getitem__,
            horizontal=True,
            **_tied(upload, "directed"),
        )
        st.selectbox(
            "Do ties have a weight?",
            list(weights),
            format_func=weights.__getitem__,
            **_tied(upload, "weight"),
        )
        if upload.remark:
            st.warning(literal(upload.remark))


def _overrides(upload: Upload) -> None:
    def offer(label: str, name: str, choices: dict[Any, str]) -> None:
        tie = _tied(upload, name)
        st.selectbox(
            label, list(choices), None, choices.__getitem__, placeholder="Automatic", **tie
        )

    report = upload.report
    offer("Format", "format", {name: name for name in FORMATS})
    if report and report.sheets:
        offer("Sheet, or file in the archive", "sheet", {name: name for name in report.sheets})
    offer("Encoding", "encoding", {name: name for name in _ENCODINGS})
    offer("Delimiter (separator)", "delimiter", DELIMITERS)
    offer(
        "Header",
        "header",
        {True: "true: a row names the columns", False: "false: all rows are data"},
    )
    if report and len(report.column_names) > 2:
        names = report.column_names
        chosen = st.multiselect(
            "Columns: the two that hold the nodes",
            range(len(names)),
            format_func=lambda index: f"{index + 1}: {names[index]}",
            max_selections=2,
            placeholder="Automatic",
        )
        if len(chosen) == 2 and tuple(chosen) != upload.options.columns:
            upload.options = replace(upload.options, columns=(chosen[0], chosen[1]))
            upload.is_read = False
            st.rerun()
