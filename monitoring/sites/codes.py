"""Codes that people would read as one and the same."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from monitoring.core.models import Record, State
from monitoring.sheets.cells import bare_code


def lookalike(code: str, stored: Iterable[str]) -> str | None:
    """A stored code that differs at most in case, spaces, or the width of its characters and dashes."""
    bare = bare_code(code)
    return next((other for other in stored if bare_code(other) == bare), None)


def rivals(record: Record) -> QuerySet[Any]:
    """The others of its kind to compare its code with: no drafts, and for an approved one only the approved."""
    states = {State.APPROVED, State.APPROVED if record.state == State.APPROVED else State.SUBMITTED}
    return type(record).objects.filter(state__in=states).exclude(pk=record.pk)
