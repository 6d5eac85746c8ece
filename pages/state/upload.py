"""A file that was given, and reading it into the session."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from eprealize.decision.record import record_in, release_among, sheet_among
from eprealize.errors import EprealizeError, InputError, check_characters
from eprealize.formats.doubt import Choice, DoubtError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ImportReport, ReadOptions
from eprealize.formats.source import loosely
from eprealize.graph.model import Graph, check_graph
from eprealize.hosting.warmup import warm_up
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
                graph = _imported(upload, replace(upload.options, **choice.options))[0]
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
            return _imported(upload, options)[1], options
    return None


def _imported(upload: Upload, options: ReadOptions) -> tuple[Graph, ImportReport]:
    limits = {"max_nodes": MAX_NODES, "max_unpacked_bytes": MAX_UNPACKED}
    return import_graph(upload.content, upload.name, options, upload.nodes, **limits)


def _with_defaults(upload: Upload) -> tuple[Graph, ImportReport]:
    """Read a new file, and again with any directions, weights and times that it has."""
    graph, report = found = _imported(upload, upload.options)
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
            found = found if options == upload.options else _imported(upload, options)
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
        _imported(upload, upload.options) if upload.has_defaults else _with_defaults(upload)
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
