"""A file that was given, and reading it into the session."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd

from eprealize.decision.record import record_in, release_among, sheet_among
from eprealize.errors import EprealizeError, InputError, check_characters
from eprealize.files.own_files import RELEASE, SHEET
from eprealize.formats.column_names import named_ends
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.formats.source import loosely
from eprealize.graph.model import Graph, check_graph
from eprealize.hosting.warmup import warm_up
from eprealize.publishing.handover import zipped
from eprealize.release.loading import parse_release
from eprealize.release.model import Release
from eprealize.trial.jobs import JobRunner
from eprealize.views.column_roles import Roles, without_edge_roles
from eprealize.wording import counted, listed
from pages.state.graphs import OpenGraph
from pages.state.own_file import open_own
from pages.state.session import Session

MAX_NODES = 2_000_000
MAX_EDGES = 5_000_000
MAX_UNPACKED = 2**28
_LOG = 0.2  # repeated rows per edge from which they look meant
_SHOWN = 6


class Preview(NamedTuple):
    """The size of the graph that a choice gives, and a few of its edges."""

    choice: Choice
    size: str
    edges: pd.DataFrame


def preview_of(choice: Choice, graph: Graph) -> Preview:
    """Return a preview with edges from all over the graph, as the first ones share a node."""
    spread = np.linspace(0, graph.n_edges - 1, min(graph.n_edges, _SHOWN), dtype=int)
    rows = [[str(graph.labels[end]) for end in edge] for edge in graph.edges[spread]]
    size = f"{counted(graph.n_nodes, 'node')}, {counted(graph.n_edges, 'edge')}"
    return Preview(choice, size, pd.DataFrame(rows, columns=["Node", "Tied to"]))


@dataclass
class Upload:
    """The file last given, kept here because an uploader forgets it when the page changes."""

    content: bytes
    name: str
    options: ReadOptions = field(default_factory=ReadOptions)
    nodes: tuple[bytes, str] | None = None
    report: ImportReport | None = None
    is_network: bool = True  # and no release or record
    error: str = ""
    is_read: bool = False
    was_open: bool = False
    has_defaults: bool = False  # for directions and weights
    remark: str = ""
    previews: list[Preview] = field(default_factory=list)  # of a file that is in doubt
    table: tuple[ImportReport, ReadOptions] | None = None  # the last reading that gave columns
    drafts: dict[str, tuple[Roles, str]] = field(default_factory=dict)  # and why none is read yet

    def ask_for(self, options: ReadOptions) -> None:
        """Have the file read again, with other options."""
        self.options, self.is_read, self.remark, self.drafts = options, False, "", {}


def read_into(session: Session, upload: Upload) -> None:
    """Open a file, or note on it why that fails."""
    upload.previews = []
    try:
        upload.is_network = False
        record_in(upload.content, upload.name, MAX_UNPACKED)  # says why one does not open
        release = release_among(upload.content, MAX_UNPACKED)
        upload.is_network = release is None
        source = _release(release, upload.name) if release else _less_withdrawn(session, upload)
        source.data_sheet = sheet_among(upload.content) if release else ""
        open_own(session, source, upload.was_open)
        upload.error, upload.was_open, upload.drafts = "", True, {}
    except DoubtError as doubt:
        for choice in doubt.choices:
            with suppress(InputError):  # a reading that fails is not offered
                graph = imported(upload, replace(upload.options, **choice.options))[0]
                upload.previews.append(preview_of(choice, graph))
        upload.error = doubt.cause if upload.previews else str(doubt)
    except EprealizeError as error:
        upload.error = str(error)
    if upload.error and upload.is_network and not upload.drafts:
        upload.table = _any_table(upload)
    upload.is_read = True


def _less_withdrawn(session: Session, upload: Upload) -> OpenGraph:
    """Return the graph in a file, less anyone whom the visitor has left out before."""
    source, options = graph_of(upload), upload.options
    if not (waiting := [name for name in session.withdrawn if name not in options.without]):
        return source
    present = {loosely(str(label)) for label in source.runner.graph.labels}
    if not (back := [name for name in waiting if loosely(name) in present]):
        return source
    upload.options = replace(options, without=(*options.without, *back))
    session.notices.append(
        f"Left out again, as you asked before: {listed(back)}. See “Leave people out”."
    )
    return graph_of(upload)


def _any_table(upload: Upload) -> tuple[ImportReport, ReadOptions] | None:
    """Return the columns of a file that was refused, so that the user can say what they mean."""
    plain = replace(without_edge_roles(upload.options), weight=None, time=None, nobody=())
    tries = [replace(upload.options, **preview.choice.options) for preview in upload.previews]
    for options in [*tries, plain, replace(plain, columns=(0, 1)), replace(plain, node_key=0)]:
        with suppress(InputError):
            return imported(upload, options)[1], options
    return None


def imported(upload: Upload, options: ReadOptions) -> tuple[Graph, ImportReport]:
    """Return the graph that a file gives with some options, within the dashboard's limits."""
    limits = {"max_nodes": MAX_NODES, "max_unpacked_bytes": MAX_UNPACKED}
    return import_graph(upload.content, upload.name, options, upload.nodes, **limits)


