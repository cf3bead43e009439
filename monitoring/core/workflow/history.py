"""Who changed what and when: a record's events, each with the values that it changed."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.utils.translation import gettext as _

from monitoring.core.custom.models import custom_fields
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS
from monitoring.core.models import Described, Event, Record
from monitoring.core.ui import display


@dataclass(frozen=True)
class Change:
    part: str  # empty for the record itself
    label: str
    old: str
    new: str


@dataclass
class Entry:
    event: Event
    changes: list[Change] = field(default_factory=list)


def timeline(record: Record) -> list[Entry]:
    """Newest first."""
    entries = [Entry(event) for event in Event.objects.filter(ref=record.ref).select_related("user")]
    times = [entry.event.at for entry in entries]
    for model, owner in _tables(record) if entries else ():
        rows = list(_rows(model, owner))
        comparison = _Comparison(record, model, owner, rows)
        previous: dict[int, Any] = {}
        for row in rows:
            # An event is logged first, so a change belongs to the last event before it.
            entry = entries[max(0, bisect_right(times, row.history_date) - 1)]
            entry.changes += comparison.between(previous.get(row.id), row)
            previous[row.id] = row
    return entries[::-1]


def changes_since(record: Record, moment: datetime) -> list[Change]:
    """Each value as it was then beside what it is now, whatever it has been in between."""
    differences: list[Change] = []
    for model, owner in _tables(record):
        every = _rows(model, owner)
        rows = list(every.filter(id__in=every.filter(history_date__gte=moment).values("id")))
        then = {row.id: row for row in rows if row.history_date < moment}
        comparison = _Comparison(record, model, owner, rows)
        for now in {row.id: row for row in rows}.values():
            if now.id in then or now.history_type != "-":
                differences += comparison.between(then.get(now.id), now)
    return differences


def _tables(record: Record) -> Iterator[tuple[type[Described], dict[str, Any]]]:
    """The record's model and those of its parts, each with the filter for this record's rows."""
    yield type(record), {"id": record.pk}
    for model, name in KINDS[record.slug].parts.items():
        yield model, {f"{name}_id": record.pk}


def _rows(model: type[Described], owner: dict[str, Any]) -> Any:
    return model.history.filter(**owner).order_by("history_id")  # type: ignore[attr-defined]


class _Comparison:
    """Puts the differences between historical rows of one model into words."""

    def __init__(
        self, record: Record, model: type[Described], owner: dict[str, Any], rows: list[Any]
    ) -> None:
        self.model = model
        in_use = any(getattr(row, "custom", None) for row in rows)
        self.custom = custom_fields(record.programme, model, retired=True) if in_use else []
        self.fields = [
            f
            for f in model._meta.concrete_fields
            if f.editable and not f.primary_key and f.attname not in owner
        ]
        self.related: dict[str, dict[int, Any]] = {
            f.name: f.related_model.objects.in_bulk({getattr(row, f.attname) for row in rows} - {None})  # type: ignore[union-attr]
            for f in self.fields
            if f.is_relation
        }

    def between(self, before: Any, row: Any) -> Iterator[Change]:
        """`before` is None for a new row."""
        part = self._part_name(row)
        if row.history_type == "-":
            yield Change(part, _("Row removed"), "", "")
            return
        for each in self.fields:
            old, new = getattr(before, each.attname, None), getattr(row, each.attname)
            if old != new and (old not in (None, "") or new not in (None, "")):
                label = display.label(self.model, each.name)
                yield Change(part, label, self._shown(each.name, old), self._shown(each.name, new))
        for own in self.custom:
            old, new = own.value_of(before) if before else None, own.value_of(row)
            if old != new:
                yield Change(part, say(own.column), display.text(old), display.text(new))

    def _shown(self, name: str, value: Any) -> str:
        if name in self.related and value is not None:
            return str(self.related[name].get(value) or f"#{value}")
        return display.text(value, self.model.sheet.by_key.get(name))

    def _part_name(self, row: Any) -> str:
        if issubclass(self.model, Record):
            return ""
        part = self.model(**{f.attname: getattr(row, f.attname) for f in self.model._meta.concrete_fields})
        for name, known in self.related.items():
            if other := known.get(getattr(row, f"{name}_id")):
                setattr(part, name, other)
        try:
            return str(part)
        except ObjectDoesNotExist:  # its name needs another row that has since been removed
            return f"#{part.pk}"
