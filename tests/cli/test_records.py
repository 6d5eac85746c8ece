"""A record is true, whole and never lost, whatever is run over it."""

import json
import shutil
import threading
from datetime import date
from pathlib import Path

import networkx as nx
import pytest

import eprealize as ep
from eprealize.decision.history import history_of
from eprealize.publishing import publication
from tests.cli.test_decisions import edit
from tests.cli.test_publishing import files_in

pytestmark = pytest.mark.slow

QUICK = "-n 1 --formats csv --seed 1"
KARATE = f"report karate --kind crowds -e 99 {QUICK}"


def sendings(folder):
    releases = json.loads(Path(folder, "private-to-keep/history.json").read_bytes())["releases"]
    return [(each["recipient"], each["date"]) for each in releases]


def filed(folder):
    return json.loads(Path(folder, "private-to-keep/decision.json").read_bytes())["decision"]


def test_each_recipient_and_each_date_stays_in_the_history(run, monkeypatch):
    today = date.today().isoformat()
    run(f"{KARATE} --recipient Ada --approver Board -o a")
    assert run("report karate --decision a --recipient Bo -o b").code == 0
    assert sendings("b") == [("Ada", today), ("Bo", today)]
    assert filed("b")["approval"]["approver"] == ""
    monkeypatch.setattr(publication, "today", lambda: "2099-01-01")
    assert run("report karate --decision b -o c").code == 0
    assert sendings("c") == [("Ada", today), ("Bo", today), ("Bo", "2099-01-01")]
    assert files_in("c/to-share") == files_in("a/to-share")
    assert len(history_of(ep.load_dataset("karate"), ["c"]).releases) == 3


def test_force_sets_each_old_record_aside_and_it_still_opens(run):
    run(f"{KARATE} -o out")
    first = files_in("out/private-to-keep")
    assert "replaced" not in run(f"{KARATE} -o out --force").err
    assert "replaced/1" in run(f"report karate -e 3 {QUICK} -o out --force").err
    run(f"report karate -e 5 {QUICK} --keep-labels -o out --force")
    assert files_in("out/private-to-keep/replaced/1") == first
    assert "tolerance (ε) 3" in run("inspect out/private-to-keep/replaced/2").out
    shutil.make_archive("packed", "zip", "out/private-to-keep")
    assert "tolerance (ε) 5" in run("inspect packed.zip").out


def test_a_record_is_not_replaced_by_one_with_a_gap_in_its_history(run):
    run(f"{KARATE} --recipient Ada -o a")
    line = f"{KARATE} --earlier a --force -o b"
    run(f"{line} --keep triangles --recipient Bo")
    assert run(f"{line} --keep triangles --recipient Cy").code == 0
    assert [recipient for recipient, _ in sendings("b")] == ["Ada", "Bo", "Cy"]
    refused = run(f"{line} --keep components")
    assert (refused.code, "not among the earlier ones" in refused.err) == (2, True)


def test_of_two_runs_on_one_history_the_second_is_refused(run, monkeypatch):
    run(f"{KARATE} --recipient Ada -o out")
    graph, both_at_work, page = (
        ep.load_dataset("karate"),
        threading.Barrier(2),
        publication.record_page,
    )
    outcomes = {}

    def in_step(*arguments):
        both_at_work.wait(120)
        return page(*arguments)

    def publish(name):
        release = ep.make_release(graph, ep.find_partition(graph, 99), "crowds", keep=[name])
        try:
            ep.publish(graph, release, "out", earlier=["out"], recipient=name, count=1, force=True)
            outcomes["written"] = name
        except ep.InputError as error:
            outcomes["refused"] = str(error)

    monkeypatch.setattr(publication, "record_page", in_step)
    threads = [threading.Thread(target=publish, args=[n]) for n in ("triangles", "components")]
    for step in ("start", "join"):
        for thread in threads:
            getattr(thread, step)()
    assert "Another run has written" in outcomes["refused"]
    assert [recipient for recipient, _ in sendings("out")] == ["Ada", outcomes["written"]]


