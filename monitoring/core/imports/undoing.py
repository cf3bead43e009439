"""Undo an import: the records that it added go, and those that it changed return to their earlier values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.imports import bulk
from monitoring.core.imports.importers import IMPORTERS
from monitoring.core.imports.models import Import, ImportedRecord
from monitoring.core.imports.saving import renew_results
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, Attachment, Event, Record, ResultSource, State, User
from monitoring.core.sets.deleting import delete_all
from monitoring.core.sets.loading import by_model
from monitoring.core.sql import batches
from monitoring.core.tasks.jobs import Handler, Run, enqueue
from monitoring.core.workflow.changes import advance_all, log_all
from monitoring.methods.notes import Refusal, note

IN_REQUEST_RECORDS = 100

Action = Event.Action
Reason = Literal["approved", "edited", "used", "needed"]
_LEAVE_THE_VALUES = (Action.SUBMIT, Action.WITHDRAW, Action.RETURN)


@dataclass
class Undoing:
    """What undoing an import would do now. Working it out writes nothing."""

    going: list[Record] = field(default_factory=list)
    returning: list[Record] = field(default_factory=list)
    staying: list[tuple[Record, Reason]] = field(default_factory=list)
    imported_at: datetime | None = None  # history before this moment holds the earlier values


def may_undo(upload: Import, access: Access) -> bool:
    """A colleague's import is undone only by a supervisor or manager."""
    allowed = access.role in IMPORTERS[upload.importer].kind.editors
    return allowed and (access.can_review or upload.created_by_id == access.user.pk)


def _stored(upload: Import) -> Iterator[tuple[Record, ImportedRecord]]:
    """Those of its records that still exist."""
    rows: dict[str, dict[int, ImportedRecord]] = defaultdict(dict)
    for row in upload.records.order_by("pk"):
        rows[row.slug][row.record_id] = row
    for slug, by_id in rows.items():
        kind = KINDS[slug]
        records = kind.model.objects.select_related("programme", *kind.related).order_by("pk")
        for ids in batches(by_id):
            yield from ((record, by_id[record.pk]) for record in records.filter(pk__in=ids))


def _reason_in(actions: Sequence[str]) -> Reason | None:
    """From the events after the import. A later import does not count once it has been undone itself."""
    if Action.APPROVE in actions or Action.SELF_APPROVE in actions:
        return "approved"
    edits = [action for action in actions if action not in (*_LEAVE_THE_VALUES, Action.UNDO)]
    undone = len(edits) == edits.count(Action.IMPORT) == actions.count(Action.UNDO)
    return None if undone else "edited"


def _reasons(stored: Sequence[tuple[Record, ImportedRecord]]) -> dict[str, Reason]:
    rows = {record.ref: row for record, row in stored}
    later: dict[str, list[str]] = defaultdict(list)
    for refs in batches(record.ref for record, row in stored if record.version != row.version):
        for ref, version, action in Event.objects.filter(ref__in=refs).values_list(
            "ref", "version", "action"
        ):
            if version > rows[ref].version:
                later[ref].append(action)
    reasons = {ref: reason for ref, actions in later.items() if (reason := _reason_in(actions))}
    for refs in batches(rows):
        for ref, version in ResultSource.objects.filter(ref__in=refs).values_list("ref", "version"):
            if version >= rows[ref].version:
                reasons.setdefault(ref, "used")
        photographs = Attachment.objects.filter(ref__in=refs, purpose=Attachment.Purpose.PHOTO)
        for ref in photographs.values_list("ref", flat=True):
            if rows[ref].added:
                reasons.setdefault(ref, "edited")
    return reasons | {record.ref: "approved" for record, _ in stored if record.state == State.APPROVED}


def _referrers(records: Sequence[Record]) -> Iterator[tuple[str, str]]:
    """(a record's ref, the ref of another that points to it). A row of no record gives an empty ref."""
    owners: dict[Any, tuple[str, str]] = {kind.model: (kind.slug, "pk") for kind in KINDS.values()}
    owners |= {part: (kind.slug, name) for kind in KINDS.values() for part, name in kind.parts.items()}
    for model, members in by_model(records):
        for relation in model._meta.get_fields(include_hidden=True):
            if not isinstance(relation, models.ManyToOneRel) or relation.on_delete is models.DO_NOTHING:
                continue
            other: Any = relation.related_model
            name = relation.field.name
            slug, owner = owners.get(other, ("", "pk"))
            if owner == name:
                continue  # its own parts
            for ids in batches(record.pk for record in members):
                for target, pk in other.objects.filter(**{f"{name}__in": ids}).values_list(name, owner):
                    yield f"{model.slug}:{target}", slug and f"{slug}:{pk}"


