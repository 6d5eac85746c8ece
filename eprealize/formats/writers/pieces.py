"""What the writers share: lines in batches, and node attributes with one type each."""

from collections.abc import Iterable, Iterator
from itertools import islice
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph

_LINES_PER_CHUNK = 1 << 16
_NOT_FINITE = {"nan": "NaN", "inf": "INF", "-inf": "-INF"}


class Column(NamedTuple):
    """A node attribute: its type as XML formats name it, and each value as text or None."""

    name: str
    kind: str
    texts: list[str | None]


def chunks(lines: Iterable[str]) -> Iterator[bytes]:
    """Yield `lines` as UTF-8, many at a time."""
    rest = iter(lines)
    while batch := list(islice(rest, _LINES_PER_CHUNK)):
        yield ("\n".join(batch) + "\n").encode(errors="backslashreplace")


def edge_rows(graph: Graph, template: str) -> Iterator[tuple[int, int, str]]:
    """Yield each edge's ends, and its weight put into `template`, or nothing without weights."""
    for start in range(0, graph.n_edges, _LINES_PER_CHUNK):
        part = slice(start, start + _LINES_PER_CHUNK)
        starts, ends = graph.edges[part].T.tolist()
        texts = (
            [""] * len(starts)
            if graph.weights is None
            else map(template.format, weight_texts(graph.weights[part]))
        )
        yield from zip(starts, ends, texts, strict=True)


def weight_texts(weights: Array) -> list[str]:
    """Return weights as they read back exactly: whole ones with no point, and none with a power."""
    distinct, which = np.unique(weights, return_inverse=True)
    texts = [np.format_float_positional(weight, trim="-") for weight in distinct]
    return [texts[index] for index in which.tolist()]


def columns_of(graph: Graph) -> list[Column]:
    """Return the node attributes by name. One that mixes types becomes text."""
    columns = []
    for name, values in sorted(graph.attributes.items()):
        kinds = {_kind(value) for value in values if value is not None}
        if kinds == {"long", "double"}:
            kinds = {"double"}
        kind = kinds.pop() if len(kinds) == 1 else "string"
        columns.append(Column(name, kind, [_text(value, kind) for value in values]))
    return columns


def _kind(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "boolean"
    if isinstance(value, Integral):
        return "long" if -(2**63) <= int(value) < 2**63 else "string"
    return "double" if isinstance(value, Real) else "string"


def _text(value: Any, kind: str) -> str | None:
    if value is None:
        return None
    if kind == "double":
        text = repr(float(value))
        return _NOT_FINITE.get(text, text)
    return str(value).lower() if kind == "boolean" else str(value)
