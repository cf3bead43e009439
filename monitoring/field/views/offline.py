"""The offline page and its service worker, which belong to no programme, and what the page asks the server."""

import json
from contextlib import suppress
from dataclasses import asdict
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.db import DatabaseError
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST
from pydantic import ValidationError

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access
from monitoring.core.ui import tables
from monitoring.core.views.editing import why_not_saved
from monitoring.core.views.records import record_or_404
from monitoring.field import due, pack, release
from monitoring.field.delivery import deliver
from monitoring.field.entries import Entry, Outcome
from monitoring.field.middleware import name_user
from monitoring.field.models import PhoneAddress
from monitoring.sites.models import Site

SITES_OFFERED = 50


def _json(data: dict[str, Any], status: int = 200) -> JsonResponse:
    return JsonResponse(data, status=status, json_dumps_params={"ensure_ascii": False})


@gzip_page
def page(request: HttpRequest) -> HttpResponse:
    language = request.GET.get("lang", "")
    return HttpResponse(release.page(language if language in dict(settings.LANGUAGES) else get_language()))


def service_worker(request: HttpRequest) -> HttpResponse:
    head = f"const RELEASE = {json.dumps(release.release())};\n".encode()
    return HttpResponse(head + release.source("field/service-worker.js"), content_type="text/javascript")


def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": release.address(f"field/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
        for size in (192, 512)
    ]
    content = {
        "id": reverse("offline"),
        "name": _("Grassland Carbon Monitoring"),
        "short_name": _("Field entry"),
        "start_url": reverse("offline"),
        "scope": "/",
        "display": "standalone",
        "theme_color": "#17402b",
        "background_color": "#f6f5f0",
        "icons": icons,
    }
    return JsonResponse(content, content_type="application/manifest+json")


def _note_address(request: HttpRequest, access: Access) -> None:
    """So that the server can warn when it no longer answers there. Its own browser can always reach it."""
    if urlsplit(f"//{request.get_host()}").hostname not in ("127.0.0.1", "localhost", "::1"):
        origin = f"{request.scheme}://{request.get_host()}".lower()[:300]
        with suppress(DatabaseError):  # a full disk must not keep a team from taking its forms along
            PhoneAddress.objects.update_or_create(
                user=access.user, origin=origin, defaults={"used_at": timezone.now()}
            )


@member(EDITORS)
def enter(request: HttpRequest, access: Access) -> HttpResponse:
    return redirect(f"{reverse('offline')}?p={access.programme.pk}")


@never_cache
@gzip_page
@member(EDITORS)
def forms(request: HttpRequest, access: Access) -> HttpResponse:
    response = _json(pack.packed_programme(access))
    _note_address(request, access)
    name_user(response, access.user)  # renewed before every trip
    return response


@never_cache
@gzip_page
@member(EDITORS)
def sites(request: HttpRequest, access: Access) -> HttpResponse:
    """The sites to choose from."""
    matching = KINDS["site"].records(access).order_by("code", "pk")
    matching = tables.searched(matching, KINDS["site"].search, request.GET.get("q", ""))
    statuses = due.programme_statuses(access)
    ids = [pk for pk in matching.values_list("pk", flat=True) if not request.GET.get("due") or pk in statuses]
    offered = [
        pack.site_summary(site) | {"status": statuses.get(site.pk, "clear")}
        for site in matching.filter(pk__in=ids[:SITES_OFFERED])
    ]
    return _json({"owner": access.user.device_key, "count": len(ids), "sites": offered})


@never_cache
@gzip_page
@member(EDITORS)
def one_site(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    site = get_object_or_404(Site.objects.visible_to(access), pk=pk)
    return _json({"owner": access.user.device_key, "site": pack.packed_site(access, site)})


@never_cache
@gzip_page
@member(EDITORS)
def one_form(request: HttpRequest, access: Access, slug: str, pk: int, step: str) -> HttpResponse:
    """For an entry that came in a queue file."""
    if slug not in pack.FIELD_KINDS or step not in pack.FIELD_KINDS[slug][1]:
        raise Http404
    form = pack.rendered_form(access, KINDS[slug], step, record_or_404(access, slug, pk))
    return _json({"owner": access.user.device_key, "form": form})


def _answer(access: Access, entry: Entry, outcome: Outcome) -> dict[str, Any]:
    answer: dict[str, Any] = {"id": entry.id, "save": entry.saves[-1], "status": outcome.status}
    record = outcome.record
    if outcome.status == "stored":
        if record:
            site = Site.objects.get(pk=pack.site_of(record))
            answer |= {
                "record": pack.packed_record(access, record),
                "site": pack.site_with_work(access, site),
            }
        return answer
    answer |= {
        "message": outcome.message,
        "errors": outcome.errors,
        "differences": [asdict(difference) for difference in outcome.differences],
    }
    if outcome.values is not None:
        form = pack.rendered_form(access, KINDS[entry.kind], outcome.step, record)
        answer |= {"form": form, "values": outcome.values}
    return answer


@never_cache
@gzip_page
@member(EDITORS)
@require_POST
def receive(request: HttpRequest, access: Access) -> HttpResponse:
    """One entry from a phone's queue. Only an answer that echoes its id and save settles it there."""
    if request.POST.get("owner", access.user.device_key) != access.user.device_key:
        return _json({"status": "other_user"}, 401)
    try:
        entry = Entry.model_validate_json(request.POST.get("entry", ""))
    except ValidationError:
        return _json({"status": "unreadable"}, 400)
    if entry.kind not in pack.FIELD_KINDS:
        return _json(_answer(access, entry, Outcome("refused", message=_("This server has no such form."))))
    try:
        outcome = deliver(access, entry, request.FILES.getlist("photos"))
    except (DatabaseError, OSError) as error:
        return _json({"status": "later", "message": why_not_saved(error)}, 507)
    return _json(_answer(access, entry, outcome))
