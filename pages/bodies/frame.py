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
from pages.bodies.source import show_data_sheet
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
PAGES = {  # in the order of an officer's walk, and then those to look closer
    "Overview": "app.py",
    "Load": "pages/load.py",
    "Advice": "pages/advice.py",
    "Publish": "pages/publish.py",
    "Risk": "pages/risk.py",
    "Trade-off": "pages/tradeoff.py",
    "Utility": "pages/utility.py",
    "Partition": "pages/partition.py",
    "Realize": "pages/realize.py",
    "Learn": "pages/learn.py",
}
_NEXT = {
    "Overview": ("Load", "load your own network"),
    "Load": ("Advice", "say who gets it, and get advice"),
    "Advice": ("Publish", "make the files to hand over"),
    "Publish": ("Risk", "look closer at what it gives away"),
    "Risk": ("Trade-off", "compare it with other settings"),
    "Trade-off": ("Utility", "check what the recipient can study"),
    "Utility": ("Partition", "look closer at the roles"),
    "Partition": ("Realize", "look at synthetic graphs, and download them"),
    "Realize": ("Learn", "learn why it works"),
}


@contextmanager
def page(
    name: str,
    question: str,
    *,
    sidebar: bool = True,
    needs_original: bool = False,
    has_verdict: bool = False,
    opening: Callable[[Session], None] | None = None,
) -> Iterator[Session]:
    """Draw the frame, and give the page the session. Only Load opens while a file is awaited."""
    st.set_page_config(f"{name} · eprealize", str(ASSETS / "icon.svg"), "wide")
    st.logo(str(ASSETS / "logo.svg"), size="large", icon_image=str(ASSETS / "icon.svg"))
    st.html(ASSETS / "style.css")
    _start_up()

    session = current_session()
    session.run = Run(is_tick())
    write_url(query := query_of(session))
    with st.container(key="menu", horizontal=True, gap="xsmall"):
        for label, path in PAGES.items():
            st.page_link(path, label=label, query_params=query)
    if question:
        st.title(question, anchor=False)
    with (top_row := st.container(horizontal=True, vertical_alignment="center", key="ways")):
        if opening:
            opening(session)
    with st.container():  # always there, so that what follows keeps its place
        show_notices(session)
    try:
        if sidebar:
            with st.sidebar:
                graph_picker(session)
            _ask_before_download(session)
        shows_graph = sidebar and not session.awaits_file
        with st.spinner("Opening the graph…"):
            must_wait = shows_graph and (needs_original or not _is_light(session))
        if must_wait:
            wait_for_compiler()
        else:
            mention_compiler(session)
        if shows_graph:
            with st.sidebar:
                settings(session)
            _check_graph(session, name, needs_original)
            if not has_verdict:
                with top_row:
                    limits_line(session)
        elif sidebar and name != "Load":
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
    is_shortened = name in ("Load", "Risk") and not session.has_original
    if name == "Load" and session.choices.budget:
        name = "Advice"
    page, words = _NEXT["Partition" if is_shortened else name]
    link(session, page, f"Next: {words}")


@st.cache_resource(show_spinner=False)  # so that tabs that open together start it once
def _start_up() -> None:
    keep_private()
    if not upload_refusal():
        sweeper()
    warm_up()


def _check_graph(session: Session, name: str, needs_original: bool) -> None:
    """End the page if it cannot show the graph that is open."""
    if not session.graph.n_edges:
        st.warning("This graph has no edges, so there is nothing to give away or to keep.")
    if name != "Load" and session.awaits_draw:
        wait_for_compiler()
        draw_form(session)
        _stop(session)
    if name not in ("Load", "Advice"):  # those two lead to another setting
        check_recipe(session.recipe, session.graph)
    if needs_original and not session.has_original:
        st.info("This page needs the original graph, and what you opened is a release.")
        link(session, "Realize", "Look at synthetic graphs, and download them")
        show_data_sheet(session.source)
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
