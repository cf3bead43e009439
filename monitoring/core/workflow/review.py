"""Draft → submitted → approved, or returned. Each step raises Refusal when it is not allowed."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from django.db import transaction

from monitoring.core.computation.results import refresh_dependants
from monitoring.core.computation.staleness import outdate_dependants
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Event, Record, State
from monitoring.core.models.people import REVIEWERS
from monitoring.core.workflow.changes import Conflict, advance
from monitoring.methods.notes import Note, Refusal, note

Action = Event.Action


@contextmanager
def _step(record: Record, access: Access, roles: Sequence[str], *states: str) -> Iterator[None]:
    if access.role not in roles or record.programme_id != access.programme.pk or not record.reviewed:
        raise Refusal(note("core.not_your_role"))
    if record.state not in states:
        raise Conflict(record)
    with transaction.atomic():
        access.programme.lock()
        yield


def required_reason(text: str) -> str:
    if not (reason := text.replace("\0", "").strip()):
        raise Refusal(note("core.reason_needed"))
    return reason


def _refuse_if_blocked(records: Sequence[Record]) -> None:
    for record in records:
        if blockers := record.blockers():
            raise Refusal(note("core.not_ready", record=str(record)), *blockers)


def submit(record: Record, access: Access) -> None:
    """Submit the record, and with it any draft that it rests on."""
    with _step(record, access, KINDS[record.slug].editors, State.DRAFT, State.RETURNED):
        under = record.open_foundations()
        if returned := [str(r) for r in under if r.state == State.RETURNED]:
            raise Refusal(note("core.foundation_open", records=returned))
        records = [*(r for r in under if r.state == State.DRAFT), record]
        _refuse_if_blocked(records)
        for each in records:
            advance(each, access.user, Action.SUBMIT, state=State.SUBMITTED)
        for each in records:
            each.on_submit()


def withdraw(record: Record, access: Access) -> None:
    with _step(record, access, KINDS[record.slug].editors, State.SUBMITTED):
        advance(record, access.user, Action.WITHDRAW, state=State.DRAFT)


def send_back(record: Record, access: Access, reason: str) -> None:
    with _step(record, access, REVIEWERS, State.SUBMITTED):
        reason = required_reason(reason)
        advance(record, access.user, Action.RETURN, reason, state=State.RETURNED, review_reason=reason)


def may_approve_own(access: Access) -> bool:
    return access.programme.allow_self_approval and access.programme.has_one_reviewer()


def approval_obstacle(record: Record, access: Access, own_allowed: bool | None = None) -> Note | None:
    """Why this user cannot approve the record with all that it rests on.

    For many records, pass the answer of `may_approve_own` as `own_allowed`.
    """
    under = record.open_foundations()
    if unsubmitted := [str(r) for r in under if r.state != State.SUBMITTED]:
        return note("core.foundation_open", records=unsubmitted)
    own = [str(r) for r in (*under, record) if access.user.pk in r.authors]
    if own and not (may_approve_own(access) if own_allowed is None else own_allowed):
        return note("core.own_entry", records=own)
    return None


def approve(record: Record, access: Access) -> None:
    """Approve the record and the submitted records under it, lock them, and queue their results."""
    with _step(record, access, REVIEWERS, State.SUBMITTED):
        if obstacle := approval_obstacle(record, access):
            raise Refusal(obstacle)
        records = [*record.open_foundations(), record]
        _refuse_if_blocked(records)
        for each in records:
            action = Action.SELF_APPROVE if access.user.pk in each.authors else Action.APPROVE
            advance(each, access.user, action, state=State.APPROVED, authors=[], review_reason="")
        for each in records:
            each.on_approve(access.user)
            refresh_dependants(each.ref, access.user)


def reopen(record: Record, access: Access, reason: str) -> None:
    """Unlock approved data for a correction. Every result that used it becomes stale."""
    with _step(record, access, REVIEWERS, State.APPROVED):
        reason = required_reason(reason)
        advance(record, access.user, Action.REOPEN, reason, state=State.DRAFT, review_reason=reason)
        outdate_dependants([record.ref])


@contextmanager
def ruling(record: Record, access: Access, action: str, what: str, reason: str) -> Iterator[None]:
    """A reviewer's decision on part of an unapproved record, such as an exclusion. Save the part in here.

    It is logged with its reason, and does not make the reviewer an author.
    """
    if record.state == State.APPROVED:
        raise Refusal(note("core.locked_approved", record=str(record)))
    with _step(record, access, REVIEWERS, State.DRAFT, State.RETURNED, State.SUBMITTED):
        advance(record, access.user, action, f"{what}: {required_reason(reason)}")
        yield
