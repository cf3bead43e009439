"""Bring an installation's database and static files up to this release."""

import hashlib
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.utils import timezone

from grassland.backup import database
from grassland.backup.schema import Schema
from grassland.backup.writer import write_backup


def backups_folder() -> Path:
    folder = Path(settings.DATA) / "backups"
    folder.mkdir(exist_ok=True)
    return folder


def migrate() -> None:
    counters = database.read_counters()
    call_command("migrate", verbosity=0, interactive=False)
    # SQLite rebuilds a table to alter it, and would then reuse the ids of deleted records that the log names.
    database.raise_counters(counters)


def prepare(backup: bool = True) -> None:
    """If the backup fails, nothing is migrated. A database from a later release is refused."""
    schema = Schema.of_database()
    if backup and schema.pending and database.holds_data():
        # Named for the day and the schema, so that a server restarting in a loop does not fill the disk.
        digest = hashlib.sha256(repr(schema.migrations).encode()).hexdigest()[:8]
        path = backups_folder() / f"before-upgrade-{timezone.localdate():%Y%m%d}-{digest}.zip"
        print(f"升级前正在备份 Backing up before the upgrade: {path}", flush=True)
        write_backup(path, overwrite=True)
    if not schema.migrations and (newest := Schema.of_release()).declarative:
        newest.create()
    migrate()
    call_command("collectstatic", verbosity=0, interactive=False)
