"""Earlier records, leaving people out, and the page for one person."""

import json
import re
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import eprealize as ep
from eprealize.decision.history import history_of
from eprealize.graph.model import subgraph

pytestmark = pytest.mark.slow

QUICK = "-n 1 --formats csv --seed 1"
CROWDS = f"--kind crowds -e 99 {QUICK}"
FILED = Path(__file__).parents[1] / "released" / "filed"


def text_under(folder):
    return "".join(p.read_text(encoding="utf-8") for p in Path(folder).rglob("*") if p.is_file())


@pytest.mark.full
def test_the_latest_record_is_enough(run):
    assert not run(f"report contacts.csv {CROWDS} --recipient Ada -o a").code
    line = f"report contacts.csv {CROWDS} --min-crowd 5 --crowd 6 --earlier a/private-to-keep"
    assert "Beyond your limit on smallest crowd" in run(f"{line} -o b").out
    assert not run(f"{line} --roles-from 1 --keep triangles --recipient Bo -o b").code
    shutil.rmtree("a")
    graph = ep.read_graph("contacts.csv")
    assert [each.recipient for each in history_of(graph, ["b"]).releases] == ["Ada", "Bo"]
    assert "Ada" in run("inspect b").out and "Ada" not in text_under("b/to-share")
    assert not run("report contacts.csv --decision b -o c").code
    assert text_under("b/to-share") == text_under("c/to-share")
    found = json.loads(
        run(
            "attack contacts.csv b/to-share/release.json --earlier c --json "
            "--key b/private-to-keep/pseudonym-key.csv"
        ).out
    )
    assert (found["joint_crowd"], found["small_differences"]) == (5, [])


@pytest.mark.full
def test_one_who_leaves_is_not_given_away(run):
    assert not run(f"report contacts.csv {CROWDS} -o a").code
    Path("out.txt").write_text("valjean \nNobody\n\n", encoding="utf-16")
    line = f"report contacts.csv {CROWDS} --without out.txt"
    refused = run(f"{line} --earlier a -o b")
    assert refused.code == 1 and not Path("b").exists()
    assert "just 1 person with links dropped out" in refused.out and "blur" in refused.out.lower()
    assert "Nobody was left out for 'Nobody'" in refused.err.replace('"', "'")
    assert not run(f"{line} -o b").code
    assert "Valjean" in Path("b/private-to-keep/report.html").read_text(encoding="utf-8")
    assert not re.search("valjean|left out|77 nodes", text_under("b/to-share"), re.IGNORECASE)
    Path("out.txt").unlink()
    assert not run("report contacts.csv --decision b -o c").code


def test_without_is_what_networkx_leaves(run):
    rows = [f"{name},Valjean" for name in ("Cosette", "Javert")]
    Path("staff.csv").write_text("\n".join(["id,boss", *rows]), encoding="utf-8")
    expected = ep.read_graph("contacts.csv").to_networkx()
    expected.remove_nodes_from(["Valjean", "Myriel"])
    with pytest.warns(UserWarning, match="Nobody was left out for .7."):
        graph = ep.read_graph("contacts.csv", nodes="staff.csv", without=["Valjean", "Myriel", 7])
    assert graph == ep.Graph.from_networkx(expected)
    assert set(graph.attributes["boss"]) == {None}
    with pytest.raises(ep.InputError, match="would leave nobody"):
        ep.read_graph("contacts.csv", without=ep.read_graph("contacts.csv").labels)


@pytest.mark.full
def test_budgets_add_up_over_records(run):
    line = f"report contacts.csv --public-nodes {QUICK}"
    assert not run(f"{line} --budget 1 --spent 0.25 -o a").code
    assert not run(f"{line} --budget 2 --earlier a --earlier a -o b").code
    assert history_of(ep.read_graph("contacts.csv"), ["a", "b"]).ledger.total == 3.25


@pytest.mark.parametrize("name", ["0.1.0", "0.2.0/grouped", "0.2.0/weighted", "0.2.0/private"])
def test_older_records_work_with_their_shared_folder(name, tmp_path):
    keep, share = tmp_path / "private-to-keep", tmp_path / "to-share"
    shutil.copytree(FILED / name, keep)
    (keep / "make_again.py.txt").rename(keep / "make_again.py")
    key = dict(
        row.split(",") for row in (keep / "pseudonym-key.csv").read_text("utf-8").split()[1:]
    )
    sent = ep.load_release(keep / "release.json")
    sample = next(ep.sample(sent, 1, seed=1)).to_networkx()
    graph = ep.Graph.from_networkx(nx.relabel_nodes(sample, key), directed=sent.directed)
    share.mkdir()
    (keep / "release.json").rename(tmp_path / "release.json")
    with pytest.raises(ep.InputError, match="needs its own to-share"):
        history_of(graph, [keep])
    (tmp_path / "release.json").rename(share / "release.json")
    shutil.make_archive(keep, "zip", keep)
    for path in (keep, tmp_path, f"{keep}.zip"):
        history = history_of(graph, [path])
        (earlier,) = history.releases
        assert earlier.release.pseudonymized()[0].n_edges == sent.n_edges
        assert earlier.release.labels == graph.labels
        assert history.ledger.total == (0.5 + sent.budget if sent.budget else 0)


@pytest.mark.parametrize("kind", ["profile", "crowds"])
def test_a_page_for_one_person_names_nobody_else(run, kind):
    assert not run(f"release contacts.csv --kind {kind} -e 9 -o r.json").code
    told = json.loads(run("attack contacts.csv r.json --node Cosette -o page.html --json").out)
    graph, page = ep.read_graph("contacts.csv"), Path("page.html").read_text(encoding="utf-8")
    assert [name for name in graph.labels if re.search(rf"\b{name}\b", page)] == ["Cosette"]
    assert not re.search("anon-|254|<script", page)
    assert told["edges"] == graph.to_networkx().degree["Cosette"]
    assert told["attackers"][0]["blind"] == pytest.approx(told["edges"] / 76)
    assert (told["look_alikes"] >= 4) == (kind == "crowds")
    assert "No node is called" in run("attack contacts.csv r.json --node Nobody").err


def test_the_page_of_a_private_release_uses_no_real_edge(run):
    assert not run("release contacts.csv --budget 2 --public-nodes -o r.json").code
    graph = ep.read_graph("contacts.csv")
    ep.write_graph(subgraph(graph, np.arange(graph.n_edges) % 2 == 0), "half.csv")
    pages = [
        run(f"attack {name} r.json --node Cosette").out for name in ("contacts.csv", "half.csv")
    ]
    assert pages[0] == pages[1] and "were not used" in pages[0]
