"""Storing an entry exactly once, however often and in whatever order its copies arrive.

The record and its receipt are written in one transaction, under the programme's lock. A save that the receipt
lists is a repeat and changes nothing. A later save of the same entry is a correction made before the phone
heard back: only what differs from the receipt is applied, as an edit.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from monitoring.core.files import clean_name
from monitoring.core.forms import PhotosField, RecordForm
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS, Kind, find_record
from monitoring.core.models import Access, Attachment, Record
from monitoring.core.ui import display
from monitoring.core.views.editing import why_not_saved
from monitoring.core.workflow import changes
from monitoring.field.entries import Entry, Inputs, Outcome, changes_between, grid_of, renamed, row_of
from monitoring.field.models import Receipt
from monitoring.methods.notes import Refusal, note

ATTEMPTS = 3


def deliver(access: Access, entry: Entry, photos: Sequence[UploadedFile] = ()) -> Outcome:
    """Raises DatabaseError or OSError where the fault is the server's, and the entry should be sent again."""
    kind = KINDS.get(entry.kind)
    if kind is None or (entry.step != "new" and entry.step not in kind.forms):
        return Outcome("refused", message=_("This server has no such form."))
    if access.role not in kind.editors:
        return Outcome("refused", message=_("Your role cannot enter this kind of record."))
    for _attempt in range(ATTEMPTS):
        try:
            with transaction.atomic():
                access.programme.lock()
                return _Delivery(access, kind, entry, photos).run()
        except changes.Conflict as conflict:  # a form page saved between our read and our write
            message = say(conflict)
        except (Refusal, IntegrityError) as error:
            message = why_not_saved(error)
            break
    return Outcome("refused", message=message)


