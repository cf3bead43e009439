"""A server that can be stopped or made to lose its replies, and a phone that can be restarted."""

import socket
import threading
from socketserver import ThreadingMixIn
from wsgiref.simple_server import WSGIRequestHandler, WSGIServer

from django.core.wsgi import get_wsgi_application
from django.db import connections
from playwright.sync_api import expect

from tests.browsing import PHONE, log_in, watch
from tests.monitoring.field.entries import jpeg
from tests.processes import free_port


class _Threaded(ThreadingMixIn, WSGIServer):
    request_queue_size = 64

    def handle_error(self, request, client_address):
        """A dropped reply is no error here."""


class _Handler(WSGIRequestHandler):
    timeout = 2  # for the connections that a browser opens ahead and never uses

    def get_environ(self):
        return super().get_environ() | {"test.socket": self.connection}

    def log_message(self, *_):
        pass


class Server:
    """`lose(n)` says whether the reply to the nth entry is dropped, after the application has saved it."""

    def __init__(self):
        self.port, self.running = free_port(), None
        self.url = f"http://127.0.0.1:{self.port}"
        self.lose, self.received, self.lost = lambda number: False, 0, 0
        self._django = get_wsgi_application()

    def _application(self, environ, start_response):
        try:
            response = self._django(environ, start_response)
        finally:
            connections.close_all()
        if environ["PATH_INFO"].endswith("/entries/"):
            self.received += 1
            if self.lose(self.received):
                self.lost += 1
                environ["test.socket"].shutdown(socket.SHUT_RDWR)
        return response

    def start(self):
        self.running = _Threaded(("127.0.0.1", self.port), _Handler)
        self.running.set_app(self._application)
        threading.Thread(target=self.running.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        if self.running:
            self.running.shutdown()
            self.running.server_close()
            self.running = None


class Outing:
    """One phone, with a browser profile on disk."""

    def __init__(self, playwright, launch_options, profile, server):
        self._launch = lambda: playwright.chromium.launch_persistent_context(
            profile, base_url=server.url, **launch_options, **PHONE
        )
        self.faults = []
        self.switch_on()

    def switch_on(self):
        self.context = self._launch()
        self.page = self.context.pages[0]
        watch(self.page, self.faults)

    def restart(self):
        # Chromium 86 writes cookies to disk every 30 s, and a headless one may exit without the last of them.
        unwritten = (
            self.context.cookies() if "Chrome/86." in self.page.evaluate("navigator.userAgent") else []
        )
        self.context.close()
        self.switch_on()
        self.context.add_cookies(unwritten)
        self.page.goto("/field/")
        return self.page

    def prepare(self, cast, role="field"):
        """Log in and take every site along."""
        log_in(self.page, role).goto(f"/p/{cast.programme.pk}/field/")
        take_sites(self.page)
        self.page.wait_for_selector("#ready[data-ready]")
        return self.page


def take_sites(page):
    page.click("a[href='#/take']")
    page.click("#view .btn-primary:has-text('全部')")
    page.wait_for_selector("a[href^='#/site/']")


def download(page, button, folder):
    """The queue file that a button saves, read from the disk: Chromium 86 does not tell Playwright of downloads."""
    before = set(folder.iterdir())
    page.click(button)
    for _attempt in range(300):
        for path in set(folder.iterdir()) - before:
            if not path.suffix and (content := path.read_bytes()):  # until it is whole, it is a .crdownload
                return content
        page.wait_for_timeout(100)
    raise AssertionError("nothing was downloaded")


def go_online(page):
    page.evaluate("dispatchEvent(new Event('online'))")


def counts(page, **expected):
    for state, number in expected.items():
        expect(page.locator(f"#count-{state}")).to_have_text(str(number), timeout=120_000)


def begin(page, title):
    page.click(f"#view button:has-text('{title}')")
    page.wait_for_selector("#save")


def add_photo(page, number):
    photo = {"name": "image.jpg", "mimeType": "image/jpeg", "buffer": jpeg(number)}
    page.set_input_files("form [type=file]", photo)


def save(page):
    page.click("#save")
    page.wait_for_selector("#view .choices-grid")
