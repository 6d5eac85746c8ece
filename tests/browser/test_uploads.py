"""What the manual promises about a user's file."""

import os
import sys
import time
from pathlib import Path

import pytest

from tools.driving import Tab, served


@pytest.fixture
def watched(browser, tmp_path):
    """A tab that has loaded a file of 2 MiB, looked at it and downloaded its key."""
    rows = "".join(f"Hushhush {i % 50},Hushhush {i * i % 47},{'x' * 999}\n" for i in range(2100))
    (tmp_path / "staff.csv").write_text(f"source,target,remark\n{rows}", encoding="utf-8")
    script = Path(__file__).with_name("watched_server.py")
    command = [sys.executable, script, tmp_path, "app", "--no-browser", "--port"]
    variables = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "12", "PYTHONDONTWRITEBYTECODE": "1"}
    with served(command, environment=os.environ | variables) as server:
        tab = Tab(browser, server.url)
        tab.open("load")
        (tmp_path / "written").write_bytes(b"")
        tab.upload(tmp_path / "staff.csv")
        assert "50 nodes" in tab.text
        for name in ("Overview", "Risk", "Realize"):
            tab.go(name)
        tab.click("Publish beyond my limits. The record will note it.")
        assert b"Hushhush" in tab.download("Pseudonym key")
        assert held(tmp_path)
        yield tab
        assert tab.faults == []
        assert "Traceback" not in server.log.read_text(encoding="utf-8")


def held(folder):
    (folder / "ask").touch()
    while (folder / "ask").exists():
        time.sleep(0.1)
    return set((folder / "held").read_text(encoding="utf-8").splitlines())


def held_in_the_end(folder):
    for _ in range(12):
        time.sleep(4)
        if not (texts := held(folder)):
            break
    return texts


def test_an_upload_never_reaches_the_disk_and_goes_with_its_tab(watched, tmp_path):
    written = (tmp_path / "written").read_text(encoding="utf-8").splitlines()
    assert [path for path in written if Path(path) != tmp_path / "ask"] == []
    watched.context.close()
    assert held_in_the_end(tmp_path) == set()


def test_forget_my_file(watched, tmp_path):
    watched.go("Load")
    watched.click("Forget my file")
    assert "Hushhush" not in watched.text
    assert "staff" not in watched.text
    assert "Your file is forgotten" in watched.text
    assert held_in_the_end(tmp_path) == set()
    watched.upload(tmp_path / "staff.csv")
    assert "50 nodes" in watched.text
    watched.context.close()


def test_a_file_in_doubt_shows_its_readings_to_pick_from(new_tab, tmp_path):
    rows = "".join(f"p{i % 9},p{(i * 2 + 1) % 9},p{(i * i + 4) % 9}\n" for i in range(30))
    (tmp_path / "three.csv").write_text(rows, encoding="utf-8")
    tab = new_tab("load")
    tab.upload(tmp_path / "three.csv")
    assert "How should this file be read?" in tab.text
    assert tab.page.get_by_role("button", name="Read it this way").count() > 1
    tab.click("Read it this way")
    assert "three.csv" in tab.page.get_by_role("heading", level=3).first.inner_text()


def test_a_wrong_reading_is_put_right_by_changing_roles(new_tab, tmp_path):
    rows = [(f"b{i % 3}", f"b{(i + 1) % 3}", f"p{i}", f"p{(i + 1) % 20}", i + 1) for i in range(20)]
    lines = ["source,target,holder,receiver,sum", *(",".join(map(str, row)) for row in rows)]
    (tmp_path / "banks.csv").write_text("\n".join(lines), encoding="utf-8")
    people = "".join(f"p{i},{'xy'[i % 2]},{i * 7}\n" for i in range(22))
    (tmp_path / "people.csv").write_text(f"id,team,salary\n{people}", encoding="utf-8")
    tab = new_tab("load")
    tab.upload(tmp_path / "banks.csv")
    assert "3 people and 3 links" in tab.text
    tab.select("source", "Ignore")
    assert "Mark one column as “From”" in tab.text
    tab.select("holder", "From")
    tab.select("receiver", "To")
    tab.select("sum", "Weight")
    assert "20 people and 20 links" in tab.text
    tab.click("Add a node table")
    tab.upload(tmp_path / "people.csv", 1)
    tab.select("salary", "Ignore")
    tab.go("Overview")
    tab.go("Load")
    assert "22 people and 20 links" in tab.text
    attributes = next(line for line in tab.text.splitlines() if "ttributes" in line)
    assert "team" in attributes
    assert "salary" not in attributes
    tab.click("Remove it")
    tab.click("Guess again")
    assert "3 people and 3 links" in tab.text
