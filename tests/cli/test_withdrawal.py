"""A blurred release from the commands: sent again as it was, and renewed for a withdrawal."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.formats.leaving_out import left_out
from tests.privacy.test_blur import office

SETTING = "-e 99 --kind crowds --crowd 10 --blur --attributes department --keep triangles,spread"
REPORT = f"report office.gml {SETTING} --audience public -n 1 --formats csv --seed 1"


@pytest.fixture
def first(run):
    ep.write_graph(office(), "office.gml")
    outcome = run(f"{REPORT} --recipient Ada --approver Board -o first")
    assert outcome.code == 0, outcome.out + outcome.err
    return outcome


def shared(folder, name="release.json"):
    return Path(folder, "to-share", name).read_text("utf-8")


def test_the_same_data_and_setting_send_the_very_release_again(run, first):
    sent = shared("first")
    assert run("report office.gml --decision first/private-to-keep -o reopened").code == 0
    assert run(f"{REPORT} --earlier reopened -o later").code == 0
    assert run(f"{REPORT} --force -o first").code == 0
    assert shared("reopened") == shared("later") == shared("first") == sent
    assert run(f"{REPORT} -o elsewhere").code == 0 and shared("elsewhere") != sent


@pytest.mark.full
def test_the_script_in_the_record_makes_the_same_files(first):
    script = [sys.executable, "first/private-to-keep/make_again.py"]
    made = subprocess.run(script, capture_output=True, text=True, check=True)
    assert "All shared files are the same" in made.stdout


def test_the_record_and_the_sheet_speak_of_blur_and_of_no_guarantee(first):
    record = Path("first/private-to-keep/report.html").read_text("utf-8")
    assert "With and without one person" in record and "Solving for values" in record
    assert "one more person took part" in first.out and "Blurred crowds of 10" in record
    sheet = " ".join(shared("first", "datasheet.txt").split())
    edges = sum(json.loads(shared("first"))["totals"]["count"]) // 2
    assert f"{edges:,} links" in sheet
    for words in ("The blurred number of", "no guarantee", "no margin of error", "means nothing"):
        assert words in sheet
    assert "Yes: at most 0.05" in sheet and "They are good for" in sheet[:500]
    for words in ("exact number", "ombinations", "are merged", "budget"):
        assert words not in sheet


def test_a_withdrawal_takes_the_record_and_a_name(run, first):
    Path("left.txt").write_text("17\n", "utf-8")
    second = run("report office.gml --decision first/private-to-keep --without left.txt -o second")
    assert second.code == 0 and "Within your limits" in second.out
    before, now = (
        json.loads(Path(name, "private-to-keep/decision.json").read_text("utf-8"))
        for name in ("first", "second")
    )
    assert now["decision"]["recipe"] == before["decision"]["recipe"] and now["n_earlier"] == 1
    assert now["decision"]["approval"]["approver"] == "" and now["decision"]["limits"]
    assert len(json.loads(shared("second"))["labels"]) == 149
    page = run(
        "attack office.gml second/to-share/release.json --without left.txt --earlier second "
        "--key second/private-to-keep/pseudonym-key.csv --node 17"
    )
    assert "no longer in it" in page.out and "to Ada" in page.out and "Release 2" not in page.out


def test_blur_goes_with_crowds_of_its_own(run, first):
    assert "--blur goes with --kind crowds" in run("release office.gml -e 9 --blur").err
    assert "forms its own crowds" in run(f"{REPORT} --earlier first --roles-from 1 -o x").err
    assert "cannot take --blur" in run("release office.gml --budget 1 --blur").err


@pytest.mark.full
@pytest.mark.parametrize(
    ("name", "attribute", "count"), [("hospital", "status", 5), ("workplace", "department", 11)]
)
def test_advice_honours_a_withdrawal(people, tmp_path, name, attribute, count):
    graph, asked = people(name), {"audience": "public", "attributes": [attribute], "blur": True}
    advice = ep.advise(graph, seed=1, **asked)
    assert advice.fits and advice.blur and "spread" in advice.keep
    ep.publish(graph, advice, tmp_path / "first", count=1)
    fewer = left_out(graph, tuple(map(str, graph.labels[::7][:count])))
    later = ep.advise(fewer, seed=1, earlier=[tmp_path / "first"], **asked)
    assert later.fits and (later.crowd, later.keep) == (advice.crowd, advice.keep)
    assert ep.publish(fewer, later, tmp_path / "second", count=1)["earlier"] == 1
