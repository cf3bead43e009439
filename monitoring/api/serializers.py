"""Records and their descriptions as JSON, for any kind, and JSON as a form's inputs."""

from collections.abc import Iterable
from dataclasses import asdict
from functools import cache
from typing import Any

from django import forms
from django.db.models import Field, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _
from ninja.errors import HttpError

from monitoring.api import schemas
from monitoring.core.custom.models import CustomField, custom_fields
from monitoring.core.i18n import say
from monitoring.core.kinds import KINDS, Kind
from monitoring.core.models import Access, Attachment, Described, Programme, Record, State, StoredFile
from monitoring.core.ui import display
from monitoring.field.entries import Inputs
from monitoring.methods.notes import Note
from monitoring.sheets.spec import Column


@cache
def public_fields(model: type[Described]) -> list["Field[Any, Any]"]:
    """What people enter or are shown, without the bookkeeping that every record has."""
    common = {field.name for field in Record._meta.fields}
    return [
        field
        for field in (*model._meta.concrete_fields, *model._meta.many_to_many)
        if not field.primary_key
        and field.name not in common
        and (field.editable or field.choices or issubclass(field.related_model or object, Described))  # type: ignore[arg-type]
    ]


def grids(kind: Kind) -> dict[str, type[Described]]:
    """Each part model under the name by which the record reaches it."""
    links = {part: part._meta.get_field(name).remote_field for part, name in kind.parts.items()}
    return {name: part for part, link in links.items() if (name := link.get_accessor_name())}  # type: ignore[union-attr]


def loaded(kind: Kind, access: Access) -> QuerySet[Any]:
    many = [field.name for field in kind.model._meta.many_to_many]
    return kind.records(access).prefetch_related(*grids(kind), *many)


def _values(item: Described, programme: Programme) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for field in public_fields(type(item)):
        if field.many_to_many:
            values[field.name] = sorted(other.pk for other in getattr(item, field.name).all())
        else:
            values[field.name] = None if (value := getattr(item, field.attname)) == "" else value
    return values | {
        own.key: own.value_of(item) for own in custom_fields(programme, type(item), retired=True)
    }


def record_json(record: Record, programme: Programme | None = None) -> dict[str, Any]:
    """Giving the record's `programme` saves a list two queries for each record."""
    programme = programme or record.programme
    return {
        "id": record.pk,
        "uuid": record.uuid,
        "kind": record.slug,
        "label": str(record),
        "state": record.state if record.reviewed else None,
        "version": record.version,
        "updated_at": record.updated_at,
        "url": record.get_absolute_url(),
        "values": _values(record, programme),
        "parts": {
            name: [{"id": part.pk, **_values(part, programme)} for part in getattr(record, name).all()]
            for name in grids(KINDS[record.slug])
        },
    }


def _messages(notes: Iterable[Note]) -> list[dict[str, str]]:
    return [{"code": note.code, "message": say(note)} for note in notes]


def file_json(file: StoredFile, purpose: str, url: str) -> dict[str, Any]:
    return {"name": file.name, "purpose": purpose, "size": file.size, "sha256": file.sha256, "url": url}


def record_detail(record: Record) -> dict[str, Any]:
    return record_json(record) | {
        "review_reason": record.review_reason,
        "warnings": _messages(record.warnings()),
        "blockers": _messages(record.blockers() if record.state != State.APPROVED else ()),
        "attachments": [
            file_json(item.file, item.purpose, reverse("api-v1:attachment", args=[item.pk]))
            for item in Attachment.objects.filter(ref=record.ref).select_related("file")
        ],
    }


def _described(column: Column) -> dict[str, Any]:
    return {
        "type": column.kind,
        "unit": column.unit,
        "limits": column.limits and asdict(column.limits),
        "usual": column.usual and asdict(column.usual),
        "choices": [choice.value for choice in column.choices],
    }


def _custom_quantity(own: CustomField) -> dict[str, Any]:
    about = {"key": own.key, "label": say(own.column), "custom": True, "retired": own.retired}
    return about | _described(own.column)


def _quantities(model: type[Described], programme: Programme) -> list[dict[str, Any]]:
    quantities = []
    for field in public_fields(model):
        about: dict[str, Any] = {"key": field.name, "label": display.label(model, field.name), "type": "text"}
        if field.is_relation:
            other = field.related_model
            target = getattr(other, "slug", None) or other._meta.model_name  # type: ignore[union-attr]
            about |= {"type": "ids" if field.many_to_many else "id", "refers_to": target}
        elif column := model.sheet.by_key.get(field.name):
            about |= _described(column)
        quantities.append(about)
    return quantities + [_custom_quantity(own) for own in custom_fields(programme, model, retired=True)]


def kind_json(kind: Kind, access: Access) -> dict[str, Any]:
    writable = access.role in kind.editors
    inputs = []
    if writable:
        form = kind.form("new")(access=access)
        shown = form.shown()
        inputs = [
            {
                "key": name,
                "label": str(field.label),
                "required": field.required,
                "default": shown[name] or None,
            }
            for name, field in form.fields.items()
            if not isinstance(field, forms.FileField)
        ]
    return {
        "kind": kind.slug,
        "name": kind.name,
        "reviewed": kind.model.reviewed,
        "writable": writable,
        "fields": _quantities(kind.model, access.programme),
        "parts": {name: _quantities(part, access.programme) for name, part in grids(kind).items()},
        "inputs": inputs,
        "steps": [step for step in kind.forms if step != "new"],
    }


def _typed(value: schemas.Value) -> str | list[str]:
    if isinstance(value, list):
        return [str(item) for item in value]
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def as_inputs(body: schemas.Filled) -> Inputs:
    """A row's inputs are `<grid>-<id>-<field>`; a new row's id is `n` and its index."""
    inputs = {name: _typed(value) for name, value in body.values.items()}
    for grid, rows in body.parts.items():
        for index, row in enumerate(rows):
            prefix = f"{grid}-{row.get('id') or f'n{index}'}"
            for name, value in row.items():
                if name != "id" and (name != "remove" or value is True):
                    inputs[f"{prefix}-{name}"] = _typed(value)
    return inputs


def next_page(request: HttpRequest, after: int) -> str:
    query = request.GET.copy()
    query["after"] = str(after)
    return request.build_absolute_uri(f"?{query.urlencode()}")


def page_of(
    request: HttpRequest, rows: QuerySet[Any], paging: schemas.Paging
) -> tuple[dict[str, Any], list[Any]]:
    """By id rather than offset, so that no item is skipped or repeated while others add and delete."""
    unknown = set(request.GET) - set(type(paging).model_fields)
    if unknown:  # a misspelt filter would list everything
        raise HttpError(422, _("Unknown parameters: %(names)s.") % {"names": ", ".join(sorted(unknown))})
    items = list(rows.filter(pk__gt=paging.after).order_by("pk")[: paging.limit + 1])
    following = next_page(request, items[-2].pk) if len(items) > paging.limit else None
    return {"count": rows.count(), "next": following}, items[: paging.limit]
