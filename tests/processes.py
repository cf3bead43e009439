"""Installations that tests start as real processes, on loopback, with data of their own."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import contextmanager
from urllib.parse import urlsplit

from tests.browsing import unavailable
from tests.shared import ROOT


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=120, what="the condition"):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return value


@contextmanager
def postgres_database():
    """The URL of a new, empty database on the server that DATABASE_URL names."""
    import psycopg

    if not (server := os.environ.get("DATABASE_URL", "")).startswith("postgres"):
        unavailable("DATABASE_URL does not name a PostgreSQL server")
    name = f"grassland_test_{uuid.uuid4().hex[:12]}"
    address = urlsplit(server)._replace(scheme="postgresql")
    with psycopg.connect(address._replace(path="/postgres").geturl(), autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield address._replace(path=f"/{name}").geturl()
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    """Use as a context manager: every process that it started is killed at the end."""

    def __init__(self, folder, **environment):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        folder.mkdir(parents=True, exist_ok=True)
        self.log = folder / "output.log"
        dropped = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "DJANGO_ALLOW_ASYNC_UNSAFE")
        self.environment = {name: value for name, value in os.environ.items() if name not in dropped}
        self.environment |= {"GRASSLAND_DATA": str(folder / "data"), "PYTHONPATH": str(ROOT), **environment}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def output(self):
        return self.log.read_text(encoding="utf-8")

    def spawn(self, *arguments):
        """Start `grassland …` in the background."""
        with self.log.open("ab") as log:
            command = [sys.executable, "-m", "grassland", *arguments]
            self.processes.append(subprocess.Popen(command, env=self.environment, stdout=log, stderr=log))
        return self.processes[-1]

    def run(self, *arguments):
        """Run `grassland …` to its end."""
        command = [sys.executable, "-m", "grassland", *arguments]
        return subprocess.run(
            command, env=self.environment, capture_output=True, encoding="utf-8", check=False
        )

    def python(self, code):
        """Run code inside the installation, and return what it printed."""
        done = self.run("manage", "shell", "--no-imports", "-c", code)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def healthy(self):
        try:
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with opener.open(f"{self.url}/healthz", timeout=1) as reply:
                return reply.status == 200
        except OSError:
            return False

    def serve(self, *arguments):
        server = self.spawn("serve", "--port", str(self.port), *arguments)
        wait_until(lambda: server.poll() is not None or self.healthy(), 300, "the server")
        assert server.poll() is None, self.output()
        return server

    def kill(self):
        while self.processes:
            process = self.processes.pop()
            process.kill()
            process.wait()
