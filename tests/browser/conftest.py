import pytest
from playwright.sync_api import expect

from tools.driving import Tab, chromium, chromium_path, served

expect.set_options(timeout=30_000)  # for a busy machine


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        pytest.skip("Chromium is not on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def server():
    with served() as started:
        yield started


@pytest.fixture
def new_tab(browser, server):
    """Opens visitors. Any exception or outside request that one of them meets fails the test."""
    tabs = []
    logged = server.log.stat().st_size

    def open_tab(path="", **options):
        tabs.append(Tab(browser, server.url, **options))
        tabs[-1].open(path)
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
    printed = server.log.read_bytes()[logged:].decode()
    assert "Traceback" not in printed, printed
