"""Records that wait for someone, whatever their kind."""

from collections import Counter
from collections.abc import Container
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Count, Q, QuerySet, Value

from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Record, State
from monitoring.core.models.records import EDITABLE
from monitoring.core.sets.filters import SetFilter

QUEUE_PAGE = 20
CORRECTING = "correcting"
WITH_REASON = ~Q(review_reason="")


def _matching(access: Access, condition: Q) -> dict[str, QuerySet[Any]]:
    return {
        slug: kind.model.objects.visible_to(access).filter(condition).order_by()
        for slug, kind in KINDS.items()
        if kind.model.reviewed
    }


def _united(matching: dict[str, QuerySet[Any]]) -> QuerySet[Any]:
    first, *rest = (
        records.annotate(of_kind=Value(slug)).values_list("updated_at", "of_kind", "pk")
        for slug, records in matching.items()
    )
    return first.union(*rest, all=True) if rest else first


def across_kinds(access: Access, condition: Q) -> QuerySet[Any]:
    """(time of last change, slug, id) of the matching records of every reviewed kind."""
    return _united(_matching(access, condition))


def count_by_state(access: Access, condition: Q) -> Counter[str]:
    """A draft that was reopened or returned, and so bears a reason, counts under `CORRECTING`."""
    first, *rest = (
        records.values_list("state", "review_reason").annotate(Count("pk"))
        for records in _matching(access, condition).values()
    )
    counts: Counter[str] = Counter()
    for state, reason, count in first.union(*rest, all=True):
        counts[CORRECTING if state == State.DRAFT and reason else state] += count
    return counts


def unfinished_condition(access: Access) -> Q:
    """Everything returned, since any teammate may correct it, and the user's own drafts."""
    mine = Q(created_by=access.user) | Q(updated_by=access.user) | WITH_REASON
    return Q(state=State.RETURNED) | (Q(state=State.DRAFT) & mine)


def unfinished_asked_for(access: Access, query: Container[str]) -> Q:
    """What the page of drafts lists. For an import, that is everyone's drafts."""
    if "correcting" in query:
        return Q(state=State.DRAFT) & WITH_REASON
    if "returned" in query:
        return Q(state=State.RETURNED)
    return Q(state__in=EDITABLE) if "upload" in query else unfinished_condition(access)


def page_of(
    access: Access, condition: Q, order: str, number: str | None, chosen: SetFilter | None = None
) -> tuple["Page[Any]", list[Record]]:
    """One page of the matching records, read kind by kind with all that their warnings touch."""
    matching = (
        {k.slug: rows for k, rows in chosen.matching(condition)} if chosen else _matching(access, condition)
    )
    keys: Any = _united(matching).order_by(order, "of_kind", "pk") if matching else []
    page = Paginator(keys, QUEUE_PAGE).get_page(number)
    wanted = [(slug, pk) for _at, slug, pk in page]
    by_key: dict[tuple[str, int], Record] = {}
    for slug in {slug for slug, _pk in wanted}:
        kind = KINDS[slug]
        records = (
            kind.records(access).select_related("created_by", "updated_by").prefetch_related(*kind.prefetch)
        )
        by_key |= {(slug, r.pk): r for r in records.filter(pk__in=[pk for s, pk in wanted if s == slug])}
    return page, [by_key[key] for key in wanted if key in by_key]
