"""A page finishes, however its runs fall in time."""

import random
import sys
from contextlib import contextmanager, suppress

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from tools.driving import Tab, served

CHANGES = 500
GRAPHS = ["Karate club", "Florentine families", "Southern women", "Eight-node example"]
PAGES = ["Overview", "Load", "Risk", "Trade-off", "Utility", "Publish", "Partition", "Realize"]


@contextmanager
def unlucky_tab(browser, luck):
    command = [sys.executable, "-m", "tests.browser.unlucky_server", luck]
    with served([*command, "app", "--no-browser", "--port"]) as server:
        tab = Tab(browser, server.url)
        yield tab
        tab.context.close()
        assert "bad luck" in server.log.read_text(encoding="utf-8")
        assert tab.faults == []


def test_a_late_tick_does_not_cost_a_page_its_end(browser):
    with unlucky_tab(browser, "late_tick") as tab:
        tab.open("risk?epsilon=2")
        tab.go("Overview")
        expect(tab.stage.locator("#certain_edges")).to_have_text("32")
        assert "Measuring" not in tab.text


def test_a_page_that_was_left_does_not_call_off_the_work_of_the_next(browser):
    with unlucky_tab(browser, "slow_page") as tab:
        tab.page.goto(f"{tab.url}/partition?slow=1")
        expect(tab.slider).to_be_visible(timeout=120_000)
        tab.go("Overview")
        expect(tab.figure("utility")).to_contain_text(".")
        assert "Measuring" not in tab.text


def test_a_late_tick_does_not_undo_a_move_of_the_slider(browser):
    with unlucky_tab(browser, "late_tick") as tab:
        tab.open("?epsilon=2")
        tab.hold_stage_slider(0)
        tab.page.mouse.up()
        expect(tab.figure("blocks")).to_have_text("27")
        tab.settle()
        assert "epsilon=0" in tab.page.url
        assert tab.slider.get_by_test_id("stSliderThumbValue").inner_text() == "0"


def test_quick_changes_leave_no_blank_page_and_no_error(new_tab, server):
    tab, chance = new_tab(), random.Random(1)
    page, sidebar = tab.page, tab.page.get_by_test_id("stSidebar")
    logged = server.log.stat().st_size
    page.on("console", lambda said: "setIn" in said.text and tab.faults.append(said.text))

    def change_graph():
        sidebar.get_by_role("combobox").first.click()
        page.get_by_role("option", name=chance.choice(GRAPHS)).click()

    def change_page():
        page.locator(".st-key-menu").get_by_role("link", name=chance.choice(PAGES)).click()

    def change_kind():
        sidebar.get_by_text(chance.choice(["Per-node counts", "Role averages"]), exact=True).click()

    def change_tolerance():
        tab.slider.locator("input").press(chance.choice(["ArrowLeft", "ArrowRight"]))

    page.set_default_timeout(3000)
    made = 0
    for _ in range(2 * CHANGES):
        with suppress(PlaywrightTimeout):  # a list can close under the pointer
            chance.choice([change_graph, change_page, change_kind, change_tolerance])()
            made += 1
        page.wait_for_timeout(chance.choice([0, 0, 0, 30, 100, 600]) if made % 10 == 0 else 0)
        expect(page.locator("h1")).to_be_visible()
        assert not page.get_by_test_id("stException").count()
        if made == CHANGES:
            break
    tab.settle()
    assert made == CHANGES
    assert server.log.read_bytes()[logged:].decode() == ""
