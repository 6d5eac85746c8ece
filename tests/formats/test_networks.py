"""GraphML, GEXF, GML, Pajek, Matrix Market and JSON, as other programs write and read them."""

import io
import json
import random

import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

from eprealize.errors import InputError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ReadOptions
from eprealize.formats.writing import graph_bytes
from eprealize.graph.model import Graph

NAMES = ["007", "7", "NA", "red oak", "Föhre", "松", "R&D", "<b>", "=x", "a#b", "it's"]
PEERS = {
    "graphml": (nx.write_graphml, nx.read_graphml),
    "gexf": (nx.write_gexf, nx.read_gexf),
    "gml": (nx.write_gml, nx.read_gml),
    "net": (nx.write_pajek, nx.read_pajek),
}
GRAPHML = "<graphml>{}<graph>{}</graph></graphml>"
GEXF = "<gexf><graph><nodes{}>{}</nodes><edges>{}</edges></graph></gexf>"
BANNER = "%%MatrixMarket matrix coordinate {} general\n"


def read(text, name="file"):
    return import_graph(text.encode() if isinstance(text, str) else text, name)


def random_graph(seed):
    rng = random.Random(seed)
    graph = nx.relabel_nodes(
        nx.gnp_random_graph(9, 0.25, seed), dict(enumerate(rng.sample(NAMES, 9)))
    )
    for node in rng.sample(list(graph), 6):
        values = {"age": rng.randrange(99), "size": rng.choice([1e-9, 0.5]), "name": node[:1]}
        graph.nodes[node].update(values)
    return graph


def written(format, nodes, edges):
    """Return a file with nodes as (number, label), whatever is wrong with them."""

    def each(template, rows):
        return "".join(template.format(*row) for row in rows)

    links = each('<edge source="{}" target="{}"/>', edges)
    return {
        "graphml": GRAPHML.format(
            '<key id="name" for="node" attr.name="name"/>',
            each('<node id="{}"><data key="name">{}</data></node>', nodes) + links,
        ),
        "gexf": GEXF.format("", each('<node id="{}" label="{}"/>', nodes), links),
        "gml": "graph [\n"
        + each('node [ id {} label "{}" ]\n', nodes)
        + each("edge [ source {} target {} ]\n", edges)
        + "]",
        "pajek": f"*vertices {len(nodes)}\n"
        + each('{} "{}"\n', nodes)
        + "*edges\n"
        + each("{} {}\n", edges),
        "mtx": BANNER.format("pattern")
        + each('% label {} "{}"\n', nodes)
        + f"{len(nodes)} {len(nodes)} {len(edges)}\n"
        + each("{} {}\n", edges),
        "json": json.dumps(
            {
                "elements": [{"data": {"id": n, "name": name}} for n, name in nodes]
                + [{"data": {"source": u, "target": v}} for u, v in edges]
            },
            ensure_ascii=False,
        ),
    }[format]


every_format = pytest.mark.parametrize("format", ["graphml", "gexf", "gml", "pajek", "mtx", "json"])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("format", PEERS)
def test_networkx_reads_ours_and_we_read_its(format, seed):
    original = random_graph(seed)
    graph = Graph.from_networkx(original)
    write, read_peer = PEERS[format]
    stream = io.BytesIO()
    write(
        nx.from_dict_of_lists(nx.to_dict_of_lists(original)) if format == "net" else original,
        stream,
    )
    ours = graph_bytes(graph, format)
    back = [read(stream.getvalue())[0], read(ours)[0]]
    # NetworkX leaves the references in a Pajek label as they are.
    peer = nx.relabel_nodes(read_peer(io.BytesIO(ours)), {"R&amp;D": "R&D"})
    for other in [*back, Graph.from_networkx(peer)]:
        assert other == graph
        assert format == "net" or graph.attributes.items() <= other.attributes.items()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("export", [nx.node_link_data, nx.cytoscape_data])
def test_json_of_networkx(export, seed):
    original = random_graph(seed)
    for values in original.nodes.values():
        values.pop("name", None)
    graph, expected = read(json.dumps(export(original)))[0], Graph.from_networkx(original)
    assert (graph, graph.attributes["age"]) == (expected, expected.attributes["age"])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize("form", [sparse.coo_array, sparse.csr_array.toarray])
def test_scipy_reads_ours_and_we_read_its(form, symmetry, seed):
    graph = Graph.from_networkx(random_graph(seed))
    matrix, stream = graph.to_scipy(), io.BytesIO()
    scipy_io.mmwrite(stream, form(matrix), symmetry=symmetry)
    assert np.array_equal(read(stream.getvalue())[0].edges, graph.edges)
    peer = scipy_io.mmread(io.BytesIO(graph_bytes(graph, "mtx")))
    assert np.array_equal(peer.toarray(), matrix.toarray())


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml"])
def test_file_holds_nothing_but_the_graph(format):
    graph = Graph.from_edges([(0, 1)])
    noted = Graph(graph.labels, graph.edges, notes=("From secret.csv.",))
    assert graph_bytes(noted, format) == graph_bytes(graph, format)


@every_format
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encoding_and_line_end_do_not_matter(format, encoding, end):
    text = "\n" + written(format, [(1, "Föhre"), (2, "oak"), (3, "ash")], [(1, 2)])
    is_like_a_macs = (encoding, end) == ("cp1252", "\r")  # and one accent cannot tell
    said = encoding if is_like_a_macs else None
    graph, report = import_graph(
        text.replace("\n", end).encode(encoding), "g", ReadOptions(encoding=said)
    )
    assert (graph.labels, graph.edges.tolist()) == (("ash", "Föhre", "oak"), [[1, 2]])
    assert report.format == format


