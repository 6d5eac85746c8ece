"""Controls only show what the session holds, and write to it only when their user changes them.

Streamlit sends a control its value only in a run that sets it. One that mounts later than that
falls back on its default, and reports that as a choice. So every run sets every control, but for
a tick's run once the browser has said that the control is there: that would wipe what is being
typed.
"""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.state.session import Session
from pages.widgets.pulse import is_tick, mounted_keys


def mirror(key: str, value: Any, changed: Callable[[Any], None]) -> dict[str, Any]:
    """Return the arguments that make a widget show `value` and report a change."""
    state = st.session_state
    replaced = state.setdefault("replaced_values", {})
    is_shown = key in state and state[key] == value
    if key in state and not is_shown:
        replaced[key] = state[key]
    if not (is_shown and key in mounted_keys()):
        state[key] = value
    return _reporting(key, changed)


def mirror_text(key: str, text: str, changed: Callable[[str], None]) -> dict[str, Any]:
    """Return the same for a text field, which gets a text that it has already as its default.

    Setting it again could reach a busy browser late, and wipe what was typed since.
    """
    if st.session_state.get(key) != text:
        return mirror(key, text, changed)
    return _reporting(key, changed) | {"value": text}


def mirror_choice(
    key: str, value: Any, titles: Mapping[Any, str], changed: Callable[[Any], None]
) -> dict[str, Any]:
    """Return the same for a select box whose options change, with those options.

    A browser that is behind may send a title that is gone. Streamlit passes that on as the choice.
    """

    def picked(option: Any) -> None:
        if option in titles or option is None:  # a box that was cleared
            changed(option)

    options = {"options": list(titles), "format_func": titles.__getitem__}
    return mirror(key, value, picked) | options


def bound(session: Session, name: str, key: str = "") -> dict[str, Any]:
    """Return the arguments that tie a widget to one of the choices."""
    return mirror(
        key or f"choice_{name}", session.choices[name], lambda v: session.choose(**{name: v})
    )


def _reporting(key: str, changed: Callable[[Any], None]) -> dict[str, Any]:
    state = st.session_state
    replaced = state.setdefault("replaced_values", {})

    def on_change() -> None:
        # A tick carries what the widget last showed, which would pass for the user's new choice.
        if not (is_tick() and key in replaced and replaced[key] == state[key]):
            replaced.pop(key, None)
            changed(state[key])

    return {"key": key, "on_change": on_change}
