"""Trade-off: which tolerance should I pick?"""

import streamlit as st

from eprealize.formats.spreadsheet import table_bytes
from eprealize.study.trial import METHODS
from eprealize.views.tradeoff import summarized, summary_table
from pages.parts.frame import page
from pages.parts.headline import headline
from pages.parts.plot import rows_so_far, sweep_jobs, tradeoff_plot
from pages.parts.widgets import download, live, show_table

with page("Trade-off", "Which tolerance should I pick?") as visit:
    jobs = sweep_jobs(visit, METHODS)
    headline(visit, *jobs)

    def results() -> None:
        tradeoff_plot(visit, jobs, 400)
        st.caption(
            "The top right is best. Each point is the mean over the samples of a setting, with "
            "bars of one standard deviation. Click a point of a release to select it. "
            "The other three methods are classical ones, for comparison."
        )

    live(visit.bench, jobs, results)

    if visit.bench.progress() == 1:
        rows = rows_so_far(visit, jobs)
        show_table(summary_table(summarized(rows)), "trade-off")
        download(
            "Download every sample's figures",
            lambda: table_bytes(rows),
            "sweep.csv",
            type="tertiary",
        )
