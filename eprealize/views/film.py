"""Small graphs side by side, as frames that the browser scrubs and plays by itself."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.views.palette import GUIDE, RELEASED, Mark
from eprealize.views.templating import templates


class Picture(NamedTuple):
    """One graph in one frame. `places` lie about 1 from the origin, and `radius` is in that unit.

    `texts` go on the nodes, and `labels` anywhere. The edges of `stressed` nodes are bold, in
    their colour. Each of `boxes` is an outline: its left, top, width and height.
    """

    graph: Graph
    places: Array
    marks: Sequence[Mark]
    title: str = ""
    note: str = ""
    radius: Array | float = 0.1
    texts: Array | None = None
    stressed: Array | None = None
    labels: Sequence[tuple[float, float, str]] = ()
    boxes: Sequence[Sequence[float]] = ()


class Frame(NamedTuple):
    """What is on the screen at one time."""

    pictures: Sequence[Picture]
    caption: str = ""


def film(
    frames: Sequence[Frame], columns: int = 1, parameter: str = "", pace: int = 1500, first: int = 0
) -> str:
    """Return an HTML document that requests nothing. The URL's `parameter` holds the frame.

    A frame plays for `pace` milliseconds. With `first`, frames are values of the parameter.
    """
    data = [
        {"caption": frame.caption, "pictures": [_plain(picture) for picture in frame.pictures]}
        for frame in frames
    ]
    template = templates().get_template("film.html")
    return template.render(
        frames=data,
        columns=columns,
        parameter=parameter,
        pace=pace,
        first=first,
        accent=RELEASED,
        guide=GUIDE,
    )


def _plain(picture: Picture) -> dict[str, Any]:
    n, edges = picture.graph.n_nodes, picture.graph.edges
    stressed = np.zeros(n, bool) if picture.stressed is None else picture.stressed
    rows = zip(
        picture.places.round(3).tolist(),
        np.broadcast_to(picture.radius, n).round(3).tolist(),
        picture.marks,
        [""] * n if picture.texts is None else picture.texts.tolist(),
        strict=True,
    )
    return {
        "title": picture.title,
        "note": picture.note,
        "labels": picture.labels,
        "boxes": picture.boxes,
        "nodes": [[x, y, radius, *mark, text] for (x, y), radius, mark, text in rows],
        "edges": [
            [u, v, next((picture.marks[end].colour for end in (u, v) if stressed[end]), "")]
            for u, v in edges.tolist()
        ],
    }
