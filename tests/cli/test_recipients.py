"""What a recipient does with a hand-over, by its data sheet."""

import shutil
import subprocess
import sys
import textwrap
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import eprealize as ep
from eprealize.decision.record import release_among

AWKWARD = "from,to,n\nNA,007,2\n007,7,1\n7,NA,5\n7,=x,1\n=x,Zoë,2\nZoë,NA,1\nalone,,\n"


def lines_for(language):
    sheet = Path("datasheet.txt").read_text(encoding="utf-8")
    return textwrap.dedent(sheet.split(f"Loading a sample in {language}\n")[1].split("\n\n")[0])


@pytest.fixture(params=["csv", "tsv,gml", "graphml"])
def format(request):
    return request.param


@pytest.fixture(params=["", "--directed --weight n --keep weights"])
def sample(request, format, run, monkeypatch):
    Path("awkward.csv").write_text(AWKWARD, encoding="utf-8")
    options = f"-e 3 -n 1 --keep-labels --formats {format} {request.param}"
    assert run(f"report awkward.csv {options}").code == 0
    monkeypatch.chdir("report/to-share")
    path = f"samples/sample-001.{format.split(',')[0]}"
    return ep.read_graph(path, directed=bool(request.param), weight=bool(request.param))


@pytest.mark.slow
def test_the_python_lines_load_the_sample(sample):
    exec(lines_for("Python"), scope := {})
    loaded = nx.relabel_nodes(scope["graph"], {"'=x": "=x"})
    assert (len(loaded), loaded.number_of_edges()) == (6, 6)
    assert nx.utils.graphs_equal(loaded, sample.to_networkx())


def in_r(question):
    if not shutil.which("Rscript"):
        pytest.skip("R is not on the PATH")
    script = f"{lines_for('R')}\ncat({question})"
    return subprocess.run(["Rscript", "-e", script], capture_output=True, check=True).stdout.split()


@pytest.mark.slow
def test_the_r_lines_load_the_sample(sample):
    told = in_r(
        "igraph::vcount(graph), igraph::ecount(graph), +igraph::is_directed(graph), "
        "sum(igraph::E(graph)$weight)"
    )
    total = 0 if sample.weights is None else sample.weights.sum()
    assert list(map(float, told)) == [6, 6, sample.directed, total]


@pytest.mark.full
@pytest.mark.slow
def test_a_hand_over_of_a_log_explains_itself(run, monkeypatch):
    week = ep.load_dataset("made-up-week")
    week.to_log().to_csv("log.csv", index=False)
    rows = [f"{name},{n % 3 - 1},x{n % 2}" for n, name in enumerate(week.labels)]
    Path("staff.csv").write_text("\n".join(["id,floor,shift", *rows]), encoding="utf-8")
    setting = "--timed --nodes staff.csv --kind crowds -e 99 --keep times --attributes floor -n 1"
    assert not run(f"report log.csv {setting} --node-is 'A colleague' --period 'One week'").code
    assert not run("report log.csv --decision report -o again").code
    monkeypatch.chdir("again/to-share")
    sheet = Path("datasheet.txt").read_text(encoding="utf-8")
    for words in (
        "A node is: A colleague",
        "step of 60 s",
        "other attributes",
        "Yes      Times of day",
    ):
        assert words in sheet
    exec(lines_for("Python"), scope := {})
    n_rows, graph = len(scope["log"]), scope["graph"]
    assert graph.size("weight") == n_rows
    assert {floor for _, floor in graph.nodes(data="floor")} == {-1, 0, 1}
    assert set(
        nx.get_node_attributes(nx.read_graphml("samples/sample-001.graphml"), "floor").values()
    ) == {-1, 0, 1}
    assert list(map(int, in_r("sum(igraph::E(graph)$weight), max(igraph::V(graph)$floor)"))) == [
        n_rows,
        1,
    ]
    mixing, matrix = (pd.read_csv(f"{n}-1.csv", index_col=0) for n in ("mixing", "contact-matrix"))
    assert np.triu(mixing).sum() == week.n_edges
    assert np.triu(matrix).sum() == pytest.approx(week.weights.sum(), rel=0.12)
    with zipfile.ZipFile(shutil.make_archive("../zipped", "zip", "..", "to-share"), "a") as archive:
        archive.writestr("__MACOSX/to-share/._release.json", "")
    assert (
        release_among(Path("../zipped.zip").read_bytes(), 10**8)
        == Path("release.json").read_bytes()
    )


def test_sample_warns_only_where_one_graph_fits(run):
    Path("star.csv").write_text("from,to\nhub,a\nhub,b\nhub,c\n", encoding="utf-8")
    for name, is_only in (("star", True), ("contacts", False)):
        assert run(f"release {name}.csv -e 9 -o {name}.json").code == 0
        outcome = run(f"sample {name}.json -n 1 -o {name}")
        assert (outcome.code, "Warning: Only one graph fits" in outcome.err) == (0, is_only)


def test_doubt_is_refused_with_the_flag_that_settles_it(run):
    Path("odd.csv").write_text("from,to\n7,8\n7.0,9\n8,9", encoding="utf-8")
    refused = run("inspect odd.csv")
    assert (refused.code, "Set --input-format edgelist for" in refused.err) == (2, True)
    assert run("inspect odd.csv --input-format edgelist").code == 0


def test_a_lone_surrogate_in_a_release_opens_but_is_not_written(tmp_path):
    graph = ep.Graph.from_networkx(nx.cycle_graph(["a\ud800", "b", "c", "d"]))
    ep.make_release(graph, ep.find_partition(graph, 0)).save(path := tmp_path / "odd.json")
    assert "a\ud800" in ep.load_release(path).labels
    words = [sys.executable, "-m", "eprealize", "sample", path, "-o", tmp_path / "samples"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "is not a character" in done.stderr
