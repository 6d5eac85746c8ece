"""A recipient's pages show what they were sent, and nothing that was made up for them."""

import io
import re
import zipfile
from functools import cache

import numpy as np
import pytest
from streamlit.testing.v1.element_tree import Dataframe

import eprealize as ep
from eprealize.realization.sampling import draw
from eprealize.release.model import release_bytes
from tests.pages.test_decisions import downloaded, on, session_of
from tests.pages.test_pages import all_text, settled, started, upload

pytestmark = pytest.mark.slow

PAGES = (
    "app.py",
    *(f"pages/{name}.py" for name in ("received", "load", "risk", "partition", "realize")),
)
KINDS = {
    "profile": ("karate", 3, "profile", {"keep": ["triangles"]}),
    "quotient": ("karate", 3, "quotient", {}),
    "directed": ("made-up-mail", 9, "profile", {"keep": ["weights"]}),
    "timed": (
        "made-up-week",
        99,
        "crowds",
        {"keep": ["times"], "attributes": ["team"], "blur": True},
    ),
    "households": ("made-up-village", 99, "crowds", {"households": "household"}),
}


@cache
def sent(kind):
    if kind == "private":
        release = ep.private_release(ep.load_dataset("les-miserables"), 1)
    else:
        name, epsilon, counts, options = KINDS[kind]
        graph = ep.load_dataset(name)
        release = ep.make_release(graph, ep.find_partition(graph, epsilon), counts, **options)
    return release_bytes(release.pseudonymized()[0])


def everything_on(app):
    """Each element as it goes to the browser, less the timer and what names the session."""
    shown = [
        each.value.to_csv() if isinstance(each, Dataframe) else str(each.proto)
        for each in [*app.main, *app.sidebar]
        if getattr(each, "proto", None)
    ]
    tokens = re.compile(r'key\\+": \\+"\d+|content=\w+')  # the second lets a link know its file
    return [tokens.sub("", each) for each in shown if "eprealize_pulse" not in each]


@pytest.mark.parametrize(
    "kind",
    [
        "directed",
        *(
            pytest.param(k, marks=pytest.mark.full)
            for k in sorted({*KINDS, "private"} - {"directed"})
        ),
    ],
)
def test_two_stand_ins_give_the_same_pages(kind, monkeypatch):
    seen, stand_ins = [], []
    for seed in (11, 12):
        monkeypatch.setattr("eprealize.trial.jobs.draw", lambda r, n, _, s=seed: draw(r, n, s))
        app = upload(started(seed="5"), sent(kind), "release.json")
        stand_ins.append(session_of(app).graph)
        seen.append({page: everything_on(settled(app.switch_page(page))) for page in PAGES})
        assert not app.exception
    assert stand_ins[0] != stand_ins[1]
    for page in PAGES:
        assert len(seen[0][page]) > 20
        assert seen[0][page] == seen[1][page], page


def test_a_directed_release_lists_the_counts_that_it_holds():
    app = on(upload(started(), sent("directed"), "release.json"), "partition")
    table, real = app.dataframe[0].value, ep.load_dataset("made-up-mail").to_networkx()
    pairs = sorted((real.out_degree[node], real.in_degree[node]) for node in real)
    assert sorted(zip(table["Links out"], table["Links in"], strict=True)) == pairs


def test_a_private_release_gives_no_pair_a_chance():
    app = on(upload(started(), sent("private"), "release.json"), "risk")
    assert [list(table.value) for table in app.dataframe] == [["Node", "Role"]]
    assert "would void the guarantee" in all_text(on(app, "received"))


@pytest.mark.full
def test_an_archive_shows_its_verdicts_and_charts_and_says_which_format_drops_the_times():
    owner = started(
        graph="made-up-week",
        kind="crowds",
        epsilon="99",
        keep="weights,times",
        samples="1",
        attributes="team",
        audience="none",
    )
    topics = downloaded(on(owner, "utility"), "Download this table").decode("utf-8-sig")
    assert re.search("Times of day,(✔ Yes|≈ Roughly)", topics)
    on(owner, "publish").text_input(key="node_is").set_value("An employee").run()
    assert "Samples in graphml have no times" in all_text(owner)
    archive = downloaded(owner, "Download what to share")
    assert b"graphml have no times" in zipfile.ZipFile(io.BytesIO(archive)).read("datasheet.txt")

    app = on(upload(started(), archive, "to-share.zip"), "received")
    titles = ["What the samples are good for", "Who meets whom", "The rhythm", "More samples"]
    assert [title.value for title in app.subheader] == titles
    assert "An employee" in all_text(app)
    told = downloaded(app, "Download this table").decode("utf-8-sig").splitlines()[1:]
    own = [re.sub(r",. (\w+),.*", r",\1", row).split(",") for row in topics.splitlines()[1:]]
    assert [row.split(",")[:2] for row in told] == own
    (box,) = (each for each in app.selectbox if each.label == "Format")
    assert "gml have no times" in box.set_value("gml").run().warning[0].value


def test_load_shows_no_verdict_until_a_limit_is_set():
    app = settled(upload(started(samples="1"), b"source,target\na,b\nb,c\n"))
    assert "limits" not in all_text(app)
    session_of(app).choose(audience="public")
    assert "Beyond your limits" in all_text(settled(app))


def give(app, *files):
    on(app, "received").file_uploader[0].set_value([(*f, "text/plain") for f in files]).run()
    return settled(app)


SHEET = "datasheet.txt", b"Synthetic network data\n  Yes      Spreading\n  No       Clustering\n"


def test_a_release_is_paired_with_its_sheet_and_no_other_file_replaces_it():
    app = give(started(), ("release.json", sent("profile")), SHEET, ("nodes.csv", b"id\na\n"))
    assert "How fast and how far an outbreak goes" in all_text(app)
    assert "holds no release" in give(app, ("sample.csv", b"source,target\na,b\n")).error[0].value
    assert session_of(app).release.n_nodes == 34
    assert not give(app, ("other.json", sent("directed"))).error
    assert session_of(app).release.directed


def test_load_does_not_read_a_data_sheet_as_a_network():
    app = upload(upload(started(), sent("profile"), "release.json"), *SHEET[::-1])
    assert session_of(settled(app)).is_recipient


def test_the_best_guess_finds_the_links_at_home():
    app = on(upload(started(), sent("households"), "release.json"), "risk")
    release = session_of(app).release
    assert ep.assess_risk(release).best_guess > np.mean(next(ep.sample(release, 1)).at_home) > 0.1
    assert "find every link at home" in all_text(app)
