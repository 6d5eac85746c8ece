"""Who gets the release, and the limits on risk that go with that."""

from functools import partial

import streamlit as st

from eprealize.privacy.limits import ADJUSTABLE, AUDIENCES, LIMITS, blind_guess
from eprealize.views.words import percent
from pages.state.session import Session
from pages.widgets.mirroring import mirror


def ask_for_audience(session: Session) -> None:
    """Offer the audiences, each with the limits that we suggest."""
    st.radio(
        "**Who gets it?**",
        list(AUDIENCES),
        index=None,
        format_func=lambda name: AUDIENCES[name].term.name,
        captions=[audience.term.meaning for audience in AUDIENCES.values()],
        **mirror(
            "audience", session.choices.audience, lambda a: session.choose(audience=a, limits={})
        ),
    )
    if session.choices.limits:
        st.caption("You have changed some of our limits.")


def ask_for_limits(session: Session) -> None:
    """Offer each limit to change."""
    columns = st.columns(len(ADJUSTABLE), vertical_alignment="bottom")
    for column, name in zip(columns, ADJUSTABLE, strict=True):
        limit, most = LIMITS[name], session.limits.get(name)
        shown = most if most is None or not limit.is_share else round(100.0 * most, 6)
        bounds = (0.0, 100.0, None, 1.0, "%g") if limit.is_share else (0, None, None)
        unit = f" ({limit.unit.strip()})" if limit.is_share else ""
        column.number_input(
            f"{limit.term.name}{unit}, {limit.bound_words}",
            *bounds,
            help=limit.term.meaning,
            placeholder="No limit",
            **mirror(f"limit_{name}", shown, partial(_change, session, name)),
        )
    st.caption(
        "These starting points are our suggestions, and not law: what is acceptable is your "
        f"decision. On this graph a blind guess finds {percent(blind_guess(session.graph))} of the "
        "edges."
    )


def _change(session: Session, name: str, shown: float | None) -> None:
    most = round(shown / 100, 8) if shown and LIMITS[name].is_share else shown
    session.choose(limits={**session.choices.limits, name: most})
