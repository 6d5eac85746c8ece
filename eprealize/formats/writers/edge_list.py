"""Writing an edge list as delimited text."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from eprealize.formats.column_names import EXACT
from eprealize.formats.spreadsheet import escape_label
from eprealize.formats.tables.cells import could_be_mended
from eprealize.formats.tables.suspect_labels import is_plausible, nobody_codes
from eprealize.formats.writers.pieces import weight_texts
from eprealize.graph.model import Graph, degrees, log_of, rows_in_order

_ROWS_PER_CHUNK = 1 << 18
_NEEDS_QUOTES = re.compile(r'^[#%/`]|[,;|"\t\r\n]')
_HEADERS = (("source", "target"), ("Source", "Target"), ("SOURCE", "TARGET"), ("from", "to"))


def edge_list_chunks(
    graph: Graph, labels: list[str], delimiter: str, as_spells: bool = False
) -> Iterator[bytes]:
    """Yield a header, a row per edge, and a row with an empty target per isolated node.

    A graph with times has a row per step and pair instead, which starts with the time. With
    households, the last column says whether it is at home. With `as_spells`, a row is a whole
    contact, with its start and end.
    """
    import pyarrow as pa
    import pyarrow.compute as pc

    # An edge that is spelled like the header would be read as a repeat of the header.
    header = next((names for names in _HEADERS if names[0] not in labels), _HEADERS[0])
    if could_be_mended(labels) or not is_plausible(labels) or _has_codes(labels, graph):
        header = EXACT
    names: tuple[str, ...] = header if graph.weights is None else (*header, "weight")
    edges, times = graph.edges, []
    if (log := log_of(graph)) and as_spells:
        spells = log.episodes(graph.directed)
        order = np.argsort(spells.first, kind="stable")
        names, edges, first = ("start", "end", *header), spells.pairs[order], spells.first[order]
        times = [first * log.step, (first + spells.length[order]) * log.step]
    elif log:
        seconds, edges = rows_in_order(log, graph.directed)
        names, times = ("time", *header), [seconds]
    home = np.unique(graph.attributes.get(graph.households, ()), return_inverse=True)[1]
    names += ("at_home",) if graph.households else ()
    yield f"{delimiter.join(names)}\n".encode()

    cells = pa.array([_cell(label) for label in labels], pa.large_string())
    between, end, nothing = (pa.scalar(text, cells.type) for text in (delimiter, "\n", ""))
    for start in range(0, len(edges), _ROWS_PER_CHUNK):
        part = slice(start, start + _ROWS_PER_CHUNK)
        row = [cells.take(edges[part, 0]), between, cells.take(edges[part, 1])]
        for column in times[::-1]:
            row = [pa.array(column[part]).cast(cells.type), between, *row]
        if graph.weights is not None and not times:
            row += [between, pa.array(weight_texts(graph.weights[part]), cells.type)]
        if graph.households:
            row += [between, pa.array(np.equal(*home[edges[part]].T)).cast(cells.type)]
        yield _joined(pc.binary_join_element_wise(*row, end, nothing))
    alone = cells.take(np.flatnonzero(degrees(graph) == 0))
    if len(alone) and not times:
        gaps = [between] * (len(names) - 1)
        yield _joined(pc.binary_join_element_wise(alone, *gaps, end, nothing))


def _has_codes(labels: list[str], graph: Graph) -> bool:
    """A negative number is told from a code by its apostrophe."""
    return any(code[0] != "-" for code in nobody_codes(labels, graph.edges))


def _cell(label: str) -> str:
    if label.isascii() and label.isalnum():
        return label
    cell = escape_label(label)
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell


def _joined(rows: Any) -> bytes:
    # Arrow keeps the strings of an array end to end in one buffer.
    _, offsets, text = rows.buffers()
    return text[: np.frombuffer(offsets, np.int64)[len(rows)]].to_pybytes()
