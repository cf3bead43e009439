"""`grassland serve --https`, with a Chromium that trusts the installation's authority and ignores no warning."""

import http.client
import os
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import Error, expect

from grassland.tls import authority
from tests.browsing import PHONE, fits_the_screen, log_in, unavailable
from tests.monitoring.field.outings import begin, counts, go_online, save
from tests.processes import free_port, wait_until

pytestmark = pytest.mark.services
HOST = "127.0.0.2"  # on this machine, yet not its own name for itself: it stands for an office's address


def serve(installation, *flags):
    """`installation.port` is the plain one. Returns the port of TLS."""
    installation.tls_port = getattr(installation, "tls_port", None) or free_port()
    started = installation.output().count("Grassland: ") if installation.log.exists() else 0
    ports = ("--port", str(installation.tls_port), "--http-port", str(installation.port))
    server = installation.spawn("serve", "--https", "--host", HOST, *ports, *flags)
    wait_until(lambda: server.poll() is not None or installation.output().count("Grassland: ") > started, 300)
    assert server.poll() is None, installation.output()
    return installation.tls_port


@pytest.fixture
def phone(playwright, launch_options, tmp_path):
    """`phone(url, certificate)`: a page of a browser whose own store holds just that authority."""
    if not shutil.which("certutil"):
        unavailable("certutil (libnss3-tools) is not installed")
    contexts = []

    def switch_on(url, certificate=None):
        home = tmp_path / f"home{len(contexts)}"
        (store := home / ".pki" / "nssdb").mkdir(parents=True)
        subprocess.run(["certutil", "-d", f"sql:{store}", "-N", "--empty-password"], check=True)
        if certificate:
            add = ("-A", "-t", "C,,", "-n", "grassland", "-i", certificate)
            subprocess.run(["certutil", "-d", f"sql:{store}", *add], check=True)
        names = "--host-resolver-rules=MAP carbon.example.org 127.0.0.1,MAP office.internal 127.0.0.1"
        options = launch_options | {"args": [*launch_options["args"], names, "--no-proxy-server"]}
        contexts.append(
            playwright.chromium.launch_persistent_context(
                home / "profile",
                base_url=url,
                env={**os.environ, "HOME": str(home)},
                permissions=["geolocation"],
                geolocation={"latitude": 43.6, "longitude": 116.7},
                **options,
                **PHONE,
            )
        )
        return contexts[-1].pages[0]

    yield switch_on
    for context in contexts:
        context.close()


@pytest.mark.browser
def test_a_phone_connects_works_with_the_server_stopped_and_delivers(embedded, phone):
    url, root = f"https://{HOST}:{serve(embedded)}", embedded.data / "tls" / "ca.crt"
    new = phone(url)
    with pytest.raises(Error, match="ERR_CERT_AUTHORITY_INVALID"):
        new.goto("/login/")
    new = new.context.new_page()
    new.goto(f"http://{HOST}:{embedded.port}/connect/")
    printed = subprocess.check_output(["openssl", "x509", "-in", root, "-noout", "-fingerprint", "-sha256"])
    expect(new.locator(".fingerprint")).to_have_text(printed.decode().split("=")[1].replace(":", " ").strip())
    assert fits_the_screen(new)
    new.get_by_text("Android", exact=True).click()
    with new.expect_download() as download:
        new.get_by_role("link", name="下载证书").first.click()

    page = phone(url, download.value.path())
    page.goto(f"http://{HOST}:{embedded.port}/connect/")
    page.get_by_role("link", name="检查这部手机").click()
    expect(page.locator("#verdict")).to_have_attribute("data-state", "passed", timeout=90_000)
    log_in(page, "field").goto("/p/1/field/")
    page.wait_for_selector("#ready[data-ready]")
    page.wait_for_selector("#view .choices-grid")
    assert {cookie["name"] for cookie in page.context.cookies() if cookie["secure"]} == {
        "sessionid",
        "csrftoken",
    }

    embedded.kill()
    page.reload()
    for code in ("野外-1", "野外-2"):
        begin(page, "样地")
        page.fill("[name=code]", code)
        save(page)
    counts(page, waiting=2)
    serve(embedded)
    go_online(page)
    counts(page, waiting=0, sent=2)
    assert embedded.count("sites_site WHERE code LIKE '野外-%'") == 2

    embedded.kill()
    embedded.tls_port = None
    serve(embedded)
    assert f"entered field data at {url}" in embedded.output()


class Greeting(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"hello")

    def log_message(self, *_):
        pass


@contextmanager
def site_signed_by(folder, host):
    now = datetime.now(UTC)
    (chain := folder / "trial.pem").write_bytes(
        authority.server_certificate(authority.issuer(folder, now), [host], now)
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(chain)
    with ThreadingHTTPServer(("127.0.0.1", 0), Greeting) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True, do_handshake_on_connect=False)
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield f"https://{host}:{server.server_address[1]}/"
        server.shutdown()


@pytest.mark.browser
def test_chromium_refuses_its_certificate_for_a_public_name(tmp_path, phone):
    with site_signed_by(tmp_path / "tls", "office.internal") as private:
        page = phone(private, tmp_path / "tls" / "ca.crt")
        assert page.goto(private).text() == "hello"
    with (
        site_signed_by(tmp_path / "tls", "carbon.example.org") as public,
        pytest.raises(Error, match="ERR_CERT_"),
    ):
        page.goto(public)


def get(connection, path):
    with closing(connection):
        connection.request("GET", path)
        reply = connection.getresponse()
        return reply.status, reply.getheader("Location")


def test_a_users_own_certificate_is_served_and_no_login_is_offered_in_the_clear(embedded, tmp_path):
    certificate, key = tmp_path / "own.crt", tmp_path / "own.key"
    request = (
        f"req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=own -addext subjectAltName=IP:{HOST}".split()
    )
    subprocess.run(
        ["openssl", *request, "-out", certificate, "-keyout", key], check=True, capture_output=True
    )
    refused = embedded.run("serve", "--host", HOST, "--port", 0, "--http-port", 0, "--cert", certificate)
    assert refused.returncode == 1 and "Cannot use the certificate" in refused.stderr

    port = serve(embedded, "--cert", str(certificate), "--key", str(key))
    trusting = ssl.create_default_context(cafile=certificate)
    with socket.create_connection((HOST, port)):  # a phone that lost its signal before the handshake
        assert get(http.client.HTTPSConnection(HOST, port, context=trusting), "/login/") == (200, None)
    assert not (embedded.data / "tls").exists()
    for path, expected in (
        ("/login/", (302, "/connect/")),
        ("/connect/", (200, None)),
        ("/field/", (200, None)),
    ):
        other_device = http.client.HTTPConnection(HOST, embedded.port, source_address=("127.0.0.3", 0))
        assert get(other_device, path) == expected
