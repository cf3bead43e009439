"""Keep a restore and a running server apart, and two daily backups.

A lock is a transaction on an empty SQLite file: that works on every system, and ends when its process does.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

from django.conf import settings

from monitoring.methods.notes import Refusal, note


@contextmanager
def _lock(path: Path, exclusive: bool, refusal: str, wait_seconds: float = 1) -> Iterator[None]:
    with closing(sqlite3.connect(path, timeout=wait_seconds, isolation_level=None)) as lock:
        try:
            lock.execute("BEGIN EXCLUSIVE" if exclusive else "BEGIN")
            lock.execute("SELECT count(*) FROM sqlite_master").fetchall()
        except sqlite3.OperationalError as error:
            # Any other error, such as a full disk, is no reason to stop the server from starting.
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise Refusal(note(refusal)) from None
        yield


def _is_held(path: Path) -> bool:
    try:
        with _lock(path, True, "operation.in_use", wait_seconds=0):
            return False
    except Refusal:
        return True


def installation_lock(exclusive: bool) -> AbstractContextManager[None]:
    """Servers share the lock and a restore needs it alone."""
    refusal = "operation.in_use" if exclusive else "operation.restoring"
    return _lock(settings.DATA / "server.lock", exclusive, refusal)


def server_is_running(data_folder: Path) -> bool:
    return _is_held(data_folder / "server.lock")


def daily_backup_lock() -> AbstractContextManager[None]:
    return _lock(settings.DATA / "backup.lock", True, "health.backup_running")


def daily_backup_is_running() -> bool:
    return _is_held(settings.DATA / "backup.lock")
