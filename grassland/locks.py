"""Keep a restore and a running server apart."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings

from monitoring.methods.notes import Refusal, note


@contextmanager
def installation_lock(exclusive: bool) -> Iterator[None]:
    """Servers share the lock and a restore needs it alone.

    It is a transaction on an empty SQLite file: that works on every system, and ends when its process does.
    """
    with closing(sqlite3.connect(settings.DATA / "server.lock", timeout=1, isolation_level=None)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE" if exclusive else "BEGIN")
            lock.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except sqlite3.OperationalError as error:
            # Any other error, such as a full disk, is no reason to stop the server from starting.
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise Refusal(note("operation.in_use" if exclusive else "operation.restoring")) from None
        yield
