"""Chart data, exports and exclusions."""

import io
from datetime import date
from typing import Any

import numpy as np
from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from monitoring.calculations.flux import filled
from monitoring.core.auth.access import EDITORS, REVIEWERS, member
from monitoring.core.files import clean_name, send_file
from monitoring.core.i18n import say
from monitoring.core.models import Access, Event, Result, ResultFile
from monitoring.core.ui import tables
from monitoring.core.views.review import complain
from monitoring.core.workflow import review
from monitoring.core.workflow.changes import Conflict
from monitoring.flux import questions, upgrading
from monitoring.flux.forms import ExclusionForm
from monitoring.flux.models import DataFile, Dataset, Day, Exclusion, Station, YearSeries
from monitoring.flux.page_context import output_of
from monitoring.flux.tasks import reprocess
from monitoring.flux.uploads import request_reading
from monitoring.methods.notes import Refusal, note
from monitoring.wording.flux import SCALES, TABLE_1, season_name


def _dataset(access: Access, pk: int) -> Dataset:
    dataset: Dataset = get_object_or_404(
        Dataset.objects.visible_to(access).select_related("station__site", "processing"), pk=pk
    )
    return dataset


def _arrays(dataset: Dataset) -> filled.Columns:
    return filled.load(
        io.BytesIO(get_object_or_404(YearSeries.objects.only("arrays"), dataset=dataset).arrays)
    )


def _not_ready(request: HttpRequest, dataset: Dataset) -> HttpResponse:
    messages.warning(request, say(dataset.blockers()[0]))
    return redirect(dataset)


def _suffix(request: HttpRequest) -> str:
    return "csv" if request.GET.get("export") == "csv" else "xlsx"


def _rounded(values: np.ndarray) -> list[float | None]:
    return [None if value != value else value for value in values.astype(float).round(3).tolist()]


