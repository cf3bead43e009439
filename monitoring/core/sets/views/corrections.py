"""The pages of corrections: their old and new values, their effect, and the decision."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.models import Access, CorrectionSet, Job
from monitoring.core.sets import applying, tables
from monitoring.core.sets.effects import WORK_OUT_EFFECT
from monitoring.core.sets.loading import AT_ONCE
from monitoring.core.sets.proposing import propose_again
from monitoring.core.tasks.jobs import enqueue, job_key
from monitoring.core.ui import tables as listing
from monitoring.core.views.review import complain
from monitoring.core.workflow.corrections import dependants_of_all
from monitoring.methods.notes import Refusal

RECORDS_A_PAGE = 20
CHANGED_NAMED = 50


def _corrections(access: Access) -> QuerySet[CorrectionSet]:
    return CorrectionSet.objects.filter(programme=access.programme).select_related("created_by", "decided_by")


@member(EDITORS)
def correction_list(request: HttpRequest, access: Access) -> HttpResponse:
    corrections = _corrections(access).defer("effect").annotate(size=Count("records")).order_by("-pk")
    page = Paginator(corrections, listing.PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "sets/corrections.html", {"page": page})


def _open_job(correction: CorrectionSet) -> Job | None:
    """Its latest job, if that is under way or has failed."""
    handlers = (WORK_OUT_EFFECT, applying.APPLY_CORRECTION)
    keys = [job_key(correction.programme_id, each.name, {"correction": correction.pk}) for each in handlers]
    job = Job.objects.filter(key__in=keys).order_by("pk").last()
    return job if job and job.state != Job.State.DONE else None


def _export(access: Access, correction: CorrectionSet) -> HttpResponseBase:
    rows = (
        [record.label, change.part, change.label, change.old, change.new]
        for record in correction.records.iterator(200)
        for change in tables.changes_of(access.programme, record)
    )
    headers = [_("Record"), _("Layer or part"), _("Item"), _("Before"), _("After")]
    return listing.spreadsheet(str(correction), headers, rows, "xlsx")


@member(EDITORS)
def correction_page(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    correction = get_object_or_404(_corrections(access), pk=pk)
    if "export" in request.GET:
        return _export(access, correction)
    job = _open_job(correction)
    correction.refresh_from_db()  # after the job, so that one that has just ended shows its outcome
    waiting = correction.state == CorrectionSet.State.WAITING
    page = Paginator(correction.records.all(), RECORDS_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "correction": correction,
        "waiting": waiting,
        "job": job if waiting else None,
        "page": page,
        "records": [(record, tables.changes_of(access.programme, record)) for record in page],
        "tally": list(tables.tally_of(correction)),
        "figures": tables.figure_rows(access.programme.pk, (correction.effect or {}).get("figures", ())),
        "own": correction.created_by_id == access.user.pk,
    }
    if waiting:
        members, changed = list(correction.records.defer("edits")), applying.changed_meanwhile(correction)
        context |= {
            "changed": [record for record in members if record.ref in changed][:CHANGED_NAMED],
            "changed_count": len(changed),
            "reports": dependants_of_all(record.ref for record in members)[1],
            "obstacle": applying.obstacle_to_applying(correction, access),
        }
    return render(request, "sets/correction.html", context)


def _apply(correction: CorrectionSet, access: Access) -> None:
    if obstacle := applying.obstacle_to_applying(correction, access):
        raise Refusal(obstacle)
    if correction.records.count() > AT_ONCE:
        enqueue(applying.APPLY_CORRECTION, access.programme, access.user, {"correction": correction.pk})
    else:
        applying.apply_correction(correction, access)


@member(EDITORS)
@require_POST
def decide(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    correction = get_object_or_404(_corrections(access), pk=pk)
    action, reason = request.POST.get("action"), request.POST.get("reason", "")
    try:
        if action == "apply":
            _apply(correction, access)
        elif action == "return":
            applying.send_back(correction, access, reason)
        elif action == "withdraw":
            applying.withdraw(correction, access)
        elif action == "again":
            correction = propose_again(correction, access)
            messages.success(request, _("Proposed again, without the records that had changed."))
        else:
            raise Http404
    except Refusal as refusal:
        complain(request, refusal, reason)
    return redirect(correction)