@every_format
def test_upper_case_does_not_matter(format):
    graph, _ = read(written(format, [(1, "a"), (2, "b"), (3, "c")], [(1, 2)]).upper())
    assert (graph.labels, graph.edges.tolist()) == (("A", "B", "C"), [[0, 1]])


@every_format
def test_nodes_that_share_a_label_stay_apart(format):
    graph, report = read(written(format, [(1, "oak"), (2, "oak")], [(1, 2)]))
    assert (graph.labels, graph.attributes["label"]) == (("1", "2"), ("oak", "oak"))
    assert "kept apart" in report.assumptions[0]


@every_format
def test_repeats_loops_and_undeclared_nodes_are_reported(format):
    graph, _ = read(written(format, [(1, "a"), (2, "b")], [(1, 2), (2, 1), (1, 1), (2, 9)]))
    assert (graph.labels, graph.edges.tolist()) == (("9", "a", "b"), [[0, 2], [1, 2]])
    for words in ("does not declare ('9')", "Dropped 1 loop", "Merged 1 repeated"):
        assert words in " ".join(graph.notes)


@pytest.mark.parametrize("format", ["graphml", "gexf", "gml", "mtx", "json"])
def test_every_cut_is_refused(format):
    text = written(format, [(1, "a"), (2, "b")], [(1, 2)]).strip()
    for size in range(24, len(text)):
        with pytest.raises(InputError):
            read(text[:size], f"graph.{format}")


def test_declared_encoding_is_used():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?>' + GRAPHML.format("", '<node id="Łódź"/>')
    assert read(text.encode("iso8859-2"))[0].labels == read(text)[0].labels == ("Łódź",)


def test_defaults_fill_missing_attributes():
    key = '<key id="k" for="node" attr.name="age" attr.type="int"><default>3</default></key>'
    nodes = '<node id="a"/><node id="b"><data key="k">5</data></node>'
    assert read(GRAPHML.format(key, nodes))[0].attributes == {"age": (3, 5)}


@pytest.mark.parametrize(
    ("text", "labels", "edges", "note"),
    [
        (GEXF.format(' count="3"', '<node id="a"/>', ""), "a", [], "declares 3 nodes"),
        ("*Vertices 3\n1 a\n*Edges\n1 2\n", "2 3 a", [[0, 2]], "declares 3 nodes"),
        ("*Vertices 2\n*Arcs\n0 1\n", "0 1", [[0, 1]], "from 0"),
        ("*Vertices 3\n*Matrix\n0 2 0\n0 0 0\n0 0 0\n", "1 2 3", [[0, 1]], "Weights"),
        ("*Vertices 3 1\n*Matrix\n0 1\n*Partition p\n*Vertices 3\n1\n", "1 2 3", [[0, 2]], "Skip"),
        (BANNER.format("real") + "3 3 2\n1 2 1\n2 3 0\n", "1 2 3", [[0, 1]], "not edges"),
        (BANNER.format("pattern") + "3 3 1\n1 2\n2 3\n", "1 2 3", [[0, 1], [1, 2]], "declares 1"),
        (BANNER.format("integer") + "1 2 7\n2 3 1\n", "1 2 3", [[0, 1], [1, 2]], "no size line"),
        (BANNER.format("pattern") + "1 2 1\n1 1\n", "L1 R1 R2", [[0, 1]], "bipartite"),
        ('{"nodes":[{"id":"b"},{"id":"a"}],"links":[[0,1]]}', "a b", [[0, 1]], "by position"),
        ('{"nodes":[{"name":"a"},{"name":"a"}],"links":[[0,1]]}', "0 1", [[0, 1]], "apart"),
        ('[{"from": 1.0, "to": 2, "weight": 3}]', "1 2", [[0, 1]], "Weights"),
    ],
)
def test_choice_is_reported(text, labels, edges, note):
    graph, _ = read(text)
    assert (graph.labels, graph.edges.tolist()) == (tuple(labels.split()), edges)
    assert note in " ".join(graph.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRAPHML.format("", ""), "no nodes"),
        (GRAPHML.format("", "\n<hyperedge/>"), "Line 2 has a hyperedge"),
        (GRAPHML.format("<graph/>\n", ""), "second graph starts on line 2"),
        (GRAPHML.format("", '\n<edge source="a"/>'), "line 2 lacks"),
        (GRAPHML.format("", '\n<node id="R&D"/>'), "Line 2 is not valid XML"),
        (written("gml", [(1, "a"), (1, "b")], []), "the id '1', one of them on line 3"),
        ("graph [\nnode [ id 1\nnode [ id 2 ] ] ]", "line 3 is not directly"),
        ("*Vertices 3\n1 a\n", "cut off"),
        ("*Vertices 3\n*Edges\n1 2\n3", "Line 4 has one end"),
        ("*Vertices 2\n*Matrix\n0 1\n1", "3 entries"),
        (BANNER.format("pattern") + "3 3 2\n1 2\n", "cut off: line 2"),
        ('{"nodes": [{"id": "\\ud800"}], "links": []}', "not a character"),
        ('{"nodes": [1, "1"], "links": []}', "number for one node"),
        ('{"nodes": [1, 2], "adjacency": [[], []]}', "no list called"),
    ],
)
def test_bad_file_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
