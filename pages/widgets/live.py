"""Parts of a page that fill in as background results arrive."""

from collections.abc import Callable, Sequence

import pandas as pd
import streamlit as st

from eprealize.experiments.sweeping import Point, labelled
from eprealize.formats.spreadsheet import table_bytes
from eprealize.trial.jobs import Job, JobRunner
from eprealize.views.commands import sweep_command
from eprealize.views.tradeoff import summarized
from eprealize.wording import counted
from pages.state.session import Session
from pages.widgets.elements import download

_TICK = 0.7  # seconds


def live(
    runner: JobRunner,
    jobs: Sequence[Job],
    draw: Callable[[], None],
    bar: bool = True,
    is_awaited: bool = False,
) -> None:
    """Call `draw` now, and again until `jobs` are done. `is_awaited` forces a full run after."""

    def done() -> int:
        return sum(len(runner.rows(job)) for job in jobs)

    total = sum(job.count for job in jobs)
    waiting, is_tick = is_awaited or done() < total, False

    @st.fragment(run_every=_TICK if waiting else None)
    def refresh() -> None:
        runner.progress()
        count = done()
        if waiting and is_tick and count == total:
            st.rerun()  # only a full run can stop the timer
        if bar:
            slot = st.container()  # always there, so that what follows keeps its state
            if waiting:
                share, task = max(map(runner.under_way, jobs))
                text = f"Measuring. {_settings_done(runner, jobs)} {task}"
                slot.progress(min((count + share) / total, 1.0), text)
        draw()

    refresh()
    is_tick = True


def _settings_done(runner: JobRunner, jobs: Sequence[Job]) -> str:
    """Count settings, as the table and the export do."""
    settings = {job.recipe for job in jobs}
    left = {job.recipe for job in jobs if len(runner.rows(job)) < job.count}
    return f"{len(settings - left)} of {len(settings)} settings done." if len(settings) > 1 else ""


def is_done(session: Session, jobs: Sequence[Job]) -> bool:
    """Tell whether some jobs are done. If not, show their progress, and run again when they are."""
    done = all(len(session.runner.rows(job)) == job.count for job in jobs)
    with st.container():  # always there, so that what follows keeps its place
        if not done:
            live(session.runner, jobs, lambda: None, is_awaited=True)
    return done


def rows_so_far(session: Session, jobs: Sequence[Job]) -> pd.DataFrame:
    """Return what has been measured, in the form of `sweep`."""
    rows = [row for job in jobs for row in labelled(Point(job.recipe), session.runner.rows(job))]
    return pd.DataFrame(rows)


def offer_rows(session: Session, jobs: Sequence[Job]) -> None:
    """Offer the score's figures for each sample, and the command that gives the same."""
    rows, chosen = rows_so_far(session, jobs), session.choices
    with st.expander("Get these numbers"):
        st.caption(f"{counted(len(jobs), 'setting')}, and {counted(len(rows), 'row')}.")
        download("Download one row per sample", lambda: table_bytes(rows), "sweep.csv")
        recipes = [job.recipe for job in jobs]
        command = sweep_command(session.source.arguments, recipes, chosen.samples, chosen.seed)
        st.code(command, "sh", wrap_lines=True)
        st.caption("In Python, `eprealize.sweep` takes the same arguments.")


def show_live(session: Session, jobs: Sequence[Job], draw: Callable[[pd.DataFrame], None]) -> None:
    """Work on `jobs`, and draw their summary, one row per setting, as it grows."""

    def refresh() -> None:
        rows = rows_so_far(session, jobs)
        with st.container():
            if not rows.empty:
                draw(summarized(rows))

    session.want(jobs)
    live(session.runner, jobs, refresh)
