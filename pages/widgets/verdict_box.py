"""The three answers that the officer's pages open with, and the line on other pages."""

import streamlit as st

from eprealize.decision.judging import verdict_on
from eprealize.publishing.door import is_blocked
from eprealize.trial.assessment import Verdict, verdict_jobs
from eprealize.trial.recipe import Recipe
from eprealize.views import verdict as words
from eprealize.views.advice import setting_sentence
from eprealize.views.answers import MARKS, answers
from eprealize.views.guarantee import LIMITS_ADVISE
from eprealize.views.words import GRAPH_WORDS
from pages.state.session import Session
from pages.widgets.elements import literal
from pages.widgets.live import is_done
from pages.widgets.mirroring import mirror

_ICONS = {"error": "block", "warning": "warning", "success": "check_circle"}
_COLOURS = {"error": "red", "warning": "orange", "success": "green"}


def show_verdict(session: Session, recipe: Recipe | None = None) -> Verdict | None:
    """Show and return the verdict on a setting, by default the current one, or the progress."""
    session.run.shows_verdict = True
    recipe = recipe or session.recipe
    session.want(jobs := verdict_jobs(session.graph, recipe, session.choices.seed))
    with st.container(key="verdict", gap="xsmall"):
        if not is_done(session, jobs):
            st.info("The verdict follows when the attacks have run.", icon=":material/hourglass:")
            return None
        verdict = verdict_on(session.runner, session.decision_for(recipe))
        standing = words.standing(verdict)
        lines = [f"**{words.heading(verdict)}.**", *_answer_lines(verdict)]
        lines += recipe.exactness.promises
        if _only_advises(verdict):
            lines.append(LIMITS_ADVISE)
        if recipe == session.recipe:
            getattr(st, standing)("  \n".join(lines), icon=f":material/{_ICONS[standing]}:")
        else:  # no colour may pass for that of the setting in use
            lines[0] = f"**If you use it: {words.heading(verdict).lower()}.**"
            st.info("  \n".join(lines), icon=":material/preview:")
        if warnings := words.warnings(verdict):
            st.warning("\n\n".join(map(literal, warnings)))
        with st.expander("The figures, and each limit", key="verdict_figures"):
            st.markdown(literal(words.in_figures(verdict)))
            if verdict.limits:
                # `st.table` wraps long cells. It reads Markdown, so no user's text may enter.
                st.table(words.limits_table(verdict), hide_index=True)
            st.caption(literal(f"{GRAPH_WORDS} The setting: {setting_sentence(recipe)}"))
    return verdict


def _only_advises(verdict: Verdict) -> bool:
    facts = verdict.circumstances
    return bool(verdict.broken) and not facts.limits_bind and not facts.question


def _answer_lines(verdict: Verdict) -> list[str]:
    return [
        f"{MARKS[a.standing]} **{f'{a.question} {a.short}'.strip()}** {literal(a.reason)}"
        for a in answers(verdict)
    ]


def limits_line(session: Session) -> None:
    """Say in a line whether the limits hold, on a page that does not open with the verdict."""
    if not (jobs := session.verdict_jobs):
        return
    line = ":material/hourglass: Checking your limits…"
    if verdict := session.verdict if is_done(session, jobs, bar=False) else None:
        standing = words.standing(verdict)
        heading, colour, icon = words.heading(verdict), _COLOURS[standing], _ICONS[standing]
        if not session.has_set_limits:
            heading, colour = heading.replace("your", "the suggested"), "gray"
            icon = icon if verdict.broken else "check"
        marked = f":material/{icon}: **{heading}**"
        line = f":{colour}[{marked}] at the setting in use."
        if _only_advises(verdict):
            line += " On a private release they only advise."
        elif session.is_guarded and is_blocked(session.decision, verdict):
            line += " Downloads are held back."
    with st.container(key="limits_line", width="stretch"):
        st.markdown(
            f":small[{line}]", help="  \n".join(_answer_lines(verdict)) if verdict else None
        )


def ask_to_go_beyond(session: Session) -> None:
    """If a limit binds and fails, ask for an explicit decision on this very setting."""
    verdict, is_decided = session.verdict, session.choices.approval.beyond_limits
    with st.container():
        if not verdict or verdict.circumstances.question:
            return
        if verdict.broken and verdict.circumstances.limits_bind:
            shown = mirror(
                "beyond_limits", is_decided, lambda on: session.approve(beyond_limits=on)
            )
            st.checkbox("Publish beyond my limits. The record will note it.", **shown)
