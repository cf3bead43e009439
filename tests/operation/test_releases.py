"""What each release left in tests/releases/ still opens. A failure here is a broken promise to its users."""

import json

import pytest

from monitoring.version import VERSION
from reports.package.verify import verify
from tests.processes import Installation, postgres_database
from tests.shared import ROOT

RELEASES = sorted((ROOT / "tests" / "releases").glob("*"))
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


def contents(release):
    return json.loads((release / "contents.json").read_text(encoding="utf-8"))


def test_this_version_has_its_fixtures():
    assert VERSION in [release.name for release in RELEASES], "run scripts/make_release_fixtures.py"


@each_release
def test_its_packages_verify(release):
    for name, fingerprint in contents(release)["packages"].items():
        found = verify(release / name)
        assert (found.verdict, found.fingerprint) == ("verified", fingerprint), found.problems


@pytest.mark.services
@each_release
def test_its_backup_restores_and_its_pages_open(release, tmp_path):
    expected, embedded = contents(release), Installation(tmp_path / "sqlite")
    with postgres_database() as database:
        production = Installation(tmp_path / "postgresql", DATABASE_URL=database)
        for installation in (embedded, production):
            installation.succeed("restore", release / "backup.zip")
        found = json.loads(production.python(LOOK_AROUND))
    assert found["records"].items() >= expected["records"].items()
    assert (found["results"], found["broken"]) == (expected["results"], [])
    embedded.succeed("export", tmp_path / "packages")
    exported = {path.name: path.read_bytes() for path in (tmp_path / "packages").iterdir()}
    assert exported == {name: (release / name).read_bytes() for name in expected["packages"]}
