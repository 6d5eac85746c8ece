"""What is open, and how its file was understood."""

import re

import pandas as pd
import streamlit as st

from eprealize.graph.model import log_of
from eprealize.views.graph_summary import graph_lines, understood
from eprealize.views.summaries import release_sentence
from eprealize.views.time_charts import activity_chart
from eprealize.views.words import GRAPH_WORDS
from eprealize.wording import noted
from pages.state.graphs import OpenGraph
from pages.widgets.elements import literal, show_chart


def show_source(source: OpenGraph) -> None:
    """Show what is open, and for a file what was dropped or changed."""
    graph, report = source.runner.graph, source.report
    st.subheader(literal(source.title), anchor=False)
    if release := source.runner.received:
        st.markdown(f"**This is a release,** and no network. {release_sentence(release)}")
        return
    st.markdown("  \n".join(map(literal, graph_lines(graph, report))))
    st.caption(GRAPH_WORDS)
    if log := log_of(graph):
        show_chart(activity_chart(log), "activity")
    if report is None:
        st.caption(literal(" ".join(graph.notes)))
        return
    offers = noted(report.changes, "offer")  # the form beside this asks them
    changes = "\n".join(f"- {literal(c)}" for c in report.changes if c not in offers)
    st.markdown(
        f"**What was dropped or changed**\n{changes}" if changes else "Nothing was dropped."
    )


def show_reading(source: OpenGraph, with_rows: bool) -> None:
    """Show what the reader assumed about a file, and perhaps its first rows."""
    if not (report := source.report):
        return
    for assumption in report.assumptions:
        told = assumption if with_rows else re.sub(r"; set columns [^.]*", "", assumption)
        st.warning(literal(told), icon=":material/help:")
    facts = understood(report).items()
    st.markdown(" · ".join(f"**{name}** {literal(value)}" for name, value in facts))
    if with_rows and report.first_rows:
        rows, names = pd.DataFrame(report.first_rows), dict(enumerate(report.column_names))
        rows.columns = [f"{at + 1}: {names.get(at, '')}".rstrip(": ") for at in rows.columns]
        st.dataframe(rows, hide_index=True, placeholder="")
