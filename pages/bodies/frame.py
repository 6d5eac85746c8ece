"""What surrounds every page: the menu, the sidebar, and one message for a failure."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from eprealize.datasets.bundled import DATASETS, load_dataset, needs_download
from eprealize.datasets.families import FAMILIES
from eprealize.decision.checking import check_recipe
from eprealize.errors import EprealizeError
from eprealize.hosting import app_folder
from eprealize.hosting.runs import end_if_overtaken
from eprealize.hosting.server import keep_private, sweeper, upload_refusal
from eprealize.hosting.warmup import warm_up
from pages.bodies.draw_form import draw_form
from pages.state.browser import current_session, write_url
from pages.state.links import query_of
from pages.state.run import Run
from pages.state.session import NO_FILE, Session
from pages.state.view import OWN_FILE
from pages.widgets.elements import literal
from pages.widgets.first_start import is_small, mention_compiler, wait_for_compiler
from pages.widgets.notices import show_notices
from pages.widgets.pulse import is_tick, pulse
from pages.widgets.sidebar import graph_picker, settings
from pages.widgets.verdict_box import limits_line

ASSETS = app_folder() / "assets"
MENU = {  # by what one came to do
    "See how it works": {"Overview": "app.py", "Learn": "pages/learn.py"},
    "Share your network": {
        "Load": "pages/load.py",
        "Advice": "pages/advice.py",
        "Publish": "pages/publish.py",
    },
    "Look closer": {
        "Risk": "pages/risk.py",
        "Trade-off": "pages/tradeoff.py",
        "Utility": "pages/utility.py",
        "Partition": "pages/partition.py",
        "Realize": "pages/realize.py",
    },
    "Use a release": {"Received": "pages/received.py"},
}
PAGES = {name: path for group in MENU.values() for name, path in group.items()}
_NEED_ORIGINAL = ("Advice", "Publish", "Trade-off", "Utility")
_WITHOUT_SETTINGS = ("Load", "Advice", "Received")  # these ask for what they need themselves
_OPEN_FILES = ("Load", "Received")
_NEXT = {
    "Overview": ("Load", "load your own network"),
    "Load": ("Advice", "say who gets it, and get advice"),
    "Advice": ("Publish", "make the files to hand over"),
    "Publish": ("Risk", "look closer at what it gives away"),
    "Risk": ("Trade-off", "compare it with other settings"),
    "Trade-off": ("Utility", "check what the recipient can study"),
    "Utility": ("Partition", "see what it holds about each person"),
    "Partition": ("Realize", "look at synthetic graphs, and download them"),
    "Realize": ("Learn", "learn why it works"),
}
_NEXT_FOR_A_RECIPIENT = _NEXT | {
    "Overview": ("Received", "see what you were sent"),
    "Load": ("Received", "see what you were sent"),
    "Received": ("Realize", "look at synthetic graphs"),
    "Risk": _NEXT["Utility"],
}


@contextmanager
def page(
    name: str,
    question: str,
    *,
    sidebar: bool = True,
    has_verdict: bool = False,
    opening: Callable[[Session], None] | None = None,
) -> Iterator[Session]:
    """Draw the frame, and give the page the session. Few pages open while a file is awaited."""
    st.set_page_config(f"{name} · eprealize", str(ASSETS / "icon.svg"), "wide")
    st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=str(ASSETS / "icon.svg"))
    st.html(ASSETS / "style.css")
    _start_up()

    session = current_session()
    session.run = Run(is_tick())
    write_url(query := query_of(session))
    _menu(session, query)
    if question:
        st.title(question, anchor=False)
    with (top_row := st.container(horizontal=True, vertical_alignment="center", key="ways")):
        if opening:
            opening(session)
    with st.container():  # always there, so that what follows keeps its place
        show_notices(session)
    if name == "Received" and not session.own:  # an example's setting would pass for theirs
        sidebar = False
        st.sidebar.caption("No release is open yet.")
    try:
        if sidebar:
            with st.sidebar:
                graph_picker(session)
            _ask_before_download(session)
        shows_graph = sidebar and not session.awaits_file
        with st.spinner("Opening the graph…"):
            must_wait = shows_graph and (name in _NEED_ORIGINAL or not _is_light(session))
        if must_wait:
            wait_for_compiler()
        else:
            mention_compiler(session)
        if shows_graph:
            with st.sidebar:
                settings(session, can_change=name not in _WITHOUT_SETTINGS)
            _check_graph(session, name)
            # Someone who has only just given a file has had no say in any limit.
            is_too_early = name in _OPEN_FILES and not session.has_set_limits
            if not (has_verdict or is_too_early):
                with top_row:
                    limits_line(session)
        elif sidebar and name not in _OPEN_FILES:
            st.warning(NO_FILE)
            link(session, "Load", "Load your file")
            _stop(session)
        yield session
        if sidebar and not session.awaits_file:
            with st.container(key="next"):
                if session.run.leads_on:
                    next_step(session, name)
            end_if_overtaken()
            session.start_work()
    except EprealizeError as error:
        session.run = Run()  # nothing more is awaited
        st.error(literal(str(error)))
    _end(session)


def link(
    session: Session, name: str, label: str, icon: str = "arrow_forward", **parameters: str
) -> None:
    """Link to another page, keeping the settings."""
    query = query_of(session) | parameters
    st.page_link(PAGES[name], label=label, icon=f":material/{icon}:", query_params=query)


def next_step(session: Session, name: str) -> None:
    """Link to the page that follows. A release that was sent has no use for the officer's."""
    if name == "Overview" and session.choices.graph == OWN_FILE:
        name = "Load"
    if name == "Load" and session.has_original and session.choices.budget:
        name = "Advice"
    if following := (_NEXT if session.has_original else _NEXT_FOR_A_RECIPIENT).get(name):
        link(session, following[0], f"Next: {following[1]}")


