"""The list, page, history and files of every kind of record."""

from typing import NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.files import send_file
from monitoring.core.imports.importers import importers_of
from monitoring.core.imports.views import export_response
from monitoring.core.kinds import KINDS, Kind, find_record
from monitoring.core.models import Access, Attachment, CorrectionSet, Event, Job, Record, Result, State
from monitoring.core.sets.values import targets_of
from monitoring.core.sql import fetch
from monitoring.core.ui import display, tables
from monitoring.core.ui.navigation import RECORD_LINKS
from monitoring.core.workflow import corrections, review
from monitoring.core.workflow.history import timeline


def kind_or_404(slug: str) -> Kind:
    if slug not in KINDS:
        raise Http404
    return KINDS[slug]


def record_or_404(access: Access, slug: str, pk: int) -> Record:
    record: Record = get_object_or_404(kind_or_404(slug).records(access), pk=pk)
    record.programme = access.programme  # the same row, already read
    return record


@member()
def record_list(request: HttpRequest, access: Access, slug: str) -> HttpResponseBase:
    kind = kind_or_404(slug)
    filters = tables.record_filters(kind, access, request.GET)
    records = tables.matching(filters)
    if (suffix := request.GET.get("export")) in tables.EXPORT_FORMATS:
        for importer in importers_of(kind):
            if not importer.into_one and suffix in importer.export_formats:
                return export_response(importer, access, records, suffix)
        return tables.export_records(kind, records, suffix)
    may_edit = access.role in kind.editors
    picks = may_edit and kind.model.reviewed
    table = tables.paged(tables.record_table(kind, records, picks, access.programme, access.user), request)
    context = {
        "kind": kind,
        "table": table,
        "filters": filters,
        "new_url": kind.new_url(access.programme) if may_edit else "",
        "picks": picks and table.paginator.count,
        "may_submit": picks
        and (table.page.has_other_pages() or any(row.record.editable for row in table.page.object_list)),
        "may_set": picks and targets_of(kind, access.programme),
        "empty": not table.paginator.count and not filters.form.has_changed(),
    }
    own_template = f"{kind.model._meta.app_label}/{slug}_list.html"
    return render(request, [own_template, "core/record_list.html"], context)


def unresolved_jobs(access: Access, subject: str) -> list[Job]:
    """The last job for each piece of work on this record, if it is still running or has failed."""
    recent = Job.objects.filter(programme=access.programme, subject=subject).order_by("-pk")[:50]
    last = {job.key: job for job in reversed(list(recent))}
    return [job for job in last.values() if job.state != Job.State.DONE] if access.can_edit else []


def _withheld_record(request: HttpRequest, access: Access, slug: str, pk: int) -> HttpResponse:
    """Names only the kind: even the record's code may have changed, and is not approved."""
    if not corrections.withheld_for_correction(access, slug, pk):
        raise Http404
    return render(request, "core/withheld.html", {"kind": KINDS[slug]}, status=404)


class _Related(NamedTuple):
    """Which other rows name a record. Most records have none, and one query says so for all four tables."""

    results: bool
    corrections: bool
    jobs: bool
    attachments: bool

    @classmethod
    def of(cls, record: Record) -> "_Related":
        (row,) = fetch(
            "SELECT EXISTS (SELECT 1 FROM core_result WHERE subject = %s),"
            " EXISTS (SELECT 1 FROM core_correctedrecord WHERE slug = %s AND record_id = %s),"
            " EXISTS (SELECT 1 FROM core_job WHERE subject = %s AND state <> %s),"
            " EXISTS (SELECT 1 FROM core_attachment WHERE ref = %s)",
            *(record.ref, record.slug, record.pk, record.ref, Job.State.DONE.value, record.ref),
        )
        return cls(*map(bool, row))


@member()
def record_page(request: HttpRequest, access: Access, slug: str, pk: int) -> HttpResponse:
    kind = kind_or_404(slug)
    try:
        record = record_or_404(access, slug, pk)
    except Http404:
        return _withheld_record(request, access, slug, pk)
    has = _Related.of(record)
    under = record.open_foundations()
    reviewing = access.can_review and record.state == State.SUBMITTED
    may_edit = access.role in kind.editors
    context = {
        "kind": kind,
        "record": record,
        "record_links": RECORD_LINKS.get(slug, ()) if access.can_edit else (),
        "facts": display.facts(record),
        "warnings": record.warnings(),
        "blockers": record.blockers() if record.state != State.APPROVED else [],
        "under": [(other, other.warnings()) for other in under],
        "may_edit": may_edit and record.editable,
        "may_withdraw": may_edit
        and record.state == State.SUBMITTED
        and (not reviewing or access.user.pk in record.authors),
        "may_delete": may_edit and record.editable and not record.is_used(),
        "reviewing": reviewing,
        "obstacle": review.approval_obstacle(record, access) if reviewing else None,
        "corrections": corrections.corrections_among([record, *under]) if reviewing else [],
        # A verifier too sees that a result is out of date, though not its figures.
        "results": Result.objects.brief()
        .filter(programme=access.programme, subject=record.ref, current=True)
        .order_by("-pk")
        if has.results
        else (),
        "proposed": CorrectionSet.objects.filter(
            state=CorrectionSet.State.WAITING, records__slug=slug, records__record_id=pk
        ).defer("effect")
        if has.corrections and access.can_edit
        else (),
        "jobs": unresolved_jobs(access, record.ref) if has.jobs else [],
        "attachments": Attachment.objects.filter(ref=record.ref).select_related("file")
        if has.attachments
        else (),
        "events": Event.objects.filter(ref=record.ref).select_related("user").order_by("-pk")[:5],
    }
    return render(
        request, kind.template, context | dict(kind.context(access, record) if kind.context else {})
    )


@member()
def record_history(request: HttpRequest, access: Access, slug: str, pk: int) -> HttpResponse:
    record = record_or_404(access, slug, pk)
    return render(request, "core/history.html", {"record": record, "entries": timeline(record)})


@member(REVIEWERS)
def record_dependants(request: HttpRequest, access: Access, slug: str, pk: int) -> HttpResponse:
    """Part of the record's page, fetched only when a correction is in question."""
    results, reports = corrections.dependants(record_or_404(access, slug, pk))
    return render(request, "core/dependants.html", {"results": results, "reports": reports})


def _go_to_result(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    visible = Result.objects.visible_to(access).brief()
    if result := visible.filter(pk=pk).first():
        return redirect(result)
    result = get_object_or_404(Result.objects.brief(), programme=access.programme, pk=pk)
    context = {"result": result, "newer": visible.valid().filter(key=result.key).first()}
    return render(request, "core/withheld.html", context, status=404)


@member()
def go_to(request: HttpRequest, access: Access, ref: str) -> HttpResponse:
    """From a reference in a result to the record or result that it names."""
    slug, _, number = ref.partition(":")
    if not (number.isascii() and number.isdecimal()) or len(number) > 18:
        raise Http404
    if slug == "result":
        return _go_to_result(request, access, int(number))
    if record := find_record(access, ref):
        return redirect(record)
    return _withheld_record(request, access, kind_or_404(slug).slug, int(number))


@member()
def attachment(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    attached = get_object_or_404(
        Attachment.objects.select_related("file"), pk=pk, file__programme=access.programme
    )
    if not find_record(access, attached.ref):
        raise Http404
    return send_file(attached.file, inline_photo=attached.purpose == Attachment.Purpose.PHOTO)
