"""Write tests/releases/<version>/: a small backup and verification packages that later releases must open.

The data are the demo's, which are invented. To keep it small, the tower runs one month and the backup has few reports.
A package of each further kind goes into `kinds/`. A profile and a quadrat are excluded, which the demo lacks.
"""

import argparse
import json
import os
import shutil
import sys
import tempfile
from datetime import date
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
ISSUED = ("column_input", "assessment")


def short_tower(demo: Any) -> None:
    from monitoring.core.tasks.jobs import run_pending
    from monitoring.flux import invented, uploads
    from monitoring.flux.models import Maintenance, Station
    from monitoring.sites.models import Site

    station = demo.create(Station(code="XL-T1", site=Site.objects.get(code="XL-01")))
    demo.create(Maintenance(station=station, date=date(2024, 7, 2), cleaned=True))
    july = invented.tower_file(invented.invent("2024-07-01", "2024-08-01"))
    uploads.add_file(station, demo.field, "XL-T1_202407_invented.csv", july)
    run_pending()
    demo.approve(station.datasets.get())


def exclusions(demo: Any) -> None:
    from monitoring.core.models import Event
    from monitoring.core.tasks.jobs import run_pending
    from monitoring.core.workflow import review
    from monitoring.surveys.models import Profile, Quadrat

    access, reason = demo.access("supervisor"), "样品袋破损（虚构）"
    for model, point in ((Profile, "P5"), (Quadrat, "Q5")):
        visit = demo.reload(model.objects.get(site__code="XL-01", year=2025, point=point))
        review.reopen(visit, access, reason)
        with review.ruling(visit, access, Event.Action.EXCLUDE, point, reason):
            visit.excluded = reason
            visit.save_as(access.user)
        demo.approve(visit)
    run_pending()


def other_kinds(folder: Path) -> None:
    from monitoring.core.models import Access, Programme, Result, User
    from monitoring.core.tasks.jobs import run_pending
    from reports.issuing import request_issue

    folder.mkdir()
    access = Access(User.objects.get(username="demo-supervisor"), Programme.objects.get(), "supervisor")
    results = list(Result.objects.valid().exclude(kind__in=ISSUED).order_by("-pk"))
    results.sort(key=lambda result: "excluded" in result.inputs["tables"])  # the last of a kind is taken
    for kind, result in {result.kind: result for result in results}.items():
        request_issue(result, access, "zh")
        run_pending()
        shutil.copyfile(result.issued.get().package.content.path, folder / f"{kind}.zip")


def build(folder: Path) -> None:
    from unittest import mock

    from grassland.backup.writer import write_backup
    from grassland.demo import build_demo
    from grassland.upgrade import prepare
    from monitoring.core.kinds import KINDS
    from monitoring.core.models import Result
    from monitoring.core.tasks.jobs import run_pending
    from reports.issuing import request_issue
    from reports.models import IssuedReport

    prepare()
    with (
        mock.patch("reports.demo.build"),
        mock.patch("reports.annual.demo.build"),
        mock.patch("monitoring.flux.demo.build", short_tower),
    ):
        demo = build_demo()
    exclusions(demo)
    for kind in ISSUED:
        request_issue(
            Result.objects.valid().filter(kind=kind).earliest("pk"), demo.access("supervisor"), "zh"
        )
        run_pending()
    reports = list(IssuedReport.objects.order_by("pk"))
    assert len(reports) == len(ISSUED)
    for report in reports:
        shutil.copyfile(report.package.content.path, folder / f"{report.number}.zip")
    write_backup(folder / "backup.zip")
    contents = {
        "records": {slug: kind.model.objects.count() for slug, kind in KINDS.items()},
        "results": Result.objects.count(),
        "packages": {f"{report.number}.zip": report.fingerprint for report in reports},
    }
    (folder / "contents.json").write_text(json.dumps(contents, indent=2) + "\n", encoding="utf-8")
    other_kinds(folder / "kinds")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replace", action="store_true", help="only for a version that is not yet released")
    options = parser.parse_args()
    sys.path.insert(0, str(ROOT))

    from grassland.commands import start_django
    from monitoring.version import VERSION

    target = ROOT / "tests" / "releases" / VERSION
    if target.exists() and not options.replace:
        sys.exit(
            f"{target} exists. A released version's fixtures never change; before the release, add --replace."
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ["GRASSLAND_DATA"] = scratch
        start_django()
        (made := Path(scratch, "made")).mkdir()
        build(made)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(made, target, copy_function=shutil.copyfile)
    for path in sorted(target.rglob("*.*")):
        print(f"{path.stat().st_size / 1000:8.0f} kB  {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
