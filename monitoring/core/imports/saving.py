"""Carry out a plan: the rows, their history, the log, and the link to the original file."""

from collections.abc import Sequence

from django.db import IntegrityError, transaction
from django.utils import timezone

from monitoring.core.computation.results import refresh_all_dependants
from monitoring.core.computation.staleness import outdate_dependants
from monitoring.core.imports import bulk
from monitoring.core.imports.models import Import, ImportedRecord
from monitoring.core.imports.planning import Plan
from monitoring.core.models import Attachment, Event, Record, StoredFile, User
from monitoring.core.workflow.changes import Conflict, advance_all
from monitoring.methods.notes import Refusal, note


class Overtaken(Refusal):
    """The stored data are no longer those that the plan was made from."""

    def __init__(self) -> None:
        super().__init__(note("imports.overtaken"))


def save(plan: Plan, *originals: StoredFile) -> None:
    """All or nothing. Raises Overtaken."""
    try:
        with transaction.atomic():
            _save(plan, originals)
    except (IntegrityError, Conflict) as error:
        raise Overtaken from error


def link_records(upload: Import, plan: Plan) -> None:
    """After `save`: note what the import added and changed, to review it as a group and to undo it."""
    rows = ((record.slug, record.pk, record.version) for record in plan.records.values())
    bulk.insert(ImportedRecord(upload=upload), ("slug", "record_id", "version"), rows)


def renew_results(changed: Sequence[Record], user: User) -> None:
    """A record without review is in use as soon as it changes."""
    refs = [record.ref for record in changed if not record.reviewed]
    outdate_dependants(refs)
    refresh_all_dependants(refs, user)


def _save(plan: Plan, originals: Sequence[StoredFile]) -> None:
    user, programme = plan.access.user, plan.access.programme
    programme.lock()
    records = list(plan.records.values())
    stored = [record for record in records if record.pk]
    advance_all(stored, user, as_author=True)
    now = timezone.now()
    for record in records:
        if not record.pk:
            record.created_at = record.updated_at = now
            record.created_by_id = record.updated_by_id = user.pk
            record.authors = [user.pk]
    # The history page gives each change to the last event before it, so the event is dated first.
    names = " + ".join(original.name for original in originals)
    event = Event(programme=programme, action=Event.Action.IMPORT, user=user, reason=names)
    for stage in plan.stages:
        for entry in stage.touched():
            if not entry.locked:
                stage.resource.save_instance(entry.instance, entry.new, entry.row.values)
        stage.resource.bulk_create()
        stage.resource.bulk_update()
    bulk.insert(event, ("ref", "version"), ((record.ref, record.version) for record in records))
    for original in originals:
        linked = set(original.attachments.values_list("ref", flat=True))
        bulk.insert(Attachment(file=original), ("ref",), ([r.ref] for r in records if r.ref not in linked))
    renew_results(stored, user)
    if plan.importer.after:
        plan.importer.after(records, user)
