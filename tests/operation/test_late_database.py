"""`manage prepare --wait`, as the systemd unit runs it."""

import select
import socket
import threading
from contextlib import contextmanager
from socketserver import BaseRequestHandler, ThreadingTCPServer
from urllib.parse import quote

import psycopg
import pytest

from tests.processes import Installation, free_port, postgres_database, wait_until

pytestmark = pytest.mark.services


@contextmanager
def relay(port, host, real_port):
    """PostgreSQL, appearing on another port."""

    class Handler(BaseRequestHandler):
        def handle(self):
            local = host.startswith("/")
            with (
                socket.socket(socket.AF_UNIX)
                if local
                else socket.create_connection((host, real_port)) as real
            ):
                if local:
                    real.connect(f"{host}/.s.PGSQL.{real_port}")
                other = {self.request: real, real: self.request}
                while data := (ready := select.select(list(other), [], [])[0][0]).recv(65536):
                    other[ready].sendall(data)

    with ThreadingTCPServer(("127.0.0.1", port), Handler) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()


def test_it_waits_for_a_server_that_is_late_but_not_for_a_database_that_it_lacks(tmp_path):
    port = free_port()
    with postgres_database() as url, psycopg.connect(url) as direct:
        real = direct.info
        server = f"postgresql://{real.user}:{quote(real.password)}@127.0.0.1:{port}"
        with Installation(tmp_path, DATABASE_URL=f"{server}/{real.dbname}") as late:
            preparing = late.spawn("manage", "prepare", "--wait")
            wait_until(lambda: preparing.poll() is not None or "Waiting for PostgreSQL" in late.output())
            with relay(port, real.host, real.port):
                assert preparing.wait(120) == 0, late.output()
                assert late.count("core_user") == 0

                late.environment["DATABASE_URL"] += "_misspelt"
                assert late.spawn("manage", "prepare", "--wait").wait(120) == 1
                assert "_misspelt" in late.output()
