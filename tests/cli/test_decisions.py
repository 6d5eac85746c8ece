"""A record opens again, on its own graph alone."""

import json
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.files.locks import held_alone
from eprealize.publishing import publication
from tests.cli.test_publishing import files_in

pytestmark = pytest.mark.slow

SAVED = Path(__file__).with_name("saved")
READING = "--directed --weight minutes --nodes staff.csv"
SETTING = "-e 9 --min-block 8 --keep weights --attributes job -n 2 --formats csv"


@pytest.fixture
def staff(run):
    pairs = [(u, (u * step + 1) % 30) for u in range(30) for step in (2, 7, 11)]
    rows = [f"p{u},p{v},{1 + u * v % 5},x" for u, v in pairs]
    Path("log.csv").write_text("\n".join(["from,to,minutes,room", *rows, ""]), encoding="utf-8")
    jobs = [f"p{u},{'abc'[u % 3]}" for u in range(31)]
    Path("staff.csv").write_text("\n".join(["id,job", *jobs, ""]), encoding="utf-8")
    return run


def edit(name, old, new):
    text = Path(name).read_text(encoding="utf-8")
    assert old in text
    Path(name).write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.full
def test_a_record_gives_the_same_files_as_folder_archive_or_file(staff):
    line = f"report log.csv {READING} {SETTING} --audience public --beyond-limits --purpose Flu"
    first = json.loads(staff(f"{line} -o out --json").out)
    shutil.make_archive("zipped-again", "zip", "out", "private-to-keep")
    for record in ("out/private-to-keep", "zipped-again.zip", "out/private-to-keep/decision.json"):
        again = staff(f"report log.csv --decision {record} -o again --force --json")
        assert json.loads(again.out) | {"share": "", "keep": ""} == first | {
            "share": "",
            "keep": "",
        }
        assert files_in("again") == files_in("out")
        said = staff(f"inspect {record}").out
        assert all(word in said for word in ("The public", "log.csv", "staff.csv", "Flu", "job"))
    page = Path("out/private-to-keep/report.html").read_text(encoding="utf-8")
    assert all(word in page for word in ("The public", "log.csv", "staff.csv"))
    assert "leave out --epsilon" in staff("report log.csv --decision out -e 3").err
    assert (
        "key to a release" in staff("release zipped-again.zip -e 3 --sheet pseudonym-key.csv").err
    )


@pytest.mark.full
@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        (
            "log.csv",
            "p0,p1,1,x\np0,p1,1,x\np0,p1,1",
            "p0,p2,1,x\np0,p2,1,x\np0,p2,1",
            "as many edges",
        ),
        ("log.csv", "p0,p1,1", "p0,p1,2", "Its weights differ."),
        ("staff.csv", "p4,b", "p4,c", "Its values of 'job' differ."),
        ("staff.csv", "p30,a\n", "", "It has 30 nodes, where the record has 31."),
        ("staff.csv", "id,job", "id,work", "It lacks the attribute 'job'."),
    ],
)
def test_other_data_is_refused_with_what_differs(staff, name, old, new, cause):
    staff(f"report log.csv {READING} {SETTING} -o out")
    edit(name, old, new)
    refused = staff("report log.csv --decision out/private-to-keep -o again")
    assert (refused.code, cause in refused.err, Path("again").exists()) == (2, True, False)


def test_the_same_data_in_another_file_is_accepted(staff):
    staff(f"report log.csv {READING} {SETTING} -o out")
    edit("log.csv", ",x", ",y")
    assert "holds the same data" in staff("report log.csv --decision out -o again").err
    assert files_in("again/to-share") == files_in("out/to-share")


def test_the_release_that_was_sent_counts_if_its_setting_now_gives_another(run):
    run("report contacts.csv -e 3 -n 1 --formats csv -o out")
    edit("out/private-to-keep/decision.json", '"epsilon": 3', '"epsilon": 9')
    assert "release that was sent is used" in run("report contacts.csv --decision out -o again").err
    assert files_in("again/to-share") == files_in("out/to-share")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 3', "newer eprealize"),
        ('"max_gain": 0.05', '"max_gain": NaN', "'max_gain' cannot be nan"),
        ('"max_gain"', '"max_gian"', "A limit must be one of"),
        ('"limits_bind": true,', "", "lacks 'limits_bind'"),
        ('"keep_labels": false', '"keep_labels": "no"', "'keep_labels' cannot be 'no'"),
        ('"seed"', "", "damaged"),
    ],
)
def test_a_damaged_decision_names_its_fault(run, old, new, cause):
    shutil.copytree(SAVED / "decision-1", "record")
    edit("record/decision.json", old, new)
    assert cause in run("report karate --decision record").err


@pytest.mark.parametrize("saved", ["decision-1", "decision-2"])
def test_a_decision_of_each_version_opens_whole(run, saved):
    assert run(f"report karate --decision {SAVED / saved} -o again").code == 0
    old, new = files_in(SAVED / saved), files_in("again/private-to-keep")
    assert [new[name] for name in ("sent-release.json", "pseudonym-key.csv")] == [
        old[name] for name in ("sent-release.json", "pseudonym-key.csv")
    ]
    before, after = (json.loads(files["decision.json"])["decision"] for files in (old, new))
    for part in ("limits", "audience", "count", "seed", "formats"):
        assert after[part] == before[part]
    for part in ("recipe", "approval"):
        assert before[part].items() <= after[part].items()


