"""Keeping a dataset's figures in step with its files and settings, before and after approval."""

import json
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import transaction
from django.db.models import F, Max, Min
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import Workspace, plain
from monitoring.core.computation.results import Gathered, compute, freeze
from monitoring.core.models import Programme, Result, State, User
from monitoring.core.tasks.jobs import Handler, Run, enqueue, register_handler
from monitoring.flux.models import AnnualRate, DataFile, Dataset, Day, FileLink, Processing, YearSeries
from monitoring.methods.flux.series import DAY_S, seconds, stamp
from monitoring.methods.notes import Refusal, note

SEED = 0
# A record this close to New Year may itself be the year's first or last.
_EDGE_S = 600
_SET_UP = ("height_m", "instruments", "fence", "mowing", "season_first_month", "season_last_month")


def gather(programme: Programme, params: Mapping[str, Any]) -> Gathered:
    dataset = Dataset.objects.select_related("station__site", "processing").get(
        programme=programme, pk=params["dataset"]
    )
    station, processing = dataset.station, dataset.processing
    files = [
        link.source for link in dataset.links.select_related("source__original").defer("source__findings")
    ]
    visits = list(station.visits.filter(date__year=dataset.year).order_by("date", "pk"))
    site = station.site
    cleaned = station.visits.filter(date__year__lt=dataset.year, cleaned=True).aggregate(last=Max("date"))[
        "last"
    ]
    in_depth = station.is_tower and not dataset.has_earlier_method
    settings = {
        "station": str(station),
        "site": station.site.code,
        "year": dataset.year,
        "system": station.system,
        "latitude": station.site.latitude,
        "longitude": station.site.longitude,
        "utc_offset_h": station.utc_offset_h,
        **{key: getattr(dataset, key) for key in Dataset.SETTINGS},
        **({} if station.is_tower else {"ustar": "none", "ustar_m_s": None, "bootstrap": 0}),
        "method_version": dataset.method_version,
        "partition": in_depth and site.latitude is not None and site.longitude is not None,
        "choices": in_depth,
        **plain(
            {key: getattr(station, key) for key in _SET_UP} | {"last_cleaned": cleaned or station.started}
        ),
        "vegetation_surveyed": site.quadrats.filter(state=State.APPROVED, year=dataset.year).exists(),
        "seed": SEED,
        "previous_record": processing.previous_record or None,
        "next_record": processing.next_record or None,
        "record": dataset.ref,
    }
    tables = {
        "files": [file.row() for file in files],
        "exclusions": [
            {**plain(period.values()), "record": dataset.ref} for period in dataset.exclusions.all()
        ],
        "maintenance": [{**plain(visit.values()), "record": visit.ref} for visit in visits],
    }
    originals = {file.row()["file"]: file.original for file in files}
    return Gathered(str(dataset), [dataset, *files, *visits], tables, settings, originals)


@transaction.atomic(savepoint=False)
def reprocess(dataset: Dataset, user: User) -> None:
    """Call after any change to what a dataset rests on. It cannot be submitted until that is done."""
    Processing.objects.get_or_create(dataset=dataset)
    if dataset.state == State.APPROVED:
        # Its station is under correction. Approving that computes the result again.
        Processing.objects.filter(dataset=dataset).update(wanted=F("wanted") + 1)
        return
    Processing.objects.filter(dataset=dataset).update(wanted=F("wanted") + 1, **_neighbours(dataset))
    enqueue(
        PROCESS, dataset.programme, user, {"dataset": dataset.pk}, label=str(dataset), subject=dataset.ref
    )


def _neighbours(dataset: Dataset) -> dict[str, str]:
    """The nearest values in the years either side, where this year's own stop short of New Year."""
    links = FileLink.objects.filter(
        dataset__station=dataset.station_id, dataset__year__in=range(dataset.year - 1, dataset.year + 2)
    )
    spans = links.order_by().values_list("dataset__year").annotate(Min("first_value"), Max("last_value"))
    span = {year - dataset.year: (first, last) for year, first, last in spans if first is not None}
    opens, closes = seconds(f"{dataset.year}-01-01"), seconds(f"{dataset.year + 1}-01-01")
    before = {0, -1} <= span.keys() and span[0][0] - opens > _EDGE_S and opens - span[-1][1] < 61 * DAY_S
    after = {0, 1} <= span.keys() and closes - span[0][1] > _EDGE_S and span[1][0] - closes < 61 * DAY_S
    return {
        "previous_record": stamp(span[-1][1]) if before else "",
        "next_record": stamp(span[1][0]) if after else "",
    }


