"""Bring a backup back: all of it, or nothing."""

import hashlib
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.cache import caches
from django.core.files.storage import default_storage
from django.db import DataError, IntegrityError, ProgrammingError
from django.utils import timezone

from grassland.backup import CHUNK_BYTES, database
from grassland.backup.reader import Backup
from grassland.backup.rows import write_rows
from grassland.backup.writer import write_backup
from grassland.locks import installation_lock
from grassland.storage import flush_to_disk
from grassland.upgrade import backups_folder, prepare
from monitoring.methods.notes import Note, Refusal, note


def restore(backup: Backup, overwrite: bool, keep_present: bool, tell: Callable[[Note], None]) -> None:
    with installation_lock(exclusive=True):
        _make_room(overwrite, keep_present, tell)
        with _files_of(backup), _refusing_values(backup, "*"), database.replacing(backup.schema.create):
            for table, model in backup.schema.tables.items():
                with _refusing_values(backup, table):
                    write_rows(model, backup.rows(table))
            database.raise_counters(backup.counters)
        for name in ("reports", "large_results"):  # they know results by their ids
            caches[name].clear()
        prepare(backup=False)
        database.analyse()


def _make_room(overwrite: bool, keep_present: bool, tell: Callable[[Note], None]) -> None:
    damaged = database.is_damaged()
    if not damaged and not database.holds_data():
        return
    if not overwrite:
        raise Refusal(note("operation.holds_data", folder=str(settings.DATA)))
    stamp = f"{timezone.localtime():%Y%m%d-%H%M%S}"
    if damaged:
        database.move_file(kept := backups_folder() / f"damaged-{stamp}.sqlite3")
        tell(note("operation.kept", path=str(kept)))
    elif database.in_use():
        raise Refusal(note("operation.in_use"))
    elif keep_present:
        try:
            write_backup(kept := backups_folder() / f"before-restore-{stamp}.zip")
        except Refusal as refusal:
            raise Refusal(*refusal.notes, note("operation.cannot_keep")) from None
        tell(note("operation.kept", path=str(kept)))


@contextmanager
def _refusing_values(backup: Backup, table: str) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except (DataError, IntegrityError, ProgrammingError, ValueError, TypeError, ArithmeticError) as error:
        cause = " ".join(str(error).split())[:400]
        raise Refusal(note("operation.bad_rows", path=str(backup.path), table=table, cause=cause)) from None


@contextmanager
def _files_of(backup: Backup) -> Iterator[None]:
    """Put the files in place before any row names them. Those that were new go again if the block fails."""
    added = []
    try:
        for path, about in backup.files.items():
            target = Path(default_storage.path(path))
            if not target.exists():
                added.append(target)
            elif _digest(target) == about["sha256"]:
                continue
            _extract(backup, path, target)
        yield
    except BaseException:
        for target in added:
            target.unlink(missing_ok=True)
        raise


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _extract(backup: Backup, path: str, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    unfinished = target.with_name(f"{target.name}.partial")
    try:
        with backup.open_file(path) as source, unfinished.open("wb") as copy:
            shutil.copyfileobj(source, copy, CHUNK_BYTES)
        unfinished.replace(target)
        flush_to_disk(target)
    finally:
        unfinished.unlink(missing_ok=True)
