"""The sidebar. It offers the graph and the setting."""

import streamlit as st

from eprealize.files.own_files import STORED
from eprealize.release.counts import COUNTS
from eprealize.release.counts.selectors import SELECTORS
from eprealize.release.kept import summaries_for, usable
from eprealize.release.kept.attributes import Values, offered, parsed_choice, tried
from eprealize.release.model import release_bytes
from eprealize.release.spending import VOIDED
from eprealize.trial.groups import groupings
from eprealize.trial.methods import PRIVATE
from eprealize.trial.recipe import Recipe
from eprealize.trial.tolerances import nearest_percentile, percentile_of, slider_steps
from eprealize.views.advice import further_settings, plain_setting, setting_sentence
from eprealize.views.graph_summary import edge_count
from eprealize.views.guarantee import spent_sentence
from eprealize.views.summaries import merging_sentences, release_sentence
from eprealize.views.words import CROWD_SIZE, METHOD_WORDS, MIN_BLOCK, TOLERANCE
from eprealize.wording import counted, listed
from pages.state.graphs import TITLES, households_on
from pages.state.links import omitted
from pages.state.session import Session
from pages.state.view import MAX_SAMPLES, MAX_SEED, OWN_FILE, omissions
from pages.widgets.elements import literal
from pages.widgets.households_form import ask_for_households
from pages.widgets.mirroring import bound, mirror, mirror_choice
from pages.widgets.saving import download

_MIN_BLOCKS = (1, 2, 3, 5, 10, 15, 20, 30, 50, 100)
_CROWDS = (4, 5, 6, 8, 10, 15, 20, 30, 50)


def graph_picker(session: Session) -> None:
    """Offer the user's file, the data sets and the random families."""
    titles = {OWN_FILE: session.own.title if session.own else "Your file (not loaded)"} | TITLES
    if not session.own and not session.awaits_file:
        del titles[OWN_FILE]
    shown = mirror_choice(
        "choice_graph", session.choices.graph, titles, lambda graph: session.choose(graph=graph)
    )
    st.selectbox("Graph", **shown)


def settings(session: Session, can_change: bool) -> None:
    """Offer the tolerance, the kind of release and the further options, or only name them."""
    if not session.has_original:
        st.markdown(f"**A release fixes its setting.** {release_sentence(session.release)}")
        _sampling(session)
        return
    st.caption(f"{counted(session.graph.n_nodes, 'node')}, {edge_count(session.graph)}")
    if not can_change:
        st.caption(f"**The setting in use:** {literal(plain_setting(session.recipe))}")
        _link_note(session)
        return
    above = st.container()
    _kind(session)
    if session.choices.budget:
        _draw(session)
        _link_note(session)
        return
    with above:
        _tolerance(session)
    if session.recipe.has_crowds:
        _crowd(session)
        ask_for_blur(session, "blur")
        ask_for_households(session, "households")
    if session.recipe.given:
        st.caption("The record's own release is in use, until you change the setting.")
    with st.expander("Keep more", key="keep_more"):
        _keep(session)
    with st.expander("More options", key="more_options"):
        _finer(session)
    if further_settings(session.recipe):  # so that nothing takes effect unseen
        st.caption(
            f"Now: {literal(plain_setting(session.recipe))}",
            help=literal(setting_sentence(session.recipe)),
        )
    _link_note(session)


def _link_note(session: Session) -> None:
    if names := omitted(session):
        st.caption(
            f":material/link_off: This page's address does not carry {omissions(names)}. To "
            "return to it or pass it on, save the decision on Publish."
        )


def _crowd(session: Session) -> None:
    sizes = sorted({2, 3, session.crowd, *(k for k in _CROWDS if k <= session.graph.n_nodes)})
    shown = mirror("choice_crowd", session.crowd, lambda crowd: session.choose(crowd=crowd))
    st.select_slider(CROWD_SIZE.name, sizes, help=CROWD_SIZE.meaning, **shown)


def ask_for_blur(session: Session, key: str) -> None:
    """Offer to give every number of a crowds release a small random change."""
    is_needed = bool(households_on(session.graph, session.choices))
    is_on = session.choices.recipe.blur or is_needed
    st.checkbox(
        "Blur the numbers",
        help="Every number gets a small random change, as if a few people more or fewer had taken "
        "part. Exact numbers can be subtracted, so only a blurred release lets someone withdraw "
        "later without showing who they are. It is no guarantee.",
        disabled=is_needed,
        **mirror(key, is_on, lambda is_on: session.choose(blur=is_on)),
    )
    if is_needed:
        st.caption("Households are always blurred.")


def _keep(session: Session) -> None:
    recipe = session.recipe
    st.pills(
        "Also keep",
        usable(summaries_for(session.graph), len(recipe.attributes), recipe.blur),
        selection_mode="multi",
        format_func=str.capitalize,
        help="Each adds a few numbers or a table to the release, and samples are made to match "
        "them. Triangles: whether friends know each other. Components: separate pieces. "
        "Communities: close-knit groups. Assortativity: whether the busy link to the busy. "
        "Reciprocity: returned links. Weights: each node's rounded total. Combinations: how "
        "attributes go together. Spread: how much the people of a group differ.",
        **mirror("keep", list(recipe.keep), lambda keep: session.choose(keep=keep)),
    )
    if session.graph.attributes:
        ask_for_attributes(session, "Attributes to keep", "attributes")


