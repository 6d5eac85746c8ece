import pytest
from playwright.sync_api import expect

import eprealize as ep
from pages.bodies.frame import PAGES

PICTURES = "canvases => canvases.map(canvas => canvas.toDataURL())"
STICKING_OUT = """() => [...document.querySelectorAll(
    '[data-testid="stMain"] :is([data-testid="stMetricValue"] div, iframe, .js-plotly-plot)'
)].filter(e => e.offsetParent && (e.scrollWidth > e.clientWidth + 1
    || e.getBoundingClientRect().right > innerWidth)).map(e => e.outerHTML.slice(0, 200))"""
LONELIEST = """(chart, method) => {  // that point of a method which is farthest from all others
    const {xaxis, yaxis} = chart._fullLayout;
    const points = chart._fullData.filter(trace => trace.customdata).flatMap(trace =>
        [...trace.x].map((x, at) => ({x, y: trace.y[at], method: trace.customdata[at][0],
            left: xaxis._offset + xaxis.l2p(x), top: yaxis._offset + yaxis.l2p(trace.y[at])})));
    const room = p => Math.min(...points.filter(q => q != p).map(q =>
        Math.hypot(p.left - q.left, p.top - q.top)));
    return points.filter(p => p.method.startsWith(method)).sort((p, q) => room(q) - room(p))[0];
}"""
RINGED = """chart => chart._fullData.filter(trace => trace.name == "Yours now")
    .flatMap(ring => [ring.x[0], ring.y[0]])"""


def certain_edges(name, epsilon):
    graph = ep.load_dataset(name)
    release = ep.make_release(graph, ep.find_partition(graph, epsilon))
    return f"{len(ep.assess_risk(release).certain_edges):,}"


def test_picture_figures_and_dot_change_before_the_slider_is_let_go(new_tab):
    tab = new_tab(size=(1366, 768))
    canvases, dot = tab.stage.locator("canvas"), tab.stage.locator("#dot")
    for part in (*canvases.all(), tab.stage.locator("footer")):
        box = part.bounding_box()
        assert box["y"] + box["height"] <= 768
    assert canvases.first.bounding_box()["height"] >= 380
    seen = [(*canvases.evaluate_all(PICTURES), dot.get_attribute("cx"))]
    for share, epsilon in ((0, 0), (1, 17)):
        tab.hold_stage_slider(share)
        expect(tab.stage.locator("#certain_edges")).to_have_text(certain_edges("karate", epsilon))
        tab.page.wait_for_timeout(700)
        seen.append((*canvases.evaluate_all(PICTURES), dot.get_attribute("cx")))
        assert "epsilon=3" in tab.page.url
    assert all(len(set(states)) == 3 for states in zip(*seen, strict=True))
    tab.page.mouse.up()
    expect(tab.slider.get_by_test_id("stSliderThumbValue")).to_have_text("17")
    tab.settle()
    for name in ("blocks", "certain_edges", "best_guess", "utility"):
        assert tab.stage.locator(f"#{name}").inner_text() == tab.figure(name).inner_text()
    tab.slide(0)
    expect(tab.stage.locator("output")).to_have_text("0")


def test_full_screen_works_by_keyboard_and_stays_on(new_tab):
    tab = new_tab("?graph=made-up-mail")
    tab.stage.get_by_role("button", name="Full screen").press("Enter")
    expect(tab.stage.get_by_role("button", name="Leave")).to_be_visible()
    for _ in range(2):
        tab.page.keyboard.press("ArrowRight")
    expect(tab.slider.get_by_test_id("stSliderThumbValue")).to_have_text("5")
    tab.settle()
    assert tab.stage.evaluate("stage => stage.matches(':fullscreen')")
    expect(tab.stage.locator("#certain_edges")).to_have_text(certain_edges("made-up-mail", 5))


def test_a_late_answer_does_not_pull_the_slider_back(new_tab):
    tab, seen = new_tab("?epsilon=0"), []
    for _ in range(9):
        tab.stage.locator("input").press("ArrowRight")
        tab.page.wait_for_timeout(300)
        seen.append(int(tab.stage.locator("output").inner_text()))
    assert seen == list(range(1, 10))
    expect(tab.slider.get_by_test_id("stSliderThumbValue")).to_have_text("9")


def test_a_large_graph_follows_when_the_slider_is_let_go(new_tab, citation):
    citation("cora")
    tab = new_tab("?graph=cora&samples=1")
    tab.hold_stage_slider(0)
    expect(tab.stage.locator("#remark")).to_contain_text("Let go")
    tab.page.mouse.up()
    expect(tab.stage.locator("#certain_edges")).to_have_text(certain_edges("cora", 0))


def test_the_next_steps_lead_through_all_pages_and_none_is_cut_off_at_800_pixels(new_tab):
    tab, walked = new_tab("?samples=1", size=(800, 700)), []
    for _ in range(len(PAGES) - 1):
        walked.append(tab.page.title().split(" · ")[0])
        assert tab.page.evaluate(STICKING_OUT) == [], walked
        if walked[-1] == "Advice":  # it leads on once the advice is taken
            tab.click("Find the best setting")
            tab.click("Use this setting")
        for link in tab.page.locator(".st-key-next a").all():
            link.click()
            tab.settle()
    assert sorted(walked) == sorted(PAGES.keys() - {"Received"})


@pytest.mark.parametrize(
    ("way", "then"),
    [("Use my own network", "A graph file"), ("Open a release that I was sent", "to-share.zip")],
)
def test_a_way_in_leads_to_its_uploader(new_tab, way, then):
    tab = new_tab("?samples=1")
    tab.click(way)
    assert then in tab.text


def test_in_full_screen_a_teacher_picks_a_person_and_changes_the_kind(new_tab):
    tab = new_tab()
    tab.stage.get_by_role("button", name="Full screen").click()
    tab.page.wait_for_timeout(500)
    place = "stage => stage.stage.placed(stage.querySelector('canvas'))[33]"
    node = tab.stage.evaluate(place)
    tab.stage.locator("canvas").first.click(position={"x": node["x"], "y": node["y"]})
    expect(tab.stage.locator(".used")).to_contain_text("Their own row 17 links")
    tab.stage.get_by_role("button", name="Blurred crowd totals").click()
    expect(tab.stage.locator(".used")).to_contain_text("Crowd of 5, with noise")
    expect(tab.stage.locator("#legend")).to_contain_text("Small roles were pooled")
    assert "risk" not in tab.stage.locator("#track").inner_text()
    assert tab.stage.evaluate("stage => stage.matches(':fullscreen')")
    shown = tab.stage.locator(".used").inner_text()
    tab.stage.get_by_role("button", name="Leave").click()
    tab.go("Partition")
    assert tab.page.locator(".held .used").inner_text() == shown


@pytest.mark.parametrize("address", ["?samples=2", "tradeoff?samples=2&keep=triangles"])
def test_a_click_selects_the_very_point(new_tab, address):
    tab = new_tab(address)
    chart = tab.page.locator('[class*="st-key-tradeoff_"] .js-plotly-plot')
    for method in ("crowds", "quotient", "profile"):
        chart.scroll_into_view_if_needed()
        point = chart.evaluate(LONELIEST, method)
        chart.click(position={"x": point["left"], "y": point["top"]}, force=True, delay=100)
        tab.page.wait_for_timeout(1000)
        tab.settle()
        assert chart.evaluate(RINGED) == pytest.approx([point["x"], point["y"]], abs=1e-6), method
