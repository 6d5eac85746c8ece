"""A page finishes, however its runs fall in time."""

import re
import sys
from contextlib import contextmanager

from playwright.sync_api import expect

from tools.driving import Tab, served

# Inside the page, since a driver would wait for each control to stand still.
QUICK_CHANGES = """async count => {
    let seed = 1;
    const pick = items => items[(seed = seed * 48271 % 2147483647) % items.length];
    const all = selector => [...document.querySelectorAll(selector)];
    const pause = time => new Promise(done => setTimeout(done, time));
    const press = (element, key) => ["keydown", "keyup"].map(
        type => element.dispatchEvent(new KeyboardEvent(type, {key, bubbles: true})));
    const side = "[data-testid=stSidebar] ";
    const changes = {
        page: () => pick(all(".st-key-menu a").slice(0, -1)).click(),
        kind: () => pick(all(side + ".st-key-choice_kind input").slice(0, 3)).click(),
        tolerance: () => press(all(side + "input[type=range]")[0], pick(["PageUp", "PageDown"])),
        graph: async () => {
            const box = all(side + "[role=combobox]")[0];
            box.focus();
            press(box, "ArrowDown");
            await pause(30);
            pick(all("[role=option]").slice(0, 5)).click();
        },
    };
    const made = {page: 0, kind: 0, tolerance: 0, graph: 0, blank: 0};
    for (let done = 0, tries = 0; done < count && tries < 4 * count; tries++) {
        const name = pick(Object.keys(changes));
        try { await changes[name](); made[name]++; done++; } catch { /* it is being redrawn */ }
        await pause(pick([0, 0, 0, 10, 10, 30, 30, 60, 100, 600]));
        made.blank += !all(".stApp").length || !!all("[data-testid=stException]").length;
    }
    return made;
}"""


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
    tab, logged, seen = new_tab(), server.log.stat().st_size, set()
    tab.page.on("console", lambda said: "setIn" in said.text and tab.faults.append(said.text))
    tab.page.on("framenavigated", lambda frame: seen.update(re.findall(r"\w+=[\w-]+", frame.url)))
    made = tab.page.evaluate(QUICK_CHANGES, 500)
    tab.settle()
    assert (made.pop("blank"), sum(made.values())) == (0, 500)
    assert min(made.values()) > 50
    assert {"graph=davis", "graph=florentine", "kind=quotient", "epsilon=1"} <= seen
    assert server.log.read_bytes()[logged:].decode() == ""
