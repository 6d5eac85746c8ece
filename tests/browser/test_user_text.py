import csv
import io
import zipfile

import networkx as nx
from playwright.sync_api import expect

import eprealize as ep


def test_markup_and_formulas_stay_text_everywhere(new_tab, server, tmp_path):
    # Were one of these fetched or run, the test's own server would be asked for /planted.
    bait = f"{server.url}/planted"
    hub = f"![x]({bait}) <img src=x onerror=fetch('{bait}')> **b** :red[c] $d$ :smile: `e`"
    hub += " www.f.test a->b"
    labels = [
        hub,
        f"</script><script>fetch('{bait}')</script>",
        f"<a href='{bait}'>a</a>",
        "=1+1",
        "+44",
        "@x",
    ]
    shape = nx.relabel_nodes(nx.star_graph(5), dict(enumerate(labels)))
    nx.set_node_attributes(shape, hub, hub)
    path = tmp_path / "![x](planted) <b>bold_a_.graphml"
    ep.write_graph(ep.Graph.from_networkx(shape), path)
    tab = new_tab("load")
    asked = []
    tab.page.on("request", lambda request: asked.append(request.url))

    def shows(text):
        return text in tab.text.replace("\u2060", "")

    tab.upload(path)
    assert shows(f"\n{path.name}\n")
    assert shows(f"Node attributes: {hub}")
    (tmp_path / "bad.csv").write_text(f'"{hub}', encoding="utf-8")
    tab.upload(tmp_path / "bad.csv")
    assert shows("still open")

    tab.go("Publish")
    tab.click("Publish beyond my limits. The record will note it.")
    tab.go("Risk")
    assert shows(f"What the release says about {hub}")
    exposed = tab.download("Download this table", 1).decode("utf-8-sig")
    rows = list(csv.reader(io.StringIO(exposed)))
    assert {"'=1+1", "'+44", "'@x", hub} <= {row[0] for row in rows}
    drawing = tab.page.frame_locator("iframe").first
    place = "(_, name) => network.canvasToDOM(nodes.find(node => node.tip.startsWith(name)))"
    drawing.locator("canvas").hover(position=drawing.locator("canvas").evaluate(place, hub))
    expect(drawing.locator("#tip")).to_contain_text(hub)
    for name in ("Overview", "Partition", "Realize", "Utility", "Publish"):
        tab.go(name)
        expect(tab.page.get_by_test_id("stMain").locator("img, a[href*=planted]")).to_have_count(0)

    private = zipfile.ZipFile(io.BytesIO(tab.download("Download the private record")))
    compile(private.read("make_again.py"), "make_again.py", "exec")
    tab.page.goto("about:blank")
    tab.page.set_content(private.read("report.html").decode())
    for text in (*labels, path.name):
        expect(tab.page.get_by_role("cell", name=text, exact=True)).to_be_visible()
    assert [url for url in asked if "planted" in url] == []
