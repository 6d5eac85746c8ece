"""Opening a user's file, and correcting how it is read."""

from contextlib import suppress
from dataclasses import replace
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from eprealize.decision.record import record_in
from eprealize.errors import InputError
from eprealize.formats.doubt import Choice
from eprealize.formats.leaving_out import names_in
from eprealize.formats.reading import FORMATS
from eprealize.formats.report import ImportReport
from eprealize.graph.sides import two_colours
from eprealize.hosting.server import FORGETS_WITHIN
from eprealize.views.column_roles import without_edge_roles
from eprealize.views.graph_summary import DELIMITERS
from eprealize.wording import noted
from pages.bodies.record_form import record_form
from pages.state.browser import forget_file
from pages.state.opening import Opening
from pages.state.session import Session
from pages.state.upload import MAX_UNPACKED, Upload, read_into, sent_among, sorted_out
from pages.widgets.elements import literal, uploader
from pages.widgets.mirroring import mirror, mirror_choice, mirror_text
from pages.widgets.previews import offer_readings

_FOR_A_GRAPH = (
    "A graph file, your private record, or a release that someone sent you",
    "An edge list has one row per edge, with two columns of names, as CSV, text or Excel. Contact "
    "logs, rosters, matrices and the exports of Gephi, UCINET, Pajek, NodeXL, Kumu, Cytoscape and "
    "Neo4j work too, also packed. A list of the people, with their details, can go here too.",
)
_FOR_A_RELEASE = "The release that you were sent", "Give to-share.zip, or the files in it."
_UNITS = {"ms": "Milliseconds", "s": "Seconds", "min": "Minutes", "h": "Hours", "d": "Days"}
_UNITS |= {"w": "Weeks", "y": "Years", "us": "Microseconds", "ns": "Nanoseconds"}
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


def upload_form(session: Session) -> None:
    """Offer the uploader and the overrides. A file that fails leaves the open graph in place."""
    is_sent = st.query_params.get("sent") == "release"
    label, kinds = _FOR_A_RELEASE if is_sent else _FOR_A_GRAPH
    if "opening" in st.session_state:
        record_form(session)
        return
    uploader(label, key=_key("file"), on_change=_take_file, help=kinds, accept_multiple_files=True)
    if not (upload := _read(session, kinds)):
        return
    if not upload.is_network:
        return
    _ask_what_to_keep(upload)
    if upload.options.is_timed or (upload.remark and upload.report and upload.report.time_columns):
        _ask_how_times_are_written(upload)
    if session.own and (
        upload.options.two_sided or two_colours(session.own.runner.graph) is not None
    ):
        st.toggle(
            "The two columns are two kinds of thing, such as people and events",
            help="Samples then never link two of a kind. Who is of which kind is not hidden.",
            **_tied(upload, "two_sided"),
        )
    with st.expander(
        "Sheet, encoding, separator and header", bool(upload.error and not upload.table)
    ):
        _overrides(upload)
    with st.container(horizontal=True, vertical_alignment="center"):
        if upload.nodes:
            st.markdown(
                f":material/attach_file: Node table: {literal(upload.nodes[1])}", width="stretch"
            )
            st.button("Remove it", on_click=_drop_node_table, type="tertiary")
    with st.expander("Add a node table"):
        label = "One row per node, for isolated nodes and attributes such as department. "
        label += "If it is another sheet of the same workbook, give that file again."
        uploader(label, key=_fresh_key("node_file"), on_change=_take_node_table)
    _ask_whom_to_leave_out(session, upload)


def release_form(session: Session) -> None:
    """Offer an uploader that takes only a release. Any other file leaves what is open in place."""
    label, kinds = _FOR_A_RELEASE
    label = "Open another release" if session.is_recipient else label
    uploader(label, key=_fresh_key("release"), on_change=_take_release, accept_multiple_files=True)
    if name := st.session_state.get("no_release"):
        st.error(f"{literal(name)} holds no release, or is damaged. {kinds}")
    _read(session, kinds)


