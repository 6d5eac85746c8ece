"""Writing GraphML and GEXF. A node's id is its label, which is how NetworkX names nodes."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np

from eprealize.formats.escapes import escape_xml
from eprealize.formats.writers.pieces import Column, columns_of, edge_rows
from eprealize.graph.log import Log
from eprealize.graph.model import Graph, edge_keys, log_of

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def graphml_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lines of a GraphML file."""
    ids, columns = list(map(escape_xml, labels)), columns_of(graph)
    yield _DECLARATION
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for key, (name, kind, _) in enumerate(columns):
        yield f'<key id="d{key}" for="node" attr.name="{escape_xml(name)}" attr.type="{kind}"/>'
    if graph.weights is not None:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    if graph.households:
        yield '<key id="at_home" for="edge" attr.name="at_home" attr.type="boolean"/>'
    yield f'<graph edgedefault="{_kind(graph)}">'
    for node, id in enumerate(ids):
        data = _values('<data key="d{}">{}</data>', columns, node)
        yield f'<node id="{id}">{data}</node>' if data else f'<node id="{id}"/>'
    at_home = _at_home(graph, '<data key="at_home">{}</data>')
    for u, v, weight in edge_rows(graph, '<data key="weight">{}</data>'):
        yield f'<edge source="{ids[u]}" target="{ids[v]}"{_ending(weight + next(at_home))}'
    yield "</graph>\n</graphml>"


def gexf_lines(graph: Graph, labels: list[str]) -> Iterator[str]:
    """Yield the lines of a GEXF 1.2 file, the version that most programs read."""
    ids, columns = list(map(escape_xml, labels)), columns_of(graph)
    yield _DECLARATION
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    log = log_of(graph)
    mode = 'mode="dynamic" timeformat="double"' if log else 'mode="static"'
    yield f'<graph defaultedgetype="{_kind(graph)}" {mode}>'
    if columns:
        yield '<attributes class="node" mode="static">'
        for key, (name, kind, _) in enumerate(columns):
            yield f'<attribute id="{key}" title="{escape_xml(name)}" type="{kind}"/>'
        yield "</attributes>"
    if graph.households:
        yield '<attributes class="edge" mode="static">'
        yield '<attribute id="at_home" title="at_home" type="boolean"/>\n</attributes>'
    yield "<nodes>"
    for node, id in enumerate(ids):
        data = _values('<attvalue for="{}" value="{}"/>', columns, node)
        end = f"><attvalues>{data}</attvalues></node>" if data else "/>"
        yield f'<node id="{id}" label="{id}"{end}'
    yield "</nodes>\n<edges>"
    spells = _spells(log, graph.directed) if log else repeat("")
    at_home = _at_home(graph, '<attvalues><attvalue for="at_home" value="{}"/></attvalues>')
    for number, (u, v, weight) in enumerate(edge_rows(graph, ' weight="{}"')):
        ending = _ending(next(at_home) + next(spells))
        yield f'<edge id="{number}" source="{ids[u]}" target="{ids[v]}"{weight}{ending}'
    yield "</edges>\n</graph>\n</gexf>"


def _spells(log: Log, directed: bool) -> Iterator[str]:
    """Yield each edge's episodes, in seconds."""
    found = log.episodes(directed)
    pairs, first, length = (each[~found.is_repeat] for each in found[:3])
    spans = np.column_stack([first, first + length]) * log.step
    for own in np.split(spans, np.flatnonzero(np.diff(edge_keys(pairs, True))) + 1):
        spells = "".join(f'<spell start="{start}" end="{end}"/>' for start, end in own.tolist())
        yield f"<spells>{spells}</spells>"


def _at_home(graph: Graph, template: str) -> Iterator[str]:
    if (at_home := graph.at_home) is None:
        return repeat("")
    return (template.format(str(each).lower()) for each in at_home.tolist())


def _ending(content: str) -> str:
    return f">{content}</edge>" if content else "/>"


def _kind(graph: Graph) -> str:
    return "directed" if graph.directed else "undirected"


def _values(template: str, columns: list[Column], node: int) -> str:
    return "".join(
        template.format(key, escape_xml(text))
        for key, column in enumerate(columns)
        if (text := column.texts[node]) is not None
    )