def _menu(session: Session, query: dict[str, str]) -> None:
    hidden = _NEED_ORIGINAL if session.is_recipient else ()
    with st.container(key="menu", horizontal=True, gap="small"):
        for purpose, pages in MENU.items():
            with st.container(width="content", gap=None):
                st.caption(purpose, width="content")
                with st.container(horizontal=True, gap="xxsmall", width="content"):
                    for name in (name for name in pages if name not in hidden):
                        st.page_link(pages[name], label=name, query_params=query)


@st.cache_resource(show_spinner=False)  # so that tabs that open together start it once
def _start_up() -> None:
    keep_private()
    if not upload_refusal():
        sweeper()
    warm_up()


def _check_graph(session: Session, name: str) -> None:
    """End the page if it cannot show the graph that is open."""
    if not session.graph.n_edges:
        st.warning("This graph has no edges, so there is nothing to give away or to keep.")
    if name not in _OPEN_FILES and session.awaits_draw:
        wait_for_compiler()
        draw_form(session)
        _stop(session)
    if name not in _WITHOUT_SETTINGS:  # those lead to another setting
        check_recipe(session.recipe, session.graph)
    if name in _NEED_ORIGINAL and not session.has_original:
        st.info("This page needs the original graph, and what you opened is a release.")
        link(session, "Received", "See what you were sent")
        _stop(session)


def _end(session: Session) -> None:
    write_url(query_of(session))  # the page may have spent some budget
    if not session.run.holds_request:
        session.request = None
    pulse(session)


def _stop(session: Session) -> None:
    _end(session)
    st.stop()


def _is_light(session: Session) -> bool:
    chosen = session.choices
    if chosen.budget or chosen.graph in FAMILIES or session.graph.directed:
        return False
    return is_small(session.graph) and not (session.recipe.keep or session.recipe.attributes)


def _ask_before_download(session: Session) -> None:
    name = session.choices.graph
    if name not in DATASETS or not needs_download(name):
        return
    st.info(
        f"{DATASETS[name].title} is not on this machine yet. It is a public file of under 1 MB, "
        "fetched once from GitHub. Nothing of yours is sent."
    )
    if st.button(f"Download {DATASETS[name].title}", type="primary"):
        with st.spinner("Downloading…"):
            load_dataset(name)
        st.rerun()
    _stop(session)
