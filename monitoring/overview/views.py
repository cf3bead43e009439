"""What the map asks for, and its base."""

import math
from functools import partial
from pathlib import Path

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from pydantic_core import to_json

from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.cache import get_or_compute
from monitoring.core.kinds import KINDS
from monitoring.core.models import Access
from monitoring.field.words import map_words
from monitoring.overview import layers
from monitoring.overview.colouring import colourings
from monitoring.overview.filters import Scope
from monitoring.overview.forms import BaseMapForm
from monitoring.overview.models import BaseMap


def _json(content: object) -> HttpResponse:
    return HttpResponse(to_json(content), content_type="application/json")


@gzip_page
@member()
def map_sites(request: HttpRequest, access: Access) -> HttpResponse:
    scope = Scope.of(access, request.GET)
    ways = colourings(scope)
    by = request.GET["by"] if request.GET.get("by") in ways else next(iter(ways))
    colouring = ways[by][1](scope)
    other = (list(colouring.classes)[-1], "")
    rows = scope.sites().values_list("pk", "code", "name", "latitude", "longitude")
    sites = [
        (pk, f"{code} {name}".strip(), round(north, 6), round(east, 6), *colouring.sites.get(pk, other))
        for pk, code, name, north, east in rows
        if north is not None and east is not None
    ]
    return _json(
        {
            "by": by,
            "ways": [(key, name) for key, (name, _colour) in ways.items()],
            "classes": list(colouring.classes.items()),
            "caption": colouring.caption,
            "site_url": KINDS["site"].list_url(access.programme),
            "sites": sites,
            "unplaced": len(rows) - len(sites),
        }
    )


@gzip_page
@member()
def map_layers(request: HttpRequest, access: Access) -> HttpResponse:
    tiles: dict[str, object] = {
        "url": settings.MAP_TILES,
        "credit": settings.MAP_TILES and settings.MAP_CREDIT,
    }
    if base := BaseMap.objects.filter(programme=access.programme).first():
        first_tile = reverse("overview:tile", args=[access.programme.pk, base.file_id, 0, 0, 0])
        tiles = {
            "url": first_tile.removesuffix("0/0/0") + "{z}/{x}/{y}",
            "credit": base.credit,
            **base.layout,
        }
    return _json({"words": map_words(), "tiles": tiles, "outlines": list(layers.outlines(access))})


@gzip_page
@member()
def map_points(request: HttpRequest, access: Access) -> HttpResponse:
    try:
        edges = [float(edge) for edge in request.GET.get("within", "").split(",")]
    except ValueError:
        edges = []
    if len(edges) != 4 or not all(map(math.isfinite, edges)):
        return HttpResponseBadRequest("within=WEST,SOUTH,EAST,NORTH")
    return _json([tuple(point) for point in layers.points_within(access, *edges)])


@member()
def tile(request: HttpRequest, access: Access, file: int, zoom: int, column: int, row: int) -> HttpResponse:
    from monitoring.sheets.geo.tiles import picture_type, read_tile

    base = get_object_or_404(BaseMap.objects.select_related("file"), programme=access.programme, file=file)
    read = partial(read_tile, Path(base.file.content.path), base.layout, zoom, column, row)
    drawn = base.layout["format"] == "geotiff"
    content = get_or_compute(read, "tile", base.file.sha256, zoom, column, row) if drawn else read()
    response = (
        HttpResponse(content, content_type=picture_type(content)) if content else HttpResponse(status=204)
    )
    response["Cache-Control"] = "private, max-age=31536000, immutable"  # another file has another address
    return response


@member(REVIEWERS)
def base_map(request: HttpRequest, access: Access) -> HttpResponse:
    stored = BaseMap.objects.filter(programme=access.programme)
    form = BaseMapForm(request.POST or None, request.FILES or None, label_suffix="")
    if "remove" in request.POST:
        stored.delete()
    elif form.is_valid():
        form.save(access)
    else:
        return render(request, "overview/base_map.html", {"form": form, "base": stored.first()})
    messages.success(request, _("Saved."))
    return redirect("field:map", access.programme.pk)
