import json
import subprocess
import sys
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.decision import draws

DRAW = "contacts.csv --budget 1 --public-nodes"


def test_the_list_of_nodes_needs_a_table_that_covers_the_edges_or_the_users_word(run):
    labels = ep.read_graph("contacts.csv").labels
    for name, listed in {"all": labels, "some": labels[1:]}.items():
        Path(f"{name}.csv").write_text("\n".join(["id", *listed]), encoding="utf-8")
    # Without the edges, its first row would pass for a header.
    Path("bare.csv").write_text(
        "".join(f"{label},{label[::-1]}\n" for label in labels), encoding="utf-8"
    )
    for options in ("", "--nodes some.csv", "--nodes bare.csv"):
        refused = run(f"release contacts.csv --budget 1 {options}")
        assert (refused.code, "--public-nodes" in refused.err) == (2, True)
    drawn = run("release contacts.csv --budget 1 --nodes all.csv --spent 0.5 --json")
    assert "in all: 1.5" in drawn.err
    assert "voids the guarantee" in drawn.err
    assert (json.loads(drawn.out)["budget"], json.loads(drawn.out)["certain_edges"]) == (1, 0)
    assert "at most 2.7 times" in run("inspect release.json").out
    assert "prove no edge" in run("attack contacts.csv release.json").out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-e 0", "--epsilon"),
        ("--keep triangles", "--keep"),
        ("--kind quotient", "--kind"),
        ("--attributes job", "attributes"),
        ("--initial components", "come from the edges"),
        ("--directed", "directions"),
        ("--weighted", "weights"),
        ("--budget nan", "positive"),
        ("--spent -1", "--spent"),
    ],
)
def test_what_the_guarantee_cannot_cover_is_refused(run, options, cause):
    refused = run(f"release {DRAW} {options}")
    assert (refused.code, cause in refused.err, Path("release.json").exists()) == (2, True, False)


def test_a_large_budget_warns(run):
    assert "Warning: A budget above 10" in run(f"release {DRAW} --budget 11").err


@pytest.mark.slow
def test_what_is_shared_follows_from_the_stored_release_alone(run, monkeypatch):
    assert run(f"release {DRAW} --budget 100").code == 0
    assert ep.load_release("release.json").kept
    labels = ep.read_graph("contacts.csv").labels
    ring = [f"{u},{v}" for u, v in zip(labels, [*labels[1:], labels[0]], strict=True)]
    Path("ring.csv").write_text("\n".join(["from,to", *ring, *ring[:5]]), encoding="utf-8")
    monkeypatch.delattr(draws, "private_release")
    shared = []
    for name in ("contacts", "ring"):
        options = f"--release release.json --public-nodes -n 2 --seed 1 -o {name}"
        assert run(f"report {name}.csv {options}").code == 0
        shared.append({p.name: p.read_bytes() for p in Path(name).glob("to-share/**/*.*")})
    assert shared[0] == shared[1]
    assert shared[0]["release.json"] == Path("release.json").read_bytes()
    assert "20       0.1       Each node's degree" in shared[0]["datasheet.txt"].decode()


@pytest.mark.full
@pytest.mark.slow
def test_the_record_adds_up_the_budgets_and_its_script_draws_nothing(run):
    assert run(f"report {DRAW} --spent 2 -n 1").code == 0
    again = subprocess.run([sys.executable, "report/private-to-keep/make_again.py"], check=False)
    assert again.returncode == 0
    for folder in ("report", "made-again"):
        record = Path(folder, "private-to-keep/report.html").read_text(encoding="utf-8")
        assert "in all: 3 (1 draw and 2 earlier)" in record
        assert "The user declared that the list of nodes is public" in record


@pytest.mark.slow
def test_a_draw_that_fails_a_limit_is_kept(run):
    refused = run(f"report {DRAW} --max-guess 0")
    assert (refused.code, "--release private-draw-1.json" in refused.out) == (1, True)
    assert ep.load_release("private-draw-1.json").budget == 1
