"""Decide on a correction. It is applied whole or not at all, and never over a record that has changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.apps import apps
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.computation.results import refresh_all_dependants
from monitoring.core.computation.staleness import outdate_dependants
from monitoring.core.imports import bulk
from monitoring.core.kinds import KINDS
from monitoring.core.models import (
    Access,
    Attachment,
    CorrectedRecord,
    CorrectionSet,
    Event,
    Job,
    Record,
    State,
    User,
)
from monitoring.core.sets.loading import acting, by_model, load
from monitoring.core.sql import batches
from monitoring.core.tasks.jobs import Handler, Run, register_handler
from monitoring.core.workflow.changes import advance_all, log_all
from monitoring.core.workflow.review import may_approve_own, required_reason
from monitoring.methods.notes import Note, Refusal, note

PROBLEMS_NAMED = 10


def refuse_with(notes: Sequence[Note]) -> None:
    """If there are any. A long list is shortened, and says so."""
    if len(notes) > PROBLEMS_NAMED:
        notes = [*notes[:PROBLEMS_NAMED], note("sets.more", count=len(notes) - PROBLEMS_NAMED)]
    if notes:
        raise Refusal(*notes)


def changed_meanwhile(correction: CorrectionSet) -> set[str]:
    """The refs of its records that have been changed, reviewed or deleted since it was proposed."""
    versions: dict[str, dict[int, int]] = defaultdict(dict)
    for slug, pk, version in correction.records.values_list("slug", "record_id", "version"):
        versions[slug][pk] = version
    changed = set()
    for slug, then in versions.items():
        for ids in batches(then):
            now = dict(KINDS[slug].model.objects.filter(pk__in=ids).values_list("pk", "version"))
            changed |= {f"{slug}:{pk}" for pk in ids if now.get(pk) != then[pk]}
    return changed


def _write_rows(corrected: Sequence[CorrectedRecord], user: User) -> None:
    """Rows that change in the same columns are written together."""
    alike: dict[tuple[Any, tuple[str, ...]], list[Any]] = defaultdict(list)
    for record in corrected:
        rows: list[Any] = []
        for edit in record.edits:
            model = apps.get_model(edit["model"])
            values = {name: model._meta.get_field(name).to_python(v) for name, v in edit["after"].items()}
            values |= {f"{name}_id": rows[position].pk for name, position in edit.get("links", {}).items()}
            rows.append(row := model(pk=edit["id"], **values))
            if edit["id"] is None:
                bulk.create_one(row, user)
            else:
                alike[model, tuple(sorted(values))].append(row)
    for (model, names), rows in alike.items():
        bulk.update(model, rows, names, user)


def _unfit(records: Sequence[Record]) -> Iterator[Note]:
    """A record that has gone to review must still be fit for it."""
    for model, members in by_model(record for record in records if not record.editable):
        for record, notes in model.blockers_of_all(members):
            if record.state == State.APPROVED and (under := record.open_foundations()):
                notes = [*notes, note("core.not_approved", records=[str(other) for other in under])]
            yield from (note("sets.about", record=str(record), why=why.as_json()) for why in notes)


def write_values(correction: CorrectionSet, access: Access) -> list[Record]:
    """Store the new values in the proposer's name, and return the records as they then are.

    Needs a transaction, which must be rolled back if this raises Refusal.
    """
    access.programme.lock()
    corrected, author = list(correction.records.all()), correction.created_by
    records = load(access, (each.ref for each in corrected))
    changed = [
        each for each in corrected if each.ref not in records or records[each.ref].version != each.version
    ]
    refuse_with([note("sets.changed_since", record=each.label) for each in changed])
    advance_all([record for record in records.values() if record.state == State.APPROVED], author)
    advance_all([record for record in records.values() if record.state != State.APPROVED], author, True)
    log_all(list(records.values()), author, Event.Action.EDIT, correction.reason)
    try:
        _write_rows(corrected, author)
    except IntegrityError:
        raise Refusal(note("sets.clash")) from None
    written = list(load(access, records, with_parts=True).values())
    refuse_with(list(_unfit(written)))
    return written


def obstacle_to_applying(correction: CorrectionSet, access: Access) -> Note | None:
    """Why this user cannot. A correction of drafts alone is applied by whoever proposed it."""
    own = access.user.pk == correction.created_by_id
    if not correction.needs_approval:
        return None if own else note("sets.proposer_only")
    if not access.can_review:
        return note("sets.awaits_reviewer")
    return note("sets.own_correction") if own and not may_approve_own(access) else None


def _decide(correction: CorrectionSet, access: Access, state: str, reason: str = "") -> None:
    waiting = CorrectionSet.objects.filter(
        pk=correction.pk, programme=access.programme, state=CorrectionSet.State.WAITING
    )
    if not waiting.update(
        state=state, decided_by=access.user, decided_at=timezone.now(), decision_reason=reason
    ):
        raise Refusal(note("sets.decided"))


@transaction.atomic
def apply_correction(correction: CorrectionSet, access: Access) -> None:
    """Approved records stay approved with their new values, and each result that they touch is queued once."""
    if obstacle := obstacle_to_applying(correction, access):
        raise Refusal(obstacle)
    access.programme.lock()
    _decide(correction, access, CorrectionSet.State.APPLIED)
    records = write_values(correction, access)
    approved = [record for record in records if record.state == State.APPROVED]
    own = access.user.pk == correction.created_by_id
    log_all(approved, access.user, Event.Action.SELF_APPROVE if own else Event.Action.APPROVE)
    if file := correction.file:
        linked = set(file.attachments.values_list("ref", flat=True))
        bulk.insert(Attachment(file=file), ("ref",), ([r.ref] for r in records if r.ref not in linked))
    in_force = [record.ref for record in records if record.state == State.APPROVED or not record.reviewed]
    outdate_dependants(in_force)
    for model, members in by_model(approved):
        model.on_approve_all(members, access.user)
    refresh_all_dependants(in_force, access.user)


def send_back(correction: CorrectionSet, access: Access, reason: str) -> None:
    if not access.can_review:
        raise Refusal(note("core.not_your_role"))
    _decide(correction, access, CorrectionSet.State.RETURNED, required_reason(reason))


def withdraw(correction: CorrectionSet, access: Access) -> None:
    if access.user.pk != correction.created_by_id:
        raise Refusal(note("sets.proposer_only"))
    _decide(correction, access, CorrectionSet.State.WITHDRAWN)


def correction_of(job: Job) -> CorrectionSet:
    return CorrectionSet.objects.get(programme=job.programme, pk=job.params["correction"])


def _apply(run: Run) -> None:
    correction = correction_of(run.job)
    with run.finishing() as job:
        if correction.state != CorrectionSet.State.APPLIED:  # the button was pressed twice
            apply_correction(correction, acting(job))
        job.url = correction.get_absolute_url()


APPLY_CORRECTION = register_handler(Handler("apply-correction", _("Applying the correction"), _apply))
