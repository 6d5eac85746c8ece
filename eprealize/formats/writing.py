"""Writing a graph in the format that a name or a suffix asks for."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from eprealize.errors import InputError, check_characters, one_of, quoted
from eprealize.files import FilePath, written_whole
from eprealize.formats.writers.edge_list import edge_list_chunks
from eprealize.formats.writers.markup import gexf_lines, graphml_lines
from eprealize.formats.writers.numbered import gml_lines, matrix_market_lines, pajek_lines
from eprealize.formats.writers.pieces import chunks
from eprealize.graph.model import Graph, check_graph

Writer = Callable[[Graph, list[str]], Iterator[bytes]]
"""From a graph and the text of its labels to the pieces of a file."""


def _by_line(lines: Callable[[Graph, list[str]], Iterator[str]]) -> Writer:
    return lambda graph, labels: chunks(lines(graph, labels))


_WRITERS: dict[str, Writer] = {
    "csv": partial(edge_list_chunks, delimiter=","),
    "tsv": partial(edge_list_chunks, delimiter="\t"),
    "graphml": _by_line(graphml_lines),
    "gexf": _by_line(gexf_lines),
    "gml": _by_line(gml_lines),
    "net": _by_line(pajek_lines),
    "mtx": _by_line(matrix_market_lines),
    "spells.csv": partial(edge_list_chunks, delimiter=",", as_spells=True),
}
_SUFFIXES = {f".{format}": format for format in _WRITERS if "." not in format}
WRITABLE = tuple(_WRITERS)
"""Each name is also the suffix of its files; "net" is Pajek, and spells are whole contacts."""
WITH_ATTRIBUTES = ("graphml", "gexf", "gml")
WITH_TIMES = ("csv", "tsv", "gexf", "spells.csv")


def write_graph(graph: Graph, path: FilePath) -> None:
    """Write `graph`, whole or not at all, in the format that the suffix of `path` names.

    `read_graph` gives back the same nodes and edges, with labels as text, and with `directed` and
    `weight` those too. Only GraphML, GEXF and GML have a place for node attributes. A graph
    with times is written as a log in CSV and TSV, less its isolated nodes, and as dynamic GEXF.

    Args:
        graph: The graph to write.
        path: Ends in .csv, .tsv, .graphml, .gexf, .gml, .net or .mtx. A file there is replaced.

    Raises:
        InputError: The suffix is unknown, two labels have the same text, or the write fails.

    >>> write_graph(load_dataset("karate"), "club.gml")
    >>> list(read_graph("club.gml").attributes)
    ['club']
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
    format = _SUFFIXES.get(Path(path).suffix.lower())
    if format is None:
        raise InputError(
            f"The name {quoted(Path(path).name)} must end in one of {', '.join(_SUFFIXES)}."
        )
    pieces = graph_chunks(graph, format)
    with written_whole(path) as stream:
        stream.writelines(pieces)


def graph_bytes(graph: Graph, format: str) -> bytes:
    """Return the file that `write_graph` would write in `format`, one of `WRITABLE`."""
    return b"".join(graph_chunks(graph, one_of("format", format, WRITABLE)))


def graph_chunks(graph: Graph, format: str) -> Iterator[bytes]:
    """Return `graph_bytes` piece by piece."""
    check_graph(graph)
    texts = list(map(str, graph.labels))
    if len(set(texts)) < len(texts):
        shared = Counter(texts).most_common(1)[0][0]
        raise InputError(f"Two nodes would both be written as {quoted(shared)}.")
    check_characters(texts)
    return _WRITERS[format](graph, texts)
