"""Adjacency matrices and workbooks."""

import io

import networkx as nx
import openpyxl
import pytest

from eprealize.errors import InputError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ReadOptions
from eprealize.graph.model import Graph

PATH = [[0, 1], [1, 2], [2, 3]]
EDGES = [["source", "target"], [21, 22.0], [22, "007"]]


def read(content, nodes=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return import_graph(content, "file", ReadOptions(**options), nodes and (nodes, "nodes"))


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


@pytest.mark.parametrize("size", [4, 5, 30, 500])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("name", [str, "n{}".format])
def test_matrix_of_pandas(size, index, header, name):
    original = nx.gnm_random_graph(size, size, seed=size)
    frame = nx.to_pandas_adjacency(nx.relabel_nodes(original, name), dtype=int)
    graph, report = read(frame.to_csv(index=index, header=header))
    assert (report.format, graph.n_nodes) == ("matrix", size)
    assert graph.edges.tolist() == Graph.from_networkx(original).edges.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Trees\n\n,a,b,c,d\na,,2,,\nb,,,1,\nc,,,,1\nd,,,,\n",
        "name;a;b;c;d\nd;0;0;0,5;0\nc;0;1;0;0,5\nb;1;0;1;0\na;0;1;0;0\n",
        "a b c d\na 0 1 0 0\nb 1 0 1 0\nc 0 1 0 1\nd 0 0 1 0\n",
        "a b c d\na 0 1 0 0\nb 0 1 0\nc 0 1\nd 0\n",
        ",a,b,c,d\na,-\nb,x,-\nc,,x,-\nd,,,x,-\n",
        ",a,b,c\nb,1\nc,0,1\nd,0,0,1\n",
        ",a,b,c,d\na,,1,0,0\nb,,,1,0\nc,,,,1\n",
        ",a,b,c,d,Total\na,0,1,0,0,1\nb,1,0,1,0,2\nc,0,1,0,1,2\nd,0,0,1,0,1\nTotal,1,2,2,1,6\n",
        ",a,a,c,d\na,0,1,0,0\na,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n",
        ",A,B,C,D\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,NA,0,1,0\nTotal,1,2,2,1\n",
        "a,0\nb,1,0\nc,0,1,0\nd,0,0,1,0\n",
        "0\n1 0\n0 1 0\n0 0 1 0\n",
        "0 1 0 0\n0 1 0\n0 1\n0\n",
        "0,1,0,0\n,0,1,0\n,,0,1\n,,,0\n",
        "Trees\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n",
    ],
)
def test_matrix_in_any_layout(text):
    graph, report = read(text)
    assert (report.format, graph.n_nodes, graph.edges.tolist()) == ("matrix", 4, PATH)


@pytest.mark.parametrize(
    ("text", "guess", "other"),
    [("0 1 1\n1 0 0\n1 0 0\n", "matrix", "edgelist"), ("0 1\n1 0\n", "edgelist", "matrix")],
)
def test_small_square_is_decided_aloud(text, guess, other):
    graph, report = read(text)
    assert report.format == guess
    assert f"set format to {other}" in " ".join(report.assumptions)
    assert read(text, format=other)[0] != graph


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\n", "no row for 'd'"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1", "Line 4 is shorter"),
        (",a,b,c\na,0,1,0\nb,1,0,oak\nc,0,1,0\n", "Line 3 has 'oak' in column 4"),
        ("a,b,007,\n0,1,0,a\n1,0,1,b\n0,1,0,007\n", "Line 2 has 'a'"),
        ("0,1,0,0\n1,0,1,0\n0,1,0,1\n", "3 rows and 4 columns"),
    ],
)
def test_bad_matrix_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_workbook_with_nodes_and_edges():
    nodes = [["Id", "Age"], [21, 1.5], ["ash", True]]
    graph, report = read(saved(workbook(About=[["Trees"]], Nodes=nodes, Data=EDGES)))
    assert (graph.labels, graph.n_edges) == (("007", "21", "22", "ash"), 2)
    assert graph.attributes == {"Age": (None, "1.5", None, "TRUE")}
    assert (report.sheet, report.sheets) == ("Data", ("About", "Nodes", "Data"))
    beside, _ = read("21,22\n22,007\n", saved(workbook(People=nodes)))
    assert (beside, beside.attributes) == (graph, graph.attributes)


@pytest.mark.parametrize("sheet", ["later", 1])
def test_sheet_can_be_chosen(sheet):
    content = saved(workbook(Early=EDGES, Later=[[], [None, "from", "to"], [None, "a", "b"]]))
    assert "set sheet" in read(content)[1].assumptions[0]
    assert read(content, sheet=sheet)[0].labels == ("a", "b")


def test_merged_name_counts_in_each_of_its_rows():
    book = workbook(Edges=[["from", "to"], ["a", "b"], [None, "c"]])
    book.active.merge_cells("A2:A3")
    assert read(saved(book))[0].edges.tolist() == [[0, 1], [0, 2]]


@pytest.mark.parametrize("cell", ["XFD1048576", "CA1048576", "H1048576"])
def test_cell_in_the_far_corner_is_refused(cell):
    book = workbook(Edges=EDGES)
    book.active[cell] = 1
    with pytest.raises(InputError, match=r"sheet 'Edges' needs more .* stray cell"):
        read(saved(book))
