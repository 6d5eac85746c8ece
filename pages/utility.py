"""Utility: what survives?"""

from pages.parts import survival
from pages.parts.frame import page
from pages.parts.widgets import open_tab

with page("Utility", "What survives?", needs_original=True) as visit:
    open_tab(
        visit,
        "show",
        {
            "Score": survival.score,
            "Outside the score": survival.outside,
            "Steering": survival.steering,
            "Centralities": survival.distributions,
            "Across tolerances": survival.across_tolerances,
            "Diffusion": survival.diffusion,
        },
    )
