"""Graphs drawn with pyvis, each as one HTML document that requests nothing."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from pyvis.network import Network

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees
from eprealize.release.model import Release, counts_of
from eprealize.views.layout import Scene, among, best_connected, on_circle, spread_out
from eprealize.views.palette import DANGER, Mark, group_mark, role_mark
from eprealize.views.templating import templates
from eprealize.wording import counted

RADIUS = 300
_MAX_LABELLED = 40
_MAX_LETTERS = 200  # in all labels; more would lie on each other
_MAX_ON_CIRCLE = 20
_MAX_ROLES = 800
_OPTIONS: dict[str, dict[str, Any]] = {
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False},
    "interaction": {"dragNodes": False, "selectable": False, "zoomView": False},
    "nodes": {"borderWidth": 0, "font": {"color": "gray", "size": 24, "vadjust": -4}},
    "edges": {"smooth": False, "color": "rgba(128,138,150,0.7)", "width": 2},
}


class Drawing(NamedTuple):
    """`limit` says what was left out, if anything."""

    html: str
    limit: str


def draw_graph(
    graph: Graph,
    scene: Scene,
    blocks: Array,
    marked: Array | None = None,
    names: Sequence[str] = (),
    looks: Array | None = None,
    *,
    is_proof: bool = False,
    ringed: Sequence[int] = (),
) -> Drawing:
    """Draw nodes in the `looks` of their roles, or else as groups with `names`.

    The `marked` edges are bold, and red if that `is_proof` of them. Some nodes may be `ringed`.
    """
    ends, inside = among(scene.nodes, graph.edges, graph.n_nodes)
    degree = degrees(graph)
    drawn = blocks[scene.nodes]
    marks = map(group_mark, drawn) if looks is None else map(role_mark, looks[drawn])
    nodes = _nodes(scene.places, node_sizes(graph, scene), marks)
    for at in np.flatnonzero(np.isin(scene.nodes, ringed)).tolist():
        nodes[at]["ringed"] = 1
    labels = [str(graph.labels[position]) for position in scene.nodes.tolist()]
    short = [label if len(label) <= 12 else label[:11] + "…" for label in labels]
    has_room = len(nodes) <= _MAX_LABELLED and sum(map(len, short)) <= _MAX_LETTERS
    for node, position, label, shown in zip(nodes, scene.nodes, labels, short, strict=True):
        role = f"role {blocks[position]}, {counted(int(degree[position]), 'neighbour')}"
        node["tip"] = f"{label}: {names[blocks[position]] if names else role}"
        if has_room and not names:
            node["label"] = shown
    edges = [{"from": u, "to": v} for u, v in ends.tolist()]
    for edge, width in zip(edges, thicknesses(graph, inside), strict=False):
        edge["thickness"] = width
    for index in [] if marked is None else np.flatnonzero(marked[inside]).tolist():
        edges[index]["marked"] = DANGER if is_proof else "ink"
    return Drawing(_html(nodes, edges, graph.directed), left_out(graph, scene))


def left_out(graph: Graph, scene: Scene) -> str:
    """Return a sentence if only some nodes are drawn."""
    return _limit(len(scene.nodes), graph.n_nodes, "nodes")


def node_sizes(graph: Graph, scene: Scene) -> Array:
    """Return the radius of each drawn node, which grows with its degree."""
    degree = degrees(graph)[scene.nodes]
    base = min(13.0, 75 / np.sqrt(len(degree)))
    return base * np.minimum(0.35 + 0.65 * np.sqrt(degree / max(degree.mean(), 1)), 3)


def thicknesses(graph: Graph, is_drawn: Array) -> list[float]:
    """Return the relative width of each drawn edge, or nothing without weights."""
    if graph.weights is None or not is_drawn.any():
        return []
    weights = graph.weights[is_drawn]
    return np.sqrt(weights / weights.mean()).clip(0.3, 5).round(1).tolist()


def draw_quotient(release: Release, looks: Array) -> Drawing:
    """Draw one node per role, sized by its members, and one line per layer, sized by its edges."""
    first, second, counts, _ = counts_of(release).layer_table
    layers = np.column_stack([first, second])
    roles = best_connected(counts_of(release).totals.sum(axis=1), layers, _MAX_ROLES)
    ends, inside = among(roles, layers, release.n_blocks)
    places = (
        on_circle(len(roles)) * 0.8
        if len(roles) <= _MAX_ON_CIRCLE
        else spread_out(len(roles), ends)
    )
    members = release.sizes[roles]
    base = min(26.0, 70 / np.sqrt(len(roles)))
    nodes = _nodes(
        places, base * (0.6 + np.sqrt(members / members.max())), map(role_mark, looks[roles])
    )
    for node, role, size in zip(nodes, roles.tolist(), members.tolist(), strict=True):
        node["tip"] = f"Role {role}: {counted(size, 'node')}"
        if len(nodes) <= _MAX_LABELLED:
            node["label"] = (
                f"Role {role}: {counted(size, 'node')}" if len(nodes) <= 8 else str(role)
            )
            # On a circle, labels go outside, where no edge runs.
            lift = 2.5 * node["size"] + 50 if node["y"] < 1 and len(nodes) <= _MAX_ON_CIRCLE else -8
            node["font"] = {"size": 28, "vadjust": -lift}
    widths = 1 + base / 2 * counts[inside] / counts.max(initial=1)
    edges = [
        {
            "from": u,
            "to": v,
            "width": width,
            "selfReference": {"size": 1.5 * base, "angle": 5.5 if places[u, 1] < 0 else 0.8},
        }
        for (u, v), width in zip(ends.tolist(), widths.round(1).tolist(), strict=True)
    ]
    return Drawing(
        _html(nodes, edges, release.directed, release.directed),
        _limit(len(nodes), release.n_blocks, "roles"),
    )


def _nodes(places: Array, sizes: Array, marks: Iterable[Mark]) -> list[dict[str, Any]]:
    rows = zip((places * RADIUS).round(1).tolist(), sizes.round(1).tolist(), marks, strict=True)
    return [
        {"id": i, "x": x, "y": y, "size": size, "color": mark.colour, "shape": mark.shape}
        for i, ((x, y), size, mark) in enumerate(rows)
    ]


def _limit(shown: int, total: int, unit: str) -> str:
    return (
        f"Only the {shown:,} best-connected of {total:,} {unit} are drawn." if shown < total else ""
    )


def _html(
    nodes: list[dict[str, Any]],
    edges: list[dict[str, Any]],
    directed: bool,
    is_curved: bool = False,
) -> str:
    network, look = Network(), dict(_OPTIONS["edges"])
    if directed:
        look["arrows"] = {"to": {"enabled": True, "scaleFactor": 0.9}}
    if is_curved:  # so that the two ways between two roles do not hide each other
        look["smooth"] = {"type": "curvedCW", "roundness": 0.15}
    # Assigned directly, since adding one at a time takes quadratic time.
    network.nodes, network.edges, network.options = nodes, edges, _OPTIONS | {"edges": look}
    network.templateEnv, network.path = templates(), "drawing.html"
    return network.generate_html()
