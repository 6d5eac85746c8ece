"""Takes the manual's screenshots: `python -m tools.screenshots`."""

import io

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


def main() -> None:
    """Write each picture to docs/images."""
    with served() as server, chromium() as browser:
        film_first_screen(Tab(browser, server.url, (1366, 720)))
        for name, (address, height, clicks) in SHOTS.items():
            tab = Tab(browser, server.url, (1280, height))
            tab.open(address)
            for text in clicks:
                tab.click(text)
            tab.page.mouse.move(0, 0)
            tab.page.wait_for_timeout(1500)  # drawings paint after the page has finished
            if tab.faults:
                raise SystemExit(f"{name}: {tab.faults}")
            tab.page.screenshot(path=ROOT / "docs" / "images" / f"{name}.png")


if __name__ == "__main__":
    main()
