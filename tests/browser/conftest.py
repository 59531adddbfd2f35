import os
import shutil

import pytest
from django.test.testcases import LiveServerThread
from playwright.sync_api import sync_playwright

from tests.browser.gate import Gate
from tests.browser.visitor import Visitor

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def find_chromium():
    # The shell is the same engine without a window's toolbars, which cost more to build than most of our pages.
    names = [os.environ.get("CHROMIUM", ""), "chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    advice = "No Chromium found. Install one (apt install chromium-headless-shell), or set CHROMIUM to its path."
    return pytest.fail(advice) if os.environ.get("CI") == "true" else pytest.skip(advice)


@pytest.fixture(scope="package")
def chromium():
    path = find_chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="package")
def gate():
    return Gate()


@pytest.fixture(scope="package")
def server(postgres, gate):
    thread = LiveServerThread("127.0.0.1", static_handler=gate.before)
    thread.daemon = True
    thread.start()
    thread.is_ready.wait()
    yield f"http://127.0.0.1:{thread.port}"
    thread.terminate()


@pytest.fixture
def visit(chromium, server, gate, database, settings):
    """Opens a page in a browser of its own. Any console error that the test did not expect fails it."""
    settings.BASE_URL = server
    visitors = []
    gate.open()

    def open_page(path, person=None, **options):
        visitor = Visitor(chromium, server, person, **options)
        visitors.append(visitor)
        visitor.page.goto(path)
        return visitor

    yield open_page
    for visitor in visitors:
        visitor.page.context.close()
    gate.close()
    assert [error for visitor in visitors for error in visitor.unexpected_errors()] == []
