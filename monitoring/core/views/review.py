"""The review steps, for one record or for those ticked in a list."""

from collections.abc import Callable

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.auth.access import EDITORS, REVIEWERS, member
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Record
from monitoring.core.sets.views.steps import start_step
from monitoring.core.views.pending import queue, unfinished
from monitoring.core.views.records import record_or_404
from monitoring.core.workflow import changes, review
from monitoring.core.workflow.pending import QUEUE_PAGE, across_kinds, unfinished_condition
from monitoring.methods.notes import Refusal

__all__ = [
    "QUEUE_PAGE",
    "STEPS",
    "Step",
    "across_kinds",
    "complain",
    "queue",
    "take_many",
    "take_step",
    "unfinished",
    "unfinished_condition",
]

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
    """A step on the ticked records, or on all that match."""
    return start_step(request, access)
