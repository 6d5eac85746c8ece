import io
import zipfile

import psutil
from playwright.sync_api import expect

import eprealize as ep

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
    for drawing in range(3):
        canvas = tab.page.frame_locator("iframe").nth(drawing).locator("canvas")
        assert canvas.evaluate(PAINTED) > 1000

    tab.go("Trade-off")
    points = tab.page.locator(".scatterlayer .trace").first.locator(".point")
    assert points.count() >= 10
    points.nth(2).click(force=True)
    expect(tab.figure("certain_edges")).to_have_text("1,303")

    tab.go("Realize")
    archive = zipfile.ZipFile(io.BytesIO(tab.download("Samples")))
    release = ep.make_release(graph, ep.find_partition(graph, 2)).pseudonymized()[0]
    files = [ep.read_graph(archive.extract(name, tmp_path)) for name in archive.namelist()]
    assert files == list(ep.sample(release, 5, seed=1))

    stranger = new_tab("?graph=own-file")
    assert "private-cora" not in stranger.text
    assert "34 nodes" in stranger.text


def test_the_server_listens_and_talks_on_loopback_alone(new_tab, server):
    new_tab()
    connections = psutil.Process(server.pid).net_connections()
    assert {end.ip for c in connections for end in (c.laddr, c.raddr) if end} == {"127.0.0.1"}
