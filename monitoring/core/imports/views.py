"""The list of imports, the upload page, and the downloads."""

import tempfile
from collections.abc import Callable
from typing import IO, Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.files import clean_name, send_file
from monitoring.core.imports import flow, originals, undoing
from monitoring.core.imports.exporting import write_export
from monitoring.core.imports.forms import UploadForm
from monitoring.core.imports.importers import IMPORTERS, Importer
from monitoring.core.imports.models import Import, ImportedRecord
from monitoring.core.kinds import find_record
from monitoring.core.models import Access
from monitoring.moves import earlier_names
from monitoring.sheets.templates import describe, write_template


def _importer(slug: str) -> Importer:
    if slug not in IMPORTERS:
        raise Http404
    return IMPORTERS[slug]


def _permitted(importer: Importer, access: Access) -> Importer:
    if access.role not in importer.kind.editors:
        raise PermissionDenied
    return importer


def find_upload(access: Access, pk: int) -> Import:
    uploads = Import.objects.filter(programme=access.programme).select_related("file", "job", "created_by")
    upload = get_object_or_404(uploads, pk=pk)
    _permitted(_importer(upload.importer), access)
    return upload


def _download(name: str, write: Callable[[IO[bytes]], None]) -> FileResponse:
    stream = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    write(stream)
    stream.seek(0)
    return FileResponse(stream, as_attachment=True, filename=clean_name(name))


def export_response(importer: Importer, access: Access, records: QuerySet[Any], suffix: str) -> FileResponse:
    return _download(
        f"{importer.title} {timezone.localdate()}.{suffix}",
        lambda stream: write_export(stream, importer, access, records, suffix, get_language()),
    )


@member(EDITORS)
def index(request: HttpRequest, access: Access) -> HttpResponse:
    importers = {slug: one for slug, one in IMPORTERS.items() if access.role in one.kind.editors}
    uploads = Import.objects.filter(programme=access.programme, importer__in=importers).defer("preview")
    uploads = uploads.select_related("file", "created_by").prefetch_related("more_files").order_by("-pk")
    uploads = uploads.annotate(has_records=Exists(ImportedRecord.objects.filter(upload=OuterRef("pk"))))
    page = Paginator(uploads, 30).get_page(request.GET.get("page"))
    context = {
        "importers": [one for one in importers.values() if one.offered],
        "page": page,
        "undoable": [upload.pk for upload in page if upload.has_records and undoing.may_undo(upload, access)],
    }
    return render(request, "imports/index.html", context)


@member(EDITORS)
def new(request: HttpRequest, access: Access, slug: str) -> HttpResponse:
    importer = _permitted(_importer(slug), access).with_custom_fields(access.programme)
    data = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(importer, access, *data, initial={"into": request.GET.get("into")})
    if form.is_valid():
        first, *more = ((file.name, file) for file in form.cleaned_data["file"])
        upload = flow.begin(IMPORTERS[slug], access, *first, form.cleaned_data.get("into"), more)
        flow.start(upload, access, "preview")
        return redirect(upload)
    sheets = [
        (sheet, [describe(column, get_language()) for column in sheet.columns]) for sheet in importer.sheets
    ]
    return render(request, "imports/new.html", {"importer": importer, "form": form, "sheets": sheets})


@member(EDITORS)
def template(request: HttpRequest, access: Access, slug: str) -> FileResponse:
    importer = _importer(slug).with_custom_fields(access.programme)
    name = _("%(title)s template") % {"title": importer.title}
    return _download(f"{name}.xlsx", lambda stream: write_template(stream, importer.sheets, get_language()))


@member()
def export(request: HttpRequest, access: Access, slug: str, suffix: str) -> FileResponse:
    """All that the user may see, or with `?record=ID` one record's."""
    importer = _importer(slug)
    if suffix not in importer.export_formats:
        raise Http404
    records = importer.model.objects.visible_to(access)
    if "record" in request.GET or importer.into_one:
        record = find_record(access, f"{importer.model.slug}:{request.GET.get('record')}")
        if record is None:
            raise Http404
        records = records.filter(pk=record.pk)
    return export_response(importer, access, records, suffix)


@member(EDITORS)
def original(request: HttpRequest, access: Access, pk: int) -> FileResponse:
    upload = find_upload(access, pk)
    if len(upload.files) == 1:
        return send_file(upload.file)
    return _download(originals.archive_name(upload), lambda stream: originals.write_archive(stream, upload))


@member(EDITORS)
def marked(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    """POST makes the file. A large one is made by a job, and then offered on the preview."""
    upload = find_upload(access, pk)
    faulty = upload.state == Import.State.REFUSED or upload.preview.get("left_out")
    if request.method == "POST" and faulty and not upload.busy:
        flow.start(upload, access, "mark", get_language())
    return send_file(upload.marked) if upload.marked and not upload.busy else redirect(upload)


__getattr__ = earlier_names(__name__)