@pytest.mark.full
def test_the_script_says_why_a_sample_differs_and_fails_only_for_release_or_key(run):
    run("report contacts.csv -e 3 -n 1 --formats csv -o out")
    script = "out/private-to-keep/make_again.py"
    edit(script, f'"{ep.__version__}"', '"0.0.9"')
    edit(script, 'sample-001.csv": "', 'sample-001.csv": "0')
    result = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert "sample-001.csv: sampling has changed (eprealize 0.0.9 then" in result.stdout
    edit(script, 'pseudonym-key.csv": "', 'pseudonym-key.csv": "0')
    result = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (result.returncode, "pseudonym-key.csv" in result.stderr) == (1, True)


def test_publish_writes_what_report_does_and_its_record_opens(staff):
    graph = ep.read_graph("log.csv", directed=True, weight="minutes", nodes="staff.csv")
    roles = ep.find_partition(graph, 9, min_block=8)
    release = ep.make_release(graph, roles, keep=["weights"], attributes=["job"])
    options = {"audience": "public", "count": 2, "seed": 4, "formats": ["csv"]}
    with pytest.raises(ep.InputError, match="Beyond your limit"):
        ep.publish(graph, release, "python", **options)
    assert not Path("python").exists()
    fields = ep.publish(graph, release, "python", beyond_limits=True, **options)
    line = f"report log.csv {READING} {SETTING} --seed 4 --audience public --beyond-limits"
    assert json.loads(staff(f"{line} -o out --json").out).keys() == fields.keys()
    assert staff("report log.csv --decision python -o again").code == 0
    assert files_in("python/to-share") == files_in("out/to-share") == files_in("again/to-share")
    with pytest.raises(ep.InputError, match="same nodes"):
        ep.publish(ep.load_dataset("karate"), release, "other")


def test_a_draw_counts_once_however_often_its_record_is_opened(run):
    assert "void the guarantee" not in run("report karate --budget 1 --spent 2 -n 1 -o 0").err
    for turn in (0, 1):
        assert run(f"report karate --decision {turn} -o {turn + 1}").code == 0
    assert "in all: 3 (1 draw and 2 earlier), as declared" in run("inspect 2").out
    assert files_in("2/to-share") == files_in("0/to-share")
    limited = run("report karate --release 0/private-to-keep/stored-release.json --max-gain 1 -o 3")
    assert "Limits on a private release void the guarantee" in limited.err


@pytest.mark.parametrize("last", ["Total Energies", "Sum Ting", "Total", "Total staff: 3"])
def test_a_node_list_is_the_same_with_or_without_an_edge_of_its_last_row(run, last):
    Path("firms.csv").write_text(f"id,land\nAcme,a\nBolt,b\nCore,a\n{last},b\n", encoding="utf-8")
    counts = []
    for name, extra in (("without", ""), ("with", f"Core,{last}\n")):
        Path(f"{name}.csv").write_text(f"from,to\nAcme,Bolt\n{extra}Bolt,Core\n", encoding="utf-8")
        made = run(f"release {name}.csv --nodes firms.csv --budget 1 -o {name}.json --json")
        counts.append(json.loads(made.out)["nodes"] if made.code == 0 else "refused")
    assert counts == ([3, "refused"] if last in ("Total", "Total staff: 3") else [4, 4])


def test_of_two_reports_at_once_one_is_refused_and_the_other_stays_whole(run, monkeypatch):
    graph = ep.load_dataset("karate")
    both_at_work, page, outcomes = threading.Barrier(2, timeout=120), publication.record_page, {}

    def in_step(*arguments):
        both_at_work.wait()
        return page(*arguments)

    def publish(epsilon):
        try:
            release = ep.make_release(graph, ep.find_partition(graph, epsilon))
            outcomes[epsilon] = ep.publish(graph, release, "out", count=1)["epsilon"]
        except ep.InputError as error:
            outcomes[epsilon] = str(error)

    monkeypatch.setattr(publication, "record_page", in_step)
    threads = [threading.Thread(target=publish, args=[epsilon]) for epsilon in (1, 9)]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    winner = ep.load_release("out/to-share/release.json").epsilon
    assert outcomes.pop(winner) == winner
    assert "exists" in outcomes.popitem()[1]
    sent = Path("out/private-to-keep/sent-release.json").read_bytes()
    assert sent == Path("out/to-share/release.json").read_bytes()


def test_a_second_sweep_on_one_output_is_refused(run):
    with held_alone(Path("rows.csv")):
        assert "Another run" in run("sweep karate --epsilons 2 -n 1 -o rows.csv").err
    assert run("sweep karate --epsilons 2 -n 1 -o rows.csv").code == 0
    assert sorted(path.name for path in Path().iterdir()) == ["contacts.csv", "rows.csv"]


def test_room_and_rights_are_checked_before_the_work(run, monkeypatch):
    monkeypatch.delattr(publication, "cleared")
    assert "contacts.csv is no folder" in run("report karate -e 3 -o contacts.csv/out").err
    monkeypatch.setattr(
        shutil, "disk_usage", lambda _, real=shutil.disk_usage: real(".")._replace(free=10)
    )
    assert "too little room" in run("report karate -e 3").err
    monkeypatch.setattr("os.access", lambda *_, **__: False)
    assert "Permission denied" in run("report karate -e 3").err
