"""Set one field on many records, or on their parts. The outcome is a correction."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import UniqueConstraint

from monitoring.core.custom.models import CustomField, custom_fields
from monitoring.core.kinds import Kind
from monitoring.core.models import Described, Programme, Record
from monitoring.core.models.sets import ValueChange
from monitoring.core.sets.proposing import Edit
from monitoring.core.sql import batches
from monitoring.methods.notes import Refusal, note
from monitoring.sheets.spec import Column


@dataclass(frozen=True)
class Target:
    """A field that can be set on many records of a kind."""

    model: type[Described]
    column: Column
    own: CustomField | None = None  # if it is one of the programme's own fields

    @property
    def key(self) -> str:
        return f"{self.model._meta.model_name}.{self.column.key}"

    @property
    def by_depth(self) -> bool:
        return hasattr(self.model, "top_cm")

    @property
    def may_be_empty(self) -> bool:
        if self.own:
            return True
        field: Any = self.model._meta.get_field(self.column.key)
        return bool(field.blank and (field.null or field.empty_strings_allowed))

    def get(self, row: Any) -> Any:
        return self.own.value_of(row) if self.own else getattr(row, self.column.key)

    def set(self, row: Any, value: Any) -> None:
        if self.own:
            self.own.set_value(row, value)
            return
        field = row._meta.get_field(self.column.key)
        setattr(row, field.name, "" if value is None and not field.null else field.to_python(value))


def _identifying(model: type[Described]) -> set[str]:
    """One value for many rows would make them the same row."""
    unique = (each.fields for each in model._meta.constraints if isinstance(each, UniqueConstraint))
    return {*(name for names in unique for name in names), *model.sheet.identity, *model.form_only}


def targets_of(kind: Kind, programme: Programme) -> dict[str, Target]:
    targets = []
    for model in (*kind.parts, kind.model):
        plain = {f.name for f in model._meta.concrete_fields if f.editable and not f.is_relation}
        settable = plain - _identifying(model)
        if "*" not in model.form_only:
            targets += [Target(model, column) for column in model.sheet.columns if column.key in settable]
        targets += [Target(model, own.column, own) for own in custom_fields(programme, model)]
    return {target.key: target for target in targets}


def _rows(kind: Kind, target: Target, records: Sequence[Record], change: ValueChange) -> Iterator[Edit]:
    if target.model is kind.model:
        yield from (Edit(record, record) for record in records)
        return
    owner, by_id = kind.parts[target.model], {record.pk: record for record in records}  # type: ignore[index]
    depths = (
        {"top_cm__gte": change["top_cm"], "bottom_cm__lte": change["bottom_cm"]} if target.by_depth else {}
    )
    parts = target.model._default_manager.filter(**{key: cm for key, cm in depths.items() if cm is not None})
    for ids in batches(by_id):
        for part in parts.filter(**{f"{owner}__in": ids}):
            record = by_id[getattr(part, f"{owner}_id")]
            setattr(part, owner, record)
            yield Edit(record, part)


def edits_for(kind: Kind, records: Sequence[Record], change: ValueChange) -> Iterator[Edit]:
    """Changes the records in hand, and saves nothing. An empty value stays empty when multiplied."""
    target = targets_of(kind, records[0].programme).get(change["target"]) if records else None
    if target is None:
        raise Refusal(note("sets.no_change"))
    for edit in _rows(kind, target, records, change):
        old, new = target.get(edit.row), change["value"]
        if change["factor"] is not None:
            new = None if old is None else float(f"{old * change['factor']:.12g}")  # no binary residue
        if target.own and (why := target.column.check(new)):
            raise Refusal(note("sets.about", record=str(edit.record), why=why.as_json()))
        target.set(edit.row, new)
        if target.get(edit.row) != old:
            yield edit
