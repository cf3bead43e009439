"""The page of a result, which is also the page of a report issued from it."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from monitoring.calculations import calculation
from monitoring.core.auth.access import EDITORS, member
from monitoring.core.computation.results import recompute
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Result, ResultSource
from monitoring.surveys.tasks import for_same_years
from reports import frame as framing
from reports import package, page, provenance, result_status, tasks
from reports.content import profile_working
from reports.models import IssuedReport
from reports.render import FORMATS, fonts
from reports.render.layout import lay_out
from reports.views import report_or_404, result_or_404
from reports.views.sections import LONG_TEXT as LONG_TEXT
from reports.views.sections import TABLE_ROWS as TABLE_ROWS
from reports.views.sections import Links, for_template, paged
from reports.views.status import standing_context
from reports.words import say

LIST_ROWS, CHANGE_ROWS = 20, 10


def _named(source: ResultSource, links: Links) -> tuple[str, ResultSource, str]:
    slug = source.ref.partition(":")[0]
    return (KINDS[slug].name if slug in KINDS else "", source, links.to(source.ref))


def _downloads(request: HttpRequest, result: Result, report: IssuedReport | None) -> dict[str, Any]:
    """An issued report comes in its own language first, a draft in the reader's."""
    first = report.language if report else page.language_now()
    other = "en" if first == "zh" else "zh"
    route, pk = ("reports:document", report.pk) if report else ("reports:draft", result.pk)
    urls = {
        f"{language}.{file_format}": reverse(route, args=[result.programme_id, pk, language, file_format])
        for language in (first, other)
        for file_format in FORMATS
    }
    links = [[(name.upper(), urls[f"{language}.{name}"]) for name in FORMATS] for language in (first, other)]
    return {
        "downloads": links[0],
        "other_downloads": links[1],
        "other": other,
        "ready": urls.get(request.GET.get("ready", "")),
    }


def _show(request: HttpRequest, access: Access, result: Result, report: IssuedReport | None) -> HttpResponse:
    language = page.language_now()
    body = page.body_of(result, language, wait="wait" in request.GET)
    frame = report.frame if report else provenance.draft_frame(result)
    blocks = list(body["blocks"]) if body else []
    if report and frame.changes:
        changes = lay_out([framing.changes_table(frame.changes, language)], language, printed=False)
        blocks = [changes[0] | {"page_rows": CHANGE_ROWS}, *blocks]
    names = " ".join(
        [frame.programme, frame.organisation, frame.issued_by, *frame.entered_by, *frame.approved_by]
        + [site["name"] + site["region"] for site in frame.sites]
    )
    sources = paged(request, "sources", result.sources.all(), LIST_ROWS)
    awaited = result_status.awaited(result)
    closed = () if access.can_edit else awaited
    links = Links(result.programme_id, closed)
    profiles_in = result.pk if result.kind in profile_working.KINDS else None
    context: dict[str, Any] = {
        "result": result,
        "report": report,
        "frame": frame,
        "body": body,
        "sections": for_template(request, blocks, result.programme_id, closed, profiles_in),
        "self_approval": say(framing.SELF_APPROVED, language) if frame.self_approval else "",
        "undrawable": (body["undrawable"] if body else "") + fonts.undrawable(names),
        "clause": calculation(result.kind).clause.pick(language),
        "sites": [
            (label.pick(language), place) for label, place in framing.site_facts(frame, language) if place
        ],
        "signed": bool(report and package.CONTENT in report.hashes),  # as every package of format 2 is
        "digest": framing.grouped(frame.digest),
        "sources": sources | {"items": [_named(source, links) for source in sources["page"]]},
        "files": paged(request, "files", result.files.select_related("file"), LIST_ROWS),
        "subject_url": links.to(result.subject),
        **standing_context(access, result, report, awaited),
        **(_downloads(request, result, report) if report or access.can_edit or not result.stale else {}),
    }
    if body:
        context["jobs"] = [job for job in context["jobs"] if job.handler != tasks.LAY_OUT.name]
    context["being_laid_out"] = any(
        job.handler == tasks.LAY_OUT.name and job.unfinished for job in context["jobs"]
    )
    return render(request, "reports/result.html", context)


@member()
def result_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    result = result_or_404(access, pk, or_issued=True)
    report = IssuedReport.objects.of(access.programme).filter(result=result).order_by("pk").last()
    return _show(request, access, result, report)


@member()
def report_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    report = report_or_404(access, pk)
    return _show(request, access, report.result, report)


@member(EDITORS)
@require_POST
def compute_again(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    result = result_or_404(access, pk)
    if result_status.awaited(result):  # its page says which; a result made now would lack them
        return redirect(result)
    params = for_same_years(result) if "same_years" in request.POST else None
    return redirect(recompute(result, access.user, params))
