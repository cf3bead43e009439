"""A Redis server and a TLS proxy that belong to the test which starts them."""

import shutil
import socket
import ssl
import subprocess
from contextlib import contextmanager

from tests.browsing import unavailable
from tests.processes import free_port, kill, start, wait_until
from tests.shared import ROOT


def program(name):
    return (
        shutil.which(name) or shutil.which(name, path="/usr/sbin") or unavailable(f"{name} is not installed")
    )


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Redis:
    """It keeps nothing on disk, so stopping it loses every message."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", str(self.folder)]
        self.process = start([program("redis-server"), *options], self.folder / "redis.log")
        wait_until(lambda: listening(self.port), 30, "Redis")

    def stop(self):
        kill(self.process)

    def client(self):
        import redis

        return redis.Redis.from_url(self.url)


@contextmanager
def tls_proxy(folder, port, plain_port, upstream_port):
    """nginx with the shipped configuration, on loopback. Gives a TLS context that trusts its certificate."""
    certificate, key = folder / "fullchain.pem", folder / "key.pem"
    request = "req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost"
    options = ["-addext", "subjectAltName=DNS:localhost", "-out", certificate, "-keyout", key]
    subprocess.run([program("openssl"), *request.split(), *options], check=True, capture_output=True)
    site = (ROOT / "deploy" / "nginx.conf").read_text(encoding="utf-8")
    for shipped, local in {
        "listen 80;": f"listen 127.0.0.1:{plain_port};",
        "listen 443 ssl;": f"listen 127.0.0.1:{port} ssl;",
        "https://carbon.example.org": f"https://localhost:{port}",
        "carbon.example.org": "localhost",
        "/etc/ssl/grassland": str(folder),
        "127.0.0.1:8000": f"127.0.0.1:{upstream_port}",
    }.items():
        assert shipped in site
        site = site.replace(shipped, local)
    scratch = "".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}\n"
        f"http {{ access_log off; {scratch}\n{site}}}",
        encoding="utf-8",
    )
    log = folder / "nginx.log"
    nginx = start([program("nginx"), "-e", "stderr", "-c", str(folder / "nginx.conf")], log)
    try:
        wait_until(lambda: nginx.poll() is not None or listening(port), 30, "nginx")
        assert nginx.poll() is None, log.read_text()
        yield ssl.create_default_context(cafile=certificate)
    finally:
        kill(nginx)
