"""The form that draws a private release. Only its button draws."""

from dataclasses import replace

import streamlit as st

from eprealize.datasets.bundled import DATASETS, needs_download
from eprealize.datasets.families import FAMILIES, MIN_NODES
from eprealize.decision.draws import (
    NO_ATTRIBUTES,
    TRIED,
    WHY_NODES,
    budget_rows,
    new_draw,
    node_list,
    stored_draw,
)
from eprealize.decision.key import needs_key, parse_key
from eprealize.decision.ledger import Ledger
from eprealize.decision.record import draw_in, record_in, release_among
from eprealize.differential.making import check_plain
from eprealize.errors import InputError
from eprealize.files.own_files import STORED
from eprealize.formats.source import source_of
from eprealize.graph.households import COMPONENTS
from eprealize.release.loading import parse_release
from eprealize.release.model import Release
from eprealize.release.spending import NOT_COVERED, WEAK, meaning
from eprealize.trial.groups import groupings
from eprealize.views import guarantee
from eprealize.views.summaries import release_sentence
from pages.bodies.upload import read_plainly
from pages.state.graphs import TITLES, public_graph
from pages.state.session import Session
from pages.state.upload import MAX_UNPACKED
from pages.state.view import LEAST_BUDGET, MOST_BUDGET, OWN_FILE
from pages.widgets.elements import literal, show_table, uploader
from pages.widgets.mirroring import bound, mirror
from pages.widgets.waiting import working

_MOST_TRIED_NODES = 5000


def draw_form(session: Session) -> None:
    """Explain the guarantee, and offer to draw a release or to open a stored one."""
    try:
        check_plain(session.graph)
    except InputError as error:
        st.warning(str(error))
        if session.choices.graph == OWN_FILE:
            st.button(
                "Read it without directions and weights", on_click=read_plainly, args=[session]
            )
        else:
            st.caption("“Made-up ties” has neither directions nor weights.")
        return
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("Draw a release with a guarantee", anchor=False)
        is_allowed = _ask(session)
        for number, release in enumerate(session.trail.draws, 1):
            if session.fits(release):
                label = f"Go back to draw {number}, with a budget of {release.budget:g}"
                st.button(label, on_click=session.use_draw, args=[release], type="tertiary")
        with st.expander("Open a stored private release"):
            _open_stored(session, is_allowed)
    with right:
        st.subheader("What it does not cover", anchor=False)
        st.markdown("\n".join(f"- {sentence}" for sentence in NOT_COVERED))
        st.subheader("What budgets do", anchor=False)
        _try_budgets(session)


def _ask(session: Session) -> bool:
    """Ask what a draw needs, and draw on a press. Tell whether the nodes may be released."""
    approval, ledger, origin = session.choices.approval, session.ledger, source_of(session.graph)

    def set_earlier(amount: float) -> None:
        session.trail.note(session.graph, replace(session.ledger, earlier=amount))

    own, earlier = st.columns(2)
    budget = own.number_input(
        "Budget", LEAST_BUDGET, MOST_BUDGET, step=0.5, format="%g", **bound(session, "budget")
    )
    earlier.number_input(
        "Spent earlier",
        0.0,
        step=0.5,
        format="%g",
        help="The budgets of private releases of this graph that are not counted below.",
        **mirror("earlier", float(ledger.earlier), set_earlier),
    )
    (st.warning if budget > WEAK else st.info)(f"{meaning(budget)} Smaller is safer.")
    titles = {"": "None: find noisy groups", **groupings(session.graph)}
    del titles[COMPONENTS]
    groups = ""
    if len(titles) > 1:
        groups = st.selectbox(
            "Public groups",
            list(titles),
            format_func=titles.__getitem__,
            help=f"{NO_ATTRIBUTES} But one that is public anyway can give the roles.",
        )
    if session.setting.attributes:
        st.warning(f"{NO_ATTRIBUTES} Those that you chose are left out.")
    if not node_list(origin, False):
        st.checkbox(
            "The list of nodes is public",
            **mirror(
                "nodes_declared_public",
                approval.nodes_declared_public,
                lambda is_on: session.approve(nodes_declared_public=is_on),
            ),
        )
        st.caption(
            f"{WHY_NODES} The record notes your word. Or add a table of all nodes on the Load page."
        )
    is_allowed = bool(node_list(origin, approval.nodes_declared_public))
    if st.button(f"Draw, and spend {budget:g}", type="primary", disabled=not is_allowed):
        with working("Drawing…"):
            session.use_draw(new_draw(session.graph, budget, groups), is_new=True)
        st.rerun()
    (st.warning if ledger.is_voided else st.caption)(guarantee.spent_sentence(ledger))
    if unmatched := sum(each.total for each in session.trails.linked.values()):
        st.warning(
            f"The link also lists {unmatched:g} as spent on a graph with other nodes. If that is "
            "this network, load its node table, or enter the amount under “Spent earlier”."
        )
    return is_allowed


def _open_stored(session: Session, is_allowed: bool) -> None:
    files = uploader(
        f"{STORED}, or the private record that holds it, or a release and its pseudonym key",
        is_allowed,
        accept_multiple_files=True,
    )
    if not files or not is_allowed:
        return
    try:
        release, ledger = _taken(session, {file.name: file.getvalue() for file in files})
    except InputError as error:
        st.error(literal(str(error)))
        return
    session.note(ledger)
    session.use_draw(release)
    session.notices.append(f"Opened, without a new draw. {release_sentence(release)}")
    st.rerun()


def _taken(session: Session, files: dict[str, bytes]) -> tuple[Release, Ledger]:
    """Return the draw in some files, and all that its record, if given, knows to be spent."""
    for name, content in files.items():
        if record := record_in(content, name, MAX_UNPACKED):
            return draw_in(record, session.graph)
    found = {name: release_among(content, MAX_UNPACKED, STORED) for name, content in files.items()}
    releases = [parse_release(content, name) for name, content in found.items() if content]
    if len(releases) != 1:
        raise InputError("Give exactly one stored release.")
    keys = [parse_key(files[name], name) for name, content in found.items() if not content]
    if needs_key(releases[0], session.graph) and not keys:
        raise InputError("This release has pseudonyms, so add its key.")
    return stored_draw(session.graph, releases[0], keys[0] if keys else None), Ledger()


def _try_budgets(session: Session) -> None:
    n = min(max(session.graph.n_nodes, MIN_NODES), _MOST_TRIED_NODES)
    titles = {name: f"{title}, {n:,} nodes" for name, title in reversed(FAMILIES.items())}
    titles |= {name: TITLES[name] for name in DATASETS if not needs_download(name)}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(
            "On a public graph, which spends nothing", list(titles), format_func=titles.__getitem__
        )
        is_pressed = st.button("Try six budgets")
    tried, key = st.session_state.setdefault("tried_budgets", {}), (name, n)
    if is_pressed:
        with working("Drawing and measuring…"):
            graph = public_graph(name, *((n, 1) if name in FAMILIES else (0, 0)))
            tried[key] = guarantee.budgets_table(budget_rows(replace(graph, weights=None), TRIED))
    if key in tried:
        show_table(tried[key], "budgets", height="content")
        st.caption("One draw each. The more edges the nodes have, the less the noise matters.")
