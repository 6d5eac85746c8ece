"""The two sentences that Risk, Trade-off and Publish open with."""

import streamlit as st

from eprealize.trial.assessment import Verdict, verdict_jobs, verdict_of
from eprealize.views import verdict as words
from pages.state.session import Session
from pages.widgets.elements import literal
from pages.widgets.live import is_done

_ICONS = {"error": "block", "warning": "warning", "success": "check_circle"}


def show_verdict(session: Session) -> Verdict | None:
    """Show and return the verdict on the current setting, or the progress towards it."""
    session.first_jobs = jobs = verdict_jobs(
        session.recipe, session.choices.seed, session.choices.samples
    )
    session.want([])
    with st.container(key="verdict", gap="xsmall"):
        if not is_done(session, jobs):
            st.info("The verdict follows when the attacks have run.", icon=":material/hourglass:")
            return None
        verdict = verdict_of(session.runner, jobs, session.limits)
        lines = [f"**{opening}**{literal(rest)}" for opening, rest in words.sentences(verdict)]
        standing = words.standing(verdict)
        getattr(st, standing)("  \n".join(lines), icon=f":material/{_ICONS[standing]}:")
        if warnings := words.warnings(verdict):
            st.warning(literal(" ".join(warnings)))
    return verdict


def show_limits(verdict: Verdict) -> None:
    """Show each limit, passed or failed."""
    # `st.table` wraps long cells. It also reads Markdown, so no text of the user's may enter.
    st.table(words.limits_table(verdict), hide_index=True)
