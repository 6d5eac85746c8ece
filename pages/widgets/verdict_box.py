"""The two sentences that Risk, Trade-off and Publish open with, and the line on other pages."""

import streamlit as st

from eprealize.publishing.door import is_blocked
from eprealize.trial.assessment import Verdict
from eprealize.views import verdict as words
from eprealize.views.guarantee import LIMITS_ADVISE
from pages.state.session import Session
from pages.widgets.elements import literal
from pages.widgets.live import is_done
from pages.widgets.mirroring import mirror

_ICONS = {"error": "block", "warning": "warning", "success": "check_circle"}
_COLOURS = {"error": "red", "warning": "orange", "success": "green"}


def show_verdict(session: Session) -> Verdict | None:
    """Show and return the verdict on the current setting, or the progress towards it."""
    session.run.shows_verdict = True
    session.want(session.verdict_jobs)
    with st.container(key="verdict", gap="xsmall"):
        if not is_done(session, session.verdict_jobs) or not (verdict := session.verdict):
            st.info("The verdict follows when the attacks have run.", icon=":material/hourglass:")
            return None
        lines = [f"**{opening}**{literal(rest)}" for opening, rest in words.sentences(verdict)]
        if verdict.broken and session.recipe.budget:
            lines.append(LIMITS_ADVISE)
        standing = words.standing(verdict)
        getattr(st, standing)("  \n".join(lines), icon=f":material/{_ICONS[standing]}:")
        if warnings := words.warnings(verdict):
            st.warning(literal(" ".join(warnings)))
    return verdict


def limits_line(session: Session) -> None:
    """Say in a line whether the limits hold, on a page that does not open with the verdict."""
    if not (jobs := session.verdict_jobs):
        return
    line = ":material/hourglass: Checking your limits…"
    if is_done(session, jobs, bar=False) and (verdict := session.verdict):
        standing = words.standing(verdict)
        line = f":{_COLOURS[standing]}[:material/{_ICONS[standing]}: **{words.opening(verdict)}.**]"
        if verdict.broken and session.recipe.budget:
            line += " On a private release they only advise."
        elif session.is_guarded and is_blocked(session.decision, verdict):
            line += " Downloads are held back."
    with st.container(key="limits_line", width="stretch"):
        st.markdown(f":small[{line}]")


def ask_to_go_beyond(session: Session) -> None:
    """If a limit binds and fails, ask for an explicit decision on this very setting."""
    source, standing, verdict = session.source, session.standing, session.verdict

    def decide(is_on: bool) -> None:
        source.beyond_limits = standing if is_on else None

    with st.container():
        if verdict and verdict.broken and not session.recipe.budget:
            shown = mirror("beyond_limits", source.beyond_limits == standing, decide)
            st.checkbox("Publish beyond my limits. The record will note it.", **shown)


def show_limits(verdict: Verdict) -> None:
    """Show each limit, passed or failed."""
    # `st.table` wraps long cells. It also reads Markdown, so no text of the user's may enter.
    st.table(words.limits_table(verdict), hide_index=True)
