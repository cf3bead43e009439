"""Backing up, restoring and upgrading, through the commands."""

import json
import shutil
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from grassland.backup.schema import Schema
from tests.operation import steps
from tests.operation.archives import rewritten
from tests.operation.seed import AWKWARD_FLOAT, AWKWARD_TEXT, AWKWARD_TIME
from tests.processes import Installation, kill, postgres_database
from tests.shared import ROOT

pytestmark = pytest.mark.services

# Through the ORM and today's models, which the backup does not use.
EVERY_ROW = """
import json
from django.apps import apps
models = [m for m in apps.get_models(include_auto_created=True) if m._meta.label != "sessions.Session"]
print(json.dumps({m._meta.label: list(m._base_manager.order_by("pk").values()) for m in models}, default=str))
"""
NEXT_RELEASE = """
from django.db import migrations, models

def fill(apps, editor):
    apps.get_model("sites", "Site").objects.update(label=models.F("code"))

class Migration(migrations.Migration):
    dependencies = [("sites", "{last}")]
    operations = [
        migrations.AddField("site", "label", models.CharField(max_length=60, default="")),
        migrations.RunPython(fill),
        migrations.RenameField("site", "remarks", "notes"),
    ]
"""


def contents(installation):
    """Every row, and every stored file."""
    folder = installation.data / "files"
    files = {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    return json.loads(installation.python(EVERY_ROW)), files


def packages(installation):
    installation.succeed("export", installation.folder / "packages")
    return {path.name: path.read_bytes() for path in (installation.folder / "packages").iterdir()}


def upgrade(installation):
    """Install a next release, whose only news is one migration."""
    migrations = installation.folder / "next_migrations"
    shutil.copytree(ROOT / "monitoring" / "sites" / "migrations", migrations)
    last = max(path.stem for path in migrations.glob("0*.py"))
    (migrations / "9999_next.py").write_text(NEXT_RELEASE.format(last=last))
    (installation.folder / "next_settings.py").write_text(
        'from grassland.settings import *\nMIGRATION_MODULES = {"sites": "next_migrations"}\n'
    )
    installation.environment["PYTHONPATH"] += f":{installation.folder}"
    installation.environment["DJANGO_SETTINGS_MODULE"] = "next_settings"


def test_from_sqlite_to_postgresql_and_back_nothing_changes(seeded, production, tmp_path):
    production.succeed("backup", tmp_path / "from-postgresql.zip")
    back = Installation(tmp_path / "back")
    back.succeed("restore", tmp_path / "from-postgresql.zip")

    rows, files = contents(seeded)
    site = rows["sites.Site"][-1]
    assert (site["remarks"], site["area_hm2"]) == (AWKWARD_TEXT, AWKWARD_FLOAT)
    assert site["created_at"] == AWKWARD_TIME.replace("T", " ")
    issued = packages(seeded)
    assert len(files) == 2 and len(issued) == 1
    assert [len(key["secret"]) for key in rows["reports.IssuingKey"]] == [64]
    for restored in (production, back):
        assert contents(restored) == (rows, files)
        assert packages(restored) == issued
    # Site 18 was deleted, and the log still names it.
    assert production.sql("SELECT nextval('sites_site_id_seq')") == [(19,)]
    assert back.sql("SELECT seq FROM sqlite_sequence WHERE name = 'sites_site'") == [(18,)]


@pytest.mark.parametrize("shape", ["embedded", "production"])
def test_a_backup_of_a_busy_server_is_of_one_moment(shape, request, tmp_path):
    installation = request.getfixturevalue(shape)
    server = installation.serve()
    field, stop = steps.visitor(installation, "field"), threading.Event()

    def keep_saving():
        for number in range(20_000):
            assert field.post("/p/1/site/new/", {"code": f"busy{number}"}).status == 302
            if stop.is_set():
                return number + 1

    with ThreadPoolExecutor(1) as pool:
        saving = pool.submit(keep_saving)
        try:
            installation.succeed("backup", tmp_path / "busy.zip")
            refused = installation.run("restore", "--overwrite", tmp_path / "busy.zip")
        finally:
            stop.set()
    kill(server)
    assert refused.returncode == 1 and "Stop it, then restore" in refused.stderr
    assert installation.count("sites_site WHERE code LIKE 'busy%'") == saving.result()

    with zipfile.ZipFile(tmp_path / "busy.zip") as archive:
        sites, history = (
            archive.read(f"tables/sites_{t}.jsonl").count(b'"busy') for t in ("site", "historicalsite")
        )
        created = archive.read("tables/core_event.jsonl").count(b'"create"') - 2
        assert "tables/django_session.jsonl" not in archive.namelist()
    assert 0 < sites == history == created < saving.result()


@pytest.mark.parametrize("shape", ["embedded", "production"])
def test_a_restore_replaces_data_only_when_asked_and_only_whole(shape, seeded, request, tmp_path):
    installation = request.getfixturevalue(shape)
    installation.sql("UPDATE sites_site SET name = 'since the backup'")
    refused = installation.run("restore", seeded.backup)
    assert refused.returncode == 1 and "--overwrite" in refused.stderr

    # Its checksums are right, so it fails at the very end: the sites' programme is not in it.
    orphans = rewritten(seeded.backup, tmp_path / "orphans.zip", {"tables/core_programme.jsonl": b""})
    refused = installation.run("restore", "--overwrite", "--no-backup", orphans)
    assert refused.returncode == 1 and "Nothing was changed" in refused.stderr
    assert installation.sql("SELECT DISTINCT name FROM sites_site") == [("since the backup",)]

    installation.succeed("restore", "--overwrite", seeded.backup)
    assert installation.sql("SELECT name, count(*) FROM sites_site GROUP BY name") == [("", 17)]
    (kept,) = (installation.data / "backups").iterdir()
    with zipfile.ZipFile(kept) as archive:
        assert b"since the backup" in archive.read("tables/sites_site.jsonl")


def test_a_ruined_database_and_altered_files_are_repaired_by_a_restore(seeded, embedded, tmp_path):
    lost, altered = (path for path in (embedded.data / "files").rglob("*") if path.is_file())
    lost.unlink()
    altered.write_bytes(b"bit rot")
    partial = embedded.run("backup", tmp_path / "partial.zip")
    assert partial.returncode == 3 and lost.name in partial.stderr and altered.name in partial.stderr
    assert "exists" in embedded.run("backup", tmp_path / "partial.zip").stderr

    (embedded.data / "grassland.sqlite3").write_bytes(b"not a database" * 1000)
    assert "damaged-" in embedded.succeed("restore", "--overwrite", seeded.backup)
    assert contents(embedded) == contents(seeded)


def test_the_server_backs_up_before_it_migrates_and_that_backup_undoes_the_upgrade(embedded):
    this_release = dict(embedded.environment)
    upgrade(embedded)
    kill(embedded.serve())
    assert embedded.sql("SELECT label, notes FROM sites_site WHERE id = 17") == [("awkward", AWKWARD_TEXT)]
    assert embedded.sql("SELECT seq FROM sqlite_sequence WHERE name = 'sites_site'") == [(18,)]
    (before,) = (embedded.data / "backups").iterdir()

    embedded.environment = this_release
    refused = embedded.run("serve", "--port", embedded.port)
    assert refused.returncode == 1 and "sites.9999_next" in refused.stderr
    embedded.succeed("restore", "--overwrite", "--no-backup", before)
    assert embedded.sql("SELECT remarks FROM sites_site WHERE id = 17") == [(AWKWARD_TEXT,)]


def test_a_backup_restores_into_a_later_release(seeded, tmp_path):
    with postgres_database() as database:
        later = Installation(tmp_path / "later", DATABASE_URL=database)
        upgrade(later)
        later.succeed("restore", seeded.backup)
        assert later.sql("SELECT label, notes FROM sites_site WHERE id = 17") == [("awkward", AWKWARD_TEXT)]


def test_there_is_no_backup_of_nothing(tmp_path):
    refused = Installation(tmp_path).run("backup", tmp_path / "empty.zip")
    assert refused.returncode == 1 and "nothing to back up" in refused.stderr
    assert not (tmp_path / "empty.zip").exists()


def test_this_releases_tables_can_be_made_at_once(settings):
    settings.MIGRATION_MODULES = {}
    assert Schema.of_release().declarative, "mark a migration that only converts existing rows as elidable"


def test_tables_made_at_once_equal_those_that_the_migrations_make(seeded, tmp_path):
    migrated = Installation(tmp_path)
    migrated.succeed("manage", "migrate")
    columns = """SELECT t.name, c.name, c.type, c."notnull", c.pk FROM sqlite_master t, pragma_table_info(t.name) c"""
    indexes = """
        SELECT t.name, i."unique", i.partial, (SELECT group_concat(name) FROM pragma_index_info(i.name))
        FROM sqlite_master t, pragma_index_list(t.name) i"""
    links = """SELECT t.name, f."from", f."table" FROM sqlite_master t, pragma_foreign_key_list(t.name) f"""
    for query in (columns, indexes, links, "SELECT app, name FROM django_migrations"):
        assert sorted(seeded.sql(query)) == sorted(migrated.sql(query)) != []
