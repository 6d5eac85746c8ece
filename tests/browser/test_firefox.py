"""The main path and the large slider in Firefox, through Mozilla's own driver."""

import shutil
import socket
import time
import zipfile

import pytest
from marionette_driver import By, Wait, errors
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

import eprealize as ep
from tools.driving import IS_IDLE

pytestmark = [pytest.mark.slow, pytest.mark.full]


@pytest.fixture
def firefox(tmp_path):
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not on the PATH")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    preferences = {
        "network.dns.disabled": True,  # so that it asks no other host
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
        "browser.download.alwaysOpenPanel": False,
    }
    log = str(tmp_path / "gecko.log")
    started = Marionette(port=port, bin=program, headless=True, prefs=preferences, gecko_log=log)
    started.start_session()
    started.set_window_rect(width=1280, height=1400)
    yield started
    started.cleanup()


def until(firefox, condition):
    gone = errors.NoSuchElementException, errors.StaleElementException
    return Wait(firefox, 300, 0.3, gone).until(lambda _: condition())


def settle(firefox):
    for _ in range(3):
        time.sleep(0.3)
        until(firefox, lambda: firefox.execute_script(f"return !!({IS_IDLE})()"))


def click(firefox, text):
    until(firefox, lambda: firefox.find_element(By.XPATH, f'//p[text()="{text}"]')).click()
    settle(firefox)


def test_the_large_slider_and_the_main_path(firefox, server, tmp_path):
    firefox.navigate(f"{server.url}/?epsilon=3")
    settle(firefox)

    def on_stage(selector):
        return firefox.execute_script(
            """return [document, ...[...document.querySelectorAll("*")].map(e => e.shadowRoot)]
            .map(root => root?.querySelector(arguments[0])).find(Boolean)""",
            [f"#stage {selector}"],
        )

    until(firefox, lambda: on_stage("input")).send_keys(Keys.ARROW_LEFT)
    until(firefox, lambda: on_stage("#certain_edges").text == "32")
    pointer = firefox.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    track = on_stage("input")
    pointer.pointer_move(0, 0, origin=track).pointer_down()
    pointer.pointer_move(int(track.rect["width"] / 2), 0, origin=track).pointer_up().perform()
    until(firefox, lambda: "epsilon=17" in firefox.get_url())
    settle(firefox)

    ep.write_graph(ep.load_dataset("made-up-ties"), tmp_path / "ties.csv")
    click(firefox, "Use my own network")
    firefox.find_element(By.CSS_SELECTOR, "input[type=file]").send_keys(str(tmp_path / "ties.csv"))
    until(firefox, lambda: "ties.csv" in firefox.find_element(By.TAG_NAME, "h3").text)
    settle(firefox)
    for text in (
        "Next: say who gets it, and get advice",
        "Find the best setting",
        "Use this setting",
        "Next: make the files to hand over",
    ):
        click(firefox, text)
    for label, name, member in (
        ("Download what to share", "to-share.zip", "release.json"),
        ("Download the private record", "private-to-keep.zip", "report.html"),
    ):
        click(firefox, label)
        until(firefox, lambda name=name: zipfile.is_zipfile(tmp_path / name))
        assert member in zipfile.ZipFile(tmp_path / name).namelist()