def _take_release() -> None:
    files = [(file.getvalue(), file.name) for file in st.session_state[_fresh_key("release")]]
    upload = sent_among(files)
    st.session_state["no_release"] = files[-1][1] if files and not upload else ""
    if upload:
        st.session_state["upload"] = upload
    _empty_uploaders()


def _read(session: Session, kinds: str) -> Upload | None:
    st.caption(
        f"{kinds if 'upload' not in st.session_state else ''} The file stays on this machine, in "
        f"memory only, and is dropped within {FORGETS_WITHIN} of closing or reloading the tab."
    )
    upload: Upload | None = st.session_state.get("upload")
    if upload is None:
        return None
    if not upload.is_read:
        with st.spinner("Reading the file…"):
            read_into(session, upload)
        st.rerun()  # so that the sidebar shows the new graph
    if st.button("Forget my file", icon=":material/delete:"):
        forget_file(session)
    if upload.error and not upload.previews:
        still_open = "  \nThe graph that was open is still open."
        st.error(literal(upload.error) + ("" if session.awaits_file else still_open))
    return upload


def ask_about_doubt() -> bool:
    """Let the user pick a reading if the file has several. Tell whether it has."""
    upload: Upload | None = st.session_state.get("upload")
    if not upload or not upload.previews:
        return False

    def pick(choice: Choice) -> None:
        upload.ask_for(replace(upload.options, **choice.options))

    offer_readings(upload.error, upload.previews, pick)
    return True


def read_plainly(session: Session) -> None:
    """Read the open file again, without directions, weights and times."""
    upload = st.session_state["upload"]
    upload.options = replace(upload.options, directed=False, weight=False, time=None)
    read_into(session, upload)


def _key(uploader: str) -> str:
    """An uploader lets go of its file in the browser only when it gets a new key."""
    return uploader + "_" * st.session_state.get("forgotten", 0)


def _take_file() -> None:
    if files := [(file.getvalue(), file.name) for file in st.session_state[_key("file")]]:
        with suppress(InputError):  # reading it as a file says what is wrong
            if record := record_in(*files[-1], MAX_UNPACKED):
                st.session_state["opening"] = Opening.beside(record, st.session_state.get("upload"))
                return
        before: Upload | None = st.session_state.get("upload")
        if (
            before
            and not files[1:]
            and files[0] not in [(before.content, before.name), before.nodes]
        ):
            files.insert(0, (before.content, before.name))  # the uploader has let go of it
        upload = sorted_out(files)
        if before and before.content == upload.content and before.nodes != upload.nodes:
            _set_node_table(upload.nodes)  # what was said about the edges stays
        else:
            st.session_state["upload"] = upload
        _empty_uploaders()


def _fresh_key(uploader: str) -> str:
    return _key(uploader) + str(st.session_state.get("times_emptied", ""))


def _empty_uploaders() -> None:
    """Empty those that have a `_fresh_key`."""
    st.session_state["times_emptied"] = st.session_state.get("times_emptied", 0) + 1


def _drop_node_table() -> None:
    _empty_uploaders()
    _set_node_table(None)


def _take_node_table() -> None:
    file = st.session_state[_fresh_key("node_file")]
    _set_node_table((file.getvalue(), file.name) if file else None)


def _set_node_table(nodes: tuple[bytes, str] | None) -> None:
    upload: Upload = st.session_state["upload"]
    upload.nodes = nodes
    upload.ask_for(replace(upload.options, node_key=None, node_ignore=()))


def _tied(
    upload: Upload, name: str, titles: dict[Any, str] | None = None, moves_columns: bool = False
) -> dict[str, Any]:
    """Return the arguments that tie a toggle, or a choice among `titles`, to a reader's option."""

    def changed(value: Any) -> None:
        options = without_edge_roles(upload.options) if moves_columns else upload.options
        upload.ask_for(replace(options, **{name: value}))

    key, now = f"read_{name}", getattr(upload.options, name)
    return mirror_choice(key, now, titles, changed) if titles else mirror(key, now, changed)


