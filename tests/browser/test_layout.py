"""Nothing overlaps or is cut off, on a projector or in a narrow window, or when it is printed."""

import re

import pytest

import eprealize as ep
from pages.bodies.frame import PAGES
from tools.driving import LAYOUT_FAULTS


def test_the_search_finds_an_overlap_and_a_cut(new_tab):
    page = new_tab("learn").page
    page.set_content(
        "<p style='height: 0; margin: 0'>above</p><p style='margin: 0'>below</p>"
        "<p style='width: 2em; overflow: hidden; white-space: nowrap'>far too long</p>"
    )
    assert sorted(page.evaluate(LAYOUT_FAULTS)) == ["above | below", "cut: far too long"]


@pytest.mark.parametrize(("size", "theme"), [((1280, 720), "light"), ((800, 720), "dark")])
def test_no_text_lies_on_another_or_is_cut(new_tab, size, theme):
    tab = new_tab("?kind=crowds&blur=True&samples=1", size=size, theme=theme)
    tab.stage.locator("select").select_option("33")
    for name in PAGES:
        tab.go(name)
        assert tab.page.evaluate(LAYOUT_FAULTS) == [], name


def test_partitions_drawings_and_rows_fit_a_projector(new_tab):
    box = new_tab("partition").page.locator(".held").bounding_box()
    assert box["y"] + box["height"] <= 720


def test_drawings_follow_a_change_of_theme(new_tab):
    tab = new_tab("partition")
    drawing = tab.page.frame_locator("iframe").first.locator("body")
    light = drawing.evaluate("() => ink")
    tab.page.emulate_media(color_scheme="dark")
    tab.page.wait_for_timeout(2000)
    assert drawing.evaluate("() => ink") == "rgb(230, 237, 240)" != light


@pytest.mark.parametrize(
    ("data", "name", "options"),
    [
        ("people", "hospital", {"attributes": ["status"]}),
        ("logs", "school", {"attributes": ["class", "gender"]}),
        ("people", "homes", {"attributes": ["age", "status"], "households": "household"}),
    ],
)
def test_the_summary_for_a_board_prints_on_one_page(
    browser, request, data, name, options, tmp_path
):
    graph = request.getfixturevalue(data)(name, weight=True)
    release = ep.make_release(
        graph, ep.find_partition(graph, 999), "crowds", keep=["weights"], blur=True, **options
    )
    typed = dict.fromkeys(["recipient", "purpose", "approver"], "Some rather long words, " * 9)
    ep.publish(graph, release, tmp_path, count=1, formats=["csv"], **typed)
    page = browser.new_page()
    page.set_content((tmp_path / "private-to-keep/summary-for-a-board.html").read_text("utf-8"))
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
    page.close()
