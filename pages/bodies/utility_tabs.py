"""The tabs of the Utility page."""

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from eprealize.experiments.sweeping import PERCENTILES
from eprealize.partition.finding import epsilon_at
from eprealize.trial.jobs import Job
from eprealize.trial.measures import (
    LONG_STEPS,
    SHORT_STEPS,
    Diffusion,
    lifted_row,
    outside_score,
    side_effects,
)
from eprealize.trial.methods import PAPER_METHODS, method_name, method_of, varied
from eprealize.trial.model import Measure, scored
from eprealize.utility.centralities import CENTRALITIES, centralities, estimated_centralities
from eprealize.utility.divergence import divergence, histograms
from eprealize.utility.scalars import SCALARS
from eprealize.utility.unscored import UNSCORED
from eprealize.views import utility_charts as charts
from eprealize.views.utility_tables import outside_table, score_table, steering_table
from eprealize.views.words import TERMS
from pages.state.session import Session
from pages.widgets.elements import show_chart, show_table
from pages.widgets.live import offer_rows, show_live
from pages.widgets.waiting import working

_FLOOR_NOTE = f"Values below {charts.FLOOR:g} are drawn at {charts.FLOOR:g}."


def score(session: Session) -> None:
    """Show the eleven parts of the utility, for each method at the current tolerance."""
    st.caption(
        "Means over the samples: seven figures with their relative error (capped at 100% in each "
        "sample), then the divergence of "
        "four centralities (est.: an estimate). Directions add five figures. Utility is 1 "
        "minus the mean of these errors. Average rank orders the methods by the first seven; "
        "1 is best."
    )

    def draw(summary: pd.DataFrame) -> None:
        table, wide = score_table(session.graph, summary), st.column_config.Column(width=190)
        show_table(table, "utility", summary, height="content", column_config={"Figure": wide})

    jobs = _each_method(session, scored)
    if show_live(session, jobs, draw):
        offer_rows(session, jobs)
    _glossary([*SCALARS, *CENTRALITIES, "divergence"])


def outside(session: Session) -> None:
    """Show the figures that nothing aims at."""
    st.caption("These show what a high score can hide. Only kept communities aim at one of them.")

    def draw(summary: pd.DataFrame) -> None:
        show_table(
            outside_table(session.graph, summary), "outside-the-score", summary, height="content"
        )

    show_live(session, _each_method(session, outside_score), draw)
    _glossary([*UNSCORED, "rank_correlation", "top_kept"])


def steering(session: Session) -> None:
    """Show plain and steered samples side by side."""
    st.caption(
        "Steering aims at up to five of the score's figures, so judge it by the others too. "
        "It also makes samples overlap the original more. Turn it on with “Keep more”."
    )

    def draw(summary: pd.DataFrame) -> None:
        show_table(
            steering_table(session.graph, steered.release, summary),
            "steering",
            summary,
            height="content",
        )

    methods = [method_name(session.recipe.kind, is_steered) for is_steered in (False, True)]
    steered = session.runner.trial(varied(session.recipe, methods[1], session.recipe.epsilon))
    show_live(session, session.jobs(methods, [session.recipe.epsilon], side_effects), draw)
    _glossary(UNSCORED)


def distributions(session: Session) -> None:
    """Show each centrality's histogram, for the original and the first sample."""
    session.want([])
    st.caption(f"The original against sample 1. {TERMS['divergence'].meaning}")
    with working("Measuring…"):
        graphs = session.graph, session.sample()
        before, after = map(centralities, graphs)
    columns = st.columns(2)
    for index, name in enumerate(CENTRALITIES):
        with columns[index % 2]:
            shares = histograms(before[name], after[name])
            show_chart(charts.distribution_chart(name, *shares, method_of(session.recipe)), name)
            estimate = " (an estimate)" if name in estimated_centralities(*graphs) else ""
            gap = divergence(before[name], after[name])
            st.caption(f"{TERMS[name].meaning} Divergence: **{gap:.3f}**{estimate}.")


def across_tolerances(session: Session) -> None:
    """Show divergence against privacy, and the error in triangles, at five percentiles."""
    tolerances = pd.DataFrame({"percentile": PERCENTILES})
    tolerances["epsilon"] = [float(epsilon_at(session.graph, p)) for p in PERCENTILES]
    name = st.radio(
        "Centrality",
        CENTRALITIES,
        format_func=lambda name: TERMS[name].name,
        horizontal=True,
        key="centrality",
        bind="query-params",
    )

    def draw(summary: pd.DataFrame) -> None:
        left, right = st.columns(2)
        with left:
            show_chart(
                charts.divergence_chart(summary, name).update_layout(height=420), "divergence"
            )
            st.caption(f"{TERMS['divergence'].meaning} The bottom right is best. {_FLOOR_NOTE}")
        with right:
            by_percentile = summary.drop(columns="percentile").merge(tolerances, "left", "epsilon")
            show_chart(charts.triangle_chart(by_percentile).update_layout(height=420), "triangles")
            st.caption(
                "Roles cannot see triangles, so samples keep them only by chance or by steering."
            )

    methods = [*PAPER_METHODS, method_of(session.recipe)]
    show_live(session, session.jobs(methods, tolerances["epsilon"].astype(int).tolist()), draw)


def diffusion(session: Session) -> None:
    """Show how far diffusion on samples drifts from that on the original."""
    st.caption(
        "Something starts at the nodes of each role and spreads along all edges, step by step. The "
        "error is how far the result is from that on the original. The lifted quotient predicts it "
        f"from the role averages alone, with no graph. {_FLOOR_NOTE}"
    )
    with working("Measuring…"):
        lifted = lifted_row(session.graph, session.trial.partition)

    def draw(summary: pd.DataFrame) -> None:
        terms = {"Short term": SHORT_STEPS, "Long term": LONG_STEPS}
        for column, (title, steps) in zip(st.columns(2), terms.items(), strict=True):
            with column:
                st.subheader(title, anchor=False)
                show_chart(charts.diffusion_chart(summary, lifted, steps), title)

    show_live(session, _each_method(session, Diffusion(session.recipe)), draw)


def _each_method(session: Session, measure: Measure) -> list[Job]:
    return session.jobs(PAPER_METHODS, [session.recipe.epsilon], measure)


def _glossary(names: Iterable[str]) -> None:
    st.caption("  \n".join(f"**{TERMS[name].name}:** {TERMS[name].meaning}" for name in names))
