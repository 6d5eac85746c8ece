"""The download button. Whatever is made from a user's own graph passes the door here."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from eprealize.hosting.runs import end_if_overtaken
from eprealize.publishing.door import as_sent, cleared, is_blocked, recorded
from eprealize.views.verdict import heading
from pages.state.browser import current_session
from pages.state.run import OutgoingFile, Request
from pages.state.session import Session
from pages.widgets.waiting import working


def download(
    label: str,
    content: Callable[[], bytes],
    file_name: str,
    *,
    is_release: bool = False,
    is_checked: bool = True,
    refusal: str = "",
    **options: Any,
) -> None:
    """Offer a file, which is made in the run after the click and so has all that was typed.

    What only saves the user's work is not checked against the limits, but is recorded too.
    """
    session = current_session()
    is_checked = is_checked and session.is_guarded and not session.recipe.budget
    verdict = session.verdict if is_checked else None
    if verdict and is_blocked(session.decision, verdict):
        refusal = f"{heading(verdict)}. Change the setting, or decide on Publish to go beyond."
    with st.container(width="content", gap="xxsmall"):
        st.button(
            label,
            f"download_{file_name}",
            refusal or None,
            lambda: setattr(session, "request", Request(file_name)),
            icon=":material/download:",
            disabled=bool(refusal),
            **options,
        )
        if not _is_asked_for(session, file_name):
            return
        if refusal:
            session.request = None
            st.toast(f"Nothing was downloaded. {refusal}", icon=":material/block:", duration="long")
        elif is_checked and not verdict:
            session.run.is_waiting = session.run.holds_request = True
            st.caption("It follows when your limits are checked.")
        else:
            _make(session, content, file_name, is_release, is_checked)


def _is_asked_for(session: Session, file_name: str) -> bool:
    """Tell whether this file was asked for, at the setting that still holds."""
    if not (request := session.request) or request.name != file_name:
        return False
    request.setting = request.setting or session.recipe
    return request.setting == session.recipe


def _make(
    session: Session, content: Callable[[], bytes], name: str, is_release: bool, is_checked: bool
) -> None:
    verdict = cleared(session.runner, session.decision) if is_checked else None
    with working("Making the file…", lambda: setattr(session, "request", None)):
        made = content()
    end_if_overtaken()  # the newer run makes it
    if session.is_guarded:
        session.note(recorded(session.decision, verdict, name, made, is_release=is_release))
        if is_release:
            source = session.source
            source.sent.append(as_sent(session.graph, session.release, source.approval))
    session.request = None
    session.outbox.append(OutgoingFile(name, made))