def _with_defaults(upload: Upload) -> tuple[Graph, ImportReport]:
    """Read a new file, and again with any directions, weights and times that it has."""
    graph, report = found = imported(upload, upload.options)
    is_log = report.n_repeats > _LOG * graph.n_edges
    asked = replace(upload.options, directed=report.has_directions)
    tries = [asked]
    if not (asked.weight or asked.is_timed):  # or the user has settled a doubt
        if report.has_weights or is_log:
            tries.insert(0, replace(asked, weight=True))
        if report.time_columns and is_log and not report.has_weights:
            tries.insert(0, replace(asked, weight=True, time=True))
    for options in tries:
        try:
            found = found if options == upload.options else imported(upload, options)
        except InputError as error:
            upload.remark = f"{'Times' if options.is_timed else 'Weights'} were left out. {error}"
        else:
            upload.options = options
            break
    upload.has_defaults = True
    return found


def graph_of(upload: Upload) -> OpenGraph:
    """Return the graph in a file, or raise `InputError`."""
    graph, upload.report = (
        imported(upload, upload.options) if upload.has_defaults else _with_defaults(upload)
    )
    upload.table = upload.report, upload.options
    check_graph(graph)
    _check_showable(graph)
    return OpenGraph(upload.name, JobRunner(graph), upload.report)


def _release(content: bytes, name: str) -> OpenGraph:
    warm_up().done.wait()
    release = parse_release(content, name)
    _check_showable(release)
    return OpenGraph(name, JobRunner(release))


def _check_showable(opened: Graph | Release) -> None:
    check_characters(opened.labels)
    if opened.n_nodes > MAX_NODES or opened.n_edges > MAX_EDGES:
        raise InputError(
            f"The dashboard opens up to {MAX_NODES:,} nodes and {MAX_EDGES:,} edges; use the "
            "command line for this file."
        )


def sent_among(files: Sequence[tuple[bytes, str]]) -> Upload | None:
    """Return the last release among some files, with the data sheet if that is among them too."""
    sheets = [(SHEET, content) for content, name in files if name == SHEET]
    for content, name in reversed(files):
        if release := release_among(content, MAX_UNPACKED):
            return Upload(zipped([(RELEASE, release), sheets[-1]]) if sheets else content, name)
    return None


def sorted_out(files: Sequence[tuple[bytes, str]]) -> Upload:
    """Return the last file, or the last two if they belong together, as edges and nodes do."""
    if SHEET in (name for _, name in files[-2:]) and (sent := sent_among(files[-2:])):
        return sent
    for edges, nodes in permutations(files[-2:], 2):
        with suppress(InputError):
            graph, report = imported(upload := Upload(*edges, nodes=nodes), ReadOptions())
            if _describes_most(graph, report):
                return upload
    return Upload(*files[-1])


def _describes_most(graph: Graph, report: ImportReport) -> bool:
    """A second list of edges can pass for a node table, but is headed otherwise."""
    names = report.node_table.column_names if report.node_table else ()
    if not graph.n_edges or names == report.column_names or named_ends(names):
        return False
    tied = np.unique(graph.edges).tolist()
    columns = (graph.attributes.get(name, ()) for name in names)
    return any(
        2 * sum(each[node] is not None for node in tied) > len(tied) for each in columns if each
    )
