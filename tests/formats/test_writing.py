"""What is written reads back the same, and stays text in a spreadsheet."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eprealize.errors import InputError
from eprealize.formats.reading import import_graph, read_graph
from eprealize.formats.spreadsheet import escape_cell, table_bytes, unescape_cell
from eprealize.formats.writing import WRITABLE, graph_bytes, write_graph
from eprealize.graph.model import Graph, assemble

ODD = ["source", "target", "from", "to", "NA", "007", "Total", "sep=;", "# a", "---", "```", "0"]
ODD += ["_x0001_", "_x005F_x0001\x01", "&#34;", "&amp;", "]]>", "a\\", "*Edges", "2", "\uffff"]
TEXTS = st.sampled_from(ODD) | st.text("'\"=+-@#%/,;|: \t\r\n\0\xa0e\u0301", max_size=4) | st.text()


@st.composite
def graphs(draw):
    labels = draw(st.lists(TEXTS, min_size=1, max_size=8, unique=True))
    node = st.integers(0, len(labels) - 1)
    pairs = draw(st.lists(st.tuples(node, node), max_size=12))
    return assemble(labels, np.array(pairs, np.int64).reshape(-1, 2))


@pytest.mark.slow
@pytest.mark.parametrize("format", WRITABLE)
@settings(derandomize=True, deadline=None, database=None, max_examples=150)
@given(graph=graphs())
def test_round_trip(format, graph):
    assert import_graph(graph_bytes(graph, format), f"graph.{format}")[0] == graph


@settings(derandomize=True, deadline=None, database=None)
@given(TEXTS)
def test_escape_is_undone_and_starts_no_formula(text):
    cell = escape_cell(text)
    assert unescape_cell(cell) == text
    assert not cell.startswith(tuple("=+-@\t\r"))


def test_suffix_sets_the_format(tmp_path):
    write_graph(Graph.from_edges([(0, 1)], 3), tmp_path / "graph.TSV")
    assert (tmp_path / "graph.TSV").read_bytes() == b"source\ttarget\n0\t1\n2\t\n"
    assert read_graph(tmp_path / "graph.TSV").labels == ("0", "1", "2")


@pytest.mark.parametrize(
    ("labels", "name", "message"),
    [
        ([1, 2], "g.doc", "must end in"),
        ([1, "1"], "g.csv", "both"),
        (["a", "\ud800"], "g.csv", "label"),
    ],
)
def test_refusal_leaves_no_file(tmp_path, labels, name, message):
    with pytest.raises(InputError, match=message):
        write_graph(assemble(labels, np.array([[0, 1]])), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_table_escapes_text_and_keeps_numbers():
    frame = pd.DataFrame(
        {
            "=name": ["=x", "+44", None],
            "number": [-1, 2, 3],
            "mixed": [-1.5, "@a", "a\rb"],
            "kind": pd.Categorical(["-1+2", "b", "b"]),
        }
    )
    assert list(csv.reader(io.StringIO(table_bytes(frame).decode(), newline=""))) == [
        ["'=name", "number", "mixed", "kind"],
        ["'=x", "-1", "-1.5", "'-1+2"],
        ["'+44", "2", "'@a", "b"],
        ["", "3", "a\rb", "b"],
    ]
    assert frame.iloc[0, 0] == "=x"
