"""Parts of a page that fill in as background results arrive."""

from collections.abc import Callable, Sequence

import pandas as pd
import streamlit as st

from eprealize.experiments.sweeping import Point, labelled
from eprealize.formats.source import source_of
from eprealize.formats.spreadsheet import table_bytes
from eprealize.trial.jobs import Job, JobRunner
from eprealize.views.commands import reading_arguments, sweep_command
from eprealize.views.tradeoff import summarized
from eprealize.wording import counted
from pages.state.session import Session
from pages.widgets.saving import download


def is_done(session: Session, jobs: Sequence[Job], bar: bool = True) -> bool:
    """Tell whether some jobs are done. If not, show their progress, and have the page run again.

    Ask before you read their rows, or the last ones could arrive in between and never be shown.
    """
    runner = session.runner
    runner.progress()  # raises if one has failed
    done = runner.has_done(jobs)
    session.run.is_waiting |= not done
    if bar:
        slot = st.container()  # always there, so that what follows keeps its place
        if not done:
            share, task = max(map(runner.under_way, jobs))
            share += sum(len(runner.rows(job)) for job in jobs)
            text = f"Measuring. {_settings_done(runner, jobs)} {task}"
            slot.progress(min(share / sum(job.count for job in jobs), 1.0), text)
    return done


def _settings_done(runner: JobRunner, jobs: Sequence[Job]) -> str:
    """Count settings, as the table and the export do."""
    settings = {job.recipe for job in jobs}
    left = {job.recipe for job in jobs if len(runner.rows(job)) < job.count}
    return f"{len(settings - left)} of {len(settings)} settings done." if len(settings) > 1 else ""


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
        source = reading_arguments(source_of(session.graph))
        command = sweep_command(source, recipes, chosen.samples, chosen.seed)
        st.code(command, "sh", wrap_lines=True)
        is_blurred = any(recipe.blur for recipe in recipes)
        st.caption(
            "In Python, `eprealize.sweep` takes the same arguments."
            + (" A sweep does not blur, so its crowds differ a little." if is_blurred else "")
        )


def show_live(session: Session, jobs: Sequence[Job], draw: Callable[[pd.DataFrame], None]) -> bool:
    """Work on `jobs`, draw their summary as it grows, and tell whether it is complete."""
    session.want(jobs)
    done = is_done(session, jobs)
    rows = rows_so_far(session, jobs)
    with st.container():
        if not rows.empty:
            draw(summarized(rows))
    return done
