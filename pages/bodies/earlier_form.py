"""Earlier releases about the same people: asking for their records, and listing them."""

import streamlit as st

from eprealize.decision.history import history_in
from eprealize.decision.ledger import History
from eprealize.decision.record import files_in, release_among
from eprealize.errors import EprealizeError, InputError
from eprealize.files.own_files import KEEP, SHARE
from eprealize.views.decision import sent_table
from pages.state.sent import count_as_earlier, uncounted
from pages.state.session import Session
from pages.state.upload import MAX_UNPACKED
from pages.widgets.elements import literal, uploader
from pages.widgets.mirroring import mirror

_ANSWERS = {False: "No, or not that I know", True: "Yes"}


def ask_about_earlier(session: Session) -> None:
    """Ask the question, take records, and list who was sent what and when."""
    source = session.source

    def answered(is_so: bool) -> None:
        source.had_earlier = is_so
        if not is_so:
            session.set_earlier(History())

    with st.container(border=True, key="earlier"):
        st.radio(
            "**Were any of these people in an earlier release?**",
            list(_ANSWERS),
            format_func=_ANSWERS.__getitem__,
            horizontal=True,
            help="Releases add up, so your limits then bind all of them together.",
            **mirror("had_earlier", source.had_earlier, answered),
        )
        if left := uncounted(session):
            st.warning(
                f"Another release of these people was downloaded on {left[-1].date}, and the "
                "figures leave it out. If it was sent, it must count."
            )
            st.button("It was sent: count it", on_click=count_as_earlier, args=[session, left])
        if not source.had_earlier:
            return
        if releases := source.earlier.releases:
            st.markdown("**Who was sent what, and when.** Your new record will carry these too.")
            st.dataframe(sent_table(releases), hide_index=True)
        else:
            st.warning("Until you give its record, the figures leave that release out.")
        _take_records(session)


def _take_records(session: Session) -> None:
    turn = st.session_state.get("earlier_taken", 0)
    label = f"The latest {KEEP}.zip. With one from before version 0.3.0, add its {SHARE}.zip"
    given = uploader(label, key=f"earlier_files_{turn}", accept_multiple_files=True)
    if not given:
        return
    try:
        history = _history(session, {file.name: file.getvalue() for file in given})
    except EprealizeError as error:
        st.error(literal(str(error)))
        return
    session.set_earlier(history)
    st.session_state["earlier_taken"] = turn + 1  # which empties the uploader
    st.rerun()


def _history(session: Session, given: dict[str, bytes]) -> History:
    shared = [release_among(content, MAX_UNPACKED) or b"" for content in given.values()]
    records = {name: files_in(content, MAX_UNPACKED) for name, content in given.items()}
    if not any(records.values()):
        raise InputError(f"That is no private record. Give the {KEEP}.zip that was filed.")
    history = session.source.earlier
    for name, files in records.items():
        if files:
            history = history.on(session.graph, history_in(files, shared, name))
    return history
