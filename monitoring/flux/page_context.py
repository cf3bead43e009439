"""What the pages of a station, a data file and a year show besides their facts."""

import json
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from monitoring.calculations.flux.summary import LOW_MEASURED_SHARE, percent_of
from monitoring.calculations.schemas.flux import YearTotal
from monitoring.core.i18n import say
from monitoring.core.models import Access, Job, State
from monitoring.core.templatetags.pages import fixed
from monitoring.core.ui import display
from monitoring.flux.due import due_maintenance
from monitoring.flux.file_forms import UploadForm
from monitoring.flux.forms import ExclusionForm
from monitoring.flux.models import DataFile, Dataset, Maintenance, Station, YearSeries
from monitoring.flux.questions import questions
from monitoring.flux.uploads import files_like
from monitoring.methods.notes import Note
from monitoring.sheets.flux.vocabulary import FORMATS, ROLES
from monitoring.sheets.layouts.flux import DECISION
from monitoring.sheets.layouts.stations import TASKS
from monitoring.sheets.table import Problem
from monitoring.wording.flux import CHOICES, TERMS, conclusion, season_name

SHOWN = 12


def percent(share: float | None) -> str:
    return fixed(None) if share is None else f"{percent_of(share):.1f}%"


def output_of(dataset: Dataset) -> dict[str, Any] | None:
    text = YearSeries.objects.filter(dataset=dataset).values_list("output_json", flat=True).first()
    return json.loads(text) if text else None


def _working(access: Access, subjects: list[str]) -> Job | None:
    """One unfinished job, whose progress the page shows; it reloads when that ends."""
    if not access.can_edit:
        return None
    jobs = Job.objects.filter(programme=access.programme, state__in=(Job.State.QUEUED, Job.State.RUNNING))
    return jobs.filter(subject__in=subjects).order_by("pk").first()


def station_page(access: Access, station: Station) -> dict[str, Any]:
    datasets = list(
        Dataset.objects.visible_to(access)
        .filter(station=station)
        .select_related("processing")
        .order_by("-year")
    )
    files = DataFile.objects.visible_to(access).filter(station=station).defer("findings")
    settled = Q(status__in=(DataFile.Status.MERGED, DataFile.Status.WITHDRAWN))
    shown = list(files.annotate(settled=settled).order_by("settled", "-pk")[:SHOWN])
    visits = Maintenance.objects.visible_to(access).filter(station=station).order_by("-date", "-pk")[:5]
    upload = UploadForm(access=access, initial={"station": station.pk}) if access.can_edit else None
    return {
        "years": [
            (year, percent(year.processing.measured_share), percent(year.processing.coverage))
            for year in datasets
        ],
        "has_partition": any(year.processing.gpp_g_c_m2 is not None for year in datasets),
        "comparable": sum(bool(year.processing.coverage) for year in datasets) > 1,
        "has_days": any(year.processing.coverage for year in datasets),
        "files": shown,
        "working": _working(access, [record.ref for record in (*shown, *datasets)]),
        "due": due_maintenance(Station.objects.filter(pk=station.pk)) if access.can_edit else [],
        "visits": [(visit, [say(task) for task in TASKS if getattr(visit, task.key)]) for visit in visits],
        "upload": upload,
    }


def file_page(access: Access, file: DataFile) -> dict[str, Any]:
    findings = file.findings
    years = Dataset.objects.visible_to(access).filter(links__source=file).select_related("station")
    datasets = list(years.order_by("year"))
    asked = questions(file)
    keys = {question.key for question in asked}

    def is_asked(remark: Note) -> bool:
        inner = remark.values.get("problem", {})
        return f"{inner.get('code')} {inner.get('values', {}).get('column')}" in keys

    return {
        "questions": asked,
        "alike": files_like(file).count() if asked else 0,
        "warnings": [remark for remark in file.warnings() if not is_asked(remark)],
        "unread": [column for column in findings.get("columns", ()) if not column["role"]],
        "formats": [say(FORMATS[key].name) for key in findings.get("formats", ())],
        "used": [
            {**column, "name": say(ROLES[column["role"]])}
            for column in findings.get("columns", ())
            if column["role"]
        ],
        "problems": [
            Problem(**{**stored, "note": Note.from_json(stored["note"])})
            for stored in findings.get("problems", ())
        ],
        "conflicts": [
            {**conflict, "name": say(TERMS[conflict["quantity"]])}
            for conflict in findings.get("conflicts", ())
        ],
        "decisions": DECISION.choices,
        "datasets": datasets,
        "unlinked": file.status in (DataFile.Status.HELD, DataFile.Status.UNREADABLE)
        or (file.status != DataFile.Status.READING and not datasets and not file.withdrawn),
    }


