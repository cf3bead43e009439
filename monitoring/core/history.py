"""Who changed what and when: a record's events, each with the values that it changed."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.core.exceptions import ObjectDoesNotExist
from django.utils.translation import gettext as _

from monitoring.core import display
from monitoring.core.kinds import KINDS
from monitoring.core.models import Described, Event, Record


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
    sets: list[tuple[type[Described], dict[str, Any]]] = [(type(record), {"id": record.pk})]
    sets += [(model, {f"{name}_id": record.pk}) for model, name in KINDS[record.slug].parts.items()]
    for model, owner in sets if entries else ():
        for at, change in _changes(model, owner):
            # An event is logged first, so a change belongs to the last event before it.
            entries[max(0, bisect_right(times, at) - 1)].changes.append(change)
    return entries[::-1]


def _changes(model: type[Described], owner: dict[str, Any]) -> Iterator[tuple[datetime, Change]]:
    is_part = not issubclass(model, Record)
    fields = [
        f for f in model._meta.concrete_fields if f.editable and not f.primary_key and f.attname not in owner
    ]
    previous: dict[int, Any] = {}
    names: dict[tuple[str, Any], str] = {}

    def shown(of: Any, value: Any) -> str:
        if not of.is_relation or value is None:
            return display.text(value, model.sheet.by_key.get(of.name))
        if (of.name, value) not in names:
            names[of.name, value] = str(of.related_model.objects.filter(pk=value).first() or f"#{value}")
        return names[of.name, value]

    for row in model.history.filter(**owner).order_by("history_id"):  # type: ignore[attr-defined]
        part = _part_name(model, row) if is_part else ""
        before, previous[row.id] = previous.get(row.id), row
        if row.history_type == "-":
            yield row.history_date, Change(part, _("Row removed"), "", "")
            continue
        for each in fields:
            old, new = getattr(before, each.attname, None), getattr(row, each.attname)
            if old != new and (old not in (None, "") or new not in (None, "")):
                change = Change(part, display.label(model, each.name), shown(each, old), shown(each, new))
                yield row.history_date, change


def _part_name(model: type[Described], row: Any) -> str:
    part = model(**{f.attname: getattr(row, f.attname) for f in model._meta.concrete_fields})
    try:
        return str(part)
    except ObjectDoesNotExist:  # its name needs another row that has since been removed
        return f"#{part.pk}"
