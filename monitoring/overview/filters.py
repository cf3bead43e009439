"""The year, region and activity to which the overview and its map are narrowed."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q, QuerySet
from django.http import QueryDict

from monitoring.core.models import Access
from monitoring.regions.models import Region
from monitoring.sites.models import Site
from monitoring.surveys.models import ReferenceLink


@dataclass(frozen=True)
class Scope:
    access: Access
    year: int | None = None  # in which a comparison, an account or a round ends
    region: str = ""
    activity: str = ""

    @classmethod
    def of(cls, access: Access, query: QueryDict) -> "Scope":
        year, region, activity = (
            query.get(key, "").replace("\0", "") for key in ("year", "region", "activity")
        )
        return cls(
            access,
            int(year) if year.isascii() and year.isdecimal() and len(year) == 4 else None,
            region,
            activity,
        )

    @property
    def narrows_sites(self) -> bool:
        return bool(self.region or self.activity)

    @cached_property
    def _regions(self) -> set[str]:
        region = Region.objects.visible_to(self.access).filter(name=self.region).first()
        return region.names_within() if region else {self.region}

    def in_region(self, path: str = "") -> Q:
        """`path` leads to a site, as `site__` does."""
        return Q(**{f"{path}region__in": self._regions}) if self.region else Q()

    def sites(self) -> QuerySet[Site]:
        sites = Site.objects.visible_to(self.access).filter(self.in_region())
        if not self.activity:
            return sites
        linked = ReferenceLink.objects.filter(programme=self.access.programme, activity=self.activity)
        return sites.filter(Q(activity=self.activity) | Q(pk__in=linked.values("site")))
