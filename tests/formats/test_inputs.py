"""The sample files give the graphs in `expected.json`."""

import json
import re
from pathlib import Path

import pytest

from eprealize.errors import InputError
from eprealize.formats.doubt import DoubtError
from eprealize.formats.reading import read_graph

INPUTS = Path(__file__).parent / "inputs"
CASES = {
    path.parent / case["file"]: case
    for path in sorted(INPUTS.rglob("expected.json"))
    for case in json.loads(path.read_bytes())
}


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_sample_gives_its_graph(path):
    case = CASES[path]
    if path.suffix == ".vna":
        with pytest.raises(InputError, match=case["or_refused_naming"]):
            read_graph(path)
        return
    options = dict(case.get("options", {}))
    if "nodes" in options:
        options["nodes"] = path.parent / options["nodes"]
    try:
        graph = read_graph(path, **options)
    except DoubtError as doubt:  # and then its first choice is right
        assert re.search(case["or_refused_naming"], str(doubt))
        graph = read_graph(path, **options, **doubt.choices[0].options)
    assert sorted(graph.labels) == case["labels"]
    ordered = tuple if graph.directed else lambda edge: tuple(sorted(edge))
    edges = [ordered(graph.labels[end] for end in edge) for edge in graph.edges]
    assert sorted(edges) == sorted(map(ordered, case["edges"]))
    if "log" in case:
        rows = [[time, *ordered(pair)] for time, *pair in graph.to_log().to_numpy().tolist()]
        assert sorted(rows) == sorted([time, *ordered(pair)] for time, *pair in case["log"])
    if "weights" in case:
        expected = dict(zip(map(ordered, case["edges"]), case["weights"], strict=True))
        assert dict(zip(edges, graph.weights, strict=True)) == expected
    for name, values in case.get("attributes", {}).items():
        assert dict(zip(graph.labels, graph.attributes[name], strict=True)) == values
