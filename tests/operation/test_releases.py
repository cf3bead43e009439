"""What each release left in tests/releases/ still opens. A failure here is a broken promise to its users."""

import json

import pytest

from monitoring.version import VERSION
from reports.package.verify import verify
from tests.operation.archives import tables_of
from tests.processes import Installation, postgres_database
from tests.shared import ROOT

RELEASES = sorted((ROOT / "tests" / "releases").glob("*"))
KINDS = [path for release in RELEASES for path in sorted(release.glob("kinds/*.zip"))]
each_release = pytest.mark.parametrize("release", RELEASES, ids=[release.name for release in RELEASES])
LOOK_AROUND = """
import json
from django.test import Client
from monitoring.core.kinds import KINDS
from monitoring.core.models import Result, User
from reports.models import IssuedReport

client = Client(SERVER_NAME="localhost")
client.force_login(User.objects.get(username="demo-manager"), "django.contrib.auth.backends.ModelBackend")
pages = [*{result.kind: result for result in Result.objects.brief()}.values(), *IssuedReport.objects.all()]
pages += [record for kind in KINDS.values() for record in kind.model.objects.all()[:1]]
print(json.dumps({
    "records": {slug: kind.model.objects.count() for slug, kind in KINDS.items()},
    "results": Result.objects.count(),
    "broken": [url for page in pages if client.get(url := page.get_absolute_url() + "?wait").status_code != 200],
}))
"""
# The data folder as that release left it: restored, but not migrated.
AS_RELEASED = """
from unittest import mock
from grassland.cli import main

with mock.patch("grassland.backup.restore.prepare"):
    assert main(["restore", {backup!r}]) == 0
"""


def contents(release):
    return json.loads((release / "contents.json").read_text(encoding="utf-8"))


def test_this_version_has_its_fixtures():
    released = [release.name for release in RELEASES]
    assert ".dev" in VERSION or VERSION in released, "run scripts/make_release_fixtures.py"


@each_release
def test_its_packages_verify(release):
    for name, fingerprint in contents(release)["packages"].items():
        found = verify(release / name)
        assert (found.verdict, found.fingerprint) == ("verified", fingerprint), found.problems


@pytest.mark.services  # it needs none, but runs beside the browser tests
@pytest.mark.parametrize("package", KINDS, ids=[f"{path.parts[-3]}-{path.stem}" for path in KINDS])
def test_a_report_of_each_kind_still_reads_as_it_was_issued(package):
    found = verify(package)
    assert (found.verdict, found.kind) == ("verified", package.stem), [*found.problems, *found.notices]


@pytest.mark.services
@each_release
def test_its_backup_restores_and_its_pages_open(release, tmp_path):
    expected = contents(release)
    with postgres_database() as database:
        production = Installation(tmp_path, DATABASE_URL=database)
        production.succeed("restore", release / "backup.zip")
        found = json.loads(production.python(LOOK_AROUND))
    assert found["records"].items() >= expected["records"].items()
    assert (found["results"], found["broken"]) == (expected["results"], [])


@pytest.mark.services
@each_release
def test_its_data_folder_is_backed_up_then_migrated_and_keeps_every_value(release, tmp_path):
    embedded, released = Installation(tmp_path), tables_of(release / "backup.zip")
    embedded.python(AS_RELEASED.format(backup=str(release / "backup.zip")))
    migrations = embedded.count("django_migrations")
    embedded.succeed("manage", "prepare")
    migrated = embedded.count("django_migrations") > migrations
    assert [tables_of(path) for path in embedded.data.glob("backups/*")] == [released] * migrated

    # A migration that means to rename or rewrite a column has to say so here.
    embedded.succeed("backup", tmp_path / "after.zip")
    after = tables_of(tmp_path / "after.zip")
    for table, columns in released.items():
        for column, values in columns.items():
            assert after[table][column][: len(values)] == values, (table, column)
    embedded.succeed("export", tmp_path / "packages")
    exported = {path.name: path.read_bytes() for path in (tmp_path / "packages").iterdir()}
    assert exported == {name: (release / name).read_bytes() for name in contents(release)["packages"]}
