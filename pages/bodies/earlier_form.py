"""The questions before anything leaves: on earlier releases, and on those who withdrew."""

from functools import partial

import streamlit as st

from eprealize.decision.history import history_in
from eprealize.decision.judging import returned, uncounted
from eprealize.decision.ledger import History
from eprealize.decision.record import files_in, release_among
from eprealize.errors import EprealizeError, InputError
from eprealize.files.own_files import KEEP, SHARE
from eprealize.privacy.earlier import Earlier
from eprealize.views.decision import sent_table
from eprealize.views.verdict import name_doubts
from pages.state.questions import (
    add_earlier,
    answer_earlier,
    answer_lacks_record,
    count_as_earlier,
    doubtful_names,
    never_sent,
)
from pages.state.session import Session
from pages.state.upload import MAX_UNPACKED
from pages.widgets.elements import literal, uploader
from pages.widgets.mirroring import mirror

_ANSWERS = {False: "No, or not that I know", True: "Yes"}
_NO_RECORD = "Nothing can leave until you give its record, or say that you cannot."
_BEFORE_RELOAD = (
    "A release of these people had left before this page was reloaded. If that is the very one "
    "that you are making now, or it was never sent, answer No. Otherwise it must count. "
)


def ask_about_earlier(session: Session) -> None:
    """Ask the question, take records, and list who was sent what and when."""
    trail, decision = session.trail, session.decision
    with st.container(border=True, key="earlier"):
        st.radio(
            "**Were any of these people in an earlier release?**",
            list(_ANSWERS),
            format_func=_ANSWERS.__getitem__,
            horizontal=True,
            help="Releases add up, so your limits then bind all of them together.",
            **mirror("had_earlier", trail.had_earlier, partial(answer_earlier, session)),
        )
        if left := uncounted(session.runner, decision):
            _ask_whether_sent(session, left)
        if not trail.had_earlier:
            return
        if releases := decision.recipe.earlier:
            st.markdown("**Who was sent what, and when.** Your new record will carry these too.")
            st.table(sent_table(releases).astype(str).map(literal), hide_index=True)
        elif not trail.lacks_record:
            st.warning(f"{_BEFORE_RELOAD if trail.left_before else ''}{_NO_RECORD}")
        _take_records(session)
        shown = mirror("lacks_record", trail.lacks_record, partial(answer_lacks_record, session))
        st.checkbox(
            "There is one whose record I cannot get. The figures then leave it out.", **shown
        )


def _ask_whether_sent(session: Session, left: list[Earlier]) -> None:
    st.warning(
        f"Another release of these people was downloaded on {left[-1].date}, and the figures leave "
        "it out. If it was sent, it must count. Nothing can leave until you say which."
    )
    with st.container(horizontal=True):
        st.button("It was sent: count it", on_click=count_as_earlier, args=[session, left])
        st.button("It was never sent", on_click=never_sent, args=[session, left])


def ask_about_names(session: Session) -> None:
    """Have the owner look at the doubtful names of those who withdrew, if there are any."""
    if not (names := doubtful_names(session)):
        return

    def checked(is_on: bool) -> None:
        session.approve(names_checked=names if is_on else ())

    decision = session.decision
    is_checked = set(names) <= set(decision.approval.names_checked)
    with st.container(border=True, key="names"):
        st.markdown(
            "**Is everyone out who withdrew?** If not, name them on Load, as your file does."
        )
        for sentence in name_doubts(decision.source.unmatched, returned(session.graph, decision)):
            st.warning(literal(sentence))
        shown = mirror("names_checked", is_checked, checked)
        st.checkbox("I have checked these names, and all is as it should be.", **shown)


def _take_records(session: Session) -> None:
    turn = st.session_state.get("earlier_taken", 0)
    label = f"The latest {KEEP}.zip. With one from before version 0.3.0, add its {SHARE}.zip"
    given = uploader(label, key=f"earlier_files_{turn}", accept_multiple_files=True)
    if not given:
        return
    try:
        add_earlier(session, _history(session, {file.name: file.getvalue() for file in given}))
    except EprealizeError as error:
        st.error(literal(str(error)))
        return
    st.session_state["earlier_taken"] = turn + 1  # which empties the uploader
    st.rerun()


def _history(session: Session, given: dict[str, bytes]) -> History:
    shared = [release_among(content, MAX_UNPACKED) or b"" for content in given.values()]
    records = {name: files_in(content, MAX_UNPACKED) for name, content in given.items()}
    if not any(records.values()):
        raise InputError(f"That is no private record. Give the {KEEP}.zip that was filed.")
    history = History()
    for name, files in records.items():
        if files:
            history = history.on(session.graph, history_in(files, shared, name))
    return history