@member()
@gzip_page
def series(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """A tower's records, or one chamber's. `start` is the first midpoint, in seconds on the station's clock."""
    arrays = _arrays(_dataset(access, pk))
    rows = arrays["chamber"] == request.GET.get("chamber", arrays["chamber"][0])
    if not rows.any():
        raise Http404
    step = int(arrays["duration_s"][rows][0])
    return JsonResponse(
        {
            "start": int(arrays["time_end"][rows][0]) - step // 2,
            "step": step,
            "nee": _rounded(arrays["nee_umol"][rows]),
            "quality": arrays["quality"][rows].tolist(),
            "removed": _rounded(np.where(arrays["removed"] > 0, arrays["nee_read_umol"], np.nan)[rows]),
        }
    )


@member()
def export_series(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    dataset = _dataset(access, pk)
    results = Result.objects.valid().filter(kind="flux", subject=dataset.ref)
    if frozen := ResultFile.objects.filter(result__in=results, purpose="output", name=filled.TABLE).first():
        frozen.file.name = clean_name(f"{dataset} {filled.TABLE}")
        return send_file(frozen.file)
    if not dataset.processing.up_to_date:
        return _not_ready(request, dataset)
    stream = io.BytesIO()
    filled.write_table(_arrays(dataset), stream)
    stream.seek(0)
    name = clean_name(f"{dataset} ({dataset.get_state_display()}) {filled.TABLE}")
    return FileResponse(stream, as_attachment=True, filename=name)


@member()
def export_table1(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    """The figures on the dataset's page, as plain values. Each row says whether they are approved."""
    dataset = _dataset(access, pk)
    if not dataset.processing.up_to_date or (output := output_of(dataset)) is None:
        return _not_ready(request, dataset)
    keys = [key for key in TABLE_1 if key in output["years"][0]]
    gross = [key for key in keys if key.startswith(("gpp", "reco"))]  # after the columns that every year has
    keys = [key for key in keys if key not in gross]
    if output["system"] == "dark":
        keys = [key for key in keys if not key.startswith(("nee", "csr"))]
    headers = [_("Station"), _("Time scale"), _("Period"), *(say(TABLE_1[key]) for key in keys)]
    headers += [_("95% interval, from (g C/m²)"), _("95% interval, to (g C/m²)")]
    headers += [*(say(TABLE_1[key]) for key in gross), _("Status")]

    def period(scale: str, label: str) -> Any:
        if scale == "days":
            return date.fromisoformat(label)
        return say(season_name(label)) if scale == "seasons" else label

    rows = (
        [
            dataset.station.code,
            say(name),
            period(scale, row["period"]),
            *(row[key] for key in keys),
            *(row["ci95_g_c_m2"] or (None, None)),
            *(row[key] for key in gross),
            dataset.get_state_display(),
        ]
        for scale, name in SCALES.items()
        for row in output[scale]
    )
    return tables.spreadsheet(
        _("Table 1 %(dataset)s") % {"dataset": dataset}, headers, rows, _suffix(request)
    )


@member()
def station_days(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    """Every day of every year that the user may see: for the station's chart, or as a table."""
    station = get_object_or_404(Station.objects.visible_to(access), pk=pk)
    key = "efflux_g_c_m2" if station.system == "dark" else "csr_g_c_m2"
    years = Dataset.objects.visible_to(access).filter(station=station)
    days = Day.objects.filter(dataset__in=years).order_by("date")
    if "export" not in request.GET:
        return JsonResponse({"days": list(days.values_list("date", key))})
    headers = [_("Date"), say(TABLE_1[key]), say(TABLE_1["measured_share"]), _("Status")]
    status = {
        year.pk: year.get_state_display() if year.processing.up_to_date else _("Out of date")
        for year in years.select_related("processing")
    }
    rows = (
        [*cells, status[year]] for *cells, year in days.values_list("date", key, "measured_share", "dataset")
    )
    return tables.spreadsheet(station.code, headers, rows, _suffix(request))


@member(REVIEWERS)
@require_POST
def exclude(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    dataset = _dataset(access, pk)
    chambers = [chamber["chamber"] for chamber in (output_of(dataset) or {}).get("chambers", ())]
    typed = request.POST.copy()
    form = ExclusionForm(dataset, chambers, typed)
    if form.is_valid():
        stamp = form.cleaned_data.pop("stamp")
        period = Exclusion(dataset=dataset, **form.cleaned_data)
        try:
            if stamp != dataset.stamp():
                raise Conflict(dataset)
            with review.ruling(dataset, access, Event.Action.EXCLUDE, str(period), period.reason):
                period.save_as(access.user)
                reprocess(dataset, access.user)
        except Refusal as refusal:
            form.add_error(None, say(refusal))
            typed["stamp"] = dataset.stamp()
        else:
            return redirect(dataset)
    context = {"title": _("Exclude a period"), "intro": str(dataset), "form": form, "button": _("Exclude")}
    return render(request, "core/plain_form.html", context)


@member(REVIEWERS)
@require_POST
def include(request: HttpRequest, access: Access, pk: int, exclusion: int) -> HttpResponse:
    dataset = _dataset(access, pk)
    period = get_object_or_404(dataset.exclusions, pk=exclusion)
    reason = request.POST.get("reason", "")[:500]
    try:
        with review.ruling(dataset, access, Event.Action.INCLUDE, str(period), reason):
            period.delete_as(access.user)
            reprocess(dataset, access.user)
    except Refusal as refusal:
        complain(request, refusal, reason)
    return redirect(dataset)


@member(EDITORS)
@require_POST
def process(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    dataset = _dataset(access, pk)
    if dataset.editable:
        reprocess(dataset, access.user)
    else:
        messages.warning(request, say(note(f"core.locked_{dataset.state}", record=str(dataset))))
    return redirect(dataset)


@member(EDITORS)
@require_POST
def merge_again(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    file = get_object_or_404(DataFile.objects.visible_to(access), pk=pk)
    request_reading(file, access.user)
    return redirect(file)


@member(EDITORS)
@require_POST
def answer(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    file = get_object_or_404(DataFile.objects.visible_to(access), pk=pk)
    offered = {
        (question.key, str(number)): changes
        for question in questions.questions(file)
        for number, (_label, changes) in enumerate(question.answers)
    }
    chosen = offered.get((request.POST.get("question", ""), request.POST.get("answer", "")))
    try:
        if chosen is None or request.POST.get("stamp") != file.stamp():
            raise Conflict(file)
        count = questions.answer(file, chosen, access.user)
    except Refusal as refusal:
        messages.error(request, say(refusal))
    else:
        messages.success(request, _("Files being read again: %(count)s.") % {"count": count})
    return redirect(file)


@member()
def today(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """A part of the page of a year that an earlier release processed."""
    dataset = _dataset(access, pk)
    if dataset.processing.coverage is None:
        raise Http404
    return render(
        request, "flux/today.html", {"today": upgrading.by_todays_rules(dataset), "record": dataset}
    )


@member(EDITORS)
@require_POST
def upgrade(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    dataset = _dataset(access, pk)
    try:
        if dataset.has_earlier_method:
            upgrading.upgrade(dataset, access.user)
    except Refusal as refusal:
        messages.error(request, say(refusal))
    return redirect(dataset)
