"""The sample files give the graphs in `expected.json`."""

import json
from pathlib import Path

import pytest

from eprealize.formats.reading import read_graph

INPUTS = Path(__file__).parent / "inputs"
CASES = {case["file"]: case for case in json.loads((INPUTS / "expected.json").read_bytes())}


@pytest.mark.parametrize("name", CASES)
def test_sample_gives_its_graph(name):
    graph = read_graph(INPUTS / name)
    assert sorted(graph.labels) == CASES[name]["labels"]
    edges = sorted(sorted(graph.labels[end] for end in edge) for edge in graph.edges)
    assert edges == CASES[name]["edges"]
