"""The dashboard with the worst timing: `python -m tests.browser.unlucky_server LUCK ARGUMENTS…`.

It prints "bad luck" each time that the timing strikes.
"""

import sys
import threading

import streamlit as st
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import ScriptRunnerEvent

from eprealize.cli import main
from eprealize.trial.jobs import JobRunner
from pages.state.session import Session


def late_tick():
    """Ticks that were sent before a full run arrive at its end, with its messages still queued."""
    request, handle = AppSession.request_rerun, AppSession._handle_scriptrunner_event_on_event_loop
    ticks = {}

    def record_download(session, state):
        if state.is_auto_rerun:
            ticks[state.fragment_id] = state
        for tick in ticks.values():
            tick.widget_states.CopyFrom(state.widget_states)
        request(session, state)

    def handling(session, runner, event, *details):
        handle(session, runner, event, *details)
        fragments = details[4]
        if event == ScriptRunnerEvent.SCRIPT_STARTED and not fragments and ticks:
            print("bad luck", flush=True)
            late = ticks.copy()
            ticks.clear()  # they are not to strike each other
            for tick in late.values():
                runner._script_thread.join()  # nothing is sent meanwhile
                request(session, tick)
                runner = session._scriptrunner or runner
            runner._script_thread.join()
            ticks.update(late)

    AppSession.request_rerun = record_download
    AppSession._handle_scriptrunner_event_on_event_loop = handling


def slow_page():
    """The page with `slow` in its address asks for its jobs only after the next page has."""
    visit_wants, bench_wants = Session.want, JobRunner.want
    overtaken = threading.Event()

    def slowly(session, jobs):
        if "slow" in st.query_params:
            overtaken.wait()
            print("bad luck", flush=True)
        visit_wants(session, jobs)

    def record_download(runner, jobs):
        bench_wants(runner, jobs)
        if jobs:
            overtaken.set()

    Session.want, JobRunner.want = slowly, record_download


{"late_tick": late_tick, "slow_page": slow_page}[sys.argv[1]]()
main(sys.argv[2:])
