"""Stored values as people read them."""

import re
from datetime import date, datetime
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Field, Model
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from monitoring.core.custom.models import custom_fields
from monitoring.core.i18n import say
from monitoring.core.models import Described, Event, Programme, Record, Role
from monitoring.core.terms import STARTING_TERMS
from monitoring.sheets.spec import Column

MISSING = "—"
_ROLE = re.compile(rf"\(({'|'.join(Role.values)}|—)\)$")
_SETTING = re.compile(r"(?:^|; )(name|organisation|allow_self_approval) = ")


def resolve(model: type[Model], path: str) -> tuple["Field[Any, Any]", Column | None]:
    """The field at the end of a path such as `site__code`, and its description if it has one."""
    *steps, name = path.split("__")
    for step in steps:
        model = model._meta.get_field(step).related_model  # type: ignore[assignment]
    field = model._meta.get_field(name)
    if not isinstance(field, Field):
        raise FieldDoesNotExist(path)
    return field, model.sheet.by_key.get(name) if issubclass(model, Described) else None


def label(model: type[Model], path: str) -> str:
    field, column = resolve(model, path)
    if field.is_relation and field.verbose_name == field.name.replace("_", " "):
        return str(field.related_model._meta.verbose_name)  # type: ignore[union-attr]
    return say(column) if column and not field.is_relation else str(capfirst(field.verbose_name))


def text(value: Any, column: Column | None = None) -> str:
    """A value in full: stored numbers are never rounded here."""
    if value is None or value == "":
        return MISSING
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, datetime):
        return timezone.localtime(value).strftime("%Y-%m-%d %H:%M")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        return f"{value:.10g}" if abs(value) < 1e10 else f"{value:.0f}"
    if column and get_language() == "en" and column.key in STARTING_TERMS:
        return STARTING_TERMS[column.key].get(value, value)
    return str(column.display(value, get_language()) if column else value)


def facts(record: Described) -> list[tuple[str, str, str]]:
    """(label, text, link or "") for each described field and each related record."""
    lines = []
    for field in record._meta.concrete_fields:
        column = record.sheet.by_key.get(field.name)
        if field.is_relation and field.editable:
            if isinstance(other := getattr(record, field.name), Record):
                lines.append((label(type(record), field.name), str(other), other.get_absolute_url()))
        elif column:
            lines.append((say(column), text(getattr(record, field.name), column), ""))
    return lines + custom_facts(record) if isinstance(record, Record) else lines


def custom_facts(record: Record) -> list[tuple[str, str, str]]:
    """The programme's own fields. A retired one shows only where it has a value."""
    return [
        (say(own.column), text(value), "")
        for own in custom_fields(record.programme, type(record), retired=True)
        if (value := own.value_of(record)) is not None or not own.retired
    ]


def labelled(name: Any, what: Any) -> str:
    """With the language's own colon."""
    return _("%(label)s: %(text)s") % {"label": name, "text": what}


def event_detail(event: Event) -> str:
    """An event's reason. The log holds roles and settings by their keys, which are put into words here."""
    action, reason = event.action, event.reason
    if action in (Event.Action.ADD_MEMBER, Event.Action.CHANGE_MEMBER):
        return _ROLE.sub(lambda role: f"({dict(Role.choices).get(role[1], _('No access'))})", reason)
    if action == Event.Action.SETTINGS and (parts := _SETTING.split(reason)[1:]):
        return " · ".join(
            labelled(label(Programme, name), text({"True": True, "False": False}.get(value, value)))
            for name, value in zip(parts[::2], parts[1::2], strict=True)
        )
    if action in (Event.Action.EXCLUDE, Event.Action.INCLUDE) and ": " in reason:
        return labelled(*reason.split(": ", 1))
    return reason
