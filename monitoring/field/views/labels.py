"""Choosing records, then printing their labels or downloading their sample list."""

import io
import re
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.files import clean_name
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access
from monitoring.core.ui import tables
from monitoring.field.labels import SOURCES, planned_cuts, qr_code
from monitoring.sheets.templates import write_template

MOST_RECORDS = 100


def _slug(request: HttpRequest) -> str:
    if (slug := request.GET.get("kind", "deployment")) not in SOURCES:
        raise Http404
    return slug


def _chosen(request: HttpRequest, access: Access, slug: str) -> list[Any]:
    ids = [text for text in request.GET.getlist("record") if re.fullmatch(r"[0-9]{1,18}", text)]
    if len(ids) > MOST_RECORDS:
        return []
    records = KINDS[slug].records(access).filter(pk__in=ids).order_by("site__code", "pk")
    return list(records.prefetch_related(SOURCES[slug].prefetch))


def _back(request: HttpRequest, access: Access, slug: str, why: str = "") -> HttpResponse:
    messages.warning(request, why or _("Tick from 1 to %(most)s records first.") % {"most": MOST_RECORDS})
    response = redirect("field:labels", access.programme.pk)
    response["Location"] += f"?kind={slug}"
    return response


def _first_waiting(access: Access) -> str | None:
    """The first kind with samples that have no results yet."""
    waiting = (
        slug for slug in SOURCES if KINDS[slug].records(access).filter(SOURCES[slug].unmeasured).exists()
    )
    return next(waiting, None)


@member(EDITORS)
def choose(request: HttpRequest, access: Access) -> HttpResponse:
    slug = (None if {"kind", "record"} & set(request.GET) else _first_waiting(access)) or _slug(request)
    kind = KINDS[slug]
    records = kind.records(access).order_by("-pk")
    if only := re.fullmatch(r"[0-9]{1,18}", request.GET.get("record", "")):
        records = records.filter(pk=only[0])
    elif not request.GET.get("all"):
        records = records.filter(pk__in=records.filter(SOURCES[slug].unmeasured).values("pk"))
    records = tables.searched(records, kind.search, request.GET.get("q", ""))
    context = {
        "kind": kind,
        "kinds": [KINDS[other] for other in SOURCES],
        "source": SOURCES[slug],
        "only": bool(only),
        "page": Paginator(records, tables.PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "field/labels.html", context)


@gzip_page
@member(EDITORS)
def sheet(request: HttpRequest, access: Access) -> HttpResponse:
    slug = _slug(request)
    if (make := SOURCES[slug].makers.get(request.GET.get("of", "bags"))) is None:
        raise Http404
    if not (records := _chosen(request, access, slug)):
        return _back(request, access, slug)
    if (cuts := planned_cuts(request.GET.get("cuts", ""), records)) is None:
        return _back(
            request, access, slug, _("Enter depths within the column, separated by commas, such as 10, 20.")
        )
    origin = (settings.PUBLIC_URL or request.build_absolute_uri("/")).rstrip("/")
    labels = [
        (label, qr_code(origin + record.get_absolute_url()))
        for record in records
        for label in make(record, cuts)
    ]
    local = urlsplit(origin).hostname in ("127.0.0.1", "localhost", "::1")
    context = {"labels": labels, "origin": origin, "local": local, "slug": slug}
    return render(request, "field/label_sheet.html", context)


@member(EDITORS)
def sample_list(request: HttpRequest, access: Access) -> HttpResponseBase:
    """The laboratory importer's own template, with the codes filled in."""
    slug = _slug(request)
    if not (records := _chosen(request, access, slug)):
        return _back(request, access, slug)
    source = SOURCES[slug]
    key = source.sheet.columns[0].key
    rows = [{key: label.code} for record in records for label in source.makers["bags"](record, ())]
    stream = io.BytesIO()
    write_template(stream, [source.sheet], get_language(), rows)
    stream.seek(0)
    name = clean_name(f"{_('Sample list')} {KINDS[slug].name} {timezone.localdate()}.xlsx")
    return FileResponse(stream, as_attachment=True, filename=name)
