"""The one path by which a typed record is stored, from a page, a phone's queue or the API."""

import json
import uuid
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from django import forms
from django.db import transaction
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from monitoring.core.custom.models import CustomField
from monitoring.core.files import attach, clean_name, store_file
from monitoring.core.forms.described import DescribedForm
from monitoring.core.forms.fields import PhotosField, RecordField
from monitoring.core.forms.rows import Rows
from monitoring.core.models import Access, Attachment, Record
from monitoring.core.workflow import changes
from monitoring.methods.notes import Note

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True)
class Difference:
    """An input that someone else changed after the form was opened."""

    name: str
    label: str
    stored: str
    typed: str
    stored_text: str
    typed_text: str
    clash: bool  # both changed it, differently; otherwise their value has been taken over


def _same(first: Any, second: Any) -> bool:
    return str(first).replace("\r\n", "\n") == str(second).replace("\r\n", "\n")


def _is_filled(field: forms.BoundField) -> bool:
    value = field.value()
    return value is not False and value not in field.field.empty_values


def _readable(field: forms.Field, value: Any) -> str:
    if isinstance(field, RecordField) and field.queryset is not None and str(value).isdecimal():
        return str(field.queryset.filter(pk=value).first() or value)
    if isinstance(field.widget, forms.Select) and not isinstance(field, forms.ModelChoiceField):
        return next((str(text) for key, text in field.widget.choices if str(key) == value), str(value))
    return str(value)