@pytest.mark.parametrize("share", [0.5, 0.99])
@pytest.mark.parametrize("name", ["pseudonym-key.csv", "sent-release.json", "history.json"])
def test_inspect_refuses_a_record_with_a_file_that_is_cut_off(run, name, share):
    run(f"report contacts.csv -e 3 {QUICK} -o out")
    path = Path("out/private-to-keep", name)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    refused = run("inspect out")
    assert (refused.code, name in refused.err) == (2, True)


@pytest.mark.parametrize("degree", [10**30, -1])
def test_a_degree_that_cannot_be_is_named(run, degree):
    run(f"{KARATE} -o out")
    edit("out/private-to-keep/history.json", '"degrees": [16,', f'"degrees": [{degree},')
    assert "lists a degree" in run(f"{KARATE} --earlier out -o next").err


@pytest.mark.parametrize("saved_as", ["cp1250", "utf-8", "utf-16"])
def test_the_list_of_those_who_withdrew_is_read_in_the_encoding_of_the_file(run, saved_as):
    Path("ties.csv").write_text("from,to\nŁucja Żak,Ann\nAnn,Bob\nBob,Cy\n", encoding="cp1250")
    Path("out.txt").write_text("Łucja Żak\n", encoding=saved_as)
    shown = run("inspect ties.csv --encoding cp1250 --without out.txt --json")
    assert json.loads(shown.out)["nodes"] == 3


def test_doubts_about_names_are_in_the_verdict_and_the_record(run):
    Path("out.txt").write_text("Napoleon\nNapolean\n", encoding="utf-8")
    line = f"report contacts.csv --kind crowds -e 99 {QUICK}"
    assert "Nobody was left out for “Napolean”" in run(f"{line} --without out.txt -o a").out
    assert "matched nobody: Napolean" in run("inspect a").out
    back = run(f"{line} --earlier a -o b").out
    assert "Left out of an earlier release, and in this one: “Napoleon”" in back


def test_a_draw_in_its_record_brings_the_whole_budget_and_fits_its_own_graph_alone(run):
    line = f"--public-nodes {QUICK}"
    ep.write_graph(ep.load_dataset("karate"), "ties.csv")
    ep.write_graph(ep.Graph.from_networkx(nx.cycle_graph(34)), "ring.csv")
    run(f"report ties.csv --budget 1 --spent 2.5 {line} -o a")
    stored = "--release a/private-to-keep/stored-release.json"
    assert "in all: 3.5" in run(f"report ties.csv {stored} {line} -o b").err
    assert "not the graph of the record" in run(f"report ring.csv {stored} {line} -o c").err


def test_publish_files_the_setting_that_it_knows_and_guesses_none(run):
    graph = ep.load_dataset("karate")
    release = ep.make_release(graph, ep.find_partition(graph, 2, min_block=8))
    release.save("release.json")
    with pytest.warns(UserWarning, match="about just 1 node"):
        ep.publish(graph, release, "made", count=1, audience="partner", beyond_limits=True)
    assert "tolerance (ε) 2, roles of at least 8 nodes" in run("inspect made").out
    ep.publish(graph, ep.load_release("release.json"), "loaded", count=1)
    assert "does not tell its tolerance" in run("inspect loaded").out
    assert run("report karate --decision loaded -o again").code == 0


def test_an_advice_is_published_with_its_setting_reason_limits_and_history(run):
    run(f"{KARATE} --recipient Ada -o first")
    graph = ep.load_dataset("karate")
    advice = ep.advise(graph, audience="partner", keep=["triangles"], earlier=["first"], seed=3)
    ep.publish(graph, advice, "second", count=1, recipient="Bo")
    decision = filed("second")
    for name in ("kind", "epsilon", "min_block", "crowd", "roles_from"):
        assert decision["recipe"][name] == getattr(advice, name)
    assert decision["approval"]["rationale"] == advice.reason
    assert (decision["audience"], decision["limits"]["min_crowd"]) == ("partner", 5)
    assert [recipient for recipient, _ in sendings("second")] == ["Ada", "Bo"]
    with pytest.raises(ep.InputError, match="no release to publish"):
        ep.publish(graph, ep.advise(graph, max_guess=0.01, seed=1), "third")
