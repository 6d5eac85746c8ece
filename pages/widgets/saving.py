"""The download button. Whatever is made from a user's own graph passes the door here."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from eprealize.decision.model import Decision
from eprealize.hosting.runs import end_if_overtaken
from eprealize.publishing.door import as_sent, cleared, is_blocked, recorded, today, with_sending
from eprealize.views.verdict import heading
from pages.state.browser import current_session
from pages.state.questions import unsettled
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
    made_from: Decision | None = None,
    done: Callable[[], None] | None = None,
    **options: Any,
) -> None:
    """Offer a file, which is made in the run after the click and so has all that was typed.

    Args:
        label: For the button.
        content: Makes the file.
        file_name: Also tells the buttons of a page apart.
        is_release: The file holds the release or its samples, so later ones must count it.
        is_checked: If not, it only saves the user's work. It is recorded all the same.
        refusal: Why it cannot be had, besides the limits.
        made_from: Its decision, if that is not the current one.
        done: Called once the file is on its way.
        options: For `st.button`.
    """
    session = current_session()
    is_checked = is_checked and session.is_guarded
    refusal = refusal or (held_back(session) if is_checked else "")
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
        elif is_checked and session.decision.limits_bind and not session.verdict:
            session.run.is_waiting = session.run.holds_request = True
            st.caption("It follows when your limits are checked.")
        else:
            _make(
                session, made_from or session.decision, content, file_name, is_release, is_checked
            )
            if done:
                done()


def held_back(session: Session) -> str:
    """Return why nothing may leave, as far as that is known yet, or ""."""
    if question := unsettled(session):
        return f"{question} Publish asks for it."
    verdict = session.verdict
    if verdict and is_blocked(session.decision, verdict):
        return f"{heading(verdict)}. Change the setting, or decide on Publish to go beyond."
    return ""


def _is_asked_for(session: Session, file_name: str) -> bool:
    """Tell whether this file was asked for, at the setting that still holds."""
    if not (request := session.request) or request.name != file_name:
        return False
    request.setting = request.setting or session.recipe
    return request.setting == session.recipe


def _make(
    session: Session,
    decision: Decision,
    content: Callable[[], bytes],
    name: str,
    is_release: bool,
    is_checked: bool,
) -> None:
    is_beyond = decision.approval.beyond_limits
    if is_checked and decision.limits_bind:
        is_beyond = bool(cleared(session.runner, decision).broken)
    with working("Making the file…", lambda: setattr(session, "request", None)):
        made = content()
    end_if_overtaken()  # the newer run makes it
    if session.is_guarded:
        session.note(recorded(decision, is_beyond, name, made, today(), is_release=is_release))
        if is_release:
            sending = as_sent(session.graph, session.release, decision, today())
            session.trail.sent = with_sending(session.graph, session.trail.sent, sending)
    session.request = None
    session.outbox.append(OutgoingFile(name, made))
