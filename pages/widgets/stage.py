"""The original beside a synthetic graph, under a slider that works while it is dragged."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import streamlit as st

from eprealize.compiled import INTERPRETING
from eprealize.release.model import exactness_of
from eprealize.trial.jobs import Job
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps
from eprealize.views.palette import MARKED
from eprealize.views.stage import backdrop, frame, pictured, point_of
from eprealize.views.templating import filled
from pages.state.session import Session
from pages.widgets.live import is_done
from pages.widgets.waiting import working

_KEY = "stage"
_AT_ONCE = 3  # pictures per refresh, while the compiler keeps the background from working


def stage_jobs(session: Session) -> list[Job]:
    """Return the pictures of a small graph at all tolerances, and then their scores."""
    if not session.source.looks.is_small:
        return []
    now = session.recipe.epsilon or 0
    recipes = sorted(
        _recipes(session).values(), key=lambda recipe: abs((recipe.epsilon or 0) - now)
    )
    pictures = [_picture_job(session, recipe) for recipe in recipes]
    return pictures + [session.job(recipe) for recipe in recipes if session.has_original]


def show_stage(session: Session, jobs: Sequence[Job]) -> None:
    """Show the current setting now, and add the other tolerances as `jobs` get done."""
    recipe, runner = session.recipe, session.runner
    with working("Sampling…"):
        runner.finished(_picture_job(session, recipe))
        shared = backdrop(session.graph, session.has_original)
    mount = st.components.v2.component("eprealize_stage", **_sources())

    def chosen() -> None:
        epsilon, st.session_state["stage_heard"] = st.session_state[_KEY].get("chosen") or (None, 0)
        if epsilon in _recipes(session):
            session.choose(epsilon=int(epsilon), percentile=None)

    if session.run.is_tick and INTERPRETING.is_set():
        missing = [job for job in jobs if job.measure is pictured and not runner.rows(job)]
        for job in missing[:_AT_ONCE]:
            runner.finished(job)
    is_done(session, jobs, bar=False)
    mount(key=_KEY, data=shared | _steps(session), on_chosen_change=chosen)


def _recipes(session: Session) -> dict[int, Recipe]:
    recipe = session.recipe
    steps = {recipe.epsilon or 0, *(() if recipe.given else slider_steps(session.graph))}
    return {epsilon: replace(recipe, epsilon=epsilon) for epsilon in sorted(steps)}


def _picture_job(session: Session, recipe: Recipe) -> Job:
    return Job(pictured, recipe, session.choices.seed, 1)


def _steps(session: Session) -> dict[str, Any]:
    """Return what is known so far of each tolerance."""
    recipes, looks, frames, points = _recipes(session), session.source.looks, {}, {}
    for epsilon, recipe in recipes.items():
        rows = session.runner.rows(job := session.job(recipe))
        if len(rows) == job.count:
            points[epsilon] = point_of(rows, exactness_of(session.release))
        if looks.is_small or recipe == session.recipe:
            for picture in session.runner.rows(_picture_job(session, recipe)):
                by_role, point = looks.by_role(recipe), points.get(epsilon)
                frames[epsilon] = frame(picture, by_role, point, session.has_original)
    return {
        "key": str(id(session.graph)),
        "steps": list(recipes),
        "current": session.recipe.epsilon,
        "heard": st.session_state.get("stage_heard", 0),
        "isAhead": looks.is_small,
        "frames": frames,
        "points": points,
    }


@cache
def _sources() -> dict[str, Any]:
    return {kind: filled(f"stage.{kind}", marked=MARKED) for kind in ("html", "css", "js")}
