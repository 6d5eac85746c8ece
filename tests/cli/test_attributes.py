import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import pytest

import eprealize as ep
from tests.support import staffed

STAFF = "staff.graphml -e 9 --keep communities --attributes job,age:3"


@pytest.fixture(autouse=True)
def staff(run):
    ep.write_graph(staffed(), "staff.graphml")


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("format", ["csv", "gml", "graphml", "gexf", "net"])
def test_samples_carry_the_dealt_values_in_the_file_or_beside_it(run, format):
    assert "do not show by themselves: job 3, job 4." in run(f"release {STAFF}").err
    assert run(f"sample release.json -n 1 --seed 1 --format {format}").code == 0
    table = Path("samples/sample-001.nodes.csv")
    assert table.exists() == (format in ("csv", "net"))
    graph = ep.read_graph(f"samples/sample-001.{format}", nodes=table if table.exists() else None)
    assert (
        graph.attributes == next(ep.sample(ep.load_release("release.json"), 1, seed=1)).attributes
    )
    assert Counter(graph.attributes["job"]) == {"job 0": 40, "job 1": 30, "job 2 or other": 23}


def test_dealt_values_never_stand_beside_real_names(run):
    graph = staffed()
    ep.make_release(graph, ep.find_partition(graph, 9), attributes=["job"]).save("named.json")
    before = set(Path().iterdir())
    for line in (f"release {STAFF}", f"report {STAFF}", "sample named.json"):
        assert "false statements about people" in run(f"{line} --keep-labels").err
    assert set(Path().iterdir()) == before


@pytest.mark.slow
def test_node_tables_go_with_their_samples(run):
    run(f"release {STAFF}")
    run("release staff.graphml -e 9 -o plain.json")
    run("sample release.json -n 2")
    run("sample plain.json -n 1 --force")
    assert [path.name for path in Path("samples").iterdir()] == ["sample-001.csv"]


@pytest.mark.full
@pytest.mark.slow
def test_the_report_explains_dealt_values_and_can_be_made_again(run):
    assert run(f"report {STAFF} -n 1 --formats csv").code == 0
    sheet = " ".join(Path("report/to-share/datasheet.txt").read_text(encoding="utf-8").split())
    assert "dealt at random" in sheet
    assert "How two attributes go together is not kept" in sheet
    subprocess.run([sys.executable, "report/private-to-keep/make_again.py"], check=True)
    assert Path("made-again/to-share/samples/sample-001.nodes.csv").exists()


@pytest.mark.slow
def test_a_sweep_keeps_attributes_in_its_steered_methods(run):
    run(
        "sweep staff.graphml --epsilons 9 --methods profile,nest --attributes job -n1 --seed 1 -o s"
    )
    expected = ep.sweep(
        ep.read_graph("staff.graphml"),
        epsilons=[9],
        methods=["profile", "nest"],
        attributes=["job"],
        count=1,
        seed=1,
    )
    assert expected["method"].tolist() == ["profile", "nest", "profile-steered"]
    pd.testing.assert_frame_equal(pd.read_csv("s"), expected, check_dtype=False)
