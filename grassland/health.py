"""What may be wrong with an installation, each with its fix. `grassland doctor` and the administrator's page show it."""

import os
import shutil
from collections.abc import Callable, Iterator
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryFile
from typing import Literal, NamedTuple

from django.conf import settings
from django.db import DatabaseError
from django.db.models import Q, QuerySet
from django.utils import timezone

from grassland import serving
from grassland.backup import daily, database
from grassland.backup.schema import Schema
from grassland.commands import why_failed
from monitoring.core.models import Event, Job
from monitoring.methods.notes import Note, Refusal, note

GB = 1024**3
LEAST_FREE_GB = 2
BACKUP_OVERDUE = timedelta(days=3)
JOB_WAIT = timedelta(minutes=30)


class Finding(NamedTuple):
    level: Literal["ok", "warning", "fault"]
    note: Note


Check = Callable[[], Iterator[Finding]]


def backups() -> Iterator[Finding]:
    status, now = daily.read_status(), timezone.now()
    if status.good_at and (path := status.last_good()):
        when = f"{timezone.localtime(status.good_at):%Y-%m-%d %H:%M}"
        unsaved = Event.objects.filter(at__gt=status.good_at)
        if now - status.good_at > BACKUP_OVERDUE and unsaved.exists():
            yield Finding("fault", note("health.backup_old", when=when))
        else:
            yield Finding("ok", note("health.backup_good", when=when, size=path.stat().st_size / 1024**2))
    else:
        overdue = Event.objects.order_by("pk").values_list("at", flat=True).first()
        yield Finding(
            "fault" if overdue and now - overdue > BACKUP_OVERDUE else "warning", note("health.no_backup")
        )
    yield from (Finding("fault", fault) for fault in status.faults)
    if not (folder := daily.second_folder()):
        yield Finding("warning", note("health.one_disk"))
    elif status.good_name and (folder / status.good_name).is_file():
        yield Finding("ok", note("health.copied", folder=str(folder)))
    elif not status.faults:
        yield Finding("warning", note("health.not_copied", folder=str(folder)))


def disk() -> Iterator[Finding]:
    free = shutil.disk_usage(settings.DATA).free / GB
    last = daily.read_status().last_good()
    needed = max(LEAST_FREE_GB, daily.COPIES_NEEDING_ROOM * last.stat().st_size / GB if last else 0)
    if free < needed:
        yield Finding("fault", note("health.disk_low", free=free, needed=needed, folder=str(settings.DATA)))
    else:
        yield Finding("ok", note("health.disk", free=free, folder=str(settings.DATA)))
    with TemporaryFile(dir=settings.DATA) as trial:
        trial.write(b"writable")


def stuck_jobs() -> QuerySet[Job]:
    now = timezone.now()
    silent = Q(state=Job.State.RUNNING, alive_at__lt=now - timedelta(seconds=3 * settings.JOB_LEASE_SECONDS))
    unfinished = Job.objects.filter(state__in=(Job.State.QUEUED, Job.State.RUNNING))
    if Job.objects.filter(finished_at__gt=now - JOB_WAIT).exists():  # a long queue, but one that moves
        return unfinished.filter(silent | Q(state=Job.State.QUEUED, created_at__lt=now - timedelta(days=1)))
    return unfinished.filter(silent | Q(state=Job.State.QUEUED, created_at__lt=now - JOB_WAIT))


def jobs() -> Iterator[Finding]:
    if count := stuck_jobs().count():
        yield Finding(
            "fault", note("health.workers_stuck" if settings.REDIS_URL else "health.jobs_stuck", count=count)
        )
    else:
        yield Finding("ok", note("health.jobs"))


def clock() -> Iterator[Finding]:
    latest = Event.objects.order_by("pk").values_list("at", flat=True).last()
    if latest and latest > timezone.now() + timedelta(hours=1):
        yield Finding("fault", note("health.clock", latest=f"{timezone.localtime(latest):%Y-%m-%d %H:%M}"))


def phones() -> Iterator[Finding]:
    if serving.current:
        yield from (Finding("warning", each) for each in serving.stranded_entries(serving.current))


def certificates() -> Iterator[Finding]:
    from grassland.tls import authority

    if (serving.tls_folder() / authority.ROOT).exists():
        last_day = authority.issuer(serving.tls_folder(), timezone.now()).certificate.not_valid_after_utc
        yield Finding("ok", note("health.authority", day=f"{last_day:%Y-%m-%d}"))


def stored_data() -> Iterator[Finding]:
    if database.is_damaged():
        yield Finding("fault", note("health.database_damaged"))
    elif not (schema := Schema.of_database()).migrations:
        yield Finding("fault", note("health.no_installation", folder=str(settings.DATA)))
    elif schema.pending:
        yield Finding("fault", note("health.not_migrated"))
    else:
        yield Finding("ok", note("health.database"))


def _project_a_point() -> None:
    from monitoring.sheets.geo.crs import CRS, transform

    transform(CRS.from_epsg(4490), CRS.from_epsg(4547), [114.0], [43.0])


def _print_chinese() -> None:
    import typst

    from reports.render import fonts

    bundled = typst.Fonts(include_system_fonts=False, font_paths=list(fonts.folders()))
    typst.compile("草地碳汇".encode(), font_paths=bundled)


def _solve() -> None:
    from scipy.linalg import solve

    solve([[2.0]], [1.0])


def libraries() -> Iterator[Finding]:
    from reports.package.machine import unsupported_libraries

    faults = unsupported_libraries()
    for name, attempt in (("SciPy", _solve), ("rasterio", _project_a_point), ("typst", _print_chinese)):
        try:
            attempt()
        except Exception as error:
            faults.append(note("health.library", name=name, cause=" ".join(repr(error).split())[:200]))
    if (fonts := os.environ.get("GRASSLAND_FONTS")) and not Path(fonts).is_dir():
        faults.append(note("health.no_fonts", folder=fonts))
    yield from (Finding("fault", fault) for fault in faults)
    if not faults:
        yield Finding("ok", note("health.libraries"))


RUNNING: tuple[Check, ...] = (backups, disk, jobs, clock, phones, certificates)  # quick enough for a page


def run_checks(*checks: Check) -> list[Finding]:
    """A check that cannot finish is a fault itself, and the others go on."""
    findings: list[Finding] = []
    for check in checks:
        try:
            findings.extend(check())
        except (Refusal, OSError, DatabaseError) as error:
            findings += [Finding("fault", why) for why in why_failed(error)]
    return findings


def examine() -> list[Finding]:
    """Every check. Those that read the tables are left out while the database is at fault."""
    data = run_checks(stored_data)
    rest = RUNNING if data[0].level == "ok" else (disk, certificates)
    return [*run_checks(libraries), *data, *run_checks(*rest)]
