"""A household study from the files to a simulator."""

import textwrap
from pathlib import Path

import pandas as pd
import pytest

import eprealize as ep

pytestmark = pytest.mark.slow
READING = "village.csv --nodes people.csv --weight minutes"
SETTING = "--kind crowds -e 99 --households household --attributes sex --keep weights -n 1"


def lines_under(heading):
    sheet = Path("datasheet.txt").read_text("utf-8")
    return textwrap.dedent(sheet.split(f"{heading}\n")[1].split("\n\n")[0])


@pytest.fixture
def village(run):
    graph = ep.load_dataset("made-up-village")
    rows = graph.to_networkx().edges(data="weight")
    pd.DataFrame(rows, columns=["from", "to", "minutes"]).to_csv("village.csv", index=False)
    pd.DataFrame({"id": graph.labels, **graph.attributes}).to_csv("people.csv", index=False)
    return graph


def test_the_sheet_leads_to_an_outbreak_and_to_a_town(run, village, monkeypatch):
    assert run(f"report {READING} {SETTING}").code == 0
    monkeypatch.chdir("report/to-share")
    assert not any("No. 1" in path.read_text("utf-8") for path in Path().rglob("*.*"))
    exec(lines_under("Loading a sample in Python"), loaded := {})
    home = dict(loaded["graph"].nodes(data="household"))
    ends = loaded["edges"].iloc[:, :2].to_numpy().tolist()
    assert loaded["at_home"].tolist() == [home[u] == home[v] for u, v in ends]
    again = ep.read_graph("samples/sample-001.csv", weight=True)
    assert (again.n_nodes, again.n_edges) == (village.n_nodes, len(ends))
    exec(lines_under("An outbreak on it, with EoN"), ran := {})
    assert ran["healthy"][-1] + ran["recovered"][-1] == village.n_nodes
    assert ran["links"]["at_home"].sum() == loaded["at_home"].sum()
    command = lines_under("A larger population").splitlines()[0].removeprefix("eprealize ")
    assert run(command).code == 0
    assert len(pd.read_csv("town/sample-001.nodes.csv")) == 10 * village.n_nodes


def test_the_record_opens_with_the_same_release_and_names_the_attack(run, village):
    told = run(f"report {READING} {SETTING} --audience partner").out
    record = Path("report/private-to-keep/report.html").read_text("utf-8")
    assert "With and without one household" in record and "tells its size" in record
    assert "household" in told
    assert run("report village.csv --decision report -o again").code == 0
    first, second = (Path(name, "to-share/release.json") for name in ("report", "again"))
    assert first.read_bytes() == second.read_bytes()


def test_the_column_as_an_attribute_is_pointed_to_households(run, village):
    refused = run(f"report {READING} --kind crowds -e 99 --attributes household")
    assert refused.code and "--households" in refused.err
