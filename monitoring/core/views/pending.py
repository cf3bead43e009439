"""What waits for a reviewer, and what waits for those who enter data."""

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from monitoring.core import corrections, pending, review
from monitoring.core.access import EDITORS, REVIEWERS, member
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Record, State
from monitoring.methods.notes import Note


@member(REVIEWERS)
def queue(request: HttpRequest, access: Access) -> HttpResponse:
    page, records = pending.page_of(access, Q(state=State.SUBMITTED), "updated_at", request.GET.get("page"))
    reopened = corrections.reopenings(r for record in records for r in (record, *record.open_foundations()))
    compared = {
        slug: kind.compare([record for record in records if record.slug == slug])
        for slug in {record.slug for record in records}
        if (kind := KINDS[slug]).compare
    }
    items = []
    for record in records:
        summary = KINDS[record.slug].summary
        under = record.open_foundations()
        items.append(
            {
                "record": record,
                "summary": summary(record) if summary else "",
                "warnings": [*record.queued_warnings(), *compared.get(record.slug, {}).get(record.pk, ())],
                "under": under,
                "reopened": [(r, reopened[r.ref]) for r in (record, *under) if r.ref in reopened],
                "obstacle": review.approval_obstacle(record, access),
            }
        )
    return render(request, "core/queue.html", {"page": page, "items": items})


def _blockers(record: Record) -> list[Note] | None:
    """None if its parts did not come with the page: finding out would cost queries, or a whole calculation."""
    kind = KINDS[record.slug]
    return record.listed_blockers() if kind.prefetch or not kind.parts else None


@member(EDITORS)
def unfinished(request: HttpRequest, access: Access) -> HttpResponse:
    condition = Q(state=State.RETURNED) if "returned" in request.GET else pending.unfinished_condition(access)
    if "correcting" in request.GET:
        condition = Q(state=State.DRAFT) & pending.WITH_REASON
    page, records = pending.page_of(access, condition, "-updated_at", request.GET.get("page"))
    items = [
        {"record": record, "mine": access.role in KINDS[record.slug].editors, "blockers": _blockers(record)}
        for record in records
    ]
    return render(request, "core/unfinished.html", {"page": page, "items": items})
