import io
import os
import re
import zipfile
from pathlib import Path

import networkx as nx
import openpyxl
from playwright.sync_api import expect

import eprealize as ep


def test_from_upload_through_advice_to_both_downloads_and_a_recipient(new_tab, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Caller", "Called"])
    for u, v in nx.powerlaw_cluster_graph(600, 3, 0.4, seed=1).edges:
        book.active.append([f"Secret Person {u}", f"Secret Person {v}"])
    book.save(tmp_path / "Secret staff.xlsx")
    tab = new_tab("load")
    tab.upload(tmp_path / "Secret staff.xlsx")
    tab.go("Risk")
    assert "Anyone can prove" in tab.text
    assert "Can anyone be picked out? Yes." in tab.text
    tab.click("The figures, and each limit")
    assert "Beyond your limits on gain, certain edges and smallest crowd" in tab.text
    expect(tab.figure("certain_edges")).not_to_have_text("0")
    tab.page.get_by_placeholder("Part of their name").fill("person 599")
    tab.page.keyboard.press("Enter")
    expect(tab.page.get_by_text("What the release says about Secret Person 599")).to_be_visible()

    tab.click("Set your limits, and get advice")
    tab.click("The limits in numbers")
    tab.page.get_by_role("spinbutton", name="Best guess (%), at most").fill("22")
    tab.page.keyboard.press("Enter")
    tab.settle()
    tab.click("Find the best setting")
    tab.click("Use this setting")
    tab.go("Risk")
    unique = tab.figure("unique_nodes").inner_text()
    tab.go("Publish")
    (tmp_path / "to-share.zip").write_bytes(tab.download("Download what to share"))
    shared = zipfile.ZipFile(tmp_path / "to-share.zip")
    private = zipfile.ZipFile(io.BytesIO(tab.download("Download the private record")))
    assert len(shared.namelist()) == 3 + 5 * 3
    assert not any(b"Secret" in shared.read(name) for name in shared.namelist())
    assert sorted(private.namelist()) == [
        *("decision.json", "history.json", "make_again.py", "pseudonym-key.csv", "report.html"),
        *("sent-release.json", "summary-for-a-board.html"),
    ]
    assert {entry.external_attr >> 16 & 0o777 for entry in private.infolist()} == {0o600}

    tab.page.goto("about:blank")
    tab.page.set_content(private.read("report.html").decode())
    expect(
        tab.page.get_by_role("row", name=re.compile(r"Best guess ✔ Passed .* 22\.0%"))
    ).to_be_visible()
    tab.page.locator("figure").first.scroll_into_view_if_needed()  # it is drawn when it comes near
    expect(tab.page.locator("figure .annotation").first).to_be_visible()

    recipient = new_tab()
    recipient.click("Open a release that I was sent")
    recipient.upload(tmp_path / "to-share.zip")
    assert "This is a release" in recipient.text
    assert "Good for" in recipient.text
    for name in ("Overview", "Partition", "Risk"):
        recipient.go(name)
    expect(recipient.figure("unique_nodes")).to_have_text(unique)
    assert "Advice" not in recipient.page.locator(".st-key-menu").inner_text()
    recipient.go("Received")
    again = zipfile.ZipFile(io.BytesIO(recipient.download("Samples")))
    assert again.read("sample-001.csv") not in map(shared.read, shared.namelist())
    assert ep.read_graph(again.extract("sample-002.csv", tmp_path)).n_nodes == 600


def test_hospital_on_the_defaults_and_then_beyond_a_limit(new_tab, people):
    assert people("hospital").n_nodes == 75
    folder = Path(os.environ["EPREALIZE_PEOPLE"])
    tab = new_tab("load")
    verdict = tab.page.locator(".st-key-verdict")
    share = tab.page.get_by_role("button", name="Download what to share")

    def record():
        archive = zipfile.ZipFile(io.BytesIO(tab.download("Download the private record")))
        return archive.read("report.html").decode()

    tab.upload(folder / "hospital.csv")
    tab.click("Add a node table")
    tab.upload(folder / "hospital.nodes.csv", 1)
    tab.go("Risk")
    tab.click("Set your limits, and get advice")
    tab.click("Find the best setting")
    tab.click("Use this setting")
    expect(verdict).to_contain_text("Within your limits")
    said = verdict.inner_text()
    assert "Can anyone be picked out? No." in said
    for name in ("Risk", "Publish"):
        tab.go(name)
        assert verdict.inner_text() == said
    tab.page.get_by_role("textbox", name="Sent to").fill("<Ward B>")
    tab.page.keyboard.press("Enter")
    tab.settle()
    shared = zipfile.ZipFile(io.BytesIO(tab.download("Download what to share")))
    assert "Weights are dealt" in shared.read("datasheet.txt").decode()
    assert b"Ward" not in b"".join(map(shared.read, shared.namelist()))
    page = record()
    assert ("&lt;Ward B&gt;" in page, "Within your limits" in page, "✖ Failed" in page) == (
        True,
        True,
        False,
    )

    tab.click("Per-node counts")
    tab.slide(0)
    expect(verdict).to_contain_text("An earlier release is not counted yet")
    tab.click("It was never sent")
    expect(verdict).to_contain_text("Beyond your limit")
    tab.settle()
    expect(share).to_be_disabled()
    tab.click("Publish beyond my limits. The record will note it.")
    expect(share).to_be_enabled()
    assert "published beyond the limits" in record()
    tab.slide(0.1)
    tab.settle()
    expect(share).to_be_disabled()
