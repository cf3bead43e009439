"""Installations that tests start as real processes, on loopback, with data of their own."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.request
import uuid
from contextlib import closing, contextmanager, suppress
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


def start(command, log, environment=None):
    """In a process group of its own, so that `kill` also reaches its children."""
    with log.open("ab") as output:
        return subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )


def kill(process):
    """As a power cut would: nothing gets to clean up."""
    if process.poll() is None and hasattr(os, "killpg"):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


@contextmanager
def postgres_database():
    """The URL of a new, empty database on the server that DATABASE_URL names."""
    import psycopg

    if not (server := os.environ.get("DATABASE_URL", "")).startswith("postgres"):
        unavailable("DATABASE_URL does not name a PostgreSQL server")
    name = f"grassland_test_{uuid.uuid4().hex[:12]}"
    address = urlsplit(server)

    def url(database):
        return f"postgresql://{address.netloc}/{database}?{address.query}".removesuffix("?")

    with psycopg.connect(url("postgres"), autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield url(name)
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Installation:
    """Use as a context manager: every process that it started is killed at the end."""

    def __init__(self, folder, **environment):
        self.folder, self.port, self.processes = folder, free_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        folder.mkdir(parents=True, exist_ok=True)
        self.data = folder / "data"
        self.launcher = [sys.executable, "-m"]
        self.log = folder / "output.log"
        dropped = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE", "DJANGO_ALLOW_ASYNC_UNSAFE")
        self.environment = {name: value for name, value in os.environ.items() if name not in dropped}
        self.environment |= {"LC_ALL": "C.UTF-8"}
        self.environment |= {"GRASSLAND_DATA": str(self.data), "PYTHONPATH": str(ROOT), **environment}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def output(self):
        return self.log.read_text(encoding="utf-8")

    def spawn(self, *arguments, module="grassland"):
        """Start `grassland …` in the background."""
        self.processes.append(start([*self.launcher, module, *arguments], self.log, self.environment))
        return self.processes[-1]

    def run(self, *arguments):
        """Run `grassland …` to its end."""
        command = [*self.launcher, "grassland", *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, capture_output=True, encoding="utf-8", check=False
        )

    def succeed(self, *arguments):
        done = self.run(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def python(self, code):
        """Run code inside the installation, and return what it printed."""
        return self.succeed("manage", "shell", "--no-imports", "-c", code)

    def connect(self):
        """A connection of the test's own to the installation's database."""
        if url := self.environment.get("DATABASE_URL"):
            import psycopg

            return closing(psycopg.connect(url, autocommit=True))
        return closing(sqlite3.connect(self.data / "grassland.sqlite3", timeout=60, isolation_level=None))

    def sql(self, query):
        with self.connect() as connection:
            cursor = connection.execute(query)
            return cursor.fetchall() if cursor.description else []

    def count(self, rows):
        return self.sql(f"SELECT count(*) FROM {rows}")[0][0]

    def healthy(self):
        try:
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with opener.open(f"{self.url}/healthz", timeout=1) as reply:
                return reply.status == 200
        except OSError:
            return False

    def _when_healthy(self, server):
        wait_until(lambda: server.poll() is not None or self.healthy(), 300, "the server")
        assert server.poll() is None, self.output()
        return server

    def serve(self, *arguments):
        return self._when_healthy(self.spawn("serve", "--port", str(self.port), *arguments))

    def gunicorn(self, *arguments):
        options = ("-c", "python:grassland.gunicorn", "--bind", f"127.0.0.1:{self.port}", *arguments)
        return self._when_healthy(self.spawn(*options, module="gunicorn"))

    def worker(self, queues="default,long", concurrency=1):
        name = f"{uuid.uuid4().hex[:8]}@test"
        worker = self.spawn(
            "worker", "--queues", queues, "--concurrency", str(concurrency), "--hostname", name
        )
        wait_until(lambda: worker.poll() is not None or f"{name} ready." in self.output(), what="the worker")
        assert worker.poll() is None, self.output()
        return worker

    def kill(self):
        while self.processes:
            kill(self.processes.pop())
