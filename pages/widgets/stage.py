"""The original beside a synthetic graph, under a slider that works while it is dragged."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import streamlit as st

from eprealize.compiled import INTERPRETING
from eprealize.release.model import exactness_of
from eprealize.trial.jobs import Job
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import slider_steps
from eprealize.views.layout import scene_of
from eprealize.views.palette import DANGER, RELEASED
from eprealize.views.stage import backdrop, frame, front_of, pictured, pictured_alone, point_of
from eprealize.views.templating import filled
from pages.state.person import held_about
from pages.state.session import Session
from pages.widgets.live import is_done
from pages.widgets.waiting import working

_KEY = "stage"
_AT_ONCE = 3  # pictures per refresh, while the compiler keeps the background from working
_ENDS = "More roles, detail and risk", "Fewer roles and less risk, though not at every step"
_POOLED_ENDS = "Strict, but small roles are pooled", "Tolerant: fewer, larger roles"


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
        shared = backdrop(session.drawn_graph, session.has_original) | {"person": _person(session)}
    if session.run.is_tick and INTERPRETING.is_set():
        missing = [job for job in jobs if job.measure is pictured and not runner.rows(job)]
        for job in missing[:_AT_ONCE]:
            runner.finished(job)
    is_done(session, jobs, bar=False)
    st.components.v2.component("eprealize_stage", **_sources())(
        key=_KEY,
        data=shared | _steps(session),
        on_chosen_change=lambda: _take_tolerance(session),
        on_picked_change=lambda: _take_person(session),
        on_card_change=lambda: _take_kind(session),
    )


def _sent(name: str) -> tuple[Any, int]:
    """The browser sends each choice with its time, so that the same one can be made twice."""
    return st.session_state[_KEY].get(name) or (None, 0)


def _take_tolerance(session: Session) -> None:
    epsilon, st.session_state["stage_heard"] = _sent("chosen")
    if epsilon in _recipes(session):
        session.choose(epsilon=int(epsilon), percentile=None)


def _take_person(session: Session) -> None:
    at, nodes = _sent("picked")[0], scene_of(session.drawn_graph).nodes
    session.source.person = int(nodes[at]) if at in range(len(nodes)) else None


def _take_kind(session: Session) -> None:
    at, node = _sent("card")[0], session.source.person
    cards = [] if node is None else held_about(session, node)
    if at in range(len(cards)) and not cards[at].is_in_use:
        session.choose(**cards[at].choice)


def _person(session: Session) -> dict[str, Any] | None:
    nodes, node = scene_of(session.drawn_graph).nodes, session.source.person
    if node is None or node not in nodes:
        return None
    cards = held_about(session, node)
    fellows = next(card.fellows for card in cards if card.is_in_use)
    return {
        "at": int(np.searchsorted(nodes, node)),
        "fellows": np.flatnonzero(np.isin(nodes, fellows)).tolist(),
        "cards": filled("held.html", cards=cards, tag="button"),
    }


def _recipes(session: Session) -> dict[int, Recipe]:
    recipe = session.recipe
    steps = {recipe.epsilon or 0, *(() if recipe.given else slider_steps(session.graph))}
    return {epsilon: replace(recipe, epsilon=epsilon) for epsilon in sorted(steps)}


def _picture_job(session: Session, recipe: Recipe) -> Job:
    measure = pictured if session.has_original else pictured_alone
    return Job(measure, recipe, session.choices.seed, 1)


def _steps(session: Session) -> dict[str, Any]:
    """Return what is known so far of each tolerance."""
    recipes, looks, frames, points = _recipes(session), session.source.looks, {}, {}
    now = session.recipe
    for epsilon, recipe in recipes.items():
        rows = session.runner.rows(job := session.job(recipe))
        if len(rows) == job.count:
            points[epsilon] = point_of(rows, exactness_of(session.release))
        if looks.is_small or recipe == now:
            for picture in session.runner.rows(_picture_job(session, recipe)):
                by_role, point = looks.by_role(recipe, picture["blocks"]), points.get(epsilon)
                frames[epsilon] = frame(picture, by_role, point, session.has_original)
    return {
        "key": str(id(session.graph)),
        "steps": list(recipes),
        "ends": _POOLED_ENDS if max(now.crowd, now.min_block) > 1 else _ENDS,
        "current": now.epsilon,
        "heard": st.session_state.get("stage_heard", 0),
        "isAhead": looks.is_small,
        "frames": frames,
        "points": points,
        "front": front_of(points),
    }


@cache
def _sources() -> dict[str, Any]:
    colours = {"danger": DANGER, "released": RELEASED}
    return {kind: filled(f"stage.{kind}", **colours) for kind in ("html", "css", "js")}
