"""Runs the dashboard and drives it in Chromium, for tests, benchmarks and screenshots."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple
from urllib.parse import urlsplit

from playwright.sync_api import Browser, Error, Locator, Route, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 600_000  # milliseconds; the first page of a new checkout waits for the compiler
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
IS_IDLE = """() => {
    const app = document.querySelector('[data-testid="stApp"]');
    if (document.querySelector('[data-testid=stException], [data-testid=stDialog]')) return true;
    return app?.dataset.testScriptState === "notRunning" && document.querySelector("h1")
        && !document.querySelector(
            '[data-testid="stSkeleton"], [data-testid="stProgress"], [data-stale="true"]');
}"""
LAYOUT_FAULTS = Path(__file__).with_name("layout_faults.js").read_text(encoding="utf-8")


class Server(NamedTuple):
    """A running dashboard. `log` is the file with all that it printed."""

    url: str
    pid: int
    log: Path


def chromium_path() -> str | None:
    """Return the installed Chromium, if there is one."""
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)


@contextmanager
def served(
    command: Sequence[str] = (sys.executable, "-m", "eprealize", "app", "--no-browser", "--port"),
    folder: Path = ROOT,
    environment: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """Start the dashboard on a free loopback port, which becomes the command's last argument."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as scratch, (Path(scratch) / "log").open("wb") as log:
        variables = os.environ if environment is None else environment
        process = subprocess.Popen(
            [*command, str(port)], cwd=folder, env=variables, stdout=log, stderr=log
        )
        try:
            while not _answers(port):
                if process.poll() is not None:
                    raise RuntimeError(Path(log.name).read_text(encoding="utf-8"))
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", process.pid, Path(log.name))
        finally:
            process.kill()
            process.wait()


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start a browser that makes no requests of its own."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)
        yield browser
        browser.close()


class Tab:
    """One visitor. `faults` gathers script errors, exceptions and requests to any other host.

    With a `delay`, the code of each control takes so many seconds to arrive, as on a busy machine.
    """

    def __init__(
        self,
        browser: Browser,
        url: str,
        size: tuple[int, int] = (1280, 720),
        theme: Literal["light", "dark"] = "light",
        delay: float = 0,
    ) -> None:
        self.url = url
        self.faults: list[str] = []
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, color_scheme=theme
        )
        self.context.set_default_timeout(25_000)
        self.context.route(lambda to: urlsplit(to).netloc != urlsplit(url).netloc, self._refuse)
        self.page = self.context.new_page()
        if delay:
            self.page.route("**/static/js/**", partial(self._hold_up, delay))
        self.page.on("pageerror", lambda error: self.faults.append(f"script error: {error}"))

    def _hold_up(self, seconds: float, route: Route) -> None:
        with suppress(Error):  # the tab may be closed meanwhile
            self.page.wait_for_timeout(1000 * seconds)
            route.continue_()

    def _refuse(self, route: Route) -> None:
        self.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def open(self, path: str = "") -> None:
        """Load a page anew, as from a link."""
        self.page.goto(f"{self.url}/{path}")
        self.settle()

    def go(self, name: str) -> None:
        """Follow the menu."""
        self.page.locator(".st-key-menu").get_by_role("link", name=name).click()
        self.settle()

    def settle(self) -> None:
        """Wait until the page has finished, background work included."""
        for _ in range(3):
            self.page.wait_for_timeout(250)
            try:
                self.page.wait_for_function(IS_IDLE, timeout=PATIENCE)
            except Error as error:
                shown = self.page.inner_text("body")  # `text` would fail on a blank page
                error.add_note(f"{self.page.url} still shows:\n{shown}")
                raise
        for fault in ("stException", "stDialog"):  # our pages open no dialog of their own
            self.faults += self.page.get_by_test_id(fault).all_inner_texts()

    def click(self, text: str) -> None:
        """Click the visible thing with exactly this text."""
        self.page.get_by_text(text, exact=True).filter(visible=True).first.click()
        self.settle()

    def select(self, label: str, option: str) -> None:
        """Pick an option in the box with this label."""
        title = self.page.get_by_test_id("stWidgetLabel").get_by_text(label, exact=True)
        box = self.page.get_by_test_id("stSelectbox").filter(has=title).first
        box.scroll_into_view_if_needed()
        self.settle()  # scrolling closes an open list
        box.get_by_role("combobox").click()
        self.page.get_by_role("option", name=option, exact=True).click()
        self.settle()

    def upload(self, path: Path, uploader: int = 0) -> None:
        """Give a file to one of the page's uploaders."""
        self.page.locator("input[type=file]").nth(uploader).set_input_files(path)
        self.page.wait_for_timeout(800)
        self.settle()

    def download(self, label: str, nth: int = 0) -> bytes:
        """Click a download button and return the file."""
        with self.page.expect_download(timeout=PATIENCE / 5) as started:
            self.downloads.get_by_role("button", name=label).nth(nth).click()
        return started.value.path().read_bytes()

    @property
    def downloads(self) -> Locator:
        """All that offers a file."""
        return self.page.locator('[class*="st-key-download_"]')

    @property
    def slider(self) -> Locator:
        """The tolerance slider."""
        return self.page.get_by_test_id("stSidebar").get_by_test_id("stSlider").first

    def hold_slider(self, share: float) -> None:
        """Drag the tolerance to a share of its track, without letting go."""
        thumb = self.slider.get_by_test_id("stSliderThumbValue").bounding_box()
        track = self.slider.bounding_box()
        if not thumb or not track:
            raise RuntimeError("The slider is not visible.")
        y = thumb["y"] + thumb["height"] + 7
        self.page.mouse.move(thumb["x"] + thumb["width"] / 2, y)
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + 6 + share * (track["width"] - 12), y, steps=3)

    def slide(self, share: float) -> None:
        """Move the tolerance to a share of its track."""
        self.hold_slider(share)
        self.page.mouse.up()

    @property
    def stage(self) -> Locator:
        """The pictures and the large slider of the first screen."""
        return self.page.locator("#stage")

    def hold_stage_slider(self, share: float) -> None:
        """Drag the large slider to a share of its track, without letting go."""
        if not (track := self.stage.locator("input").bounding_box()):
            raise RuntimeError("The slider is not visible.")
        thumb = track["height"]
        self.page.mouse.move(
            track["x"] + thumb / 2 + share * (track["width"] - thumb), track["y"] + thumb / 2
        )
        if not self.stage.locator("input:active").count():
            self.page.mouse.down()

    def figure(self, name: str) -> Locator:
        """Return the value of a headline figure."""
        return self.page.locator(f".st-key-figure_{name}").get_by_test_id("stMetricValue").first

    @property
    def text(self) -> str:
        """All the text on the page."""
        return self.page.get_by_test_id("stApp").inner_text()
