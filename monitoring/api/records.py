"""Reading and writing records of every kind. Writes go through the pages' own forms."""

import hashlib
import uuid
from datetime import UTC, datetime
from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from ninja import File, Query, Router, Status, UploadedFile
from ninja.errors import HttpError

from monitoring.api import auth, schemas, serializers
from monitoring.api.auth import Request
from monitoring.api.operations import FAULTS, about
from monitoring.core.files import clean_name, send_file
from monitoring.core.kinds import KINDS, Kind, find_record
from monitoring.core.models import Access, Attachment, Record
from monitoring.core.ui import tables
from monitoring.core.views.records import kind_or_404, record_or_404
from monitoring.core.workflow import review
from monitoring.core.workflow.changes import Conflict
from monitoring.field.delivery import deliver
from monitoring.field.entries import Entry, Outcome

router = Router(tags=["records"])
# The namespace of ids made from a request's content.
_ENTRIES = uuid.UUID("6f0b5c0e-52b3-4d0c-9a41-7c1d3e8f2a65")
# A client's own first or last time, such as 0001-01-01, overflows on its way to UTC.
_EARLIEST, _LATEST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
DETAIL = {200: schemas.RecordDetail, **FAULTS}


def _writable(access: Access, slug: str) -> Kind:
    kind = kind_or_404(slug)
    auth.require_role(access, kind.editors)
    return kind


def _digest(body: schemas.Filled) -> str:
    return hashlib.sha256(repr(sorted(serializers.as_inputs(body).items())).encode()).hexdigest()


def _refuse_foreign_rows(body: schemas.Filled, record: Record | None) -> None:
    """A form would take an unknown id for a new row."""
    stored = serializers.record_json(record)["parts"] if record else {}
    for grid, rows in body.parts.items():
        named = [row["id"] for row in rows if row.get("id") is not None]
        own = [part["id"] for part in stored.get(grid, ())]
        if any(type(pk) is not int or pk not in own for pk in named) or len(set(named)) < len(named):
            raise HttpError(
                422, _("An id in “%(grid)s” is repeated, or is not a row of this record.") % {"grid": grid}
            )


def _reply(outcome: Outcome, status: int = 200) -> Status[Any]:
    if outcome.status == "stored":
        if outcome.record is None:
            raise HttpError(409, _("The record has been deleted from the server."))
        return Status(200 if outcome.repeated else status, serializers.record_detail(outcome.record))
    error = {
        "detail": outcome.message or _("Not stored. Correct the inputs that `errors` names."),
        "errors": [{"input": name, "label": label, "message": text} for name, label, text in outcome.errors],
        "differences": [{"input": d.name, "stored": d.stored, "sent": d.typed} for d in outcome.differences],
    }
    return Status(409 if outcome.message else 422, error)


@router.get(
    "/kinds",
    auth=auth.READ,
    response={200: list[schemas.Kind], **FAULTS},
    **about(gettext_lazy("The kinds of record, with their fields, units and limits")),
)
def list_kinds(request: Request) -> Any:
    return [serializers.kind_json(kind, request.auth) for kind in KINDS.values()]


@router.get(
    "/sites",
    auth=auth.READ,
    response={200: schemas.RecordPage, **FAULTS},
    **about(gettext_lazy("List the sites"), gettext_lazy("The same as /records/site.")),
)
def list_sites(request: Request, query: Query[schemas.RecordQuery]) -> Any:
    return list_records(request, "site", query)


@router.get(
    "/records/{kind}",
    auth=auth.READ,
    response={200: schemas.RecordPage, **FAULTS},
    **about(
        gettext_lazy("List records with their measurements"),
        gettext_lazy("A verifier sees only approved data."),
    ),
)
def list_records(request: Request, kind: str, query: Query[schemas.RecordQuery]) -> Any:
    record_kind = kind_or_404(kind)
    records = serializers.loaded(record_kind, request.auth)
    if query.site:
        if "site" not in record_kind.filters:
            raise HttpError(422, _("This kind of record cannot be filtered by site."))
        records = records.filter(site=query.site)
    if query.state:
        records = records.filter(state=query.state)
    if since := query.updated_since:
        since = since if since.tzinfo else timezone.make_aware(since)
        records = records.filter(updated_at__gte=min(max(since, _EARLIEST), _LATEST))
    page, items = serializers.page_of(request, tables.searched(records, record_kind.search, query.q), query)
    return page | {"items": [serializers.record_json(record, request.auth.programme) for record in items]}


