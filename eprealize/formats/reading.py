"""Reading a graph from a file of any known format."""

import re
import warnings
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from eprealize.errors import InputError, one_of, quoted, whole_number
from eprealize.files import MAX_BYTES, FilePath, read_bytes
from eprealize.formats.leaving_out import left_out, names_in
from eprealize.formats.networks.gexf import read_gexf
from eprealize.formats.networks.gml import read_gml
from eprealize.formats.networks.graphml import read_graphml
from eprealize.formats.networks.matrix_market import read_matrix_market
from eprealize.formats.networks.node_link import read_node_link
from eprealize.formats.networks.pajek import read_pajek
from eprealize.formats.networks.sif import read_sif
from eprealize.formats.networks.ucinet import read_dl
from eprealize.formats.networks.xgmml import read_xgmml
from eprealize.formats.opening.archives import unpack
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.opening.signatures import (
    WAYS_FORWARD,
    foreign_kind,
    graph_format,
    is_workbook,
)
from eprealize.formats.parsed import Parsed, sided, to_graph
from eprealize.formats.report import End, ImportReport, ReadOptions
from eprealize.formats.size_limits import SizeLimits
from eprealize.formats.source import DataFile, Source, with_source
from eprealize.formats.tables.reader import add_node_table, read_table
from eprealize.formats.tables.suspect_labels import label_doubts
from eprealize.graph.model import MAX_NODES, Graph
from eprealize.wording import noted

_READERS: dict[str, Callable[[InputFile], Parsed]] = {
    "edgelist": read_table,
    "matrix": read_table,
    "neighbours": read_table,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "gml": read_gml,
    "pajek": read_pajek,
    "mtx": read_matrix_market,
    "json": read_node_link,
    "dl": read_dl,
    "sif": read_sif,
    "xgmml": read_xgmml,
}
_ALIASES = {"csv": "edgelist", "tsv": "edgelist", "net": "pajek", "xlsx": None, "excel": None}
_ALIASES |= {"neighbors": "neighbours", "adjlist": "neighbours"}
FORMATS = tuple(_READERS)
_KEY = re.compile(rb'(\xef\xbb\xbf)?"?pseudonym"?[,;]"?label"?\s+"?anon-\d')


def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    columns: Sequence[End] | None = None,
    sheet: str | int | None = None,
    nodes: FilePath | None = None,
    directed: bool = False,
    weight: str | bool | None = None,
    without: Iterable[Hashable] = (),
    two_sided: bool = False,
    time: str | int | Sequence[str | int] | bool | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    direction: str | int | bool | None = None,
    nobody: Sequence[str | int] | None = None,
    source_attributes: Sequence[str | int] = (),
    target_attributes: Sequence[str | int] = (),
    node_key: End | None = None,
    node_ignore: Sequence[str | int] = (),
    respell: bool = True,
    time_format: str | None = None,
    time_unit: str | None = None,
    time_zone: str | None = None,
    time_step: int | None = None,
) -> Graph:
    """Return the graph in a file. Its `notes` say what was assumed and what was changed.

    Labels stay text. Loops and repeats are dropped, and so are directions and weights unless you
    ask for them. What is not given is worked out from the content.

    Args:
        path: The file, which may be packed.
        format: "edgelist", "neighbours", "matrix", "graphml", "gexf", "gml", "pajek", "mtx",
            "json", "dl", "sif" or "xgmml". With the first, every cell is one name as it stands.
        encoding: Any name that Python knows, such as "cp1250".
        delimiter: One character, or "tab"; a space stands for any run of spaces and tabs.
        header: Whether the first row below any title names the columns.
        columns: The two that hold the ends of the edges, by name or by position from 0. An id in
            parts is a tuple of columns. With more than two, the first is tied to all others.
        sheet: The sheet of a workbook, by name or by position from 0, or a file in an archive.
        nodes: A table with one node per row, which gives isolated nodes and attributes.
        directed: Keep directions. An edge that the file declares to have none goes both ways.
        weight: The column or edge attribute to keep as weights. True takes the file's own, or else
            counts the rows of each pair. Repeats are summed, and 0 is no edge.
        without: The names of nodes to leave out, with their edges. One that matches no node gives
            a warning.
        two_sided: The two columns hold two kinds of node, such as people and events. Releases,
            controls and samples then keep them apart.
        time: The column that says when, or True to find it. Several give a day and a clock, or a
            start and an end or duration. Each pair is then weighted by its rows.
        day_first: For dates such as 03/04/2024, if no other date settles it.
        decimal: "." or ",", for weights such as 1,200 if no other settles it.
        direction: The column that calls some rows incoming, which turns them. False for none.
        nobody: Codes that stand for no node, such as -1. An empty list says that there are none.
        source_attributes: Columns of the edges that describe each row's first node.
        target_attributes: Likewise, for its second.
        node_key: The column of the node table that has the ids, or a tuple of their parts.
        node_ignore: Columns of the node table to leave out.
        respell: Match ids of the node table that differ just in case, leading zeros or format.
        time_format: As for `strptime`. Several columns are joined by a blank.
        time_unit: Of plain numbers: "ns", "us", "ms", "s", "min", "h", "d", "w" or "y". By default
            a word of the column's name gives it, or else it is seconds.
        time_zone: Such as "Australia/Sydney". Unix times and offsets are put on its clock.
        time_step: The seconds that one row stands for.

    Returns:
        The graph, with any node attributes that the files hold.

    Raises:
        InputError: A file cannot be read, is damaged, passes a limit, could be read in several
            ways, or has a weight that is missing, negative, infinite or no number.

    >>> write_graph(load_dataset("karate"), "club.csv")
    >>> read_graph("club.csv").labels[:3]
    ('0', '1', '2')
    """
    given: dict[str, Any] = locals() | {"without": names_in(without)}
    options = ReadOptions(**{option.name: given[option.name] for option in fields(ReadOptions)})
    table = None if nodes is None else (read_bytes(nodes), Path(nodes).name)
    graph = import_graph(read_bytes(path), Path(path).name, options, table)[0]
    for note in noted(graph.notes, "unmatched"):
        warnings.warn(note, stacklevel=2)
    return graph


