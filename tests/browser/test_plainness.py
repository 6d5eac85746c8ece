"""The shortest way to a hand-over, by mouse and by keyboard, and what fits on a screen."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

import eprealize as ep

JARGON = re.compile(r"\b(gain|behaviour|assortativity|steer\w*)\b", re.IGNORECASE)
UNNAMED = re.compile(
    r"^\s*- (button|link|slider|textbox|spinbutton|combobox|checkbox|radio|switch|tab)( \[|:|$)",
    re.MULTILINE,
)


@pytest.fixture
def contacts(tmp_path):
    ep.write_graph(ep.load_dataset("made-up-contacts"), tmp_path / "contacts.csv")
    return tmp_path / "contacts.csv"


def names(content):
    return zipfile.ZipFile(io.BytesIO(content)).namelist()


@pytest.mark.walk
def test_from_upload_to_both_archives_for_the_public_in_eight_clicks(new_tab, contacts):
    tab = new_tab("load")
    tab.upload(contacts)
    for text in (
        "Next: say who gets it, and get advice",
        "The public",
        "Find the best setting",
        "Use this setting",
        "Next: make the files to hand over",
    ):
        tab.click(text)
        assert not JARGON.findall(tab.text)
    assert "No. Every number describes 10 people or more" in tab.text
    assert "release.json" in names(tab.download("Download what to share"))
    record = zipfile.ZipFile(io.BytesIO(tab.download("Download the private record")))
    first_page = record.read("report.html").decode().split("<h2>")[0]
    assert "Every number describes 10 people or more" in first_page
    assert not JARGON.findall(first_page.split("<body")[-1].split("Keep this report")[1])


def reach(tab, words):
    """Press Tab until the focus is on something with these words."""
    focused = "() => (e => e.labels?.[0] ?? e)(document.activeElement).innerText ?? ''"
    for _ in range(150):
        tab.page.keyboard.press("Tab")
        if words in (text := tab.page.evaluate(focused)) and len(text) < 200:
            return
    pytest.fail(f"The keyboard does not reach {words}")


def test_the_main_path_by_keyboard_alone(new_tab, contacts):
    tab = new_tab()

    def press(words, key="Enter"):
        reach(tab, words)
        tab.page.keyboard.press(key)
        tab.settle()

    press("Use my own network")
    with tab.page.expect_file_chooser() as chooser:
        press("Upload")
    chooser.value.set_files(contacts)
    expect(tab.page.get_by_text("Read this way")).to_be_visible()
    tab.settle()
    press("Next: say who gets it")
    press("A partner under contract", "ArrowDown")
    for words in ("Find the best setting", "Use this setting", "Next: make the files"):
        press(words)
    assert "10 people or more" in tab.text
    for words in ("Download what to share", "Download the private record"):
        with tab.page.expect_download(timeout=120_000) as started:
            press(words)
        assert names(started.value.path().read_bytes())


def test_no_control_lacks_a_label(new_tab, contacts):
    assert UNNAMED.search("- main:\n  - button\n")
    tab = new_tab("load?samples=1")
    tab.upload(contacts)
    for name in ("Load", "Overview", "Advice", "Publish", "Risk", "Partition", "Realize", "Learn"):
        tab.go(name)
        for closed in tab.page.locator("details:not([open]) > summary").all()[::-1]:
            closed.click()
        tab.settle()
        assert UNNAMED.findall(tab.page.locator("body").aria_snapshot()) == [], name


def test_the_large_slider_is_on_a_small_screen_and_no_figure_is_cut_on_a_narrow_one(new_tab):
    box = new_tab().stage.locator("footer").bounding_box()
    assert box["y"] + box["height"] <= 720
    narrow = new_tab("risk?keep=triangles&min_block=5", size=(800, 900))
    texts = narrow.page.get_by_test_id("stMetric").locator("p")
    assert texts.count() > 4
    assert texts.evaluate_all("all => all.every(p => p.scrollWidth <= p.clientWidth + 1)")


def test_a_lesson_fills_a_large_screen_and_has_a_full_one(new_tab):
    tab = new_tab("learn?lesson=Hiding", size=(1920, 1080))
    assert tab.page.locator("iframe").bounding_box()["height"] > 800
    tab.click("Full screen")
    tab.click("Next")
    assert tab.page.evaluate("document.fullscreenElement?.tagName") == "HTML"
    expect(tab.page.get_by_role("textbox", name="Role sizes")).to_be_visible()


def test_the_sample_on_screen_can_be_downloaded_alone(new_tab):
    tab = new_tab("realize?sample=3")
    alone, all_five = (zipfile.ZipFile(io.BytesIO(tab.download(n))) for n in ("Just", "Samples"))
    assert alone.namelist() == ["sample-003.csv"]
    assert alone.read("sample-003.csv") == all_five.read("sample-003.csv")
