"""Creating, changing and deleting records, so that no edit overwrites another and each is logged."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import F, ProtectedError, RestrictedError
from django.utils import timezone

from monitoring.core.computation.results import refresh_dependants
from monitoring.core.computation.staleness import outdate_dependants
from monitoring.core.imports import bulk
from monitoring.core.models import Attachment, Event, Programme, Record, User
from monitoring.core.models.records import EDITABLE
from monitoring.core.sql import batches
from monitoring.methods.notes import Refusal, note

R = TypeVar("R", bound=Record)


class Conflict(Refusal):
    """The stored record is no longer the version that the user was looking at."""

    def __init__(self, record: Record) -> None:
        super().__init__(note("core.changed_meanwhile", record=str(record)))


def log(record: Record, user: User, action: str, reason: str = "") -> None:
    Event.objects.create(
        programme_id=record.programme_id,
        ref=record.ref,
        version=record.version,
        action=action,
        user=user,
        reason=reason,
    )


def advance(record: Record, user: User, action: str, reason: str = "", **fields: Any) -> None:
    """Raise the version, provided that the stored one is still the one in hand. Needs a transaction."""
    fields |= {"version": record.version + 1, "updated_by": user, "updated_at": timezone.now()}
    if not type(record).objects.filter(pk=record.pk, version=record.version).update(**fields):
        raise Conflict(record)
    for name, value in fields.items():
        setattr(record, name, value)
    log(record, user, action, reason)


def log_all(records: Sequence[Record], user: User, action: str, reason: str = "") -> None:
    """`log`, for many records of one programme."""
    if records:
        event = Event(programme_id=records[0].programme_id, action=action, user=user, reason=reason)
        bulk.insert(event, ("ref", "version"), ((record.ref, record.version) for record in records))


def log_each(reasons: Mapping[Record, str], user: User, action: str) -> None:
    """`log_all`, with a reason of its own for each record."""
    if reasons:
        event = Event(programme_id=next(iter(reasons)).programme_id, action=action, user=user)
        rows = ((record.ref, record.version, reason) for record, reason in reasons.items())
        bulk.insert(event, ("ref", "version", "reason"), rows)


def advance_all(records: Sequence[Record], user: User, as_author: bool = False, **fields: Any) -> None:
    """`advance`, for many records in a few statements. It logs nothing. Needs a transaction."""
    fields |= {"updated_by": user, "updated_at": timezone.now()}
    alike: dict[tuple[type[Record], int, tuple[int, ...]], list[Record]] = defaultdict(list)
    for record in records:
        authors = tuple(sorted({*record.authors, user.pk})) if as_author else ()
        alike[type(record), record.version, authors].append(record)
    for (model, version, authors), members in alike.items():
        values = fields | {"authors": list(authors)} if as_author else fields
        for batch in batches(members):
            stored = model.objects.filter(pk__in=[record.pk for record in batch])
            unchanged = set(stored.select_for_update().filter(version=version).values_list("pk", flat=True))
            if changed := [record for record in batch if record.pk not in unchanged]:
                raise Conflict(changed[0])
            stored.update(version=F("version") + 1, **values)
        for record in members:
            record.version += 1
            for name, value in values.items():
                setattr(record, name, value)


@transaction.atomic(savepoint=False)
def create(record: R, programme: Programme, user: User) -> R:
    record.programme = programme
    record.created_by = record.updated_by = user
    record.authors = [user.pk]
    bulk.create_one(record, user)
    log(record, user, Event.Action.CREATE)
    return record


@contextmanager
def editing(record: Record, user: User, action: str = Event.Action.EDIT, reason: str = "") -> Iterator[None]:
    """Save the record or its parts in here, with `save_as`. Raises Conflict, or Refusal if it is locked."""
    if record.state not in EDITABLE:
        raise Refusal(note(f"core.locked_{record.state}", record=str(record)))
    with transaction.atomic():
        if not record.reviewed:
            record.programme.lock()
        advance(record, user, action, reason, authors=sorted({*record.authors, user.pk}))
        yield
        if not record.reviewed:
            outdate_dependants([record.ref])
            refresh_dependants(record.ref, user)


def delete(record: Record, user: User) -> None:
    """Only an open record that no result has used and nothing refers to. Its history stays."""
    try:
        with editing(record, user, Event.Action.DELETE, str(record)):
            Attachment.objects.filter(ref=record.ref).delete()
            record.delete_as(user)
    except (ProtectedError, RestrictedError):
        raise Refusal(note("core.referred_to", record=str(record))) from None