def _ask_what_to_keep(upload: Upload) -> None:
    if not (report := upload.report):
        return
    own = "Yes, those in the file" if report.has_weights else "Yes, count the rows of each pair"
    weights: dict[Any, str] = {False: "No, all links are equal", True: own}
    upload.options = replace(upload.options, weight=upload.options.weight or False)
    weights.setdefault(upload.options.weight, f"Yes, from “{upload.options.weight}”")
    with st.container(border=True):
        ways = {False: "No, links go both ways", True: "Yes, from first to second"}
        st.radio("Do links have a direction?", horizontal=True, **_tied(upload, "directed", ways))
        if report.has_either_order:
            st.caption(
                "Pairs come in either order here. Badges write them at random: answer No. If the "
                "first column is the sender or caller, answer Yes."
            )
        _ask_about_times(upload, report)
        if not upload.options.is_timed:  # or the rows are counted
            st.selectbox("Do links have a weight?", **_tied(upload, "weight", weights))
        if upload.remark:
            st.warning(literal(upload.remark))


def _ask_about_times(upload: Upload, report: ImportReport) -> None:
    if not (report.time_columns or upload.options.is_timed):
        return
    ways: dict[Any, str] = {False: "No, leave the times out", True: "Yes, keep the times"}
    ways.setdefault(now := upload.options.time or False, "Yes, from the columns marked Time")

    def changed(time: Any) -> None:
        upload.ask_for(replace(upload.options, time=time or None, weight=True))

    st.selectbox("Do links have a time?", **mirror_choice("read_time", now, ways, changed))


def _ask_how_times_are_written(upload: Upload) -> None:
    def tied(name: str) -> dict[str, Any]:
        def changed(value: Any) -> None:
            timed = replace(upload.options, time=upload.options.time or True, weight=True)
            said: dict[str, Any] = {name: value or None}
            upload.ask_for(replace(timed, **said))

        return mirror(f"read_{name}", getattr(upload.options, name), changed)

    with st.expander("How the times are written", bool(upload.error), key="time_options"):
        units = list(_UNITS)
        st.selectbox(
            "Plain numbers count",
            units,
            None,
            _UNITS.__getitem__,
            placeholder="Automatic",
            **tied("time_unit"),
        )
        st.selectbox(
            "Local clock, for Unix times and offsets",
            sorted(available_timezones()),
            None,
            placeholder="As in the file",
            **tied("time_zone"),
        )
        st.text_input(
            "Format",
            None,
            placeholder="Automatic",
            help="For example %d.%m.%Y %H:%M for 14.03.2023 09:05, or %H%M for 0905.",
            **tied("time_format"),
        )
        st.number_input(
            "Seconds that a row stands for",
            1,
            value=None,
            placeholder="Automatic",
            **tied("time_step"),
        )


def _ask_whom_to_leave_out(session: Session, upload: Upload) -> None:
    def changed(text: str) -> None:
        names = names_in(text.splitlines())
        of_other_files = (name for name in session.withdrawn if name not in upload.options.without)
        session.withdrawn = names_in([*of_other_files, *names])
        upload.ask_for(replace(upload.options, without=names))

    with st.expander("Leave people out", bool(upload.options.without)):
        st.text_area(
            "Their names, one to a line",
            help="They go with all their links, before anything is computed. Only your private "
            "record says who they are.",
            **mirror_text("read_without", "\n".join(upload.options.without), changed),
        )
        for note in noted(upload.report.changes if upload.report else (), "unmatched"):
            st.warning(literal(note))


def _overrides(upload: Upload) -> None:
    def offer(label: str, name: str, choices: dict[Any, str]) -> None:
        tie = _tied(upload, name, choices, moves_columns=True)
        st.selectbox(label, index=None, placeholder="Automatic", **tie)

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
