"""The pages and downloads of importing."""

import tempfile
from collections.abc import Callable
from typing import IO, Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.core.access import EDITORS, member
from monitoring.core.files import clean_name, send_file
from monitoring.core.i18n import say
from monitoring.core.imports import flow, previews
from monitoring.core.imports.exporting import write_export
from monitoring.core.imports.forms import ReadingForm, UploadForm
from monitoring.core.imports.importers import IMPORTERS, Importer
from monitoring.core.imports.models import Import
from monitoring.core.kinds import find_record
from monitoring.core.models import Access, Job
from monitoring.sheets.templates import describe, write_template
from monitoring.text import Text


def _importer(slug: str) -> Importer:
    if slug not in IMPORTERS:
        raise Http404
    return IMPORTERS[slug]


def _permitted(importer: Importer, access: Access) -> Importer:
    if access.role not in importer.kind.editors:
        raise PermissionDenied
    return importer


def _upload(access: Access, pk: int) -> Import:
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
    uploads = uploads.select_related("file", "created_by").order_by("-pk")
    page = Paginator(uploads, 30).get_page(request.GET.get("page"))
    return render(
        request,
        "imports/index.html",
        {"importers": [one for one in importers.values() if one.offered], "page": page},
    )


@member(EDITORS)
def new(request: HttpRequest, access: Access, slug: str) -> HttpResponse:
    importer = _permitted(_importer(slug), access)
    data = (request.POST, request.FILES) if request.method == "POST" else ()
    form = UploadForm(importer, access, *data, initial={"into": request.GET.get("into")})
    if form.is_valid():
        file = form.cleaned_data["file"]
        upload = flow.begin(importer, access, file.name, file, form.cleaned_data.get("into"))
        flow.start(upload, access, "preview")
        return redirect(upload)
    sheets = [
        (sheet, [describe(column, get_language()) for column in sheet.columns]) for sheet in importer.sheets
    ]
    return render(request, "imports/new.html", {"importer": importer, "form": form, "sheets": sheets})


@member(EDITORS)
def template(request: HttpRequest, access: Access, slug: str) -> FileResponse:
    importer = _importer(slug)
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


def _said(pair: list[str]) -> str:
    return say(Text(*pair)) or "—"


def _doubts(stored: dict[str, Any]) -> dict[str, Any]:
    return {**stored, "listed": list(map(previews.problem_from, stored["listed"]))}


def _shown(preview: dict[str, Any]) -> dict[str, Any]:
    """A stored preview in the user's language."""
    problems = preview.get("problems", [])
    return {
        "problem_count": len(problems),
        "problems": [previews.problem_from(stored) for stored in problems[: previews.LISTED]],
        "cautions": [previews.problem_from(stored) for stored in preview.get("cautions", [])],
        **{key: _doubts(preview[key]) for key in ("codes", "terms") if key in preview},
        "counts": [{**count, "name": _said(count["title"])} for count in preview.get("counts", [])],
        "changes": [
            (change["row"], change["name"], [[_said(part) for part in field] for field in change["fields"]])
            for change in preview.get("changes", [])
        ],
        "first_rows": [
            (
                _said(table["title"]),
                [_said(header) for header in table["headers"]],
                [(number, [_said(cell) for cell in cells]) for number, cells in table["rows"]],
            )
            for table in preview.get("first_rows", [])
        ],
    }


def _busy(upload: Import) -> bool:
    return upload.job is not None and upload.job.unfinished


@member(EDITORS)
def detail(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = _upload(access, pk)
    form = ReadingForm(upload, request.POST if request.method == "POST" else None)
    if form.is_bound and (upload.state == Import.State.DONE or _busy(upload)):
        return redirect(upload)
    if form.is_valid():
        flow.restate(upload, access, form.options())
        return redirect(upload)
    context = {
        "upload": upload,
        "importer": IMPORTERS[upload.importer],
        "preview": upload.preview,
        "form": form,
        "into": find_record(access, upload.into),
        "busy": _busy(upload),
        "job": upload.job if upload.job and upload.job.state != Job.State.DONE else None,
        **_shown(upload.preview),
    }
    return render(request, "imports/detail.html", context)


@member(EDITORS)
@require_POST
def confirm(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    upload = _upload(access, pk)
    if upload.state == Import.State.READY and not _busy(upload):
        flow.start(upload, access, "confirm", request.POST.get("digest", "").replace("\0", "")[:64])
    return redirect(upload)


@member(EDITORS)
def original(request: HttpRequest, access: Access, pk: int) -> FileResponse:
    return send_file(_upload(access, pk).file)


@member(EDITORS)
def marked(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    """POST makes the file. A large one is made by a job, and then offered on the preview."""
    upload = _upload(access, pk)
    if request.method == "POST" and upload.state == Import.State.REFUSED and not _busy(upload):
        flow.start(upload, access, "mark", get_language())
    return send_file(upload.marked) if upload.marked and not _busy(upload) else redirect(upload)
