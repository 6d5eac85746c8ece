"""Utility: what survives?"""

from pages.bodies import utility_tabs
from pages.bodies.frame import page
from pages.bodies.topics_tab import what_can_be_studied
from pages.widgets.elements import open_tab

with page("Utility", "What can the recipient study?") as session:
    open_tab(
        session,
        "show",
        {
            "Verdicts": what_can_be_studied,
            "Score": utility_tabs.score,
            "Outside the score": utility_tabs.outside,
            "Steering": utility_tabs.steering,
            "Centralities": utility_tabs.distributions,
            "Across tolerances": utility_tabs.across_tolerances,
            "Diffusion": utility_tabs.diffusion,
        },
    )
