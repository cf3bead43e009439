"""Charts, report files, packages, and the files that a result read or wrote."""

import io

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from monitoring.core.auth.access import member
from monitoring.core.files import send_file
from monitoring.core.models import Access
from monitoring.text import Text
from reports import page
from reports.downloads import Wanted, issued_file
from reports.render import FORMATS
from reports.views import report_or_404, result_or_404


def _known(language: str, file_format: str = "pdf") -> None:
    if language not in Text._fields or file_format not in FORMATS:
        raise Http404


def _send_or_make(access: Access, wanted: Wanted) -> HttpResponseBase:
    if not (file := wanted.ready()):
        return redirect(wanted.request(access.user))
    response = send_file(file)
    response["Content-Type"] = FORMATS[wanted.file_format][1]
    return response


@member()
def chart(
    request: HttpRequest, access: Access, pk: int, index: int, language: str, width: str
) -> HttpResponse:
    result = result_or_404(access, pk, or_issued=True)
    _known(language)
    picture = (
        page.picture_of(result, language, index, width == "narrow") if width in ("narrow", "wide") else None
    )
    if picture is None:
        raise Http404
    return HttpResponse(picture, content_type="image/png")


@member()
def result_file(request: HttpRequest, access: Access, pk: int, file: int) -> HttpResponseBase:
    return send_file(get_object_or_404(result_or_404(access, pk, or_issued=True).files, pk=file).file)


@member()
def draft(request: HttpRequest, access: Access, pk: int, language: str, file_format: str) -> HttpResponseBase:
    _known(language, file_format)
    return _send_or_make(access, Wanted(result_or_404(access, pk), None, language, file_format))


@member()
def document(
    request: HttpRequest, access: Access, pk: int, language: str, file_format: str
) -> HttpResponseBase:
    report = report_or_404(access, pk)
    _known(language, file_format)
    if language != report.language:
        return _send_or_make(access, Wanted(report.result, report, language, file_format))
    data, name = io.BytesIO(issued_file(report, file_format)), f"{report}.{file_format}"
    return FileResponse(data, as_attachment=True, filename=name, content_type=FORMATS[file_format][1])


@member()
def package(request: HttpRequest, access: Access, pk: int) -> HttpResponseBase:
    response = send_file(report_or_404(access, pk).package)
    response["Content-Type"] = "application/zip"
    return response