@router.post(
    "/records/{kind}",
    auth=auth.WRITE,
    response={201: schemas.RecordDetail, 409: schemas.Error, **DETAIL},
    **about(
        gettext_lazy("Enter a record, as a draft"),
        gettext_lazy(
            "The same uuid with the same values answers 200 and adds nothing; with other values, 409."
        ),
    ),
)
def create_record(request: Request, kind: str, body: schemas.NewRecord) -> Any:
    _writable(request.auth, kind)
    _refuse_foreign_rows(body, None)
    entry = Entry(
        id=body.uuid or uuid.uuid4(), saves=[_digest(body)], kind=kind, values=serializers.as_inputs(body)
    )
    outcome = deliver(request.auth, entry)
    if outcome.status != "stored" and outcome.record:
        outcome.message = _("Another record already has this identity.")
    return _reply(outcome, 201)


@router.get(
    "/records/{kind}/{int:id}",
    auth=auth.READ,
    response=DETAIL,
    **about(gettext_lazy("One record, with its warnings and files")),
)
def get_record(request: Request, kind: str, id: int) -> Any:
    return serializers.record_detail(record_or_404(request.auth, kind, id))


@router.patch(
    "/records/{kind}/{int:id}",
    auth=auth.WRITE,
    response={409: schemas.Error, **DETAIL},
    **about(
        gettext_lazy("Change a record"),
        gettext_lazy(
            "What is not sent stays as it is. A later version or a locked record answers 409. "
            "Repeating a request that succeeded changes nothing."
        ),
    ),
)
def change_record(request: Request, kind: str, id: int, body: schemas.Change) -> Any:
    steps = set(_writable(request.auth, kind).forms) - {"new"}
    record = record_or_404(request.auth, kind, id)
    if body.step not in steps:
        raise HttpError(422, _("`step` must be one of: %(steps)s.") % {"steps": ", ".join(sorted(steps))})
    if body.version == record.version:  # otherwise it is a repeat or a conflict, and stores nothing
        _refuse_foreign_rows(body, record)
    digest = _digest(body)
    identity = uuid.uuid5(_ENTRIES, f"{record.uuid} {body.version} {body.step} {digest}")
    values = serializers.as_inputs(body)
    if values.get("excluded") == getattr(record, "excluded", None):  # sent back as read; no form has it
        values.pop("excluded", None)
    entry = Entry(
        id=identity, saves=[digest], kind=kind, step=body.step, record=id, version=body.version, values=values
    )
    return _reply(deliver(request.auth, entry))


@router.post(
    "/records/{kind}/{int:id}/photos",
    auth=auth.WRITE,
    response={201: schemas.RecordDetail, 409: schemas.Error, **DETAIL},
    **about(gettext_lazy("Add a photograph to a record")),
)
def add_photo(request: Request, kind: str, id: int, file: File[UploadedFile]) -> Any:
    _writable(request.auth, kind)
    record = record_or_404(request.auth, kind, id)
    file.name = name = clean_name(str(file.name))
    digest = hashlib.file_digest(file.file, "sha256").hexdigest()  # type: ignore[arg-type]
    identity = uuid.uuid5(_ENTRIES, f"{record.uuid} {name} {digest}")
    entry = Entry(
        id=identity,
        saves=[digest],
        kind=kind,
        step="edit",
        record=id,
        version=record.version,
        values={},
        photos=[name],
    )
    return _reply(deliver(request.auth, entry, [file]), 201)


@router.post(
    "/records/{kind}/{int:id}/submit",
    auth=auth.WRITE,
    response={409: schemas.Error, **DETAIL},
    **about(gettext_lazy("Submit for review"), gettext_lazy("Approving is done on the pages, by a person.")),
)
def submit_record(request: Request, kind: str, id: int, body: schemas.Versioned) -> Any:
    _writable(request.auth, kind)
    record = record_or_404(request.auth, kind, id)
    if record.version != body.version:
        raise Conflict(record)
    review.submit(record, request.auth)
    return serializers.record_detail(record)


@router.get(
    "/attachments/{int:id}",
    auth=auth.READ,
    response={200: None, **FAULTS},
    **about(gettext_lazy("Download a record's photograph or original file")),
)
def attachment(request: Request, id: int) -> HttpResponseBase:
    files = Attachment.objects.filter(file__programme=request.auth.programme).select_related("file")
    attached = get_object_or_404(files, pk=id)
    if not find_record(request.auth, attached.ref):
        raise Http404
    return send_file(attached.file)
