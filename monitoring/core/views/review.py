"""The review queue, the review steps, and each person's unfinished records."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Q, QuerySet, Value
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core import changes, review
from monitoring.core.access import EDITORS, REVIEWERS, member
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS, find_record
from monitoring.core.models import Access, Record, State
from monitoring.core.views.records import record_or_404
from monitoring.methods.notes import Refusal

QUEUE_PAGE = 20
Step = Callable[[Record, Access, str], None]
# action → (the step, whether it is for reviewers only)
STEPS: dict[str, tuple[Step, bool]] = {
    "submit": (lambda record, access, reason: review.submit(record, access), False),
    "withdraw": (lambda record, access, reason: review.withdraw(record, access), False),
    "delete": (lambda record, access, reason: changes.delete(record, access.user), False),
    "approve": (lambda record, access, reason: review.approve(record, access), True),
    "return": (review.send_back, True),
    "reopen": (review.reopen, True),
}


def _take(action: str, record: Record, access: Access, reason: str = "") -> None:
    step, reviewers_only = STEPS[action]
    if access.role not in (REVIEWERS if reviewers_only else KINDS[record.slug].editors):
        raise PermissionDenied
    step(record, access, reason)


def complain(request: HttpRequest, refusal: Refusal, reason: str = "") -> None:
    """Say why a step was refused, and hand back the reason that had been typed."""
    typed = _("You had written: %(reason)s") % {"reason": reason} if reason.strip() else ""
    messages.error(request, f"{say(refusal)} {typed}".strip())


def _done(action: str) -> str:
    return {
        "submit": _("Submitted for review."),
        "withdraw": _("Withdrawn; it can be edited again."),
        "delete": _("Deleted."),
        "approve": _("Approved and locked."),
        "return": _("Returned to the field team."),
        "reopen": _("Reopened. Results that used it are marked out of date."),
    }[action]


@member(EDITORS)
@require_POST
def take_step(request: HttpRequest, access: Access, slug: str, pk: int) -> HttpResponse:
    action, reason = request.POST.get("action", ""), request.POST.get("reason", "")
    if action not in STEPS:
        raise Http404
    page = record_or_404(access, slug, pk).get_absolute_url()
    try:
        with transaction.atomic():
            access.programme.lock()
            record = record_or_404(access, slug, pk)
            if STEPS[action][1] and not access.can_review:
                raise PermissionDenied
            if request.POST.get("stamp") != record.stamp():
                raise changes.Conflict(record)
            _take(action, record, access, reason)
    except Refusal as refusal:
        complain(request, refusal, reason)
        return redirect(page)
    messages.success(request, _done(action))
    return redirect(KINDS[slug].list_url(access.programme) if action == "delete" else page)


@member(EDITORS)
@require_POST
def take_many(request: HttpRequest, access: Access) -> HttpResponse:
    """Submit or approve the ticked records. Each succeeds or is refused on its own."""
    action = request.POST.get("action", "")
    if action not in ("submit", "approve"):
        raise Http404
    stamps = dict(ticked.partition("@")[::2] for ticked in request.POST.getlist("record")[:200])
    goal = State.SUBMITTED if action == "submit" else State.APPROVED
    done = 0
    with transaction.atomic():
        access.programme.lock()
        # Compare before any step is taken: one record's step also moves the site that it shares with others.
        before = {ref: record for ref in stamps if (record := find_record(access, ref))}
        for ref, seen in before.items():
            try:
                if seen.stamp() != stamps[ref]:
                    raise changes.Conflict(seen)
                record = find_record(access, ref) or seen
                if record.state != goal:
                    _take(action, record, access)
                done += 1
            except Refusal as refusal:
                messages.error(request, say(refusal))
    if done:
        text = _("Records submitted: %(count)s.") if action == "submit" else _("Records approved: %(count)s.")
        messages.success(request, text % {"count": done})
    elif not stamps:
        messages.warning(request, _("Tick the records first."))
    back = request.POST.get("next", "")
    return HttpResponseRedirect(back) if url_has_allowed_host_and_scheme(back, None) else redirect("start")


def across_kinds(access: Access, condition: Q) -> QuerySet[Any]:
    """(time of last change, slug, id) of the matching records of every reviewed kind."""
    first, *rest = (
        kind.model.objects.visible_to(access)
        .filter(condition)
        .annotate(of_kind=Value(slug))
        .order_by()
        .values_list("updated_at", "of_kind", "pk")
        for slug, kind in KINDS.items()
        if kind.model.reviewed
    )
    return first.union(*rest, all=True)


def _load(access: Access, keys: Sequence[tuple[Any, str, int]]) -> list[Record]:
    found: dict[tuple[str, int], Record] = {}
    for slug in {slug for _at, slug, _pk in keys}:
        records = (
            KINDS[slug].records(access).select_related("updated_by").prefetch_related(*KINDS[slug].prefetch)
        )
        found |= {(slug, r.pk): r for r in records.filter(pk__in=[pk for _at, s, pk in keys if s == slug])}
    return [found[slug, pk] for _at, slug, pk in keys if (slug, pk) in found]


@member(REVIEWERS)
def queue(request: HttpRequest, access: Access) -> HttpResponse:
    waiting = across_kinds(access, Q(state=State.SUBMITTED)).order_by("updated_at", "of_kind", "pk")
    page = Paginator(waiting, QUEUE_PAGE).get_page(request.GET.get("page"))
    items = []
    for record in _load(access, list(page)):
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


def unfinished_condition(access: Access) -> Q:
    """Everything returned, since any teammate may correct it, and the user's own drafts."""
    mine = Q(created_by=access.user) | Q(updated_by=access.user) | ~Q(review_reason="")
    return Q(state=State.RETURNED) | (Q(state=State.DRAFT) & mine)


@member(EDITORS)
def unfinished(request: HttpRequest, access: Access) -> HttpResponse:
    condition = Q(state=State.RETURNED) if "returned" in request.GET else unfinished_condition(access)
    keys = across_kinds(access, condition).order_by("-updated_at", "of_kind", "pk")
    page = Paginator(keys, QUEUE_PAGE).get_page(request.GET.get("page"))
    return render(request, "core/unfinished.html", {"page": page, "records": _load(access, list(page))})
