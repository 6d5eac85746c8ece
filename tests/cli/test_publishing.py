import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import eprealize as ep
from eprealize.views.commands import command_line
from tests.support import renamed


def files_in(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in Path(folder).rglob("*")
        if p.is_file()
    }


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize(
    "options", ["-e 3", "-e 2 --min-block 5 --keep triangles,components", "-e 4 --kind quotient"]
)
def test_renaming_and_shuffling_leave_every_shared_byte_the_same(run, options):
    other = renamed(ep.read_graph("contacts.csv"), 1)[0]
    rows = [f"{other.labels[v]},{other.labels[u]}" for u, v in other.edges[::-1]]
    Path("other.csv").write_text("\n".join(["source,target", *rows]), encoding="utf-8")
    for name in ("contacts", "other"):
        assert run(f"report {name}.csv {options} -n 2 --seed 5 -o {name}").code == 0
    assert len(files_in("contacts/to-share")) == 9
    assert files_in("contacts/to-share") == files_in("other/to-share")


@pytest.mark.slow
def test_nothing_of_the_users_reaches_what_is_shared(run):
    shape = nx.karate_club_graph()
    rows = [f"MARKnode{u},MARKnode{v}" for u, v in shape.edges]
    Path("MARKfile.csv").write_text("\n".join(["MARKfrom,MARKto", *rows]), encoding="utf-8")
    nodes = [f"MARKnode{u},MARK{club}" for u, club in shape.nodes(data="club")]
    Path("MARKnodes.csv").write_text("\n".join(["id,MARKclub", *nodes]), encoding="utf-8")
    source = "MARKfile.csv --header --nodes MARKnodes.csv -e 3 --initial MARKclub --keep triangles"
    assert run(f"report {source} -n 2 -o out").code == 0
    assert run(f"release {source} -o plain/release.json --key key.csv").code == 0
    assert run("sample plain/release.json -n 2 -o plain/samples").code == 0
    for name, content in (files_in("out/to-share") | files_in("plain")).items():
        assert b"mark" not in name.lower().encode() + content.lower()
    kept = files_in("out/private-to-keep")
    assert kept.pop("sent-release.json") == Path("out/to-share/release.json").read_bytes()
    assert b"MARK" not in kept.pop("summary-for-a-board.html")
    assert all(b"MARK" in content for content in kept.values())


@pytest.mark.full
@pytest.mark.slow
def test_the_kept_script_makes_the_same_files_and_notices_another_graph(run):
    run("report contacts.csv --delimiter , -e 3 --min-block 4 --keep components -n 2 -o out")
    script = [sys.executable, "out/private-to-keep/make_again.py"]
    variables = os.environ | {"PYTHONPATH": str(Path(ep.__file__).parents[1])}
    subprocess.run(script, env=variables, check=True, capture_output=True)
    assert files_in("made-again/to-share") == files_in("out/to-share")
    other = subprocess.run([*script, "karate"], env=variables, capture_output=True, text=True)
    assert (other.returncode, "not the graph of the record" in other.stderr) == (2, True)


@pytest.mark.full
@pytest.mark.slow
def test_the_kept_script_finds_the_node_table_and_names_another_version(run):
    Path("data/tables").mkdir(parents=True)
    Path("contacts.csv").rename("data/contacts.csv")
    Path("data/tables/staff.csv").write_text("id,job\nValjean,a\nNewcomer,b\n", encoding="utf-8")
    run("report data/contacts.csv --nodes data/tables/staff.csv -e 3 -n 1 --formats csv -o out")
    Path("data").rename("moved")
    script = Path("out/private-to-keep/make_again.py")
    text = script.read_text(encoding="utf-8")
    script.write_text(text.replace(f'"{ep.__version__}"', '"0.0.9"'), encoding="utf-8")
    result = subprocess.run(
        [sys.executable, script.name, "../../moved/contacts.csv"],
        cwd=script.parent,
        capture_output=True,
        text=True,
    )
    assert "All shared files are the same" in result.stdout
    assert f"made with eprealize 0.0.9, and this is {ep.__version__}" in result.stderr


@pytest.mark.parametrize(
    ("platform", "line"),
    [("darwin", "a 'R&D staff.csv' --x=0,1"), ("win32", 'a "R&D staff.csv" "--x=0,1"')],
)
def test_shown_commands_are_quoted_for_the_users_shell(platform, line):
    assert command_line(["a", "R&D staff.csv", "--x=0,1"], platform) == line


def test_files_of_an_earlier_release_are_never_left_among_new_ones(run):
    run("report karate -e 0 -n 2 --formats csv")
    assert (
        "sample-002.csv would be left" in run("report karate -e 9 -n 1 --formats csv --force").err
    )


@pytest.mark.slow
def test_advise_writes_a_release_only_if_one_fits(run):
    assert run("advise karate --max-guess 0.01 -o release.json").code == 1
    assert not Path("release.json").exists()
    fields = json.loads(run("advise karate --max-guess 0.55 --seed 1 -o release.json --json").out)
    assert ep.assess_risk(ep.load_release("release.json")).best_guess == pytest.approx(
        fields["best_guess"]
    )
