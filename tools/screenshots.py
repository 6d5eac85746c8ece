"""Takes the manual's screenshots: `python -m tools.screenshots`."""

from tools.driving import ROOT, Tab, chromium, served

# By file name: the address, the window's height, and what to click.
SHOTS = {
    "overview": ("", 720, ()),
    "risk": ("risk?graph=les-miserables&epsilon=5", 860, ()),
    "advice": (
        "tradeoff?graph=degree-corrected&nodes=2000&view=Advice",
        720,
        ("Find the best setting",),
    ),
    "learn": ("learn?lesson=Hiding&hide_epsilon=1", 720, ()),
}


def main() -> None:
    """Write each picture to docs/images."""
    with served() as server, chromium() as browser:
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
