"""What the map draws beneath the sites: boundaries, strata and sampling points."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple, TypedDict

from django.db.models import Q
from django.urls import reverse

from monitoring.core.cache import get_or_compute
from monitoring.core.models import Access
from monitoring.projects.models import PlannedPoint, SamplingPlan, Stratum
from monitoring.regions.models import Region
from monitoring.surveys.models import COUNTED, Profile, Quadrat

MOST_POINTS = 1000  # of each kind in one view
OUTLINE_DETAIL = 2000  # a boundary is drawn to within this fraction of its extent


class Outline(TypedDict):
    kind: Literal["region", "stratum"]
    name: str
    url: str
    geometry: object  # GeoJSON


class Point(NamedTuple):
    kind: str  # "profile", "quadrat" or "planned"
    name: str
    latitude: float
    longitude: float
    url: str


def _simplified(record: Region | Stratum) -> object:
    import shapely

    if (shape := record.shape()) is None:
        return None
    west, south, east, north = shape.bounds
    simple = shape.simplify(max(east - west, north - south) / OUTLINE_DETAIL)
    return json.loads(shapely.to_geojson(shapely.transform(simple, lambda points: points.round(6))))


def outlines(access: Access) -> Iterator[Outline]:
    regions = Region.objects.visible_to(access).exclude(boundary=None).select_related("boundary")
    strata = Stratum.objects.visible_to(access).exclude(boundary=None).select_related("boundary")
    records: list[Region | Stratum] = [*regions.order_by("-boundary_hm2"), *strata.order_by("-boundary_hm2")]
    for record in records:
        yield {
            "kind": "region" if isinstance(record, Region) else "stratum",
            "name": str(record),
            "url": record.get_absolute_url(),
            "geometry": get_or_compute(
                partial(_simplified, record), "outline", record.boundary and record.boundary.sha256
            ),
        }


def points_within(access: Access, west: float, south: float, east: float, north: float) -> Iterator[Point]:
    """Each sampled point as it was last visited, and those of the latest plan."""
    within, programme = Q(longitude__range=(west, east), latitude__range=(south, north)), access.programme.pk
    for model in (Profile, Quadrat):
        visits = model.objects.visible_to(access).filter(COUNTED, within).order_by("-year")
        rows = visits.values_list("pk", "site__code", "point", "year", "latitude", "longitude")[:MOST_POINTS]
        seen = set()
        for pk, site, point, year, latitude, longitude in rows:
            if latitude is not None and longitude is not None and (latitude, longitude) not in seen:
                seen.add((latitude, longitude))
                url = reverse("records:detail", args=[programme, model.slug, pk])
                yield Point(model.slug, f"{site} · {point} · {year}", latitude, longitude, url)
    if plan := SamplingPlan.objects.visible_to(access).order_by("year").last():
        for planned in PlannedPoint.objects.filter(within, plan=plan)[:MOST_POINTS]:
            name = f"{planned.point} · {plan.year}"
            yield Point("planned", name, planned.latitude, planned.longitude, plan.get_absolute_url())
