"""The permanent points of a site, for walking back to them."""

import math
from collections import defaultdict
from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.core.models import Access, Attachment
from monitoring.sites.models import Site
from monitoring.sites.points import Point
from monitoring.surveys.models import COUNTED, Profile, Quadrat, Visit


def permanent_points(access: Access, site: Site) -> Iterator[Point]:
    """Each lies at its most accurate fix, or its first. Following the latest would let it wander over the years."""
    for model in (Profile, Quadrat):
        visits = list(
            model.objects.visible_to(access).filter(COUNTED, site=site, permanent=True).order_by("year")
        )
        photos = Attachment.objects.filter(
            ref__in=[visit.ref for visit in visits], purpose=Attachment.Purpose.PHOTO
        )
        first_photos = dict(photos.order_by("-pk").values_list("ref", "pk"))
        by_code: dict[str, list[Visit]] = defaultdict(list)
        for visit in visits:
            by_code[visit.point].append(visit)
        for own in by_code.values():
            if point := _point(own, first_photos):
                yield point


def _point(visits: list[Visit], photos: dict[str, int]) -> Point | None:
    """`visits` are one point's, oldest first. The photograph is the last one from before this year, if there is one."""
    pictured = [visit for visit in visits if visit.ref in photos]
    earlier = [visit for visit in pictured if visit.year < timezone.localdate().year] or pictured
    for visit in sorted(visits, key=lambda each: each.accuracy_m or math.inf):
        if visit.latitude is not None and visit.longitude is not None:
            return Point(
                visit.point,
                visit.latitude,
                visit.longitude,
                visit.slug,
                _("Permanent point, position of %(year)s") % {"year": visit.year},
                permanent=True,
                surveyed=True,
                accuracy_m=visit.accuracy_m,
                photo=photos[earlier[-1].ref] if earlier else None,
                photo_year=earlier[-1].year if earlier else None,
            )
    return None
