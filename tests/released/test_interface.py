"""What a release of eprealize offered still holds. More may be added; nothing may change."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import eprealize as ep
from tests.released import surface

HERE = Path(__file__).parent
PINNED = {path.stem: json.loads(path.read_bytes()) for path in sorted(HERE.glob("*.json"))}
FILED = HERE / "filed"
each_release = pytest.mark.parametrize("pinned", PINNED.values(), ids=PINNED)


@each_release
def test_every_call_still_binds_and_means_the_same(pinned):
    now = surface.signatures()
    assert pinned["signatures"].keys() <= now.keys()
    for name, then in pinned["signatures"].items():
        if then is not None:
            positional = [parameter for parameter in then if parameter[1] != "KEYWORD_ONLY"]
            assert now[name][: len(positional)] == positional, name
            assert [parameter for parameter in then if parameter not in now[name]] == [], name
            assert all(new[2] is not None for new in now[name] if new not in then), name


@each_release
def test_flags_and_their_defaults(pinned):
    now = surface.flags()
    assert {flag: now.get(flag, "gone") for flag in pinned["flags"]} == pinned["flags"]


@pytest.mark.full
@pytest.mark.slow
def test_json_keys_columns_and_written_files():
    now = surface.outputs()
    for pinned in PINNED.values():
        for output, keys in pinned["keys"].items():
            assert set(keys) - set(now["keys"][output]) == set(), output
        columns = pinned["keys"]["sweep()"]
        assert now["keys"]["sweep()"][: len(columns)] == columns
        assert {name: now["files"].get(name) for name in pinned["files"]} == pinned["files"]


def test_version_1_files_and_unsteered_samples_under_a_seed():
    now = surface.releases_and_samples()
    for pinned in PINNED.values():
        assert now == pinned["seeded"]


def test_version_2_files_and_unsteered_samples_under_a_seed():
    assert surface.version_2_releases() == PINNED["0.2.0"]["version 2"]


def test_crowds_sides_and_times_under_a_seed():
    assert surface.crowds_releases() == PINNED["0.3.0"]["crowds"]


@pytest.mark.parametrize("path", sorted(FILED.rglob("*release.json")), ids=lambda p: p.parent.name)
def test_a_filed_release_opens_whole_and_gives_samples(path, tmp_path):
    release = ep.load_release(path)
    release.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == path.read_bytes()
    assert next(ep.sample(release, 1, seed=1)).n_nodes == release.n_nodes


@pytest.mark.parametrize("name", ["grouped", "weighted"])
def test_a_filed_steered_sample_opens_and_fits_its_release(name):
    release = ep.load_release(FILED / "0.2.0" / name / "release.json")
    drawn = ep.read_graph(FILED / "0.2.0" / name / "sample.csv", directed=True)
    assert drawn.n_edges == release.n_edges
    assert set(drawn.labels) <= set(release.labels)


def write_inputs(folder):
    """The files that the filed scripts were made from."""
    ep.write_graph(ep.load_dataset("les-miserables"), folder / "graph.csv")
    mail = ep.load_dataset("made-up-mail")
    ep.write_graph(mail, folder / "mail.csv")
    people = mail.to_networkx().nodes(data=True)
    rows = (f"{name},{values['job']},{values['team']}\n" for name, values in people)
    (folder / "staff.csv").write_text("name,job,team\n" + "".join(rows), encoding="utf-8")


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("name", ["0.1.0", "0.2.0/grouped", "0.2.0/weighted", "0.2.0/private"])
def test_a_script_that_was_filed_makes_the_same_release_and_key(name, tmp_path):
    write_inputs(tmp_path)
    script = shutil.copytree(FILED / name, tmp_path / "record") / "make_again.py.txt"
    subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True)
    release = tmp_path / "made-again" / "to-share" / "release.json"
    key = tmp_path / "made-again" / "private-to-keep" / "pseudonym-key.csv"
    assert ep.load_release(release).n_edges == ep.load_release(FILED / name / release.name).n_edges
    if "weighted" not in name:  # pinned as opening whole, not by its bytes
        assert release.read_bytes() == (FILED / name / release.name).read_bytes()
        assert key.read_bytes() == (FILED / name / key.name).read_bytes()


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("name", ["timed", "second-without", "private"])
def test_a_record_of_version_1_opens_whole_with_the_release_that_it_sent(name, tmp_path):
    write_inputs(tmp_path)
    record = shutil.copytree(FILED / "0.3.0" / name, tmp_path / "record")
    script = [sys.executable, record / "make_again.py.txt"]
    subprocess.run(script, cwd=tmp_path, capture_output=True, check=True)
    again = tmp_path / "made-again" / "private-to-keep"
    for file in ("sent-release.json", "pseudonym-key.csv"):
        assert (again / file).read_bytes() == (record / file).read_bytes()

    then, now = (json.loads((each / "decision.json").read_bytes()) for each in (record, again))
    for part in ("fingerprint", "audience", "limits", "count", "seed", "formats", "description"):
        assert now["decision"][part] == then["decision"][part]
    for part in ("recipe", "approval"):
        assert then["decision"][part].items() <= now["decision"][part].items()
    for part in ("earlier", "draws"):
        assert now["decision"]["ledger"][part] == then["decision"]["ledger"][part]
    then, now = (json.loads((each / "history.json").read_bytes()) for each in (record, again))
    for old, new in zip(then["releases"], now["releases"], strict=False):
        assert old.items() <= new.items()
    assert len(now["releases"]) >= len(then["releases"])