def foresee(upload: Import) -> Undoing:
    stored = list(_stored(upload))
    reasons = _reasons(stored)
    free = {record.ref for record, _ in stored} - reasons.keys()
    links = set(_referrers([record for record, row in stored if row.added and record.ref in free]))
    while needed := {target for target, source in links if target in free and source not in free}:
        free -= needed
        reasons |= dict.fromkeys(needed, "needed")
    undoing = Undoing()
    for record, row in stored:
        if record.ref in reasons:
            undoing.staying.append((record, reasons[record.ref]))
        else:
            (undoing.going if row.added else undoing.returning).append(record)
    if stored:
        record, row = stored[0]
        undoing.imported_at = Event.objects.filter(ref=record.ref, version=row.version)[0].at
    return undoing


def _restore_rows(model: Any, owner: str, ids: Sequence[int], moment: datetime, user: User) -> None:
    """Give the rows of these records the values that history has for that moment, and remove newer rows."""
    history = model.history.filter(**{f"{owner}__in": ids}).order_by("history_id")
    since = dict(history.filter(history_date__gte=moment).reverse().values_list("id", "history_type"))
    earlier = {row.id: row for row in history.filter(history_date__lt=moment)}
    fields = [f for f in model.history.model.tracked_fields if not f.primary_key]
    changed, names = [], set()
    for row in model.objects.filter(**{f"{owner}__in": ids}):
        if since.get(row.pk) == "+":
            row.delete_as(user)
        elif row.pk in since:
            if (old := earlier.get(row.pk)) is None:
                raise Refusal(note("imports.no_history", record=str(row)))
            for each in fields:
                if getattr(row, each.attname) != getattr(old, each.attname):
                    setattr(row, each.attname, getattr(old, each.attname))
                    names.add(each.name)
            changed.append(row)
    if names:
        bulk.update(model, changed, sorted(names), user)


def _restore(records: Sequence[Record], moment: datetime, user: User, reason: str) -> None:
    submitted = [record for record in records if record.state == State.SUBMITTED]
    others = [record for record in records if record.state != State.SUBMITTED]
    advance_all(submitted, user, as_author=True, state=State.DRAFT)
    advance_all(others, user, as_author=True)
    log_all(records, user, Action.UNDO, reason)
    for model, members in by_model(records):
        tables: list[tuple[Any, str]] = [
            (part, f"{name}_id") for part, name in KINDS[model.slug].parts.items()
        ]
        for ids in batches(record.pk for record in members):
            for table, owner in (*reversed(tables), (model, "id")):
                _restore_rows(table, owner, ids, moment, user)
    renew_results(records, user)


def _unlink(upload: Import, records: Sequence[Record]) -> None:
    """The original stays with a record that another import of the same file has changed."""
    for model, members in by_model(records):
        for ids in batches(record.pk for record in members):
            rows = ImportedRecord.objects.filter(slug=model.slug, record_id__in=ids)
            rows.filter(upload=upload).delete()
            for file in upload.files:
                same = rows.filter(models.Q(upload__file=file) | models.Q(upload__more_files=file))
                refs = [
                    f"{model.slug}:{pk}" for pk in set(ids) - set(same.values_list("record_id", flat=True))
                ]
                Attachment.objects.filter(file=file, ref__in=refs).delete()


def undo(upload: Import, access: Access) -> None:
    """Needs a transaction, which must not outlive a Refusal."""
    user = access.user
    access.programme.lock()
    undoing = foresee(upload)
    if undoing.imported_at is None or not (undoing.going or undoing.returning):
        return
    _restore(undoing.returning, undoing.imported_at, user, upload.name)
    if after := IMPORTERS[upload.importer].after:
        for record in undoing.returning:
            record.refresh_from_db()
        after(undoing.returning, user)
    _unlink(upload, [*undoing.returning, *undoing.going])
    if left := delete_all(undoing.going, user):
        raise Refusal(*next(iter(left.values())))
    upload.refresh_from_db(fields=["removed", "restored"])
    upload.removed += len(undoing.going)
    upload.restored += len(undoing.returning)
    upload.state, upload.undone_by, upload.undone_at = Import.State.UNDONE, user, timezone.now()
    upload.save(update_fields=["state", "undone_by", "undone_at", "removed", "restored"])


def _work(run: Run) -> None:
    job = run.job
    upload = Import.objects.select_related("file").get(pk=job.params["import"], programme=job.programme)
    access = Access.of(job.requested_by, job.programme_id)
    if access is None or not may_undo(upload, access):
        raise Refusal(note("core.not_your_role"))
    job.url = upload.get_absolute_url()
    Import.objects.filter(pk=upload.pk).update(job=job)  # a retry is a new job
    with run.finishing():  # no progress shows from inside a transaction, so its bar has no scale
        undo(upload, access)


JOB = Handler("undo_import", _("Undo an import"), _work)


def start(upload: Import, access: Access) -> None:
    """In the request for a few records, and as a job for many. Raises Refusal."""
    with transaction.atomic():
        if upload.records.count() <= IN_REQUEST_RECORDS:
            undo(upload, access)
        else:
            upload.job = enqueue(JOB, access.programme, access.user, {"import": upload.pk}, label=upload.name)
            upload.save(update_fields=["job"])
