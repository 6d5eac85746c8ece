"""The summary for an ethics board, and the page for one person."""

import hashlib
import html
import re
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.cli import main
from eprealize.privacy.limits import LIMITS
from eprealize.privacy.scoring import Score
from eprealize.trial.topics import TOPICS
from eprealize.views import board
from eprealize.views.attacks import scores_table
from eprealize.views.verdict import usefulness
from eprealize.views.words import TOPIC_MEANINGS
from tests.support import renamed, staffed

pytestmark = pytest.mark.slow

JARGON = re.compile(
    r"\b(degrees?|assortativity|closing a group|exposed nodes?|nodes?|edges?|gain|ε)\b", re.I
)


def summary(graph, release, folder, **options):
    ep.publish(graph, release, folder, count=1, formats=["csv"], seed=1, **options)
    page = (folder / "private-to-keep/summary-for-a-board.html").read_text(encoding="utf-8")
    return html.unescape(re.sub("<[^>]+>", "", page.split("<body>")[1]))


def crowds(graph, **options):
    return ep.make_release(graph, ep.find_partition(graph, 99), "crowds", **options)


def test_it_has_the_risks_in_order_explains_them_and_uses_no_jargon(tmp_path):
    graph = staffed()
    release = crowds(graph, attributes=["job"], blur=True)
    text = summary(graph, release, tmp_path, recipient="The <Lab>", purpose="Outbreaks")
    sent = hashlib.sha256((tmp_path / "to-share/release.json").read_bytes()).hexdigest()
    parts = sent[:12], "Whose data", "93 people", "“job” (", "No name leaves", "The <Lab>"
    parts += "Outbreaks", "Earlier releases"
    parts += "Singling out", "Linking", "Inference", "what the release adds", "Chance alone"
    parts += "details be worked out?", "knows “job” for 95 in 100"
    parts += "What can the recipient study?", "not protected", "signature", "reviewed by"
    places = [text.index(part) for part in parts]
    assert places == sorted(places)
    assert JARGON.findall(text) == []


def test_it_is_the_same_whatever_the_people_are_called(tmp_path):
    graph = ep.load_dataset("les-miserables")
    texts = [
        summary(each, ep.make_release(each, ep.find_partition(each, 5)), tmp_path / str(at))
        for at, each in enumerate([graph, renamed(graph, 1)[0]])
    ]
    assert [name for name in graph.labels if name in texts[0]] == []
    assert re.sub(r"\d", "", texts[0]) == re.sub(r"\d", "", texts[1])


def test_real_labels_are_told(tmp_path):
    graph = ep.load_dataset("karate")
    text = summary(graph, crowds(graph), tmp_path, keep_labels=True)
    assert "Every name leaves" in text and "matched to a person? Yes." in text
    assert "who met whom? In part. Of the named pairs" in text and "everyone is named" in text


def test_names_that_have_left_are_not_forgotten(tmp_path):
    graph = ep.load_dataset("karate")
    release = crowds(graph, blur=True)
    assert "picked out? No." in summary(graph, release, tmp_path / "alone")
    summary(graph, release, tmp_path / "named", keep_labels=True)
    text = summary(graph, release, tmp_path / "later", earlier=[tmp_path / "named"])
    assert "picked out? Yes. Files that have left already name everyone" in text
    assert "matched to a person? Yes." in text


def test_every_limit_and_topic_is_put_in_words(tmp_path):
    assert (board._LIMITS.keys(), TOPIC_MEANINGS.keys()) == (LIMITS.keys(), TOPICS.keys())
    assert JARGON.findall(" ".join([*board._LIMITS.values(), *TOPIC_MEANINGS.values()])) == []
    graph = ep.load_dataset("karate")
    release = ep.make_release(graph, ep.find_partition(graph, 3))
    text = summary(graph, release, tmp_path, audience="public", beyond_limits=True)
    assert "no links can be proved (✖ not met)" in text
    assert re.findall(r"\byour?\b", text, re.I) == JARGON.findall(text) == []


def test_with_a_guarantee_nothing_in_it_depends_on_the_links(tmp_path):
    graph = ep.load_dataset("karate")
    other, release = ep.Graph.from_edges(graph.edges[:40], 34), ep.private_release(graph, 1)
    texts = {
        summary(each, release, tmp_path / str(each.n_edges), public_nodes=True)
        for each in (graph, other)
    }
    assert len(texts) == 1


def test_a_tiny_network_gets_no_figures(tmp_path):
    graph = ep.load_dataset("florentine")
    assert "in 100" not in summary(graph, crowds(graph), tmp_path)


def test_a_gain_is_the_difference_of_the_shares_beside_it():
    scores = [Score("outsider", "", 0, 0.1, c / 997, c / 997 + 0.01449, 0, 0) for c in range(300)]
    for row in scores_table(scores).to_numpy():
        control, found, gain = (
            float(cell.split()[0].rstrip("%<").lstrip("<")) for cell in row[2:5]
        )
        assert found - control == pytest.approx(gain)


def test_mostly_noes_are_not_headed_as_useful():
    row = {"utility": 0.9, "degrees": 0.0, "clustering": 1.0, "communities": 1.0, "distances": 1.0}
    assert usefulness(row)[0] == "The samples serve 1 of 4 topics"


@pytest.mark.parametrize(("flag", "words"), [([], "is not in it"), (["--keep-labels"], "is in it")])
def test_the_page_for_a_person_says_who_gets_what(flag, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    asked = ["--node", "Valjean", "--recipient", "Lab", "--purpose", "Outbreaks", "-o", "v.html"]
    for command in (
        ["release", "les-miserables", "-e", "5", "-o", "r.json", *flag],
        ["attack", "les-miserables", "r.json", *asked],
    ):
        with pytest.raises(SystemExit, match="0"):
            main(command)
    page = Path("v.html").read_text(encoding="utf-8")
    assert f"meant to go to Lab. Purpose: Outbreaks. Your name {words}" in page
    assert re.search(r"on \d{4}-\d\d-\d\d", page)
