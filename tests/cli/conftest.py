import shlex
from typing import NamedTuple

import pytest

import eprealize as ep
from eprealize.cli import main


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder that holds contacts.csv."""
    monkeypatch.chdir(tmp_path)
    ep.write_graph(ep.load_dataset("les-miserables"), "contacts.csv")

    def call(line):
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(line))
        return Outcome(ended.value.code, *capsys.readouterr())

    return call
