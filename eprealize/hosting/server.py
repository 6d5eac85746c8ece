"""Makes Streamlit keep our promises about a user's file, where it has no option for that."""

import gc
import pkgutil
import sys
import time
from functools import cache
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit import net_util, runtime

FORGETS_WITHIN = "90 seconds"
"""Of a tab's closing: the grace and three sweeps, with room for a busy machine."""
_GRACE = 60  # seconds in which a tab that only lost its connection can come back
_SWEEP_EVERY = 3
_PRIVATE_PARTS = {
    "starlette.formparsers:MultiPartParser": ["spool_max_size"],
    "streamlit.net_util": ["get_external_ip"],
    "streamlit.runtime:Runtime": ["_get_async_objs", "_session_mgr", "close_session"],
    "streamlit.runtime.scriptrunner": ["get_script_run_ctx"],
    "streamlit.runtime.state:SafeSessionState": ["_state"],
    "streamlit.runtime.state:SessionState": ["_new_widget_state"],
    "streamlit.runtime.state.session_state:WStates": ["widget_metadata"],
}


@cache
def upload_refusal() -> str:
    """Return why no file may be uploaded, or "" if all that our promises rest on is there."""
    missing = [n for home, names in _PRIVATE_PARTS.items() for n in names if not _has(home, n)]
    if not missing:
        return ""
    return (
        f"Uploads are switched off: with Streamlit {st.__version__}, eprealize cannot keep a file "
        f"off the disk and forget it afterwards ({', '.join(missing)} not found). Install "
        "eprealize again, to get the versions that it needs. The commands still work."
    )


def _has(home: str, name: str) -> bool:
    """Tell whether a module or a class has a name, or sets it on its instances."""
    try:
        owner = pkgutil.resolve_name(home)
    except (ImportError, AttributeError):
        return False
    code = getattr(owner.__init__, "__code__", None)
    declared = getattr(owner, "__annotations__", {})
    return hasattr(owner, name) or name in declared or name in (code.co_names if code else ())


def keep_private() -> None:
    """Keep uploads off the disk, and the server off the internet."""
    MultiPartParser.spool_max_size = sys.maxsize  # otherwise a temporary file from 1 MiB up
    # It would ask an outside service when a page of another origin tries to connect.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]


class Sweeper:
    """Ends the sessions of closed tabs. Streamlit would keep them until another one closes."""

    def __init__(self, server: runtime.Runtime) -> None:
        self._server = server
        self._loop = server._get_async_objs().eventloop  # sessions belong to its thread
        self._closed_since: dict[str, float] = {}
        self._collections = 0
        self._loop.call_soon_threadsafe(self._sweep)

    def empty_this_tab(self) -> None:
        """Drop the files that this tab sent, and all of its state."""
        if context := runtime.scriptrunner.get_script_run_ctx():
            context.uploaded_file_mgr.remove_session_files(context.session_id)
            _empty(context.session_state._state)
        self._collect_soon()

    def _collect_soon(self) -> None:
        self._collections = 2  # the first only marks a finished download for removal

    def _sweep(self) -> None:
        server, now = self._server, time.monotonic()
        self._loop.call_later(_SWEEP_EVERY, self._sweep)
        if self._collections:
            self._collections -= 1
            server.media_file_mgr.remove_orphaned_files()
            gc.collect()
        sessions = server._session_mgr.list_sessions()
        closed = {info.session.id: info.session for info in sessions if not info.client}
        self._closed_since = {name: self._closed_since.get(name, now) for name in closed}
        # Past its own time limit, Streamlit hides a session without ending it.
        grace = min(_GRACE, st.get_option("server.disconnectedSessionTTL") / 2)
        for name, since in self._closed_since.items():
            if now - since >= grace:
                server.close_session(name)
                _empty(closed[name].session_state)
                self._collect_soon()


def _empty(state: Any) -> None:
    """Streamlit holds on to the last session that it served, and to every widget's callback."""
    state.clear()
    state._new_widget_state.widget_metadata.clear()


@cache
def sweeper() -> Sweeper:
    """Return the running server's sweeper, which starts when first asked for."""
    return Sweeper(runtime.get_instance())