class RecordForm(DescribedForm):
    """Use: build, `bind(data, files)`, `is_valid()`, `commit()`.

    An input that is not sent keeps its stored value. Three more inputs guard the save: `_version`, the
    version that was opened; `_base`, JSON of the values shown then; `_uuid`, a new record's identity.
    If the record has changed since, the form is invalid and `outdated`, and holds both sets of changes merged.
    """

    title: "ClassVar[StrOrPromise]" = ""
    intro: "ClassVar[StrOrPromise]" = ""
    sections: "ClassVar[Sequence[tuple[StrOrPromise, Sequence[str]]]]" = ()  # (heading, fields)
    folded: "ClassVar[Sequence[tuple[StrOrPromise, Sequence[str]]]]" = ()  # the same, closed while empty
    carried: ClassVar[Sequence[str]] = ("site", "station", "batch")  # kept by "save and add another"
    page_template: ClassVar[str] = "core/record_form.html"
    reading_notes: Sequence[Note] = ()  # on how an uploaded file was read; shown after saving

    def __init__(self, *, access: Access, instance: Record | None = None, **kwargs: Any) -> None:
        super().__init__(access=access, instance=instance, **kwargs)
        self.creating = instance is None
        if self.creating:
            self.instance.programme = access.programme
        self.outdated = False
        self.differences: list[Difference] = []
        self.rows = {rows.name: rows for rows in self.make_rows()}
        self._stored: dict[str, Any] | None = None
        self._photos = [name for name, field in self.fields.items() if isinstance(field, PhotosField)]

    # What a form may override:

    def make_rows(self) -> Sequence[Rows]:
        """Grids of parts. While `creating`, the instance has no id and no parts."""
        return ()

    def clean_rows(self) -> None:
        """Checks across rows, once every field is valid: `add_error`, here or on a row's form."""

    def before_save(self) -> None:
        """Complete `self.instance`, inside the transaction."""

    def after_save(self) -> None:
        """Further writes, inside the transaction. Save parts with `save_as(self.access.user)`."""

    def next_url(self) -> str:
        """Where saving leads: the record's next step."""
        return str(self.instance.get_absolute_url())

    # The path itself:

    def stored(self) -> dict[str, Any]:
        if self._stored is None:
            self._stored = self.shown()
            for rows in self.rows.values():
                self._stored |= rows.shown()
        return self._stored

    def guards(self) -> dict[str, str]:
        if self.creating:
            return {"_uuid": str(self.instance.uuid)}
        base = json.dumps(self.stored(), ensure_ascii=False, separators=(",", ":"))
        return {"_version": str(self.instance.version), "_base": base}

    def bind(self, data: Any, files: Any = None) -> None:
        sent = self._sent(data)
        if self.creating:
            try:
                self.instance.uuid = uuid.UUID(str(sent.get("_uuid")))
            except ValueError:
                self.instance.uuid = uuid.uuid4()
        elif str(sent.get("_version")) != str(self.instance.version):
            self.outdated = True
            sent = self._merge(sent)
        every = self.stored() | sent
        merged = MultiValueDict({name: [*v] if isinstance(v, list) else [v] for name, v in every.items()})
        super().bind(merged, files)
        for rows in self.rows.values():
            rows.bind(merged)

    def inputs(self) -> Iterator[tuple[str, str, forms.Field]]:
        """(input name, label, field) over the form and its rows."""
        for name, field in self.fields.items():
            yield name, str(field.label), field
        for rows in self.rows.values():
            for number, form in enumerate(rows.forms.values(), 1):
                place = rows.caption_of(form) or _("%(table)s, row %(number)s") % {
                    "table": rows.title,
                    "number": number,
                }
                for name, field in form.fields.items():
                    yield form.add_prefix(name), f"{place} · {field.label}", field

    def _sent(self, data: Mapping[str, Any]) -> dict[str, Any]:
        if not isinstance(data, QueryDict):
            return {name: "" if value is None else value for name, value in data.items()}
        stored = self.stored()
        sent: dict[str, Any] = {
            n: data.getlist(n) if isinstance(stored.get(n), list) else data[n] for n in data
        }
        for name, _label, field in self.inputs():
            # A browser sends nothing for an empty checkbox or multiple choice.
            if (
                name in stored
                and name not in sent
                and not field.widget.value_omitted_from_data(data, {}, name)
            ):
                sent[name] = [] if isinstance(stored[name], list) else ""
        return sent

    def _merge(self, sent: dict[str, Any]) -> dict[str, Any]:
        """Keep what this user changed, and take the stored value wherever they changed nothing."""
        try:
            base = dict(json.loads(sent.get("_base") or "{}"))
        except (ValueError, TypeError):
            base = {}
        stored = self.stored()
        mine = {
            name: value for name, value in sent.items() if name not in base or not _same(value, base[name])
        }
        for name, label, field in self.inputs():
            if name not in stored or name not in sent or _same(sent[name], stored[name]):
                continue
            if name not in base or not _same(base[name], stored[name]):
                theirs, typed = stored[name], sent[name]
                texts = _readable(field, theirs), _readable(field, typed)
                self.differences.append(Difference(name, label, theirs, typed, *texts, clash=name in mine))
        # A row that the other person removed comes back whole if this user edited it.
        edited = {name.rpartition("-")[0] for name in mine if name not in stored} - {""}
        return mine | {n: v for n, v in sent.items() if n not in stored and n.rpartition("-")[0] in edited}

    def _get_validation_exclusions(self) -> set[str]:
        return set(super()._get_validation_exclusions()) - {"programme"}  # type: ignore[misc]

    def is_valid(self) -> bool:
        if all([super().is_valid(), *(rows.validate() for rows in self.rows.values())]):
            self.clean_rows()
        return not (self.outdated or self.errors_by_input())

    def errors_by_input(self) -> dict[str, list[str]]:
        """Every message under its input's name; `__all__` or a grid's name where no one input is to blame."""
        by_input = {name: [str(message) for message in messages] for name, messages in self.errors.items()}
        for rows in self.rows.values():
            if rows.errors:
                by_input[rows.name] = rows.errors
            for form in rows.kept:
                by_input |= {
                    form.add_prefix(n): [str(m) for m in messages] for n, messages in form.errors.items()
                }
        return by_input

    def error_summary(self) -> list[tuple[str, str, str]]:
        """(input name, label, message) for the list above the form."""
        labels = {name: label for name, label, _field in self.inputs()}
        return [(n, labels.get(n, ""), m) for n, messages in self.errors_by_input().items() for m in messages]

    def commit(self) -> Record:
        """Store a valid form. Raises Conflict if another save came first, or Refusal if the record is locked."""
        record: Record = self.instance
        user = self.access.user
        if self.creating:
            with transaction.atomic():
                self.before_save()
                changes.create(record, self.access.programme, user)
                self._save_parts()
        elif self.has_changed() or any(rows.has_changed() for rows in self.rows.values()):
            added = [photo.name for name in self._photos for photo in self.cleaned_data.get(name) or ()]
            with changes.editing(record, user, reason=" ".join(f"＋{clean_name(name)}" for name in added)):
                self.before_save()
                record.save_as(user)
                self._save_parts()
        return record

    def _save_parts(self) -> None:
        self.save(commit=False)  # writes nothing, and provides `save_m2m`
        self.save_m2m()
        for rows in self.rows.values():
            rows.save(self.instance)
        for name in self._photos:
            for photo in self.cleaned_data.get(name) or ():
                stored = store_file(self.access.programme, self.access.user, photo.name, photo)
                attach(self.instance, stored, Attachment.Purpose.PHOTO)
        self.after_save()

    def _custom_keys(self, stage: str) -> list[str]:
        return [own.key for own in self.custom_fields if own.stage == stage]

    def folds(self) -> list[tuple[str, list[forms.BoundField], bool]]:
        """(heading, fields, whether it starts open) of `folded`, and of the programme's own laboratory fields."""
        visible = {field.name: field for field in self.visible_fields()}
        own = (_("Further laboratory values"), self._custom_keys(CustomField.Stage.LABORATORY))
        return [
            (str(title), fields, any(field.errors or _is_filled(field) for field in fields))
            for title, names in (*self.folded, own)
            if (fields := [visible[name] for name in names if name in visible])
        ]

    def grouped(self) -> list[tuple[str, list[forms.BoundField]]]:
        """The visible fields outside the folds, under their headings. Any that no section names come last."""
        folded = {field.name for _title, fields, _open in self.folds() for field in fields}
        left = {field.name: field for field in self.visible_fields() if field.name not in folded}
        sections = (*self.sections, (_("Own fields"), self._custom_keys(CustomField.Stage.FIELD)))
        groups = [(str(title), [left.pop(n) for n in names if n in left]) for title, names in sections]
        groups.append((_("Other") if self.sections else "", list(left.values())))
        return [(title, fields) for title, fields in groups if fields]
