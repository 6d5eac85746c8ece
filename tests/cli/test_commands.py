import csv
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import eprealize as ep


def key_in(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as stream:
        return {row["pseudonym"]: row["label"] for row in csv.DictReader(stream)}


def test_release_then_sample_gives_the_graphs_of_the_python_interface(run):
    fields = json.loads(run("release contacts.csv --percentile 75 -o release.json --json").out)
    assert run("sample release.json --count 2 --seed 1 -o samples/").code == 0
    graph = ep.read_graph("contacts.csv")
    release = ep.make_release(graph, ep.find_partition(graph, percentile=75))
    assert fields["best_guess"] == ep.assess_risk(release).best_guess
    key = key_in("release.key.csv")
    for path, expected in zip(
        sorted(Path("samples").iterdir()), ep.sample(release, 2, seed=1), strict=True
    ):
        assert ep.edge_overlap(expected, ep.read_graph(path), key=key) == 1
        assert "Valjean" not in path.read_text(encoding="utf-8")
    assert "Valjean" not in Path("release.json").read_text(encoding="utf-8")


def test_real_labels_are_written_only_on_request(run):
    run("release contacts.csv -e 3 --keep-labels")
    assert "Valjean" in ep.load_release("release.json").labels
    assert not Path("release.key.csv").exists()
    run("sample release.json -n 1 -o hidden")
    run("sample release.json -n 1 -o named --keep-labels")
    assert set(ep.read_graph("hidden/sample-001.csv").labels) == set(key_in("hidden.key.csv"))
    assert "Valjean" in ep.read_graph("named/sample-001.csv").labels


def test_a_file_is_replaced_only_with_force(run):
    Path("release.json").write_text("mine", encoding="utf-8")
    assert "--force" in run("release karate -e 2").err
    assert Path("release.json").read_text(encoding="utf-8") == "mine"
    assert run("release karate -e 2 --force").code == 0
    assert ep.load_release("release.json").n_blocks == 6


def test_inspect_reads_graphs_and_releases(run):
    assert json.loads(run("inspect contacts.csv --json").out)["edges"] == 254
    assert "Separator: comma" in run("inspect contacts.csv").out
    run("release karate -e 2")
    assert "Certain edges: 32" in run("inspect release.json").out


def test_sweep_writes_the_table_of_the_python_interface(run):
    outcome = run("sweep karate --epsilons 2,5 -n 2 --seed 3 -o sweep.csv")
    expected = ep.sweep(ep.load_dataset("karate"), epsilons=[2, 5], count=2, seed=3)
    pd.testing.assert_frame_equal(pd.read_csv("sweep.csv"), expected, check_dtype=False)
    assert "Best guess" in outcome.out


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("inspect missing.csv", "missing.csv"),
        ("release contacts.csv", "--epsilon or --percentile"),
        ("release contacts.csv -e -1", "epsilon"),
        ("release contacts.csv -e 1 --kind other", "other"),
        ("release contacts.csv -e 1 -o same --key same", "Two of the outputs"),
        ("sample contacts.csv", "no release file"),
        ("release", "Missing argument"),
        ("sample release.json --count 0", "--count"),
        ("sweep karate --epsilons a,b", "must list numbers"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_code_2(run, line, cause):
    outcome = run(line)
    assert (outcome.code, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)
    assert cause in outcome.err


def test_import_and_help_load_no_heavy_library():
    script = (
        "import sys, eprealize.cli\n"
        "try: eprealize.cli.main(['release', '--help'])\n"
        "finally: print({'numpy', 'numba', 'pandas', 'streamlit'} & set(sys.modules))"
    )
    out = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert "eprealize release contacts.csv" in out
    assert out.endswith("set()\n")


def test_steering_shows_the_measured_overlap_and_marks_predictions(run):
    out = run("release karate -e 5 --keep triangles --keep components --initial club").out
    assert "Best guess: about" in out
    assert "Edge overlap, measured" in out
    assert "which nodes share a group" in out
    assert ep.load_release("release.json").kept["triangles"] == 45
    rows = json.loads(
        run("sweep karate --epsilons 5 --methods profile --keep triangles -n 1 --json").out
    )
    assert [row["method"] for row in rows] == ["profile", "profile-steered"]
