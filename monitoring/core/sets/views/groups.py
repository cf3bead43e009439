"""The page on which a set is reviewed."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Job, User
from monitoring.core.sets.filters import SetFilter
from monitoring.core.sets.loading import load, write_stamps
from monitoring.core.sets.plots import plots_of
from monitoring.core.sets.reviewing import NotScreened, ReviewSet
from monitoring.core.sets.screening import SCREEN
from monitoring.core.tasks.jobs import enqueue, job_key
from monitoring.core.workflow import review

PAGE_SIZE = 25


def _screening_job(access: Access) -> Job:
    """The one under way, or the last if it failed; otherwise a new one."""
    last = Job.objects.filter(key=job_key(access.programme.pk, SCREEN.name, {})).order_by("pk").last()
    if last and last.state != Job.State.DONE:
        return last
    return enqueue(SCREEN, access.programme, access.user, {})


@member(REVIEWERS)
def group(request: HttpRequest, access: Access) -> HttpResponse:
    """Its pages are turned by POST, which carries along what has been held back, typed and seen."""
    chosen = SetFilter(access, request.GET)
    context = {"title": chosen.title(), "upload": chosen.chosen_import()}
    try:
        under_review = ReviewSet(chosen, request.GET.get("warning", ""))
    except NotScreened:
        return render(request, "sets/group.html", context | {"job": _screening_job(access)})
    page = Paginator(under_review.records, PAGE_SIZE).get_page(request.GET.get("page"))
    records = load(access, (each["ref"] for each in page), with_parts=True)
    authors = User.objects.in_bulk({record.created_by_id for record in records.values()})
    held, own_allowed = set(request.POST.getlist("hold")), review.may_approve_own(access)
    rows = [
        {
            "record": record,
            "author": authors[record.created_by_id],
            "summary": summary(record) if (summary := KINDS[record.slug].summary) else "",
            "warnings": under_review.own_warnings(screened),
            "shared": under_review.shared_warnings(screened),
            "reopened": screened["reopened"],
            "obstacle": review.approval_obstacle(record, access, own_allowed),
            "held": record.ref in held,
        }
        for screened in page
        if (record := records.get(screened["ref"]))
    ]
    return render(
        request,
        "sets/group.html",
        context
        | {
            "set": under_review,
            "page": page,
            "rows": rows,
            "plots": list(plots_of(under_review.records, under_review.earlier)),
            "stamps": request.POST.get("record") or write_stamps(under_review.stamps()),
            "held_elsewhere": sorted(held - records.keys()),
            "held_count": len(held),
            "reason": request.POST.get("reason", ""),
        },
    )
