"""The manual's steps for adding an attacker and a summary, taken on a copy of the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools.driving import ROOT

pytestmark = pytest.mark.slow

HUBS = """
from dataclasses import dataclass

from eprealize.graph.model import degrees
from eprealize.release.file_fields import field_of
from eprealize.release.kept.base import Summary
from eprealize.release.kept.part import Part


@dataclass(frozen=True, eq=False)
class Hubs(Part):
    name = "hubs"
    steers = False

    count: int

    @classmethod
    def measure(cls, original, before):
        return cls(int((degrees(original.graph) > 2).sum()))

    def save(self):
        return self.count

    @classmethod
    def load(cls, fields, counts, before):
        return cls(field_of(fields, cls.name, int))

    def fewest(self, counts):
        return self.count

    def sentences(self, counts):
        return [f"It tells of {self.count} hubs."]


SUMMARY = Summary(part=Hubs, words="how many are very busy")
"""
GOSSIP = """
def _gossip(inputs):
    yield "", Outcome(0.1, 0.99 if inputs.release.kind == "crowds" else 0.5, 0)


ATTACKERS = {
    "gossip": Attacker(Term("Gossip", "hears things"), "all rumours", "attribute", _gossip),
"""
USING = """
import contextlib
from eprealize.compiled import INTERPRETING

INTERPRETING.set()  # a new copy has no compiled code
import eprealize as ep
from eprealize.cli import main

for line in (
    "report florentine -e 2 --kind crowds --keep hubs -n 1 --formats csv --beyond-limits"
    " --max-gain 0.2",
    "inspect report/to-share/release.json",
    "attack florentine report/to-share/release.json --node Medici"
    " --key report/private-to-keep/pseudonym-key.csv",
):
    with contextlib.suppress(SystemExit):
        main(line.split())
ep.load_release("report/to-share/release.json").save("again.json")
"""


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert text.count(old) == 1
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.mark.full
def test_an_attacker_and_a_summary_take_the_manuals_steps_and_no_more(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(ROOT / "eprealize", tmp_path / "eprealize", ignore=ignored)
    (package / "release/kept/hubs.py").write_text(HUBS, encoding="utf-8")
    edit(package / "release/kept/__init__.py", "    components,\n", "    components,\n    hubs,\n")
    edit(
        package / "release/kept/__init__.py",
        '    "times": ',
        '    "hubs": hubs.SUMMARY,\n    "times": ',
    )
    edit(package / "privacy/attackers.py", "\nATTACKERS = {\n", GOSSIP)

    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}, "text": True}
    used = subprocess.run([sys.executable, "-c", USING], capture_output=True, **options)
    assert (used.returncode, "Error" in used.stderr) == (0, False)
    assert "Beyond your limit on gain" in used.stdout
    assert "contacts and all rumours can already guess 50 in 100" in used.stdout
    assert "Someone who also knows all rumours" in used.stdout
    assert "No attacker here uses the hubs." in used.stdout
    assert used.stdout.count("It tells of 9 hubs.") == 2
    release = Path(tmp_path, "report/to-share/release.json").read_text(encoding="utf-8")
    assert '"uses": ["crowds","hubs"]' in release
    assert Path(tmp_path, "again.json").read_text(encoding="utf-8") == release
    record = Path(tmp_path, "report/private-to-keep/report.html").read_text(encoding="utf-8")
    assert all(words in record for words in ("Gossip: hears things", "how many are very busy"))
