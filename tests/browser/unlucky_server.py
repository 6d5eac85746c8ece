"""The dashboard with the worst timing: `python -m tests.browser.unlucky_server LUCK ARGUMENTS…`.

It prints "bad luck" each time that the timing strikes.
"""

import sys
import threading
from copy import deepcopy
from datetime import date, timedelta

import streamlit as st
from streamlit.runtime.app_session import AppSession

from eprealize.cli import main
from eprealize.publishing import door
from eprealize.trial.jobs import JobRunner
from pages.state.session import Session


def late_tick():
    """A tick that left with the user's move, and so has the old values, arrives after its run."""
    request = AppSession.request_rerun
    ticks = []

    def requesting(session, state):
        widgets = state.widget_states.widgets
        tick = [w for w in widgets if '"tick"' in w.json_trigger_value]
        request(session, state)
        if tick:
            ticks[:] = tick
        elif ticks:
            late = deepcopy(state)
            kept = [w for w in widgets if "trigger" not in (w.WhichOneof("value") or "")]
            del late.widget_states.widgets[:]
            late.widget_states.widgets.extend([*kept, *ticks])
            session._scriptrunner._script_thread.join()
            print("bad luck", flush=True)
            request(session, late)

    AppSession.request_rerun = requesting


def slow_page():
    """The page with `slow` in its address asks for its jobs only after the next page has."""
    session_wants, runner_wants = Session.want, JobRunner.want
    overtaken = threading.Event()

    def slowly(session, jobs):
        if "slow" in st.query_params:
            overtaken.wait()
            print("bad luck", flush=True)
        session_wants(session, jobs)

    def wanting(runner, jobs):
        runner_wants(runner, jobs)
        if jobs:
            overtaken.set()

    Session.want, JobRunner.want = slowly, wanting


def next_year():
    """It is a year later."""

    class Later(date):
        @classmethod
        def today(cls):
            return date.today() + timedelta(days=365)

    door.date = Later


{"late_tick": late_tick, "slow_page": slow_page, "next_year": next_year}[sys.argv[1]]()
main(sys.argv[2:])
