"""Taking a logger file in: keep it, have it inspected, and link it to the station's years."""

from collections.abc import Mapping
from typing import IO

import numpy as np
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext_lazy as _

from monitoring.calculations.flux import sources
from monitoring.core.files import attach, store_file
from monitoring.core.models import Event, Job, State, User
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from monitoring.core.workflow import changes
from monitoring.flux.inspection import SHOWN_CONFLICTS, Outcome, Status, inspect
from monitoring.flux.models import DataFile, Dataset, FileLink, Processing, Station
from monitoring.flux.signals import deleting_file
from monitoring.flux.tasks import files_changed, open_links
from monitoring.methods.flux.series import stamp, years_of
from monitoring.methods.notes import Refusal, note
from monitoring.sheets import limits
from monitoring.sheets.flux.units import FLUX_UNITS, flux_unit

__all__ = ["ATTEMPTS", "READ", "SHOWN_CONFLICTS", "Outcome", "Status", "add_file", "request_reading"]

ATTEMPTS = 10
_QUICK_BYTES = 20 * limits.MB


@transaction.atomic
def add_file(
    station: Station,
    user: User,
    name: str,
    content: IO[bytes] | File | bytes,
    unit: str = "",
    year: int | None = None,
) -> DataFile:
    """Keep a file and queue its reading; watch the answer's `status`. Raises Refusal.

    The same bytes sent to a station again give the record that it already has. `unit` is that of the flux,
    for a file that does not give it; with a new one, a file that could not be read is tried again.
    So it is with `year`, that of the first record of a file that gives none.
    The caller checks that the user may edit in the station's programme.
    """
    size = len(content) if isinstance(content, bytes) else File(content).size
    if not 0 < size <= limits.TEXT_BYTES:
        raise Refusal(note("flux.bad_upload", file=name, limit_mb=limits.TEXT_BYTES // limits.MB))
    if unit and not flux_unit(unit):
        raise Refusal(note("flux.unknown_unit", unit=unit[:60], units=list(FLUX_UNITS)))
    station.programme.lock()
    original = store_file(station.programme, user, name, content)
    if same := station.files.filter(original__sha256=original.sha256).first():
        stated = (unit[:200] or same.unit, year or same.year)
        if stated != (same.unit, same.year) and same.status == Status.UNREADABLE:
            with changes.editing(same, user):
                same.unit, same.year = stated
                same.save_as(user)
            request_reading(same, user)
            same.refresh_from_db()
        return same
    file = DataFile(station=station, original=original, file=original.name, unit=unit[:200], year=year)
    attach(changes.create(file, station.programme, user), original)
    request_reading(file, user)
    return file


def request_reading(file: DataFile, user: User) -> Job:
    DataFile.objects.filter(pk=file.pk).update(status=Status.READING)
    queue = "long" if file.original.size > _QUICK_BYTES else "default"
    return enqueue(
        READ, file.programme, user, {"file": file.pk}, label=str(file), subject=file.ref, queue=queue
    )


def unlink(file: DataFile, user: User) -> None:
    """Take a file out of its datasets. Raises Refusal if one of them is locked."""
    links = open_links(file)
    # Files that only repeated a locked year's values were left out of it. They may now be all that has them.
    spares = {other.pk for link in links for other in link.dataset.candidates() if other.repeats}
    for link in links:
        with changes.editing(link.dataset, user):
            link.delete_as(user)
    for spare in DataFile.objects.filter(pk__in=spares - {file.pk}).order_by("pk"):
        request_reading(spare, user)
    files_changed([link.dataset for link in links], user)


@receiver(deleting_file)
def _leave_years(file: DataFile, user: User, **_signal: object) -> None:
    unlink(file, user)


def unlocked(files: QuerySet[DataFile]) -> QuerySet[DataFile]:
    """Those that are part of no submitted or approved year."""
    locked = FileLink.objects.filter(dataset__state__in=(State.SUBMITTED, State.APPROVED))
    return files.exclude(pk__in=locked.values("source")).select_related("original", "programme")


def files_like(file: DataFile) -> QuerySet[DataFile]:
    """The station's other files with the same columns, as far as they can still be read again."""
    others = DataFile.objects.filter(station=file.station_id, layout=file.layout, withdrawn=False).exclude(
        pk=file.pk
    )
    return unlocked(others if file.findings.get("columns") else others.none()).order_by("pk")


def restate(file: DataFile, user: User, stated: Mapping[str, object]) -> None:
    """Change reading settings, and read the file afresh. Its conflicts are asked again. Raises Refusal."""
    with changes.editing(file, user):
        for key, value in {**stated, "decision": ""}.items():
            setattr(file, key, value)
        file.save_as(user)
    unlink(file, user)
    request_reading(file, user)


def _join(file: DataFile, outcome: Outcome, datasets: dict[int, Dataset], user: User) -> None:
    times = sources.flux_times(outcome.tables)
    for year in outcome.joins:
        if year not in datasets:
            # A new year starts with the settings of the station's latest.
            settings = (
                {key: getattr(datasets[max(datasets)], key) for key in Dataset.SETTINGS} if datasets else {}
            )
            if datasets and datasets[max(datasets)].has_earlier_method:
                settings["spikes"] = True
            datasets[year] = changes.create(
                Dataset(station=file.station, year=year, **settings), file.programme, user
            )
            Processing.objects.create(dataset=datasets[year])
        own = times[years_of(times) == year].tolist()
        link = FileLink(
            dataset=datasets[year],
            source=file,
            has_flux=bool(sources.sources_of(outcome.tables, year, weather=False)),
            first_value=min(own, default=None),
            last_value=max(own, default=None),
        )
        with changes.editing(datasets[year], user, Event.Action.IMPORT, file.file):
            link.save_as(user)
    files_changed([datasets[year] for year in outcome.joins], user)


def _versions(file: DataFile) -> list[tuple[int, int]]:
    rows = (
        file.station.datasets.order_by("pk"),
        DataFile.objects.filter(pk=file.pk),
        Station.objects.filter(pk=file.station_id),
    )
    return [pair for queryset in rows for pair in queryset.values_list("pk", "version")]


def _attempt(run: Run) -> None:
    job, user = run.job, run.job.requested_by
    files = DataFile.objects.filter(programme=job.programme, pk=job.params["file"])
    file = files.select_related("station", "original").first()
    if file is None or file.withdrawn:
        files.update(status=Status.WITHDRAWN)
        return
    datasets = {dataset.year: dataset for dataset in file.station.datasets.order_by("pk")}
    seen = [(record.pk, record.version) for record in (*datasets.values(), file, file.station)]
    outcome = inspect(file, datasets, run.progress)
    with run.finishing():
        job.programme.lock()
        if _versions(file) != seen:
            raise changes.Conflict(file)
        if outcome.like:
            with changes.editing(file, user, reason=outcome.like.file):
                file.save_as(user)
        _join(file, outcome, datasets, user)
        times = [item.table.observations.time for item in outcome.tables]
        files.update(
            status=outcome.status,
            first=stamp(min(map(np.min, times))) if times else "",
            last=stamp(max(map(np.max, times))) if times else "",
            layout=outcome.layout,
            reading=outcome.reading,
            findings=outcome.findings(),
        )
        job.url = file.get_absolute_url()


def _work(run: Run) -> None:
    """Start again if another file, or a reviewer, got to the station's years first."""
    for left in reversed(range(ATTEMPTS)):
        try:
            return _attempt(run)
        except changes.Conflict:
            if not left:
                raise


READ = register_handler(Handler("flux-read", _("Reading and merging a data file"), _work))