def files_changed(datasets: list[Dataset], user: User) -> None:
    """Process these again, and any open year beside them whose break at New Year they now close or open."""
    for dataset in datasets:
        reprocess(dataset, user)
    for dataset in datasets:
        beside = dataset.station.datasets.filter(year__in=(dataset.year - 1, dataset.year + 1))
        for other in beside.select_related("processing"):
            known = {key: getattr(other.processing, key) for key in ("previous_record", "next_record")}
            if other.editable and known != _neighbours(other):
                reprocess(other, user)


def open_links(file: DataFile) -> list[FileLink]:
    """Raises Refusal if one of the file's datasets is locked."""
    links = list(file.links.select_related("dataset__station"))
    if locked := [link.dataset.year for link in links if not link.dataset.editable]:
        raise Refusal(note("flux.file_locked", years=locked))
    return links


def _process(run: Run) -> None:
    from monitoring.calculations.flux.filled import ARRAYS

    job = run.job
    processings = Processing.objects.filter(dataset=job.params["dataset"], dataset__programme=job.programme)
    processing = processings.select_related("dataset").first()
    if processing is None:  # deleted meanwhile
        return
    dataset, output, arrays = processing.dataset, None, b""
    if dataset.links.filter(has_flux=True).exists():
        gathered = gather(job.programme, job.params)
        with TemporaryDirectory() as scratch:
            workspace = Workspace(Path(scratch) / "out", run.progress)
            output = compute("flux", freeze(gathered), gathered.files, workspace)
            arrays = (workspace.folder / ARRAYS).read_bytes()
    with run.finishing():
        job.url = dataset.get_absolute_url()
        # If the dataset has changed since, a later job will store its figures.
        if processings.filter(wanted=processing.wanted).update(done=processing.wanted):
            _keep(dataset, output, arrays)


def _keep(dataset: Dataset, output: Mapping[str, Any] | None, arrays: bytes) -> None:
    year = output["years"][0] if output else {}
    low, high = (year.get("csr_g_c_m2") is not None and year["ci95_g_c_m2"]) or (None, None)
    Processing.objects.filter(dataset=dataset).update(
        **{
            key: year.get(key)
            for key in ("csr_g_c_m2", "gpp_g_c_m2", "reco_g_c_m2", "measured_share", "coverage")
        },
        low_g_c_m2=low,
        high_g_c_m2=high,
        ustar_m_s=year.get("ustar_threshold"),
        warnings=output["warnings"] if output else [],
    )
    YearSeries.objects.filter(dataset=dataset).only("pk").delete()
    dataset.days.all().delete()
    if output:
        YearSeries.objects.create(dataset=dataset, output_json=json.dumps(output), arrays=arrays)
        keys = ("csr_g_c_m2", "efflux_g_c_m2", "measured_share")
        Day.objects.bulk_create(
            Day(dataset=dataset, date=day["period"], **{key: day.get(key) for key in keys})
            for day in output["days"]
        )


def index_result(result: Result) -> None:
    """From now on the dataset's page shows the result's own figures."""
    from monitoring.calculations.flux.filled import ARRAYS

    dataset = Dataset.objects.select_related("station").get(pk=result.params["dataset"])
    with result.files.get(purpose="output", name=ARRAYS).file.content.open("rb") as stream:
        _keep(dataset, result.data, stream.read())
    Processing.objects.filter(dataset=dataset).update(done=F("wanted"))
    AnnualRate.objects.filter(dataset=dataset).delete()
    year = result.data["years"][0]
    if year["csr_g_c_m2"] is not None:
        low, high = year["ci95_g_c_m2"] or (None, None)
        AnnualRate.objects.create(
            result=result,
            dataset=dataset,
            station=dataset.station,
            site_id=dataset.station.site_id,
            year=dataset.year,
            low_g_c_m2=low,
            high_g_c_m2=high,
            **{key: year[key] for key in ("csr_g_c_m2", "se_g_c_m2", "measured_share")},
        )


PROCESS = register_handler(
    Handler("flux-process", _("Screening, u* filter and gap filling"), _process, "long")
)