@dataclass
class _Delivery:
    access: Access
    kind: Kind
    entry: Entry
    uploads: Sequence[UploadedFile]

    def run(self) -> Outcome:
        entry = self.entry
        self.receipt = receipt = Receipt.objects.filter(
            programme=self.access.programme, entry=entry.id
        ).first()
        self.rows: dict[str, str] = {}
        self.had_photos = set(receipt.photos if receipt else ())
        if receipt is None and entry.record is None:
            return self.create()
        ref = receipt.ref if receipt else f"{entry.kind}:{entry.record}"
        if not ref.startswith(f"{entry.kind}:") or entry.record not in (None, int(ref.partition(":")[2])):
            return self.taken()
        record = find_record(self.access, ref)
        if receipt and entry.saves[-1] in receipt.saves:
            return Outcome("stored", record, repeated=True)
        if record is None:
            return Outcome("refused", message=_("The record has been deleted from the server."))
        if receipt and (entry.record is None or entry.version < receipt.version):
            self.rows = receipt.rows
            before = renamed(receipt.sent, self.rows)
            forked = receipt.last_save not in entry.saves  # corrected separately on two devices
            return self.edit(record, receipt.step, receipt.version, receipt.base, before, forked)
        return self.edit(record, entry.step, entry.version, entry.base, entry.base or {})

    def taken(self) -> Outcome:
        return Outcome("conflict", message=_("Another record already has this identity."))

    def create(self) -> Outcome:
        if self.kind.model.objects.filter(uuid=self.entry.id).exists():
            return self.taken()
        form = self.kind.form("new")(access=self.access)
        form.bind({**self.entry.values, "_uuid": str(self.entry.id)}, self.files(form))
        form.is_valid()
        filled = changes_between({}, self.entry.values, {})
        if errors := form.error_summary() + self.unplaced(form, filled) + self.missing_photos(form):
            return Outcome("refused", errors=errors, values=self.entry.values)
        return self.store(form, "edit")

    def edit(
        self,
        record: Record,
        step: str,
        version: int,
        base: Inputs | None,
        before: Inputs,
        forked: bool = False,
    ) -> Outcome:
        form = self.kind.form(step)(access=self.access, instance=record)
        stored, heading = form.stored(), str(record)
        mine = changes_between(before, renamed(self.entry.values, self.rows), stored)
        if base is None:
            mine = dict(self.entry.values)
        locked = not record.editable and bool(mine or self.had_photos != set(self.entry.photos))
        shown = base or {}
        if forked or locked:  # leaving them out of the base makes the form list each of my changes
            shown, version = {name: value for name, value in shown.items() if name not in mine}, -1
        form.bind({**shown, **mine, "_version": version, "_base": json.dumps(shown)}, self.files(form))
        if base is not None and not (forked or locked or form.differences) and set(base) == set(stored):
            form.outdated = False  # whatever changed meanwhile, nothing in this form did
        form.is_valid()
        unplaced = self.unplaced(form, mine)
        errors = form.error_summary() + unplaced + self.missing_photos(form)
        if not (locked or form.outdated or errors):
            return self.store(form, step)
        values = {
            name: texts if isinstance(stored.get(name), list) or not texts else texts[0]
            for name, texts in form.data.lists()  # type: ignore[attr-defined]
            if not name.startswith("_")
        }
        outcome = Outcome("refused", find_record(self.access, record.ref), step, errors=errors, values=values)
        outcome.differences = form.differences
        if locked:
            outcome.message = say(note(f"core.locked_{record.state}", record=heading))
        elif form.outdated:
            outcome.status = "conflict"
            outcome.message = _("%(who)s changed this record at %(when)s. Compare the two versions.") % {
                "who": record.updated_by,
                "when": display.text(record.updated_at),
            }
        elif unplaced and self.receipt:
            outcome.message = _(
                "The record was stored before this correction. Make the correction in its form."
            )
        return outcome

    def files(self, form: RecordForm) -> MultiValueDict[str, UploadedFile]:
        fresh = [p for p in self.uploads if p.name in self.entry.photos and p.name not in self.had_photos]
        for photo in fresh:
            photo.seek(0)
        inputs = [name for name, field in form.fields.items() if isinstance(field, PhotosField)]
        return MultiValueDict({inputs[0]: fresh} if inputs and fresh else {})

    def missing_photos(self, form: RecordForm) -> list[tuple[str, str, str]]:
        arrived = {photo.name for name in form.files for photo in form.files.getlist(name)}
        message = _("This photograph could not be stored. Remove it, or add it again.")
        return [
            ("__all__", name, message) for name in self.entry.photos if name not in arrived | self.had_photos
        ]

    def unplaced(self, form: RecordForm, values: Inputs) -> list[tuple[str, str, str]]:
        """Values that the form has no input for, and would otherwise drop or misread unseen."""
        known = {name for name, _label, field in form.inputs() if _takes(field, values.get(name, ""))}
        rows = {str(row.prefix): grid for grid in form.rows.values() for row in grid.forms.values()}
        known |= {f"{row}-remove" for row, grid in rows.items() if grid.removable or _is_new(row, form)}

        def in_empty_new_row(name: str, value: str | list[str]) -> bool:
            return not str(value).strip() and row_of(name) not in rows and grid_of(name) in form.rows

        lost = {n: value for n, value in values.items() if n not in known and not in_empty_new_row(n, value)}
        if not lost:
            return []
        labels = {name: label for name, label, _field in self.kind.form("new")(access=self.access).inputs()}
        message = _("This form has no place for the value “%(value)s”.")
        return [(name, labels.get(name, name), message % {"value": value}) for name, value in lost.items()]

    def store(self, form: RecordForm, step: str) -> Outcome:
        entry, user = self.entry, self.access.user
        record = form.commit()
        if dropped := self.had_photos - set(entry.photos):
            with changes.editing(record, user):
                names = [clean_name(name) for name in dropped]
                Attachment.objects.filter(ref=record.ref, file__name__in=names).delete()
        with_ids = {
            str(row.prefix): f"{grid.name}-{row.instance.pk}"
            for grid in form.rows.values()
            for row in grid.kept
        }
        rows = {row: self.rows.get(row, row) for row in map(row_of, entry.values) if row}
        record = self.kind.records(self.access).get(pk=record.pk)
        receipt = self.receipt or Receipt(programme=self.access.programme, entry=entry.id)
        receipt.saves, receipt.last_save = sorted({*receipt.saves, *entry.saves}), entry.saves[-1]
        receipt.ref, receipt.version, receipt.step, receipt.at = (
            record.ref,
            record.version,
            step,
            timezone.now(),
        )
        receipt.sent, receipt.photos = entry.values, entry.photos
        receipt.rows = {row: with_ids.get(now, now) for row, now in rows.items()}
        receipt.base = self.kind.form(step)(access=self.access, instance=record).stored()
        receipt.save()
        return Outcome("stored", record, step)


def _takes(field: forms.Field, value: str | list[str]) -> bool:
    if field.disabled or isinstance(field, forms.FileField):
        return False
    if isinstance(field, forms.BooleanField):  # Django would take "no" for yes
        return value in ("", "on", "true", "false")
    return isinstance(value, str) or getattr(field.widget, "allow_multiple_selected", False)


def _is_new(row: str, form: RecordForm) -> bool:
    return all(row_of(name) != row for name in form.stored())
