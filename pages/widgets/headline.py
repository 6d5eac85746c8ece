"""The rows of figures that say what the current setting does."""

import re
from collections.abc import Mapping
from statistics import fmean

import streamlit as st

from eprealize.release.model import exactness_of, is_steered
from eprealize.trial.jobs import Job
from eprealize.trial.methods import DEGREES_ONLY
from eprealize.views import risk_words
from eprealize.views.summaries import risk_texts
from eprealize.views.words import TERMS, percent
from eprealize.wording import counted
from pages.state.session import Session
from pages.widgets.live import is_done

_RISKS = ("overlap", "best_guess", "certain_edges")
_LOWER_BOUND = " This release tells more than its counts, so the risk may be higher."


def figure_row(
    figures: Mapping[str, tuple[str, str]], meanings: Mapping[str, str] | None = None
) -> None:
    """Show each figure's value, its meaning, and something to compare it with."""
    columns = st.columns(len(figures), gap="xsmall")
    for column, (name, (value, beside)) in zip(columns, figures.items(), strict=True):
        with column.container(border=True, height="stretch", gap="xxsmall", key=f"figure_{name}"):
            st.metric(TERMS[name].name, re.sub("at least|^about", r":small[\g<0>]", value))
            meaning = meanings[name] if meanings else TERMS[name].meaning
            st.caption(f"{meaning}  \n**{beside}**" if beside else meaning)


def headline(session: Session, *later: Job) -> None:
    """Show the predicted figures at once and the measured ones when ready, then work on `later`."""
    release = session.release

    def predicted() -> dict[str, tuple[str, str]]:
        roles = f"{release.n_blocks:,}", f"For {counted(release.n_nodes, 'node')}"
        risks = risk_figures(session)
        return {"blocks": roles, **{name: risks[name] for name in _RISKS}}

    attacker = "Risk is for an outsider who knows who each node is."
    bound = _LOWER_BOUND if session.trial.risk.is_lower_bound else ""
    if not session.has_original:
        session.want([])
        figure_row(predicted())
        st.caption(f"{attacker} Utility needs the original graph.{bound}")
        return
    jobs = [session.job(session.recipe), session.job(DEGREES_ONLY)]
    session.want([*jobs, *later])

    is_done(session, jobs, bar=is_steered(release) and not session.run.shows_verdict)
    own, plain = (_mean(session, job, "utility") for job in jobs)
    figures = predicted() | {"utility": (own, f"Degrees only: {plain}")}
    measured = _mean(session, jobs[0], "overlap")
    is_exact = exactness_of(release).has_real_roles
    if is_steered(release) or not is_exact:  # the prediction is then off
        beside = f"Predicted: {figures['overlap'][0]}"
        figures["overlap"] = measured, beside if is_exact else figures["overlap"][1]
        figures = {("measured_overlap" if k == "overlap" else k): v for k, v in figures.items()}
    figure_row(figures)
    st.caption(
        f"{attacker} Edge overlap measured on {counted(jobs[0].count, 'sample')}: {measured}. "
        f"{risk_words.degrees_only_note(release)}{bound}"
    )


def scored_guess(session: Session) -> float | None:
    """Return what the outsider finds, 0 without the original, or None while samples still vote."""
    if not session.has_original:
        return 0.0
    if not is_steered(session.release) and not session.recipe.earlier:
        return session.trial.scored_guess
    attacked = session.runner.rows(session.verdict_jobs[0])
    found = [row["audit"].findings.best_guess for row in attacked]
    if not session.recipe.earlier:
        found += [row["scored_guess"] for row in session.runner.rows(session.job(session.recipe))]
    return found[0] if found else None


def has_yardstick(session: Session) -> bool:
    """Tell whether the degrees are known, so that figures can stand beside theirs."""
    return session.has_original or session.knows_degrees


def risk_figures(session: Session) -> dict[str, tuple[str, str]]:
    """Return each risk figure, and something to compare it with."""
    release, found = session.release, scored_guess(session)
    texts = risk_texts(release, found or 0) | ({"best_guess": "…"} if found is None else {})
    if session.recipe.earlier and exactness_of(release).has_real_roles:
        texts["unique_nodes"] = f"{session.trial.joint.n_unique:,}"
    if not has_yardstick(session):
        return {name: (text, "") for name, text in texts.items()}
    plain = session.runner.trial(DEGREES_ONLY)
    floor = risk_texts(plain.release, plain.scored_guess if session.has_original else 0)
    return {name: (text, f"Degrees only: {floor[name]}") for name, text in texts.items()}


def _mean(session: Session, job: Job, column: str) -> str:
    rows = session.runner.rows(job)
    if len(rows) < job.count:
        return "…"
    mean = fmean(row[column] for row in rows)
    return percent(mean) if column == "overlap" else f"{mean:.3f}"
