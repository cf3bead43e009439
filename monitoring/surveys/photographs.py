"""Photographs of permanent points over the years."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import CharField, OuterRef, Subquery, Value
from django.db.models.functions import Cast, Concat
from django.urls import reverse

from monitoring.core.models import Access, Attachment
from monitoring.surveys.models import COUNTED, Profile, Quadrat


class Photograph(NamedTuple):
    year: int
    url: str
    record_url: str


class PointSeries(NamedTuple):
    point: str
    photographs: list[Photograph]  # each year's first, in rising order


def photo_series(access: Access, sites: Collection[int]) -> dict[int, list[PointSeries]]:
    """For each site, its approved permanent points that have photographs, those with most years first."""
    programme = access.programme.pk
    points: dict[tuple[int, str, str], list[Photograph]] = defaultdict(list)
    for model in (Quadrat, Profile):
        ref = Concat(Value(f"{model.slug}:"), Cast(OuterRef("pk"), CharField()))
        first = Attachment.objects.filter(ref=ref, purpose=Attachment.Purpose.PHOTO).values("pk")[:1]
        visits = model.objects.visible_to(access).approved().filter(COUNTED, site__in=sites, permanent=True)
        rows = visits.annotate(photo=Subquery(first)).filter(photo__isnull=False).order_by("point", "year")
        for site, point, year, pk, photo in rows.values_list("site", "point", "year", "pk", "photo"):
            record_url = reverse("records:detail", args=[programme, model.slug, pk])
            points[site, model.slug, point].append(
                Photograph(year, reverse("attachment", args=[programme, photo]), record_url)
            )
    series = defaultdict(list)
    for (site, _kind, point), photographs in sorted(points.items(), key=lambda item: -len(item[1])):
        series[site].append(PointSeries(point, photographs))
    return series