def import_graph(
    content: bytes,
    name: str,
    options: ReadOptions = ReadOptions(),  # noqa: B008 (it is frozen)
    nodes: tuple[bytes, str] | None = None,
    *,
    max_nodes: int = MAX_NODES,
    max_unpacked_bytes: int = MAX_BYTES,
) -> tuple[Graph, ImportReport]:
    """Return the graph in the content of a file called `name`, and how it was understood.

    `nodes` is the content and the name of a node table. `max_nodes` and `max_unpacked_bytes`
    can only lower the limits.
    """
    limits = SizeLimits(
        min(whole_number("max_nodes", max_nodes, 1), MAX_NODES),
        min(whole_number("max_unpacked_bytes", max_unpacked_bytes, 1), MAX_BYTES),
        len(content),
    )
    limits.check_unpacked(len(content), len(content))
    given, options = options, replace(options, format=_known_format(options.format))
    report = ImportReport("")
    source, table = unpack(InputFile(content, name, options, limits, report))
    if _KEY.match(source.content):
        raise InputError(
            f"{quoted(source.name)} is the key to a release's pseudonyms, and no network. Keep it "
            "private. A whole record opens in the dashboard, or with report --decision."
        )
    report.format = _format(source)
    if source.options.sheet is not None and not is_workbook(source.content):
        raise InputError(f"sheet was set, but {quoted(source.name)} is not a workbook.")
    parsed = _READERS[report.format](source)
    limits.check_counts(len(parsed.labels), len(parsed.pairs))
    if not parsed.labels:
        raise InputError(f"The graph in {quoted(source.name)} has no nodes.")
    report.assumptions += label_doubts(parsed.labels)
    if nodes is not None:
        table = InputFile(*nodes, options, replace(limits, file_size=len(nodes[0])), report)
    elif table is not None:
        report.changes.append(f"Node table: Read from {quoted(table.name)}.")
    if table is not None:
        add_node_table(parsed, table)
        limits.check_counts(len(parsed.labels))
    files = DataFile.of(content, name), nodes and DataFile.of(*nodes)
    whole = to_graph(parsed, options, report)
    if options.two_sided:
        whole = sided(whole, parsed)
    graph = left_out(with_source(whole, Source(*files, given, report.has_node_list)), given.without)
    report.changes += graph.notes[len(whole.notes) :]
    return graph, report


def _known_format(given: str | None) -> str | None:
    format = given and _ALIASES.get(given.lower(), given.lower())
    return None if format is None else one_of("format", format, FORMATS)


def _format(source: InputFile) -> str:
    given = source.options.format
    if is_workbook(source.content):
        if given and _READERS[given] is not read_table:
            raise InputError(f"{quoted(source.name)} is a workbook, not {given}.")
        return "edgelist"
    if given is None and (kind := foreign_kind(source.content, source.name)):
        refusal = f"{quoted(source.name)} is {kind}, so it cannot be read as a graph."
        raise InputError(f"{refusal} {WAYS_FORWARD.get(kind, '')}".rstrip())
    return given or graph_format(source.content, source.name) or "edgelist"
