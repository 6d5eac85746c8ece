"""The offer to describe small closed groups as households."""

import streamlit as st

from eprealize.graph.households import COMPONENTS, homes_of, likely_households
from pages.state.graphs import households_on
from pages.state.session import Session
from pages.widgets.elements import literal
from pages.widgets.mirroring import mirror


def ask_for_households(session: Session, key: str) -> None:
    """Offer each column that looks like households, if any does. They need blurred crowds."""
    if not session.has_original:
        return
    graph, chosen = session.graph, households_on(session.graph, session.choices)
    for name in dict.fromkeys(filter(None, [*likely_households(graph), chosen])):

        def ticked(is_on: bool, name: str = name) -> None:
            if is_on:
                session.choose(households=name, kind="crowds", blur=True, budget=None)
            else:
                session.choose(households="")

        count = homes_of(graph, name).home.max() + 1
        is_split = name == COMPONENTS and name not in graph.attributes
        groups = "separate pieces" if is_split else f"groups of “{literal(name)}”"
        st.checkbox(
            f"Describe the {count:,} {groups} as households",
            help="They look like homes, teams or wards: small groups with most contact inside. "
            "The release then tells their sizes and who lives with whom, with blur, and names "
            "none. Samples get made-up households.",
            **mirror(f"{key}_{name}", name == chosen, ticked),
        )
