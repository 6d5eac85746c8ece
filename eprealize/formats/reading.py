"""Reading a graph from a file of any known format."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from eprealize.errors import InputError, one_of, quoted
from eprealize.files import FilePath, read_bytes
from eprealize.formats.opening.signatures import foreign_kind
from eprealize.formats.parsed import Parsed, to_graph
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.formats.tables.delimited import DelimitedText
from eprealize.formats.tables.edge_list import read_edge_list
from eprealize.formats.tables.node_table import add_nodes
from eprealize.graph import Graph


@dataclass(frozen=True)
class Reader:
    """How to recognise a format from a file's content and name, and how to read it."""

    recognises: Callable[[bytes, str], bool]
    read: Callable[[bytes, ReadOptions, ImportReport], Parsed]


# Tried in order. An edge list has no mark of its own, so it comes last.
_READERS = {
    "edgelist": Reader(lambda content, _: foreign_kind(content) is None, read_edge_list),
}
_ALIASES = {"csv": "edgelist", "tsv": "edgelist"}
FORMATS = tuple(_READERS)


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: tuple[str | int, str | int] | None = None,
    sheet: str | int | None = None,
    nodes: FilePath | None = None,
) -> Graph:
    """Return the graph in a file. Its `notes` say what was assumed and what was changed.

    Labels stay text. Loops, repeats, directions and weights are dropped. What is not given is
    worked out from the content.

    Args:
        format: One of `FORMATS`.
        encoding: Any name that Python knows, such as "cp1250".
        delimiter: One character, or "tab"; a space stands for any run of spaces and tabs.
        header: Whether the first row below any title names the columns.
        columns: The two that hold the ends of the edges, by name or by position from 0.
        sheet: The sheet of a workbook.
        nodes: A table with one node per row, which gives isolated nodes and attributes.
    """
    options = ReadOptions(format, encoding, delimiter, header, columns, sheet)
    table = None if nodes is None else (read_bytes(nodes), Path(nodes).name)
    return import_graph(read_bytes(path), Path(path).name, options, table)[0]


def import_graph(
    content: bytes,
    name: str,
    options: ReadOptions = ReadOptions(),  # noqa: B008 (it is frozen)
    nodes: tuple[bytes, str] | None = None,
) -> tuple[Graph, ImportReport]:
    """Return the graph in the content of a file called `name`, and how it was understood.

    `nodes` is the content and the name of a node table.
    """
    report = ImportReport(_format(content, name, options.format))
    parsed = _READERS[report.format].read(content, options, report)
    if options.sheet is not None and not report.sheets:
        raise InputError(f"sheet was set, but {quoted(name)} is not a workbook.")
    if nodes is not None:
        _add_node_table(parsed, *nodes, options, report)
    return to_graph(parsed, report), report


def _format(content: bytes, name: str, given: str | None) -> str:
    if given is not None:
        return one_of("format", _ALIASES.get(given.lower(), given.lower()), FORMATS)
    for format, reader in _READERS.items():
        if reader.recognises(content, name):
            return format
    raise InputError(
        f"{quoted(name)} is {foreign_kind(content)}, which cannot be read; save the graph as a "
        "CSV file with one edge per row."
    )


def _add_node_table(
    parsed: Parsed, content: bytes, name: str, options: ReadOptions, report: ImportReport
) -> None:
    if kind := foreign_kind(content):
        raise InputError(f"The node table {quoted(name)} is {kind}, not delimited text.")
    own = ImportReport("nodes")
    try:
        table = DelimitedText(content, ReadOptions(encoding=options.encoding), own)
        # One column of full names splits at blanks as well as two columns do.
        if table.delimiter == " " and _has_whole_names(table, parsed):
            table = DelimitedText(content, ReadOptions(None, options.encoding, "\t"), own)
        add_nodes(parsed, table, own)
    except InputError as error:
        raise InputError(f"Node table {quoted(name)}: {error}") from None
    report.assumptions += [f"Node table: {sentence}" for sentence in own.assumptions]
    report.changes += [f"Node table: {sentence}" for sentence in own.changes]


def _has_whole_names(table: DelimitedText, parsed: Parsed) -> bool:
    lines = {" ".join(row.cells) for row in table.head if row.width > 1}
    return any(row.width == 1 for row in table.head) or not lines.isdisjoint(parsed.labels)
