import io
import re
import sys
import zipfile
from contextlib import suppress

import psutil
from playwright.sync_api import Error, expect

import eprealize as ep
from tools.driving import Tab, served

PER_NODE_POINTS = "[class^=scatterlayer] .trace:has(.point) >> nth=0 >> .point"
PAINTED = """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
    .data.filter((value, index) => index % 4 == 3 && value).length"""


def test_upload_slide_look_and_download(new_tab, citation, tmp_path):
    ep.write_graph(citation("cora"), tmp_path / "private-cora.csv")
    graph = ep.read_graph(tmp_path / "private-cora.csv")
    tab = new_tab()
    expect(tab.figure("blocks")).to_have_text("4")
    tab.go("Load")
    tab.upload(tmp_path / "private-cora.csv")
    assert "2,708 nodes (0 isolated) and 5,278 edges" in tab.text

    tab.go("Overview")
    tab.slide(5 / 21)
    expect(tab.figure("certain_edges")).to_have_text("445")
    tab.settle()
    assert "epsilon=5" in tab.page.url
    assert "cora" not in tab.page.url
    quotient = tab.page.frame_locator("iframe").locator("canvas")
    for canvas in (*tab.stage.locator("canvas").all(), quotient):
        assert canvas.evaluate(PAINTED) > 1000

    tab.go("Trade-off")
    points = tab.page.locator(PER_NODE_POINTS)
    assert points.count() >= 10
    points.nth(2).click(force=True)
    expect(tab.figure("certain_edges")).to_have_text("1,303")

    tab.go("Realize")
    tab.click("Publish beyond my limits. The record will note it.")
    archive = zipfile.ZipFile(io.BytesIO(tab.download("Samples")))
    release = ep.make_release(graph, ep.find_partition(graph, 2)).pseudonymized()[0]
    files = [ep.read_graph(archive.extract(name, tmp_path)) for name in archive.namelist()]
    assert files == list(ep.sample(release, 5, seed=1))

    stranger = new_tab("?graph=own-file")
    assert "private-cora" not in stranger.text
    assert "Your file is not open" in stranger.text


def test_a_click_counts_while_the_plot_fills_in_and_stays_chosen(new_tab, citation):
    graph = citation("cora")
    tab = new_tab("load?graph=cora&epsilon=5&samples=50")
    tab.page.locator(".st-key-menu").get_by_role("link", name="Trade-off").click()
    points = tab.page.locator(PER_NODE_POINTS)
    expect(points.nth(2)).to_be_attached(timeout=120_000)
    expect(tab.page.get_by_test_id("stProgress")).to_be_visible()
    for _ in range(40):  # the chart may be redrawn under the pointer
        with suppress(Error):
            points.nth(1).click(force=True)
        tab.page.wait_for_timeout(1500)
        if (epsilon := int(re.search(r"epsilon=(\d+)", tab.page.url)[1])) != 5:
            break
    assert epsilon != 5
    tab.page.wait_for_timeout(3000)  # an earlier click may still be on its way
    roles = ep.find_partition(graph, int(re.search(r"epsilon=(\d+)", tab.page.url)[1]))
    certain = ep.assess_risk(ep.make_release(graph, roles)).certain_edges
    expect(tab.figure("certain_edges")).to_have_text(f"{len(certain):,}")
    tab.page.wait_for_timeout(3000)
    assert tab.figure("certain_edges").inner_text() == f"{len(certain):,}"


def test_plain_streamlit_serves_a_deep_link_on_a_cold_start(browser):
    with served([sys.executable, "-m", "streamlit", "run", "app.py", "--server.port"]) as server:
        tab = Tab(browser, server.url)
        tab.open("risk?graph=karate&epsilon=2")
        expect(tab.figure("certain_edges")).to_have_text("32")
        tab.context.close()
        assert {c.laddr.ip for c in psutil.Process(server.pid).net_connections()} == {"127.0.0.1"}
    assert tab.faults == []


def test_the_server_listens_and_talks_on_loopback_alone(new_tab, server):
    new_tab()
    connections = psutil.Process(server.pid).net_connections()
    assert {end.ip for c in connections for end in (c.laddr, c.raddr) if end} == {"127.0.0.1"}


def test_a_long_download_shows_its_progress_and_can_be_cancelled(new_tab):
    tab, files = new_tab("realize?graph=made-up-week&keep=weights,times&samples=1"), []
    tab.page.on("download", lambda file: files.append(file.suggested_filename))
    tab.page.get_by_role("spinbutton", name="Number of samples").fill("1000")
    tab.page.keyboard.press("Enter")
    tab.settle()
    tab.downloads.get_by_role("button", name="Samples").first.click()
    expect(tab.page.get_by_role("progressbar")).to_be_visible()
    tab.click("Cancel")
    assert "Making the file" not in tab.text
    assert tab.download("Release")
    assert files == ["release.json"]
