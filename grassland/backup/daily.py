"""The daily backup: written, proved by restoring it, copied to a second folder, and kept in a rotation."""

import filecmp
import logging
import os
import re
import shutil
import sqlite3
import subprocess
import sys
import threading
from collections.abc import Iterable, Mapping
from contextlib import closing
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import DatabaseError
from django.utils import timezone
from pydantic import BaseModel, ValidationError

from grassland.backup.writer import write_backup
from grassland.commands import why_failed
from grassland.locks import daily_backup_lock
from grassland.storage import flush_to_disk, write_whole
from grassland.upgrade import backups_folder
from monitoring.methods.notes import Note, Refusal, note

logger = logging.getLogger(__name__)
NAME = re.compile(r"daily-(\d{4}-\d{2}-\d{2})\.zip")
DAYS, WEEKS, MONTHS = 7, 4, 6
COPIES_NEEDING_ROOM = 3  # the archive, the trial restore, and the database's own growth
COMMAND = (sys.executable, "-m", "grassland")
_NOT_FOR_THE_TRIAL = ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")


class Status(BaseModel):
    """Kept beside the backups, not in the database, so that it can be read when that is lost."""

    tried_at: datetime | None = None
    faults: list[Note] = []  # of the last try
    good_at: datetime | None = None
    good_name: str = ""
    copied_at: datetime | None = None

    def last_good(self) -> Path | None:
        path = backups_folder() / self.good_name
        return path if NAME.fullmatch(self.good_name) and path.is_file() else None


def read_status() -> Status:
    try:
        return Status.model_validate_json((backups_folder() / "daily.json").read_bytes())
    except (OSError, ValidationError):
        return Status()


def second_folder() -> Path | None:
    path = backups_folder() / "second-folder.txt"
    named = path.read_text(encoding="utf-8-sig").strip() if path.exists() else ""
    return Path(named) if named else None


def set_second_folder(folder: Path | None) -> None:
    write_whole(backups_folder() / "second-folder.txt", str(folder or "").encode())


def days_to_keep(days: Iterable[date]) -> set[date]:
    """The latest days, and the last day of each of the latest weeks and months."""
    ordered = sorted(days)
    weeks = {day.isocalendar()[:2]: day for day in ordered}
    months = {(day.year, day.month): day for day in ordered}
    return {*ordered[-DAYS:], *list(weeks.values())[-WEEKS:], *list(months.values())[-MONTHS:]}


def _rotate(folder: Path, newest: Path) -> None:
    stored = {
        date.fromisoformat(name[1]): path for path in folder.iterdir() if (name := NAME.fullmatch(path.name))
    }
    for day in stored.keys() - days_to_keep(stored):
        if stored[day].name != newest.name:  # a clock that was set back makes the newest look old
            stored[day].unlink()


def prove(path: Path, rows: Mapping[str, int]) -> None:
    """Restore it into an installation of its own, and count what arrives there. Raises Refusal."""
    with TemporaryDirectory(prefix="trial-", dir=path.parent) as folder:
        environment = {name: value for name, value in os.environ.items() if name not in _NOT_FOR_THE_TRIAL}
        done = subprocess.run(
            [*COMMAND, "restore", "--lang", "zh", str(path)],
            env=environment | {"GRASSLAND_DATA": folder},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
        )
        if done.returncode not in (0, 3):
            raise Refusal(note("health.not_restorable", cause=done.stderr.strip()[-400:]))
        with closing(sqlite3.connect(Path(folder) / "grassland.sqlite3")) as trial:
            for table, expected in rows.items():
                if trial.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0] < expected:
                    raise Refusal(note("health.not_restorable", cause=table))


def _copy(path: Path, folder: Path) -> None:
    if not folder.is_dir():  # never made here: an unplugged drive's folder would land on this disk
        raise Refusal(note("health.no_second_folder", folder=str(folder)))
    target = folder / path.name
    unfinished = target.with_suffix(".partial")
    try:
        shutil.copyfile(path, unfinished)
        flush_to_disk(unfinished)
        if not filecmp.cmp(path, unfinished, shallow=False):
            raise Refusal(note("health.bad_copy", folder=str(folder)))
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
    _rotate(folder, target)


def _clear_leftovers(folder: Path) -> None:
    """Of a backup that a shutdown cut short."""
    for trial in folder.glob("trial-*"):
        shutil.rmtree(trial, ignore_errors=True)
    for unfinished in folder.glob("unproved.zip*"):
        unfinished.unlink()


def _write_and_prove(status: Status) -> Path:
    folder = backups_folder()
    _clear_leftovers(folder)
    needed = COPIES_NEEDING_ROOM * last.stat().st_size if (last := status.last_good()) else 0
    if shutil.disk_usage(folder).free < needed:
        raise Refusal(note("health.no_room", needed=needed / 1024**3))
    unproved, path = folder / "unproved.zip", folder / f"daily-{timezone.localdate()}.zip"
    try:
        manifest = write_backup(unproved)
        prove(unproved, {name: table["rows"] for name, table in manifest["tables"].items()})
        unproved.replace(path)
    finally:
        unproved.unlink(missing_ok=True)
    for key in ("missing_files", "altered_files"):
        if manifest[key]:
            status.faults.append(note(f"operation.{key}", count=len(manifest[key]), paths=manifest[key][:10]))
    status.good_at, status.good_name = timezone.now(), path.name
    _rotate(folder, path)
    return path


def back_up() -> Status:
    """No older backup is removed until the new one has been proved. Raises Refusal if one is running."""
    with daily_backup_lock():
        status = read_status()
        status.tried_at, status.faults = timezone.now(), []
        try:
            path = _write_and_prove(status)
            if folder := second_folder():
                _copy(path, folder)
                status.copied_at = timezone.now()
        except (Refusal, OSError, DatabaseError) as error:
            status.faults += why_failed(error)
        write_whole(backups_folder() / "daily.json", status.model_dump_json().encode())
        return status


def is_due(status: Status, now: datetime) -> bool:
    """Once a calendar day, whenever the computer is on; after a fault, again each hour."""
    if status.tried_at is None or timezone.localdate(status.tried_at) != timezone.localdate(now):
        return True
    return bool(status.faults) and abs((now - status.tried_at).total_seconds()) > 3600


def start_backup() -> subprocess.Popen[bytes]:
    """In a process of its own, so that pages stay quick."""
    return subprocess.Popen(
        [*COMMAND, "backup", "--daily"], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL
    )


def start_schedule(stop: threading.Event) -> None:
    def watch() -> None:
        while not stop.wait(settings.BACKUP_CHECK_SECONDS):
            try:
                if is_due(read_status(), timezone.now()):
                    start_backup().wait()
            except Exception:
                logger.exception("Could not start the daily backup")

    if settings.BACKUP_CHECK_SECONDS:
        threading.Thread(target=watch, name="daily-backup", daemon=True).start()
