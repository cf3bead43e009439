"""A reviewer's exclusion of a record or of one of its parts."""

from collections.abc import Callable
from typing import Any

from django.http import HttpRequest

from monitoring.core.models import Access, Event, Record
from monitoring.core.views.review import complain
from monitoring.core.workflow import review
from monitoring.core.workflow.changes import Conflict
from monitoring.methods.notes import Refusal
from monitoring.sheets.layouts.common import EXCLUDED


def toggle_exclusion(
    request: HttpRequest,
    access: Access,
    record: Record,
    target: Any,
    name: str,
    check: Callable[[], None] = lambda: None,
) -> bool:
    """Set `target.excluded` to the posted reason, or clear it. False if that was refused, and the user told.

    `check` sees the new value before it is saved, and may raise Refusal.
    """
    reason, lifting = request.POST.get("reason", "").replace("\0", "").strip(), bool(target.excluded)
    try:
        if request.POST.get("stamp") != record.stamp():
            raise Conflict(record)
        if too_long := EXCLUDED.check(reason):
            raise Refusal(too_long)
        action = Event.Action.INCLUDE if lifting else Event.Action.EXCLUDE
        with review.ruling(record, access, action, name, reason):
            target.excluded = "" if lifting else reason
            check()
            target.save_as(access.user)
    except Refusal as refusal:
        complain(request, refusal, reason)
        return False
    return True
