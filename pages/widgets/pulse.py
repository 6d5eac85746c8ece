"""The one timer. The browser asks for a whole new run, so no part of a page runs by itself."""

import time
from functools import cache

import streamlit as st

from eprealize.views.templating import filled
from pages.state.session import Session

_KEY = "pulse"
_SOONEST, _LATEST = 0.5, 4.0  # seconds from the end of a run to the next
_OFFERED_FOR = 15  # seconds in which the browser can fetch a file


def is_tick() -> bool:
    """Tell whether the timer asked for this run."""
    return bool(st.session_state.get(_KEY, {}).get("tick"))


def mounted_keys() -> list[str]:
    """Return the keys of the controls that were on the screen at the tick, or none without one."""
    return st.session_state[_KEY]["tick"]["mounted"] if is_tick() else []


def pulse(session: Session) -> None:
    """End a page: hand over the files that were made, and run again if a result is awaited."""
    run, now = session.run, time.monotonic()
    session.outbox = [file for file in session.outbox if now - file.made < _OFFERED_FOR]
    # A slow page runs seldom, so that most of the time goes to what it waits for.
    delay = min(max(2 * (now - run.began), _SOONEST), _LATEST)
    with st.container(key="unseen"):
        st.components.v2.component("eprealize_pulse", js=_script())(
            key=_KEY,
            data={
                "run": run.began,
                "delay": 1000 * delay if run.is_waiting else None,
                "files": [file.key for file in session.outbox],
            },
            on_tick_change=lambda: None,
        )
        for file in session.outbox:
            st.download_button("Save", file.content, file.name, key=file.key, on_click="ignore")


@cache
def _script() -> str:
    return filled("pulse.js")
