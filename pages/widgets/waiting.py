"""What a page shows while it does long work itself."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from eprealize.progress import BEAT, reporting_to


@contextmanager
def working(words: str, cancel: Callable[[], None] | None = None) -> Iterator[None]:
    """Show a spinner, and after a moment a bar. Any click ends the work at the bar's next move."""
    slot, bar, moved = st.empty(), None, time.monotonic()
    under_way: dict[str, float] = {}  # the outermost task comes first

    def listen(share: float, task: str) -> None:
        nonlocal bar, moved
        under_way[task] = share
        if share == 1:
            del under_way[task]
        if time.monotonic() - moved < BEAT:
            return
        moved = time.monotonic()
        if bar is None:
            box = slot.container(width=260)
            bar = box.empty()
            if cancel:
                box.button("Cancel", "cancel_work", on_click=cancel)
        bar.progress(next(filter(None, under_way.values()), share), task)

    with st.spinner(words, show_time=True), reporting_to(listen):
        yield
    slot.empty()