def dataset_page(access: Access, dataset: Dataset) -> dict[str, Any]:
    output = output_of(dataset)
    chambers = [chamber["chamber"] for chamber in output["chambers"]] if output else []
    may_exclude = access.can_review and dataset.state != State.APPROVED
    waiting = [file.pk for file in dataset.candidates() if file.waits]
    context: dict[str, Any] = {
        "waiting": DataFile.objects.visible_to(access)
        .filter(pk__in=waiting)
        .defer("findings")
        .order_by("pk"),
        "links": dataset.links.select_related("source")
        .defer("source__findings")
        .order_by("source__first", "pk"),
        "exclusions": dataset.exclusions.all(),
        "exclusion_form": ExclusionForm(dataset, chambers) if may_exclude else None,
        "chambers": chambers,
    }
    if not dataset.station.is_tower:
        labels = {say(dataset.sheet[key]) for key in Dataset.TOWER_SETTINGS}
        context["facts"] = [fact for fact in display.facts(dataset) if fact[0] not in labels]
    if output is None:
        return context
    key = "efflux_g_c_m2" if output["system"] == "dark" else "csr_g_c_m2"

    def row(period: dict[str, Any]) -> dict[str, Any]:
        shares = {name: percent(period[name]) for name in ("measured_share", "coverage")}
        return {
            **period,
            **shares,
            "total": period[key],
            "low": period["measured_share"] < LOW_MEASURED_SHARE,
        }

    year = row(output["years"][0])
    return context | {
        "output": output,
        "dark": output["system"] == "dark",
        "year": year,
        "conclusion": say(conclusion(str(dataset.year), year["csr_g_c_m2"], year["ci95_g_c_m2"])),
        "choices": _choices(output["years"][0]),
        "partitioned": output.get("e0_k") is not None,
        "rate_t_c_ha": None if year["csr_g_c_m2"] is None else year["csr_g_c_m2"] / 100,
        "periods": [*map(row, output["months"]), year],
        "removed": [(say(TERMS[reason]), count) for reason, count in output["removed"].items()],
        "charts": {
            "url": reverse("flux:series", args=[dataset.programme_id, dataset.pk]),
            "days": [[day["period"], day[key]] for day in output["days"]],
            "months": [
                [month["period"], month["measured_share"], month["coverage"]] for month in output["months"]
            ],
            "gross": [
                [day["period"], day.get("gpp_g_c_m2"), day.get("reco_g_c_m2")] for day in output["days"]
            ]
            if output.get("e0_k")
            else [],
            "seasons": [
                {**season, "name": say(season_name(season["season"]))} for season in output["ustar_seasons"]
            ],
            "threshold": year["ustar_threshold"],
            "percentiles": year["ustar_percentiles"],
            "words": _chart_words(),
        },
    }


@dataclass(frozen=True)
class Bar:
    """One choice in the chart of choices. Positions are in percent of the chart's width, as SVG takes them."""

    name: str
    csr_g_c_m2: float
    change: str
    left: str
    width: str
    band_left: str  # the 95% interval
    band_width: str
    outside: bool  # it moves the year further than the interval reaches


def _choices(year: YearTotal) -> list[Bar]:
    choices = sorted(year.get("choices", ()), key=lambda choice: -abs(choice["change_g_c_m2"]))
    if not choices:
        return []
    half = (ends[1] - ends[0]) / 2 if (ends := year["ci95_g_c_m2"]) else 0
    scale = 48 / max(abs(choices[0]["change_g_c_m2"]), half, 1)
    bars = []
    for choice in choices:
        change = choice["change_g_c_m2"]
        bars.append(
            Bar(
                name=say(CHOICES[choice["choice"]]),
                csr_g_c_m2=choice["csr_g_c_m2"],
                change=f"{change:+.1f}".replace("-", "−"),
                left=f"{50 + scale * min(change, 0):.2f}%",
                width=f"{scale * abs(change):.2f}%",
                band_left=f"{50 - scale * half:.2f}%",
                band_width=f"{2 * scale * half:.2f}%",
                outside=abs(change) > half,
            )
        )
    return bars


def _chart_words() -> dict[str, str]:
    return {
        "time": _("Time"),
        "measured": _("Measured"),
        "filled": _("Filled"),
        "removed": _("Removed"),
        "unfilled": _("Not filled"),
        "total": _("Running total"),
        "gpp": _("Photosynthesis (GPP)"),
        "reco": _("Respiration (Reco)"),
        "failed": _("The series could not be loaded. Reload the page."),
    }


def dataset_summary(dataset: Dataset) -> str:
    figures = dataset.processing
    if not figures.up_to_date:
        return _("Out of date")
    values = {"share": percent(figures.measured_share)}
    if figures.csr_g_c_m2 is not None:
        return _("CSR %(rate)s g C/m², measured %(share)s") % {**values, "rate": fixed(figures.csr_g_c_m2)}
    if figures.coverage == 1 and (output := output_of(dataset)):  # dark chambers
        efflux = fixed(output["years"][0].get("efflux_g_c_m2"))
        return _("Annual efflux %(efflux)s g C/m², measured %(share)s") % {**values, "efflux": efflux}
    return _("No annual total, measured %(share)s") % values


def waiting_files(access: Access) -> dict[str, int]:
    """How many files wait in each status that needs a person."""
    files = DataFile.objects.visible_to(access).filter(status__in=DataFile.NEEDS_ATTENTION)
    return dict(files.order_by().values_list("status").annotate(Count("pk")))
