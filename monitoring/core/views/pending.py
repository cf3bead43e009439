"""What waits for a reviewer, and what waits for those who enter data."""

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from monitoring.core import pending, review
from monitoring.core.access import EDITORS, REVIEWERS, member
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, State


@member(REVIEWERS)
def queue(request: HttpRequest, access: Access) -> HttpResponse:
    page, records = pending.page_of(access, Q(state=State.SUBMITTED), "updated_at", request.GET.get("page"))
    items = []
    for record in records:
        summary = KINDS[record.slug].summary
        under = record.open_foundations()
        items.append(
            {
                "record": record,
                "summary": summary(record) if summary else "",
                "warnings": record.queued_warnings(),
                "under": under,
                "obstacle": review.approval_obstacle(record, access),
            }
        )
    return render(request, "core/queue.html", {"page": page, "items": items})


@member(EDITORS)
def unfinished(request: HttpRequest, access: Access) -> HttpResponse:
    condition = Q(state=State.RETURNED) if "returned" in request.GET else pending.unfinished_condition(access)
    page, records = pending.page_of(access, condition, "-updated_at", request.GET.get("page"))
    return render(request, "core/unfinished.html", {"page": page, "records": records})
