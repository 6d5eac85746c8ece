"""Reading a table, in text or in a workbook, as a graph or as its nodes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from eprealize.errors import InputError, quoted
from eprealize.formats.opening.archives import unpack
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.opening.signatures import foreign_kind, graph_format, is_workbook
from eprealize.formats.parsed import Parsed
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.formats.tables.delimited import DelimitedText
from eprealize.formats.tables.edge_list import edges_of_table
from eprealize.formats.tables.layout import lists_neighbours
from eprealize.formats.tables.matrix import matrix_of_table
from eprealize.formats.tables.matrix_shape import could_be_matrix, lists_members, looks_like_matrix
from eprealize.formats.tables.node_table import add_nodes
from eprealize.formats.tables.table import Table
from eprealize.formats.tables.workbook import Sheet, edge_sheet, node_sheet

_OF_NODES = "encoding", "node_key", "node_ignore", "respell"


def read_table(source: InputFile) -> Parsed:
    """Read an edge list or a matrix, and the nodes sheet of a workbook that has one."""
    options, report = source.options, source.report
    node_sheets: dict[str, Sheet] = {}
    table: Table
    if is_workbook(source.content):
        table, node_sheets = edge_sheet(source)
    else:
        table = DelimitedText(source.content, options, report)
    is_open = not (options.format or options.columns)
    is_matrix = looks_like_matrix(table.head) and not lists_neighbours(table.head)
    is_matrix |= options.two_sided and lists_members(table.head)
    if options.format == "matrix" or (is_open and is_matrix):
        report.format = "matrix"
        parsed = matrix_of_table(table, options, report)
    else:
        report.format = options.format or "edgelist"
        parsed = edges_of_table(table, options, report)
        if is_open and could_be_matrix(table.head):
            report.assumptions.append(
                "The table was read as one edge per row; set format to matrix if it is an "
                "adjacency matrix."
            )
    for name, sheet in node_sheets.items():
        with _node_report(name, report) as own:
            own.changes.append(f"Read from the sheet {quoted(name)}.")
            add_nodes(parsed, sheet, own, None, options)
    return parsed


def add_node_table(parsed: Parsed, source: InputFile) -> None:
    """Add the nodes and attributes in a file of their own."""
    with _node_report(source.name, source.report) as own:
        said = {name: getattr(source.options, name) for name in _OF_NODES}
        options = ReadOptions(**said)
        unpacked, beside = unpack(replace(source, options=options, report=own))
        add_nodes(parsed, _node_table(beside or unpacked, parsed), own, None, options)
    source.report.has_node_list = _stands_alone(beside or unpacked, parsed)


def _stands_alone(source: InputFile, parsed: Parsed) -> bool:
    """Tell whether a node table gives the same nodes with no edges to guide its reading."""
    alone, unheard = Parsed([], parsed.pairs[:0]), ImportReport("nodes")
    try:
        table = _node_table(replace(source, report=unheard), alone)
        add_nodes(alone, table, unheard, None, source.options)
    except InputError:
        return False
    return set(alone.labels) == set(parsed.labels)


def _node_table(source: InputFile, parsed: Parsed) -> Table:
    content, options = source.content, source.options
    if is_workbook(content):
        return node_sheet(source)
    if kind := foreign_kind(content) or (graph_format(content, "") and "a graph file"):
        raise InputError(f"It is {kind}, not a table.")
    table = DelimitedText(content, options, source.report)
    # One column of full names splits at blanks as well as two columns do.
    if table.delimiter == " " and _has_whole_names(table, parsed):
        return DelimitedText(content, replace(options, delimiter="\t"), source.report)
    return table


def _has_whole_names(table: Table, parsed: Parsed) -> bool:
    lines = {" ".join(row.cells) for row in table.head if row.width > 1}
    return any(row.width == 1 for row in table.head) or not lines.isdisjoint(parsed.labels)


@contextmanager
def _node_report(name: str, report: ImportReport) -> Iterator[ImportReport]:
    own = report.node_table = ImportReport("nodes")
    try:
        yield own
    except InputError as error:
        raise InputError(f"Node table {quoted(name)}: {error}") from None
    report.assumptions += [f"Node table: {sentence}" for sentence in own.assumptions]
    report.changes += [f"Node table: {sentence}" for sentence in own.changes]