def _finer(session: Session) -> None:
    epsilon, n = session.recipe.epsilon or 0, session.graph.n_nodes
    sizes = sorted({1, 2, session.recipe.min_block, *(size for size in _MIN_BLOCKS if size <= n)})
    st.select_slider(MIN_BLOCK.name, sizes, help=MIN_BLOCK.meaning, **bound(session, "min_block"))
    percentile = round(percentile_of(session.graph, epsilon)) if epsilon else 0

    def switch(on: bool) -> None:
        # No percentile may give just this tolerance, so it comes back unless that was moved.
        before = session.choices.recipe.epsilon or 0
        is_unmoved = session.choices.percentile == nearest_percentile(session.graph, before)
        session.choose(
            epsilon=before if is_unmoved else epsilon,
            percentile=nearest_percentile(session.graph, epsilon) if on else None,
        )

    st.toggle(
        "Tolerance by percentile",
        help=f"Now {percentile}: that share of the nodes has a degree of at most {epsilon}.",
        **mirror("by_percentile", session.choices.percentile is not None, switch),
    )
    _groups(session)
    _sampling(session)


def _kind(session: Session) -> None:
    kinds, chosen = (
        [*sorted(COUNTS, key=lambda kind: not COUNTS[kind].splits_roles), PRIVATE],
        session.choices,
    )

    symbols = [f"{c.term.name.lower()} as {c.symbols}" for c in COUNTS.values() if c.symbols]

    def changed(kind: str) -> None:
        session.choose(**{"budget": 1.0} if kind == PRIVATE else {"budget": None, "kind": kind})

    st.radio(
        "What is released",
        kinds,
        format_func=lambda kind: METHOD_WORDS[kind].name,
        help="  \n".join(f"**{METHOD_WORDS[k].name}:** {METHOD_WORDS[k].meaning}" for k in kinds)
        + f"  \nThe paper has {listed(symbols)}.",
        **mirror("choice_kind", PRIVATE if chosen.budget else chosen.recipe.kind, changed),
    )
    if session.ledger.total and not chosen.budget:
        st.warning(f"This graph has a private release. {VOIDED}")


def _draw(session: Session) -> None:
    if not (drawn := session.recipe.given):
        st.caption("No draw is made until you ask for it.")
        return
    st.markdown(f"**Budget {drawn.budget:g}.** {spent_sentence(session.ledger)}")
    download("Store this draw", lambda: release_bytes(drawn), STORED, is_checked=False)
    st.caption("A reload forgets it. The file has the real labels, so keep it private.")
    st.button("Draw again, or open another", on_click=session.use_draw, args=[None])
    with st.expander("More options"):
        _sampling(session)


def _tolerance(session: Session) -> None:
    epsilon = session.recipe.epsilon or 0
    if session.choices.percentile is not None:
        label = "Tolerance as a degree percentile"
        st.slider(label, 0, 100, help=TOLERANCE.meaning, **bound(session, "percentile"))
        st.caption(f"That is a tolerance (ε) of {epsilon}.")
    else:
        steps = sorted({*slider_steps(session.graph), epsilon})
        shown = mirror("choice_epsilon", epsilon, lambda moved: session.choose(epsilon=moved))
        st.select_slider(TOLERANCE.name, steps, help=TOLERANCE.meaning, **shown)


def ask_for_attributes(session: Session, label: str, key: str) -> None:
    """Offer the attributes whose mixing can be kept."""
    graph, asked = session.graph, session.choices.recipe.attributes
    own = {choice: tried(graph, choice) for choice in asked}  # a merging is not among those offered
    choices = offered(graph) | {c: found for c, found in own.items() if isinstance(found, Values)}
    choices.pop(households_on(graph, session.choices), None)
    chosen = [choice for choice in asked if choice in choices]

    def title(choice: str) -> str:
        name, bands, merges = parsed_choice(graph, choice)
        if merges:
            return f"{name}, merged as you chose"
        return f"{name}, in {bands} bands" if bands else name

    def changed(picked: list[str]) -> None:  # a later choice for one attribute replaces the earlier
        session.choose(
            attributes=tuple({parsed_choice(session.graph, c).name: c for c in picked}.values())
        )

    st.multiselect(
        label,
        list(choices),
        format_func=title,
        placeholder="None is shared",
        help="The release then holds the attribute's name and values, and how they mix. Samples "
        "get the values dealt at random, so no node's own value is listed.",
        **mirror(key, chosen, changed),
    )
    for found in map(choices.__getitem__, chosen):
        if isinstance(found, str):
            st.warning(literal(f"Not kept. {found}"))
    for sentence in merging_sentences(session.trial):
        st.caption(literal(f"At the setting in use, {sentence}"))


def _groups(session: Session) -> None:
    titles = {"": "No groups", **groupings(session.graph)}
    st.selectbox(
        "Keep groups apart",
        help="No role mixes groups, so samples keep the number of edges between any two groups. "
        "Node attributes come from the graph file, or from a node table on the Load page.",
        **mirror_choice(
            "groups", session.recipe.groups, titles, lambda by: session.choose(groups=by)
        ),
    )
    if session.recipe.groups:
        st.caption("This puts each node's group into the release, though not the group's name.")


def _sampling(session: Session) -> None:
    if session.has_original:
        meaning = "Measured figures are means over this many synthetic graphs."
        st.slider("Samples per setting", 1, MAX_SAMPLES, help=meaning, **bound(session, "samples"))
    st.number_input(
        "Seed", 0, MAX_SEED, help="The same seed gives the same graphs.", **bound(session, "seed")
    )
    if COUNTS[session.recipe.kind].splits_roles and session.recipe.selector == Recipe.selector:
        return  # only role averages need one
    st.radio(
        "Selector: from role averages to whole counts",
        SELECTORS,
        format_func=str.capitalize,
        captions=["Extra edges go round in turn.", "To the first nodes, as in the paper."],
        **bound(session, "selector"),
    )
