"""The `inspect` command."""

from dataclasses import asdict
from pathlib import Path

from eprealize.cli.options import AsJson, GraphOptions, with_flags
from eprealize.cli.output import show, working
from eprealize.files import read_bytes


def inspect(source: GraphOptions, as_json: AsJson = False) -> None:
    """Show how a graph or release file is understood, or what a record decided.

    \b
    Examples:
      eprealize inspect contacts.csv
      eprealize inspect contacts.csv --no-header --columns 0,2 --json
      eprealize inspect release.json
      eprealize inspect handover/private-to-keep
    """
    from eprealize.decision.file import decision_fields
    from eprealize.decision.record import is_record, read_record
    from eprealize.release.loading import is_release, load_release
    from eprealize.views.decision import decision_lines
    from eprealize.views.summaries import (
        graph_fields,
        graph_lines,
        release_fields,
        release_lines,
        report_lines,
    )

    if is_record(Path(source.graph)):
        filed = read_record(source.graph).filed
        show(decision_lines(filed), decision_fields(filed), as_json)
        return
    if is_release(_enough_of(Path(source.graph))):
        with working("Reading the release"):
            release = load_release(source.graph)
        show(release_lines(release), release_fields(release), as_json)
        return
    with working("Reading the graph"):
        graph, report = source.read()
    lines = [*graph_lines(graph), *(report_lines(with_flags(report)) if report else graph.notes)]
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
