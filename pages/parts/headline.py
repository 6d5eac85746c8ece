"""The row of figures that says what the current setting does."""

import numpy as np
import streamlit as st

from eprealize.graph import counted
from eprealize.study.trial import DEGREES_ONLY
from eprealize.study.workbench import Job
from eprealize.views.summaries import risk_texts
from eprealize.views.words import TERMS, percent
from pages.parts.live import live
from pages.parts.visit import Visit


def figure(name: str, value: str, beside: str) -> None:
    """Show one figure with its meaning and something to compare it with."""
    with st.container(border=True, height="stretch", gap="xxsmall", key=f"figure_{name}"):
        st.metric(TERMS[name].name, value.replace("at least", ":small[at least]"))
        st.caption(f"{TERMS[name].meaning}  \n**{beside}**")


def headline_jobs(visit: Visit) -> list[Job]:
    """Return the sampling behind the headline."""
    return [visit.job(visit.setting), visit.job(DEGREES_ONLY)]


def headline(visit: Visit, *later: Job) -> None:
    """Show the predicted figures at once and the measured ones when ready, then work on `later`."""
    bench, release = visit.bench, visit.trial.release
    texts = risk_texts(release)
    floor = risk_texts(bench.trial(DEGREES_ONLY).release)
    jobs = headline_jobs(visit)
    bench.want([*jobs, *later])

    def mean(job: Job, column: str) -> float | None:
        rows = bench.rows(job)
        return float(np.mean([row[column] for row in rows])) if len(rows) == job.count else None

    def draw() -> None:
        overlap = mean(jobs[0], "overlap")
        own, plain = ("…" if (u := mean(job, "utility")) is None else f"{u:.3f}" for job in jobs)
        measured = "…" if overlap is None else percent(overlap)
        figures = {
            "blocks": (f"{release.n_blocks:,}", f"For {counted(release.n_nodes, 'node')}"),
            **{name: (texts[name], f"Degrees only: {floor[name]}") for name in _RISKS},
            "utility": (own, f"Degrees only: {plain}"),
        }
        if release.kept:  # steered samples overlap more than predicted
            figures["overlap"] = measured, f"Measured. Predicted: {texts['overlap']}"
        for column, (name, shown) in zip(st.columns(5, gap="xsmall"), figures.items(), strict=True):
            with column:
                figure(name, *shown)
        st.caption(
            "Risk is predicted for an attacker who knows who each node is. Edge overlap "
            f"measured on {counted(jobs[0].count, 'sample')}: {measured}. “Degrees only” releases "
            "just each node's number of neighbours."
            + _LOWER_BOUND
            * visit.trial.risk.is_lower_bound
        )

    live(bench, jobs, draw, bar=False)


_LOWER_BOUND = " “At least”: this release tells more than its counts, so the risk may be higher."
_RISKS = ("overlap", "best_guess", "certain_edges")
