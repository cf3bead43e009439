"""The list of what is due, the map, and the sites as GeoJSON."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from pydantic_core import to_json

from monitoring.core.auth.access import EDITORS, member
from monitoring.core.models import Access
from monitoring.core.ui import tables
from monitoring.field import due
from monitoring.sites.models import Site
from monitoring.surveys import schedule


@member(EDITORS)
def due_list(request: HttpRequest, access: Access) -> HttpResponseBase:
    tasks = due.tasks(access, everything=bool(request.GET.get("all")))
    if wanted := request.GET.get("task"):
        tasks = [task for task in tasks if task.kind == wanted]
    names = Site.objects.visible_to(access).values_list("pk", "code", "name")
    sites = {pk: f"{code} {name}".strip() for pk, code, name in names}
    if words := request.GET.get("q", "").strip().casefold():
        tasks = [task for task in tasks if words in sites[task.site].casefold()]
    people: dict[tuple[int | None, int], str] = {}
    mine: set[tuple[int | None, int]] = set()
    for survey in schedule.followed_rounds(access, timezone.localdate().year):
        people |= {(survey.pk, site): name for site, name in schedule.assignees(survey).items()}
        mine |= {(survey.pk, site) for site in schedule.own_sites(survey, access.user)}
    if request.GET.get("mine"):
        tasks = [task for task in tasks if (task.round, task.site) in mine]
    if (suffix := request.GET.get("export")) in tables.EXPORT_FORMATS:
        headers = [_("Site"), _("Task"), _("Status"), _("Earliest day"), _("Latest day"), _("Counted from")]
        headers.append(_("Person or team"))
        rows = (
            [sites[t.site], t.title, t.status_name, t.opens, t.closes, t.last, people.get((t.round, t.site))]
            for t in tasks
        )
        return tables.spreadsheet(_("Work due"), headers, rows, suffix)
    page = Paginator(tasks, tables.PAGE_SIZE).get_page(request.GET.get("page"))
    lines = [
        (task, sites[task.site], task.url(access.programme.pk), people.get((task.round, task.site)))
        for task in page
    ]
    return render(
        request, "field/due.html", {"page": page, "lines": lines, "kinds": due.TASKS, "assigned": bool(mine)}
    )


@member()
def site_map(request: HttpRequest, access: Access) -> HttpResponse:
    """Its script asks `monitoring.overview` for what to draw."""
    placed = Site.objects.visible_to(access).exclude(latitude=None).exists()
    return render(request, "field/map.html", {"placed": placed})


def feature_collection(access: Access) -> dict[str, Any]:
    """RFC 7946. A site without a position has a null geometry."""
    work = due.programme_statuses(access) if access.can_edit else {}
    keys = [key for key in Site.sheet.by_key if key not in ("latitude", "longitude")]
    keys.append("state")
    features = []
    rows = Site.objects.visible_to(access).order_by("code").values_list("id", "longitude", "latitude", *keys)
    for pk, east, north, *values in rows:
        properties = {key: None if value == "" else value for key, value in zip(keys, values, strict=True)}
        if access.can_edit:
            properties["work"] = work.get(pk, "clear")
        geometry = None if east is None or north is None else {"type": "Point", "coordinates": [east, north]}
        features.append({"type": "Feature", "id": pk, "geometry": geometry, "properties": properties})
    return {"type": "FeatureCollection", "features": features}


@gzip_page
@member()
def geojson(request: HttpRequest, access: Access) -> HttpResponse:
    return HttpResponse(
        to_json(feature_collection(access)),  # several times quicker than json.dumps
        content_type="application/geo+json",
        headers={"Content-Disposition": 'attachment; filename="sites.geojson"'},
    )
