"""Propose new values for stored records, as one correction. No record changes until it is approved."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from django.db import transaction

from monitoring.core.kinds import KINDS
from monitoring.core.models import Access, CorrectedRecord, CorrectionSet, Described, Record, StoredFile
from monitoring.core.models.records import BOOKKEEPING, EDITABLE
from monitoring.core.models.sets import FieldTally, RowEdit
from monitoring.core.sets.applying import changed_meanwhile, refuse_with, withdraw
from monitoring.core.sets.effects import WORK_OUT_EFFECT
from monitoring.core.sets.loading import load
from monitoring.core.sql import batches
from monitoring.core.tasks.jobs import enqueue
from monitoring.core.workflow.changes import Conflict
from monitoring.core.workflow.review import required_reason
from monitoring.methods.notes import Note, Refusal, note


class Edit(NamedTuple):
    record: Record  # at the version that the new values were meant for
    row: Described  # that record or one of its parts, with its new values; without an id, a part to add


def _columns(model: type[Described]) -> list[str]:
    fields = model._meta.concrete_fields
    return [f.attname for f in fields if f.name not in ("id", "uuid", "programme", *BOOKKEEPING)]


def _stored_values(rows: Iterable[Described]) -> dict[tuple[type[Described], int], dict[str, Any]]:
    ids = defaultdict(list)
    for row in rows:
        if row.pk:
            ids[type(row)].append(row.pk)
    return {
        (model, values["id"]): values
        for model, every in ids.items()
        for batch in batches(every)
        for values in model._default_manager.filter(pk__in=batch).order_by().values("id", *_columns(model))
    }


def _links(row: Described, added: dict[int, int]) -> dict[str, int]:
    """Its foreign keys to parts that the same correction adds."""
    links = {}
    for field in row._meta.concrete_fields:
        unset = field.is_relation and getattr(row, field.attname) is None
        if unset and (parent := getattr(row, field.name, None)) is not None:
            if id(parent) not in added:
                raise Refusal(note("sets.new_record", record=str(parent)))
            links[field.name] = added[id(parent)]
    return links


def _row_edits(rows: Iterable[Described], stored: dict[tuple[type[Described], int], Any]) -> list[RowEdit]:
    edits: list[RowEdit] = []
    added: dict[int, int] = {}  # the identity of a new part → its position among the edits
    for row in rows:
        old = stored.get((type(row), row.pk), {})
        new = {name: getattr(row, name) for name in (old or _columns(type(row)))}
        after = {name: value for name, value in new.items() if not old or value != old[name]}
        links = _links(row, added)
        if not (after or links):
            continue
        edit = RowEdit(
            model=row._meta.label_lower,
            id=row.pk,
            part="" if isinstance(row, Record) else str(row),
            before={name: old[name] for name in after} if old else {},
            after=after,
        )
        if links:
            edit["links"] = links
        if not row.pk:
            added[id(row)] = len(edits)
        edits.append(edit)
    return edits


def _tally(records: Sequence[CorrectedRecord]) -> list[FieldTally]:
    counts: Counter[tuple[str, str]] = Counter()
    ratios = defaultdict(list)
    for edit in (edit for record in records for edit in record.edits):
        if edit["id"] is None:
            counts[edit["model"], ""] += 1
        for name, old in edit["before"].items():
            counts[edit["model"], name] += 1
            if old and isinstance(old, float) and isinstance(new := edit["after"][name], float):
                ratios[edit["model"], name].append(new / old)
    return [
        FieldTally(
            model=model,
            field=name,
            count=count,
            ratios=[min(own), max(own)] if len(own := ratios[model, name]) == count else None,
        )
        for (model, name), count in counts.items()
    ]


def _problems(edits: Iterable[Edit]) -> Iterator[Note]:
    for record, row in edits:
        for _name, why in row.problems():
            place = str(record) if isinstance(row, Record) else f"{record} · {row}"
            yield note("sets.about", record=place, why=why.as_json())


def propose_correction(
    access: Access, edits: Iterable[Edit], reason: str, file: StoredFile | None = None
) -> CorrectionSet:
    """Store the differences from the stored values, and queue the job that works out their effect.

    Raises Refusal without a reason or a difference, or for an impossible value; Conflict for a changed record.
    """
    edits, reason = list(edits), required_reason(reason)
    rows: dict[str, dict[int, Described]] = defaultdict(dict)
    for record, row in edits:
        if not record.pk:
            raise Refusal(note("sets.new_record", record=str(record)))
        if access.role not in KINDS[record.slug].editors:
            raise Refusal(note("core.not_your_role"))
        rows[record.ref][id(row)] = row
    stored = _stored_values(edit.row for edit in edits)
    current = load(access, rows)  # after the values: an unchanged version then vouches for them
    for record, _row in edits:
        if record.ref not in current or current[record.ref].version != record.version:
            raise Conflict(record)
    refuse_with(list(_problems(edits)))
    corrected = [
        CorrectedRecord(
            slug=record.slug, record_id=record.pk, version=record.version, label=str(record)[:300], edits=own
        )
        for ref, record in current.items()
        if (own := _row_edits(rows[ref].values(), stored))
    ]
    if not corrected:
        raise Refusal(note("sets.no_change"))
    with transaction.atomic():
        correction = CorrectionSet.objects.create(
            programme=access.programme,
            reason=reason,
            file=file,
            needs_approval=any(current[each.ref].state not in EDITABLE for each in corrected),
            created_by=access.user,
        )
        _fill(correction, corrected)
    return correction


def _fill(correction: CorrectionSet, corrected: Sequence[CorrectedRecord]) -> None:
    for each in corrected:
        each.pk, each.correction = None, correction
    CorrectedRecord.objects.bulk_create(corrected, batch_size=150)
    correction.tally = _tally(corrected)
    correction.save(update_fields=["tally"])
    enqueue(WORK_OUT_EFFECT, correction.programme, correction.created_by, {"correction": correction.pk})


@transaction.atomic
def propose_again(correction: CorrectionSet, access: Access) -> CorrectionSet:
    """Withdraw a correction, and propose it anew for those of its records that have not changed since."""
    changed = changed_meanwhile(correction)
    withdraw(correction, access)
    rest = [each for each in correction.records.all() if each.ref not in changed]
    if not rest:
        raise Refusal(note("sets.no_change"))
    again = CorrectionSet.objects.create(
        programme=access.programme,
        reason=correction.reason,
        file=correction.file,
        needs_approval=correction.needs_approval,
        created_by=access.user,
    )
    _fill(again, rest)
    return again
