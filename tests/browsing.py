"""Chromium fixtures. A script error, a blocked resource or a request to another host fails the test."""

import os
import shutil
from urllib.parse import urlsplit

import pytest

from tests.cast import PASSWORD, make_cast

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 860}}
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.fixture(scope="session")
def playwright():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="session")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="session")
def launch_options(playwright, downloads):
    """The system's Chromium, Chrome or Edge; GRASSLAND_CHROMIUM names another."""
    names = (os.environ.get("GRASSLAND_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    candidates = [{"executable_path": path} for name in names if name and (path := shutil.which(name))]
    for candidate in [*candidates, {"channel": "chrome"}, {"channel": "msedge"}, {}]:
        try:
            if "executable_path" not in candidate:
                playwright.chromium.launch(args=FLAGS, **candidate).close()
        except Exception:
            continue
        return {"args": FLAGS, "downloads_path": downloads, **candidate}
    unavailable("no Chromium, Chrome or Edge found; set GRASSLAND_CHROMIUM")


def unavailable(reason):
    """A missing component is a skip on a developer's machine and a failure in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def browser(playwright, launch_options):
    launched = playwright.chromium.launch(**launch_options)
    yield launched
    launched.close()


def watch(page, faults):
    def on_request(request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.hostname not in ("127.0.0.1", "localhost"):
            faults.append(f"request left the server: {request.url}")

    page.on("request", on_request)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.on("response", lambda reply: reply.status == 500 and faults.append(f"500 from {reply.url}"))
    page.on("dialog", lambda dialog: dialog.accept())


@pytest.fixture
def new_page(browser):
    """`new_page(base_url, phone=False)`: a page with cookies of its own."""
    contexts, faults = [], []

    def open_page(base_url, phone=False):
        contexts.append(browser.new_context(base_url=base_url, **(PHONE if phone else DESKTOP)))
        page = contexts[-1].new_page()
        watch(page, faults)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def log_in(page, username, password=PASSWORD):
    page.goto("/login/")
    page.fill("[name=username]", username)
    page.fill("[name=password]", password)
    page.get_by_role("button", name="登录").click()
    page.wait_for_url(lambda url: "/login/" not in url)
    return page


def click(page, name):
    """A button or a link. The next page shows before its scripts have run, so this waits for them."""
    main = page.locator("main")
    main.get_by_role("button", name=name, exact=True).or_(
        main.get_by_role("link", name=name, exact=True)
    ).first.click()
    page.wait_for_load_state()


def open_menu_entry(page, group, name):
    section = page.locator("nav details").filter(has_text=group)
    if section.get_attribute("open") is None:
        section.locator("summary").click()
    section.get_by_role("link", name=name).click()


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


class Live:
    """The cast, a server and a Celery worker in this process."""

    def __init__(self, url, new_page):
        self.url, self.cast, self._new_page = url, make_cast(), new_page

    def page(self, role, phone=False):
        return log_in(self._new_page(self.url, phone), role)


@pytest.fixture
def live(live_server, transactional_db, new_page):
    from grassland.celery import embedded_worker

    with embedded_worker():
        yield Live(live_server.url, new_page)
