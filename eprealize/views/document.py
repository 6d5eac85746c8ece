"""Pages that are one file and make no request. Their templates extend `document.html`."""

from typing import Any

import pandas as pd
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from eprealize import __version__
from eprealize.views.charts import CONFIG, Figure
from eprealize.views.palette import DANGER, RELEASED
from eprealize.views.templating import templates

_FIGURE = Markup(
    '<figure><figcaption>{}</figcaption><div style="height:{}px" data-figure="{}"></div></figure>'
)
_AXIS = {"gridcolor": "gainsboro", "automargin": True}
# Plotly's own template would add 7 kB to every chart.
_LOOK = {"layout": {"font": {"family": "system-ui, sans-serif"}, "xaxis": _AXIS, "yaxis": _AXIS}}


def document(template: str, **values: Any) -> str:
    """Return the page that a template makes of `values`, with plotly.js inside."""
    base = {"config": CONFIG, "accent": RELEASED, "danger": DANGER, "version": __version__}
    script = Markup(get_plotlyjs())
    return templates().get_template(template).render(plotly=script, **base, **values)


def figure_html(figure: Figure, caption: str = "") -> Markup:
    """Return a chart under a caption of plain text."""
    parts = figure.to_dict()
    parts["layout"]["template"] = _LOOK
    return _FIGURE.format(caption, parts["layout"].get("height", 340), to_json_plotly(parts))


def table_html(frame: pd.DataFrame) -> Markup:
    """Return a table, less its index. Cells are plain text, but for `Markup` in object columns."""
    head = Markup().join(Markup('<th scope="col">{}</th>').format(name) for name in frame.columns)
    body = Markup().join(
        Markup("<tr>{}</tr>").format(Markup().join(map(_cell, row)))
        for row in frame.itertuples(index=False)
    )
    shell = Markup('<div class="table"><table><thead><tr>{}</tr></thead>{}</table></div>')
    return shell.format(head, body)


def _cell(value: Any) -> Markup:
    return Markup("<td>{}</td>").format("" if pd.isna(value) else value)
