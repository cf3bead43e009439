"""Carry out a plan: the rows, their history, the log, and the link to the original file."""

from collections import defaultdict
from collections.abc import Sequence

from django.db import IntegrityError, transaction
from django.db.models import F
from django.utils import timezone

from monitoring.core.imports import bulk
from monitoring.core.imports.models import Import, ImportedRecord
from monitoring.core.imports.planning import Plan
from monitoring.core.models import Attachment, Event, Record, ResultSource, StoredFile, User
from monitoring.core.results import refresh_dependants
from monitoring.core.staleness import batches, outdate_dependants
from monitoring.methods.notes import Refusal, note


class Overtaken(Refusal):
    """The stored data are no longer those that the plan was made from."""

    def __init__(self) -> None:
        super().__init__(note("imports.overtaken"))


def _advance(records: Sequence[Record], user: User) -> None:
    """Raise the versions, as `changes.editing` does for one record. Any edit or review since refuses."""
    groups: dict[tuple[type[Record], int, tuple[int, ...]], list[int]] = defaultdict(list)
    for record in records:
        groups[type(record), record.version, tuple(sorted({*record.authors, user.pk}))].append(record.pk)
        record.version += 1
    now = timezone.now()
    for (model, version, authors), members in groups.items():
        for ids in batches(members):
            unchanged = model.objects.filter(pk__in=ids, version=version)
            fields = {"updated_by": user, "updated_at": now, "authors": list(authors)}
            if unchanged.update(version=F("version") + 1, **fields) != len(ids):
                raise Overtaken


def save(plan: Plan, original: StoredFile) -> None:
    """All or nothing. Raises Overtaken."""
    try:
        with transaction.atomic():
            _save(plan, original)
    except IntegrityError as error:
        raise Overtaken from error


def link_records(upload: Import, plan: Plan) -> None:
    """After `save`: note what the import added and changed, to review it as a group and to undo it."""
    rows = ((record.slug, record.pk, record.version) for record in plan.records.values())
    bulk.insert(ImportedRecord(upload=upload), ("slug", "record_id", "version"), rows)


def _save(plan: Plan, original: StoredFile) -> None:
    user, programme = plan.access.user, plan.access.programme
    programme.lock()
    records = list(plan.records.values())
    stored = [record for record in records if record.pk]
    _advance(stored, user)
    now = timezone.now()
    for record in records:
        if not record.pk:
            record.created_at = record.updated_at = now
            record.created_by_id = record.updated_by_id = user.pk
            record.authors = [user.pk]
    # The history page gives each change to the last event before it, so the event is dated first.
    event = Event(programme=programme, action=Event.Action.IMPORT, user=user, reason=original.name)
    for stage in plan.stages:
        for entry in stage.touched():
            stage.resource.save_instance(entry.instance, entry.new, entry.row.values)
        stage.resource.bulk_create()
        stage.resource.bulk_update()
    bulk.insert(event, ("ref", "version"), ((record.ref, record.version) for record in records))
    linked = set(original.attachments.values_list("ref", flat=True))
    bulk.insert(Attachment(file=original), ("ref",), ([r.ref] for r in records if r.ref not in linked))
    for refs in batches(record.ref for record in stored if not record.reviewed):
        outdate_dependants(refs)
        for ref in set(ResultSource.objects.filter(ref__in=refs).values_list("ref", flat=True)):
            refresh_dependants(ref, user)
