"""A control whose code arrives late changes nothing."""

import io
import json
import sys
import zipfile
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import eprealize as ep
from pages.bodies.frame import PAGES
from tools.driving import Tab, served

LINK = (
    "graph=davis&epsilon=5&kind=crowds&crowd=6&min_block=10&keep=triangles&samples=2&seed=7"
    "&selector=canonical&audience=public&max_gain=0.3&shared=3&formats=gml&keep_labels=True"
)
OWN = {
    "realize": "sample=2",
    "risk": "about=A guessing attack&known=20",
    "tradeoff": "axis=Edge overlap&zoom=true",
    "utility": "catching=25%",
    "learn": "lesson=Outbreak&outbreak_epsilon=9&teams=false&run=2",
}
ADDRESSES = ["" if name == "Overview" else name.lower().replace("-", "") for name in PAGES]


def in_url(url):
    return dict(parse_qsl(urlsplit(url).query))


@pytest.mark.parametrize(
    "page", [pytest.param(p, marks=pytest.mark.walk if p == "publish" else ()) for p in ADDRESSES]
)
def test_a_link_opens_its_own_view(new_tab, page):
    query = f"{LINK}&{OWN.get(page, '')}".replace("%", "%25")
    tab = new_tab(f"{page}?{query}", delay=1.5)
    if page in ("load", "advice"):
        expect(tab.page.get_by_text("The setting in use:")).to_be_visible()
    elif page not in ("learn", "received"):
        expect(tab.slider.get_by_test_id("stSliderThumbValue")).to_have_text("5")
        expect(tab.page.get_by_role("radio", name="Crowd totals")).to_be_checked()
        tab.click("Keep more")
        tab.click("More options")
    tab.page.keyboard.press("r")  # a run of the user's, which carries what every control holds
    tab.settle()
    assert in_url(tab.page.url) == dict(parse_qsl(query))


def test_yesterdays_tab_takes_its_record_after_a_restart_on_a_later_date(browser, tmp_path):
    ep.write_graph(ep.load_dataset("les-miserables"), ties := tmp_path / "ties.csv")
    typed = {"Sent to": "Lab", "Purpose": "Flu", "Approved by": "Board"}
    with served() as first:
        tab = Tab(browser, first.url)
        tab.open(
            "load?graph=own-file&epsilon=40&kind=crowds&crowd=6&keep=triangles&samples=2&seed=5"
        )
        tab.upload(ties)
        tab.go("Publish")
        for name, text in typed.items():
            tab.page.get_by_role("textbox", name=name).fill(text)
        shared = tab.download("Download what to share")
        (tmp_path / "record.zip").write_bytes(before := tab.download("Download the private record"))
        address = urlsplit(tab.page.url)
        tab.context.close()

    command = [sys.executable, "-m", "tests.browser.unlucky_server", "next_year"]
    with served([*command, "app", "--no-browser", "--port"]) as second:
        tab = Tab(browser, second.url, delay=1.5)
        tab.open(f"load?{address.query}")
        tab.upload(tmp_path / "record.zip")
        tab.page.locator(".st-key-data_files input[type=file]").set_input_files(ties)
        expect(tab.page.get_by_text("is restored")).to_be_visible()
        tab.settle()
        for name in (*reversed(PAGES), "Publish"):
            tab.go(name)
            assert in_url(tab.page.url).items() >= dict(parse_qsl(address.query)).items(), name
        for name, text in typed.items():
            expect(tab.page.get_by_role("textbox", name=name)).to_have_value(text)
        assert tab.download("Download what to share") == shared
        after = tab.download("Download the private record")
        assert tab.faults == []
        tab.context.close()

    then, now = (zipfile.ZipFile(io.BytesIO(record)) for record in (before, after))
    old, new = (json.loads(record.read("decision.json")) for record in (then, now))
    for filed in (old, new):
        del filed["decision"]["ledger"]["downloads"]
    assert (new["decision"], new["checksums"]) == (old["decision"], old["checksums"])
    dates = [each["date"] for each in json.loads(now.read("history.json"))["releases"]]
    assert dates == [old["date"], new["date"]] and new["date"] > old["date"]
