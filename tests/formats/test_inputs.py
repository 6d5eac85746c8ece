"""The sample files give the graphs in `expected.json`, or are refused; none is misread."""

import json
from pathlib import Path

import pytest

from eprealize.errors import InputError
from eprealize.formats.reading import read_graph

INPUTS = Path(__file__).parent / "inputs"
CASES = {case["file"]: case for case in json.loads((INPUTS / "expected.json").read_bytes())}
READABLE = [
    name
    for name in CASES
    if name.endswith((".csv", ".tsv", ".txt", ".edgelist")) and not name.startswith("matrix")
]


@pytest.mark.parametrize("name", READABLE)
def test_sample_gives_its_graph(name):
    graph = read_graph(INPUTS / name)
    assert sorted(graph.labels) == CASES[name]["labels"]
    edges = sorted(sorted(graph.labels[end] for end in edge) for edge in graph.edges)
    assert edges == CASES[name]["edges"]


@pytest.mark.parametrize("name", [name for name in CASES if name not in READABLE])
def test_other_format_is_not_taken_for_an_edge_list(name):
    with pytest.raises(InputError, match=r"cannot be read|adjacency matrix"):
        read_graph(INPUTS / name)
