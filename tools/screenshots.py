"""Takes the manual's screenshots: `python -m tools.screenshots`."""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from tools.driving import ROOT, Tab, chromium, served

# By file name: the address, the window's height, and what to click.
SHOTS = {
    "risk": ("risk?graph=les-miserables&epsilon=5", 860, ()),
    "advice": (
        "advice?graph=made-up-contacts&keep=weights&audience=public",
        960,
        ("Find the best setting",),
    ),
    "learn": ("learn?lesson=Outbreak&day=10", 720, ()),
}


def film_first_screen(tab: Tab) -> None:
    """Record the large slider being dragged up and down."""
    tab.open("?epsilon=0")
    frames = []
    for share in np.array([0, 1, 2, 3, 5, 7, 12, 7, 3, 1]) / 12:
        tab.hold_stage_slider(share)
        for wait in (60, 500):  # while the edges move, and at rest
            tab.page.wait_for_timeout(wait)
            frames.append(Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB"))
    path, durations = ROOT / "docs" / "images" / "overview.gif", [120, 1000] * (len(frames) // 2)
    frames[0].save(path, save_all=True, append_images=frames[1:], duration=durations, loop=0)


def pick_a_person(tab: Tab) -> None:
    """Show what each kind of release holds about the club's president."""
    tab.open("?kind=crowds")
    tab.stage.locator("select").select_option("33")
    tab.settle()


def receive(tab: Tab) -> None:
    """Publish the made-up firm's week, and open that as its recipient."""
    tab.open(
        "publish?graph=made-up-week&kind=crowds&epsilon=99&blur=True&attributes=team"
        "&keep=triangles,components,communities,assortativity,weights,times&audience=none"
    )
    with tempfile.TemporaryDirectory() as folder:
        (sent := Path(folder, "to-share.zip")).write_bytes(tab.download("Download what to share"))
        tab.open("received")
        tab.upload(sent)


def shoot(tab: Tab, name: str) -> None:
    """Save what a tab shows, unless something went wrong in it."""
    tab.page.mouse.move(0, 0)
    tab.page.wait_for_timeout(1500)  # drawings paint after the page has finished
    if tab.faults:
        raise SystemExit(f"{name}: {tab.faults}")
    tab.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


def main() -> None:
    """Write each picture to docs/images."""
    with served() as server, chromium() as browser:
        film_first_screen(Tab(browser, server.url, (1366, 720)))
        for name, (address, height, clicks) in SHOTS.items():
            tab = Tab(browser, server.url, (1280, height))
            tab.open(address)
            for text in clicks:
                tab.click(text)
            shoot(tab, name)
        for name, height, prepare in (("person", 720, pick_a_person), ("received", 1100, receive)):
            prepare(tab := Tab(browser, server.url, (1280, height)))
            shoot(tab, name)


if __name__ == "__main__":
    main()
