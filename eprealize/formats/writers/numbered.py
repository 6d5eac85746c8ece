"""Writing GML, Pajek and Matrix Market, whose edges refer to nodes by number."""

import re
from collections.abc import Iterator

from eprealize.formats.escapes import in_quotes
from eprealize.formats.writers.pieces import Column, columns_of, edge_rows
from eprealize.graph.model import Graph

_MOST_IN_GML = 2**31 - 1  # for an integer


def gml_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lines of a GML file. NetworKit needs each key on a line of its own."""
    columns = _by_gml_key(columns_of(graph))
    yield f"graph [\n  directed {int(graph.directed)}"
    for node, label in enumerate(labels):
        data = "".join(
            f"\n    {key} {_gml_value(text, column.kind)}"
            for key, column in columns.items()
            if (text := column.texts[node]) is not None
        )
        yield f"  node [\n    id {node}\n    label {in_quotes(label)}{data}\n  ]"
    for u, v, weight in edge_rows(graph, "\n    weight {}"):
        if weight and "." not in weight and int(weight.split()[1]) > _MOST_IN_GML:
            weight += ".0"
        yield f"  edge [\n    source {u}\n    target {v}{weight}\n  ]"
    yield "]"


def pajek_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lines of a Pajek file."""
    if not "".join(labels).isascii():  # Pajek needs the mark, and other readers skip a comment
        yield "\ufeff% UTF-8"
    yield f"*Vertices {graph.n_nodes}"
    for number, label in enumerate(labels, 1):
        yield f"{number} {in_quotes(label, ascii_only=False)}"
    yield "*Arcs" if graph.directed else "*Edges"
    for u, v, weight in edge_rows(graph, " {}"):
        yield f"{u + 1} {v + 1}{weight}"


def matrix_market_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the entries, after a comment for each label that is not its row's number."""
    field = "pattern" if graph.weights is None else "real"
    yield f"%%MatrixMarket matrix coordinate {field} {'general' if graph.directed else 'symmetric'}"
    for number, label in enumerate(labels, 1):
        if label != str(number):
            yield f"% label {number} {in_quotes(label)}"
    yield f"{graph.n_nodes} {graph.n_nodes} {graph.n_edges}"
    for u, v, weight in edge_rows(graph, " {}"):  # a symmetric matrix lists its lower triangle
        yield f"{u + 1} {v + 1}{weight}" if graph.directed else f"{v + 1} {u + 1}{weight}"


def _by_gml_key(columns: list[Column]) -> dict[str, Column]:
    keyed: dict[str, Column] = {}
    for column in columns:
        key = re.sub(r"\W", "_", column.name, flags=re.A)
        key = key if key[:1].isalpha() else f"x{key}"
        while key in keyed or key.lower() in ("id", "label"):
            key += "_"
        if column.kind == "long" and any(abs(int(t)) > _MOST_IN_GML for t in column.texts if t):
            column = column._replace(kind="string")
        keyed[key] = column
    return keyed


def _gml_value(text: str, kind: str) -> str:
    if kind == "boolean":
        return str(int(text == "true"))
    if kind == "double":
        # A real number needs its point, and infinity its sign.
        return re.sub(r"^(-?\d+)E", r"\1.0E", text.upper()) if text != "INF" else "+INF"
    return text if kind == "long" else in_quotes(text)
