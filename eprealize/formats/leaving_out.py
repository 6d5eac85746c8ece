"""Leaving people out of a graph, before anything is computed from it."""

from collections.abc import Hashable, Iterable
from dataclasses import replace

import numpy as np

from eprealize.errors import InputError, quoted
from eprealize.formats.opening.decoding import to_utf8
from eprealize.formats.report import ImportReport, listed
from eprealize.formats.source import loosely, source_of, with_source
from eprealize.graph.model import Graph, induced
from eprealize.wording import Note, counted


def names_in(given: Iterable[Hashable]) -> tuple[str, ...]:
    """Return some names as text, each once, and less empty ones."""
    if not isinstance(given, Iterable) or isinstance(given, bytes):
        raise InputError(f"without must be a list of names, not {quoted(given)}.")
    texts = map(str, [given] if isinstance(given, str) else given)
    return tuple(dict.fromkeys(text for text in texts if text.strip()))


def names_in_file(content: bytes, encoding: str | None) -> tuple[str, ...]:
    """Return the names in a text file, one to a line. `encoding` is that of the graph's file."""
    if not content.strip():
        return ()
    report = ImportReport("")
    text = to_utf8(content, None, report)
    # The list is often typed anew, so one that shows itself to be Unicode is read as that.
    if encoding and report.assumptions:
        text = to_utf8(content, encoding, report)
    return names_in(text.decode().splitlines())


def left_out(graph: Graph, names: tuple[str, ...]) -> Graph:
    """Return the graph less these nodes and their edges, with notes on it. Other nodes all stay."""
    if not names:
        return graph
    exact = {str(label): node for node, label in enumerate(graph.labels)}
    alike: dict[str, list[int]] = {}
    for text, node in exact.items():
        alike.setdefault(loosely(text), []).append(node)
    found = {n: [exact[n]] if n in exact else alike.get(loosely(n), []) for n in names}
    is_kept = ~np.isin(np.arange(graph.n_nodes), [node for each in found.values() for node in each])
    if not is_kept.any():
        raise InputError("Leaving those names out would leave nobody.")
    gone = tuple(str(graph.labels[node]) for node in np.flatnonzero(~is_kept))
    rest, notes = induced(graph, is_kept), []
    if gone:
        edges = counted(graph.n_edges - rest.n_edges, "edge")
        notes.append(
            Note(f"Left out {counted(len(gone), 'node')}, as asked, with {edges}.", "left out")
        )
    if unknown := [name for name in names if not found[name]]:
        words = f"Nobody was left out for {listed(unknown)}: no node has such a name."
        notes.append(Note(words, "unmatched"))
    # A column such as a line manager would still name them. A short code can do so by chance.
    named = {loosely(text) for text in gone if len(text) > 2 and not text.isdecimal()}
    columns = {
        name: tuple(None if loosely(str(value)) in named else value for value in column)
        for name, column in rest.attributes.items()
    }
    source = source_of(graph)
    source = replace(source, options=replace(source.options, without=names), left_out=gone)
    return with_source(replace(rest, attributes=columns, notes=(*graph.notes, *notes)), source)
