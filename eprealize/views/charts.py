"""What all Plotly charts have in common."""

from typing import Any

import plotly.graph_objects as go

Figure = Any
_UNUSED = ["lasso2d", "select2d", "autoScale2d"]
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": _UNUSED,
    "toImageButtonOptions": {"format": "svg", "filename": "chart"},
}
WITHOUT_SAVING = CONFIG | {"modeBarButtonsToRemove": [*_UNUSED, "toImage"]}


def chart(x_title: str, y_title: str, height: int = 340) -> Figure:
    """Return an empty chart with titled axes and its legend on top."""
    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 10, "r": 30, "t": 30, "b": 10},  # the tools lie on the right
            "xaxis": {"title": x_title, "automargin": True, "zeroline": False},
            "yaxis": {"title": y_title, "automargin": True, "zeroline": False},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "modebar": {"orientation": "v"},
            "hoverlabel": {"namelength": -1},
        }
    )
