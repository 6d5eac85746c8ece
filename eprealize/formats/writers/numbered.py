"""Writing GML, Pajek and Matrix Market, whose edges refer to nodes by number."""

import re
from collections.abc import Iterator

from eprealize.formats.escapes import in_quotes
from eprealize.formats.writers.pieces import Column, columns_of, edge_pairs
from eprealize.graph import Graph


def gml_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lines of a GML file."""
    columns = _by_gml_key(columns_of(graph))
    yield "graph [\n  directed 0"
    for node, label in enumerate(labels):
        data = "".join(
            f" {key} {_gml_value(text, column.kind)}"
            for key, column in columns.items()
            if (text := column.texts[node]) is not None
        )
        yield f"  node [ id {node} label {in_quotes(label)}{data} ]"
    for u, v in edge_pairs(graph):
        yield f"  edge [ source {u} target {v} ]"
    yield "]"


def pajek_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lines of a Pajek file."""
    yield f"*Vertices {graph.n_nodes}"
    for number, label in enumerate(labels, 1):
        yield f"{number} {in_quotes(label, ascii_only=False)}"
    yield "*Edges"
    for u, v in edge_pairs(graph):
        yield f"{u + 1} {v + 1}"


def matrix_market_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lower triangle, after a comment for each label that is not its row's number."""
    yield "%%MatrixMarket matrix coordinate pattern symmetric"
    for number, label in enumerate(labels, 1):
        if label != str(number):
            yield f"% label {number} {in_quotes(label)}"
    yield f"{graph.n_nodes} {graph.n_nodes} {graph.n_edges}"
    for u, v in edge_pairs(graph):
        yield f"{v + 1} {u + 1}"


def _by_gml_key(columns: list[Column]) -> dict[str, Column]:
    keyed: dict[str, Column] = {}
    for column in columns:
        key = re.sub(r"\W", "_", column.name, flags=re.A)
        key = key if key[:1].isalpha() else f"x{key}"
        while key in keyed or key.lower() in ("id", "label"):
            key += "_"
        keyed[key] = column
    return keyed


def _gml_value(text: str, kind: str) -> str:
    if kind == "boolean":
        return str(int(text == "true"))
    if kind == "double":
        # A real number needs its point, and infinity its sign.
        return re.sub(r"^(-?\d+)E", r"\1.0E", text.upper()) if text != "INF" else "+INF"
    return text if kind == "long" else in_quotes(text)
