"""A record of 0.3.0 opens with its own reading, where today's guess about its file differs."""

import shutil
from pathlib import Path

import pytest

from eprealize.cli import main

FILED = Path(__file__).with_name("misread")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["minutes", "encoding", "offset"])
def test_it_gives_the_release_that_was_sent(name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(FILED / name, tmp_path / name))
    with pytest.raises(SystemExit, match="0"):
        main(["report", "log.csv", "--decision", "private-to-keep", "-o", "again"])
    assert Path("again/to-share/release.json").read_bytes() == Path("release.json").read_bytes()
