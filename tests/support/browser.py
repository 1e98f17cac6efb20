"""Headless Chromium from the system, for tests of pages. Import `browser`, `watched` and `visit`."""

import os
import shutil

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--no-pings", "--disable-gpu"]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, _NAMES)), None)
    if program is None:
        pytest.skip(f"none of {', '.join(_NAMES)} is on PATH")
    with playwright.sync_playwright() as driver:
        # Chromium's sandbox refuses to run as root.
        started = driver.chromium.launch(
            executable_path=program, chromium_sandbox=os.geteuid() != 0, args=_QUIET
        )
        yield started
        started.close()


class Watched:
    """A tab that notes each error, each dialog, and each request for anything but the file it opens."""

    def __init__(self, tab):
        self.tab, self.complaints, self._address = tab, [], ""
        tab.on("console", lambda message: self.complaints.append(f"console: {message.text}"))
        tab.on("pageerror", lambda error: self.complaints.append(f"error: {error}"))
        tab.on("dialog", lambda dialog: (self.complaints.append("dialog"), dialog.dismiss()))
        tab.on("request", self._note)

    def _note(self, request):
        if request.url != self._address and not request.url.startswith(("data:", "blob:")):
            self.complaints.append(f"request: {request.url}")

    def open(self, path):
        self._address = path.as_uri()
        self.tab.goto(self._address)
        return self.tab


@pytest.fixture(scope="module")
def watched(browser):
    return Watched(browser.new_context(offline=True, viewport={"width": 1200, "height": 900}).new_page())


@pytest.fixture
def visit(watched):
    """visit(path) gives a tab with the file. The test fails if the page complains or asks for anything."""
    watched.complaints.clear()
    yield watched.open
    assert watched.complaints == []
