"""Graphs and import reports in a few lines of plain text, or as fields for JSON."""

from typing import TYPE_CHECKING, Any

import numpy as np

from eprealize.formats.report import ImportReport
from eprealize.graph.model import Graph, degrees, edge_noun, has_log, log_of
from eprealize.graph.structure import components_and_largest
from eprealize.views.time_words import as_read
from eprealize.wording import counted

if TYPE_CHECKING:
    from eprealize.release.model import Release

DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "blank", "|": "vertical bar"}


def graph_fields(graph: Graph) -> dict[str, Any]:
    """Return the counts by which a user recognises their graph."""
    degree = degrees(graph)
    return {
        "nodes": graph.n_nodes,
        "edges": graph.n_edges,
        "isolated_nodes": int((degree == 0).sum()),
        "components": components_and_largest(graph)[0],
        "median_degree": float(np.median(degree)),
        "highest_degree": int(degree.max()),
        "attributes": list(graph.attributes),
        "directed": graph.directed,
        "weighted": graph.weights is not None,
        "timed": has_log(graph),
    }


def edge_count(of: "Graph | Release") -> str:
    """Return the number of edges, and whether they have weights and directions."""
    is_weighted = of.weights is not None if isinstance(of, Graph) else of.weighted
    return counted(of.n_edges, edge_noun(is_weighted, of.directed))


def graph_lines(graph: Graph, report: ImportReport | None = None) -> list[str]:
    """Return `graph_fields` as sentences, and how any times were read."""
    fields, log = graph_fields(graph), log_of(graph)
    return [
        f"{counted(graph.n_nodes, 'node')} ({fields['isolated_nodes']:,} isolated) and "
        f"{edge_count(graph)}, in {counted(fields['components'], 'component')}.",
        f"Neighbours per node: median {fields['median_degree']:g}, "
        f"highest {fields['highest_degree']:,}.",
        *([f"Node attributes: {', '.join(graph.attributes)}."] if graph.attributes else []),
        *([as_read(log, report.time_cells if report else ())] if log and len(log.ticks) else []),
    ]


def understood(report: ImportReport) -> dict[str, str]:
    """Return what the reader took the file to be, leaving out what does not apply."""
    facts = {
        "Format": report.format,
        "Encoding": report.encoding,
        "Sheet": report.sheet,
        "Separator": DELIMITERS.get(report.delimiter or "", report.delimiter),
        "Header": {True: "yes", False: "no", None: None}[report.header],
        "Node columns": " and ".join(report.columns or ()),
    }
    return {name: str(value) for name, value in facts.items() if value}


def report_lines(report: ImportReport) -> list[str]:
    """Return an import report as lines of text."""
    lines = [f"{name}: {value}" for name, value in understood(report).items()]
    sections = {
        "First rows": [" | ".join(row) for row in report.first_rows],
        "Assumed": report.assumptions,
        "Changed": report.changes,
    }
    for title, items in sections.items():
        lines += [f"{title}:", *(f"  {item}" for item in items)] if items else []
    return lines
