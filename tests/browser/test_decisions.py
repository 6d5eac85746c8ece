import io
import os
import re
import zipfile
from pathlib import Path

from playwright.sync_api import expect

from tools.driving import Tab, served


def figures(tab):
    """All that Risk and Publish say, but for the list of downloads."""
    said = []
    for name in ("Risk", "Publish"):
        tab.go(name)
        said.append(tab.page.get_by_test_id("stMain").inner_text())
    return [re.sub(r"\w+\s+What has left so far\s+", "", text) for text in said]


def test_hospital_from_upload_to_both_archives_and_back_after_a_restart(
    browser, new_tab, people, tmp_path
):
    assert people("hospital").attributes
    files = [Path(os.environ["EPREALIZE_PEOPLE"], f"hospital{end}.csv") for end in ("", ".nodes")]
    with served() as first:
        tab = Tab(browser, first.url)
        tab.open("load?epsilon=20&min_block=10&max_guess=0.9&samples=2&seed=5")
        tab.upload(files[0])
        tab.click("Add a node table")
        tab.upload(files[1], 1)
        tab.go("Publish")
        tab.click("Keep more")
        tab.page.get_by_role("combobox", name="Attributes to keep").click()
        tab.page.get_by_role("option", name=next(iter(people("hospital").attributes))).click()
        tab.page.keyboard.press("Escape")
        tab.settle()
        tab.page.get_by_role("textbox", name="Sent to").fill("Ward B")
        tab.click("Publish beyond my limits. The record will note it.")
        tab.page.get_by_role("spinbutton", name="Samples").fill("3")
        shared = tab.download("Download what to share")  # straight after typing
        (tmp_path / "record.zip").write_bytes(tab.download("Download the private record"))
        before = figures(tab)
        assert tab.faults == []
        tab.context.close()
    assert "samples/sample-003.csv" in zipfile.ZipFile(io.BytesIO(shared)).namelist()

    tab = new_tab("load")
    tab.upload(tmp_path / "record.zip")
    assert "Still needed: hospital.nodes.csv" in tab.text
    tab.upload(files[1])
    tab.upload(files[0])
    assert "is restored" in tab.text
    assert figures(tab) == before
    expect(tab.page.get_by_role("textbox", name="Sent to")).to_have_value("Ward B")
    assert tab.download("Download what to share") == shared
    again = zipfile.ZipFile(io.BytesIO(tab.download("Download the private record")))
    reports = [
        each.read("report.html").decode()
        for each in (again, zipfile.ZipFile(tmp_path / "record.zip"))
    ]
    now, then = (
        re.sub(r'<div class="downloads">.*?</table>', "", r, flags=re.DOTALL) for r in reports
    )
    assert now == then


def test_no_download_leaves_beyond_the_limits_until_that_is_decided(new_tab, tmp_path):
    rows = "".join(f"p{u},p{(u * u + step) % 23}\n" for u in range(23) for step in (1, 5))
    (tmp_path / "ties.csv").write_text(f"source,target\n{rows}", encoding="utf-8")
    tab = new_tab("load?epsilon=0&samples=1")
    tab.upload(tmp_path / "ties.csv")
    arrived, tried = [], set()
    tab.page.on("download", lambda download: arrived.append(download.suggested_filename))

    def try_all():
        for button in tab.downloads.locator("button").all():
            label = button.text_content()
            if not re.search("Save the decision|for an ethics board", label):  # these share nothing
                assert button.is_disabled()
                button.dispatch_event("click")
                tried.add(label.removeprefix("download"))
        for table in tab.page.get_by_test_id("stDataFrame").filter(visible=True).all():
            table.hover()
            assert not table.get_by_role("button", name="Download").count()
        assert not tab.page.locator('.modebar-btn[data-title^="Download"]').count()

    for name in (
        "Load",
        "Overview",
        "Risk",
        "Trade-off",
        "Utility",
        "Partition",
        "Publish",
        "Realize",
    ):
        tab.go(name)
        # Load judges nothing until the visitor has set a limit.
        assert bool(re.search("Beyond (your|the suggested) limit", tab.text)) == (name != "Load")
        try_all()
        for at in range(1, 0 if name == "Load" else tab.page.get_by_role("tab").count()):
            tab.page.get_by_role("tab").nth(at).click()
            tab.settle()
            try_all()
    assert (len(tried), arrived) == (8, [])

    tab.click("Publish beyond my limits. The record will note it.")
    assert b"anon-0001" in tab.download("Release")
    tab.go("Publish")
    record = zipfile.ZipFile(io.BytesIO(tab.download("Download the private record")))
    assert re.search(
        r"<td>release.json</td>.*?<td>yes</td>", record.read("report.html").decode(), re.DOTALL
    )
    assert arrived == ["release.json", "private-to-keep.zip"]
