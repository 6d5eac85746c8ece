"""Python, the commands and the pages give one answer to the same choices, good or bad."""

import io
import json
import shlex
import zipfile
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.cli import main
from eprealize.publishing.publication import Publication
from tests.pages.test_decisions import downloaded, on, session_of
from tests.pages.test_pages import all_text, started

pytestmark = pytest.mark.slow

PLAIN = {"kind": "profile", "epsilon": 17, "min_block": 1, "keep": (), "attributes": (), "crowd": 0}
PLAIN |= {"graph": "karate", "audience": None, "limits": {}, "formats": ("csv",), "count": 1}
PLAIN |= {"keep_labels": False, "spent": 0}
CROWDS = {"kind": "crowds", "epsilon": 99}


def in_python(asked):
    graph = ep.load_dataset(asked["graph"])
    roles = ep.find_partition(graph, asked["epsilon"], min_block=asked["min_block"])
    kept = {name: asked[name] for name in ("keep", "attributes")}
    release = ep.make_release(graph, roles, asked["kind"], crowd=asked["crowd"] or 5, **kept)
    others = ("audience", "formats", "count", "keep_labels", "spent")
    ep.publish(graph, release, "python", seed=4, **{n: asked[n] for n in others}, **asked["limits"])
    return Path("python/private-to-keep/decision.json").read_bytes()


def as_command(asked, capsys):
    names = ("kind", "epsilon", "min_block", "keep", "attributes", "crowd", "audience", "spent")
    flags = {name: asked[name] for name in names if asked[name] or name == "epsilon"} | asked[
        "limits"
    ]
    flags |= {"formats": asked["formats"], "count": asked["count"], "seed": 4, "output": "command"}
    texts = {n: ",".join(v) if isinstance(v, tuple) else str(v) for n, v in flags.items()}
    line = " ".join(f"--{name.replace('_', '-')}={text}" for name, text in texts.items())
    line += " --keep-labels" if asked["keep_labels"] else ""
    with pytest.raises(SystemExit) as ended:
        main(["report", asked["graph"], *shlex.split(line)])
    said = capsys.readouterr()
    if ended.value.code:
        raise ep.InputError(said.out + said.err)
    return Path("command/private-to-keep/decision.json").read_bytes()


def publish_page(asked):
    app = started(graph=asked["graph"], samples="1", seed="4")
    session_of(app).choose(
        blur=False, **{n: v for n, v in asked.items() if n not in ("graph", "spent")}
    )
    return on(app, "publish")


def what_was_decided(content):
    filed = json.loads(content)
    return filed["decision"], filed["checksums"]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"epsilon": 2, "min_block": 8, "keep": ("triangles",), "keep_labels": True},
        {"kind": "quotient", "epsilon": 3, "formats": ("csv", "gml", "csv"), "count": 2},
        CROWDS | {"crowd": 6, "attributes": ("club",), "limits": {"max_guess": 0.9}},
        CROWDS | {"audience": "partner", "limits": {"min_crowd": 5, "max_gain": 0.3}},
        CROWDS | {"graph": "davis-two-sided", "crowd": 7},
    ],
)
def test_good_choices_give_the_same_decision_and_files(changes, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    asked = PLAIN | changes
    record = downloaded(publish_page(asked), "Download the private record")
    on_pages = zipfile.ZipFile(io.BytesIO(record)).read("decision.json")
    expected = what_was_decided(as_command(asked, capsys))
    assert what_was_decided(in_python(asked)) == expected
    assert what_was_decided(on_pages) == expected
    recipe = expected[0]["recipe"]
    assert (recipe["epsilon"], recipe["min_block"]) == (asked["epsilon"], asked["min_block"])


@pytest.mark.parametrize(
    ("changes", "refusal"),
    [
        ({"formats": ()}, "Choose at least one format"),
        (CROWDS | {"crowd": 50}, "A crowd of 50 needs more than these 34 nodes"),
        (CROWDS | {"graph": "davis-two-sided", "crowd": 15}, "the 14 nodes of the smaller side"),
        ({"epsilon": 0, "limits": {"max_certain": 0}}, "Beyond your limit on certain edges"),
        ({"keep_labels": True, "attributes": ("club",)}, "Real labels cannot be kept together"),
        ({"spent": 3}, "goes with a private release"),
    ],
)
def test_bad_choices_get_the_same_refusal(changes, refusal, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    asked = PLAIN | changes
    with pytest.raises(ep.InputError, match=refusal):
        in_python(asked)
    with pytest.raises(ep.InputError, match=refusal):
        as_command(asked, capsys)
    assert list(tmp_path.iterdir()) == []

    app = publish_page(asked)
    session = session_of(app)
    if "spent" in changes:  # the pages offer that only beside a draw
        assert "Spent earlier" not in [box.label for box in app.number_input]
    elif "keep_labels" in changes:  # they lock the box, and give the refusal as the reason
        box = app.checkbox(key="keep_labels")
        assert (box.disabled, refusal in box.help, session.decision.keep_labels) == (1, 1, 0)
    else:
        assert refusal in all_text(app)
        offered = [b.label for b in app.button if b.label.startswith("Download") and not b.disabled]
        assert offered in ([], ["Download a summary for an ethics board"])  # which decides first
        with pytest.raises(ep.InputError, match=refusal):
            Publication.of(session.runner, session.decision)
