"""The `inspect` command."""

from dataclasses import asdict
from pathlib import Path

from eprealize.cli.options import AsJson, GraphOptions, with_flags
from eprealize.cli.output import show, working
from eprealize.files import read_bytes
from eprealize.files.own_files import is_record, is_release


def inspect(source: GraphOptions, as_json: AsJson = False) -> None:
    """Show how a graph or release file is understood, or what a record decided.

    \b
    Examples:
      eprealize inspect contacts.csv
      eprealize inspect contacts.csv --no-header --columns 0,2 --json
      eprealize inspect release.json
      eprealize inspect handover/private-to-keep
    """
    if is_record(Path(source.graph)):
        _show_record(source.graph, as_json)
    elif is_release(_enough_of(Path(source.graph))):
        _show_release(source.graph, as_json)
    else:
        _show_graph(source, as_json)


def _show_record(path: str, as_json: bool) -> None:
    from eprealize.decision.file import decision_fields
    from eprealize.decision.record import read_record
    from eprealize.views.decision import decision_lines

    filed = read_record(path).filed
    show(decision_lines(filed), decision_fields(filed), as_json)


def _show_release(path: str, as_json: bool) -> None:
    from eprealize.release.loading import load_release
    from eprealize.release.work import announce_work
    from eprealize.views.summaries import release_fields, release_lines

    with working("Reading the release"):
        announce_work(release := load_release(path))
        lines = release_lines(release)
    show(lines, release_fields(release), as_json)


def _show_graph(source: GraphOptions, as_json: bool) -> None:
    from eprealize.views.graph_summary import graph_fields, graph_lines, report_lines

    with working("Reading the graph"):
        graph, report = source.read()
    lines = [
        *graph_lines(graph, report),
        *(report_lines(with_flags(report)) if report else graph.notes),
    ]
    show(lines, {**graph_fields(graph), **(asdict(report) if report else {})}, as_json)


def _enough_of(path: Path) -> bytes:
    """Return as much of a file as it takes to tell a release from a graph."""
    try:
        with path.open("rb") as stream:
            beginning = stream.read(4096)
            is_unclear = b"{" in beginning[:64] and b'"format"' not in beginning
            return read_bytes(path) if is_unclear else beginning
    except OSError:  # the graph reader names the cause
        return b""
