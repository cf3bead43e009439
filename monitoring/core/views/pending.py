"""What waits for a reviewer, and what waits for those who enter data."""

from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from monitoring.core.auth.access import EDITORS, REVIEWERS, member
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, CorrectionSet, Record, State
from monitoring.core.sets.filters import SetFilter
from monitoring.core.sets.groups import name_groups, waiting_groups
from monitoring.core.ui.tables import PAGE_SIZE
from monitoring.core.workflow import corrections, pending, review
from monitoring.methods.notes import Note


def _one_by_one(access: Access, chosen: SetFilter) -> list[dict[str, object]]:
    _page, records = pending.page_of(access, Q(state=State.SUBMITTED), "updated_at", None, chosen)
    reopened = corrections.reopenings(r for record in records for r in (record, *record.open_foundations()))
    compared = {
        slug: kind.compare([record for record in records if record.slug == slug])
        for slug in {record.slug for record in records}
        if (kind := KINDS[slug]).compare
    }
    items: list[dict[str, object]] = []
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
    return items


def _waiting_corrections(access: Access) -> QuerySet[CorrectionSet]:
    waiting = CorrectionSet.objects.filter(programme=access.programme, state=CorrectionSet.State.WAITING)
    return waiting.defer("effect").select_related("created_by").annotate(size=Count("records")).order_by("pk")


@member(REVIEWERS)
def queue(request: HttpRequest, access: Access) -> HttpResponse:
    """A table of groups. While the records are few, each is also shown in full."""
    chosen, by_import = SetFilter(access, request.GET), request.GET.get("by") != "site"
    groups = waiting_groups(chosen, by_import)
    page = Paginator(groups, PAGE_SIZE).get_page(request.GET.get("page"))
    name_groups(list(page))
    kept = {name: value for name, value in request.GET.dict().items() if name in chosen.fields and value}
    total = sum(group.counts.total() for group in groups)
    context = {
        "filters": chosen,
        "by_import": by_import,
        "page": page,
        "groups": [(group, urlencode(kept | group.filters)) for group in page],
        "all_query": urlencode(kept),
        "items": _one_by_one(access, chosen) if 0 < total <= pending.QUEUE_PAGE else [],
        "corrections": _waiting_corrections(access).filter(needs_approval=True),
    }
    return render(request, "core/queue.html", context)


def _blockers(record: Record) -> list[Note] | None:
    """None if its parts did not come with the page: finding out would cost queries, or a whole calculation."""
    kind = KINDS[record.slug]
    return record.listed_blockers() if kind.prefetch or not kind.parts else None


@member(EDITORS)
def unfinished(request: HttpRequest, access: Access) -> HttpResponse:
    chosen, condition = SetFilter(access, request.GET), pending.unfinished_asked_for(access, request.GET)
    page, records = pending.page_of(access, condition, "-updated_at", request.GET.get("page"), chosen)
    items = [
        {
            "record": record,
            "mine": access.role in KINDS[record.slug].editors,
            "colleagues": record.is_colleagues_draft(access.user),
            "blockers": _blockers(record),
        }
        for record in records
    ]
    context = {
        "page": page,
        "items": items,
        "upload": chosen.chosen_import(),
        "corrections": _waiting_corrections(access).filter(created_by=access.user, needs_approval=False),
    }
    return render(request, "core/unfinished.html", context)
