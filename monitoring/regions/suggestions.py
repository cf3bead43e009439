"""Rows that an empty table starts with, from what the programme already knows."""

from collections.abc import Callable
from typing import Any

from monitoring.methods.sink.density import is_undegraded
from monitoring.methods.sink.factors import SHORTEST_YEARS
from monitoring.regions.models import Account, Region, WeightedRate
from monitoring.regions.surveyed import soil_years
from monitoring.sites.models import Site

Suggested = list[dict[str, Any]]
_MOST = 200


def sites_within(region: Region) -> list[Site]:
    """Approved sites that name the region or one of its parts, or lie inside its boundary."""
    from shapely import contains_xy

    names, shape = region.names_within(), region.shape()
    return [
        site
        for site in Site.objects.filter(programme=region.programme_id).approved().order_by("code")
        if site.region in names
        or (
            shape is not None
            and site.latitude is not None
            and contains_xy(shape, site.longitude, site.latitude)
        )
    ]


def _sites(account: Any) -> Suggested:
    """A model may learn from sites outside the region; a weighted mean takes those inside."""
    inside = isinstance(account, WeightedRate)
    sites = sites_within(account.region) if inside else account.approved_sites().values()
    return [{"site": code} for code in sorted(account.approved_rates(sites))]


def _classes(account: Account) -> Suggested:
    return [{"code": code} for layer in account.lines("rasters") for code in layer.codes if code]


def _types(account: Account) -> Suggested:
    return [area.values() for area in account.region.grassland_areas.all()]


def _activities(account: Any) -> Suggested:
    return [{"year": account.year - account.period_years}, {"year": account.year}]


def _degradation(account: Account) -> Suggested:
    return [{"grassland_type": line.grassland_type, "grade": "未退化"} for line in account.lines("types")]


def _records(account: Account) -> Suggested:
    """Each site's first and last soil survey, under its activity or else its degradation grade."""
    if getattr(account, "factor_set", None):
        return []
    years = soil_years(account.programme)
    return [
        {"grassland_type": site.grassland_type, "group": group, "site": site.code}
        | {"start_year": min(surveyed), "end_year": max(surveyed)}
        for site in sites_within(account.region)
        if (group := site.activity or site.degradation) and not is_undegraded(group)
        if (surveyed := years.get(site.code)) and max(surveyed) - min(surveyed) >= SHORTEST_YEARS
    ]


def _factors(account: Account) -> Suggested:
    """Those that the assessment still lacks."""
    lacking = (why.values for why in account.trial.refusals if why.code == "sink.no_factor")
    return [{"grassland_type": values["type"], "group": values["group"]} for values in lacking]


_BY_TABLE: dict[str, Callable[[Any], Suggested]] = {
    "sites": _sites,
    "classes": _classes,
    "types": _types,
    "activities": _activities,
    "degradation": _degradation,
    "records": _records,
    "factors": _factors,
}


def suggest(account: Account, key: str) -> Suggested:
    return _BY_TABLE[key](account)[:_MOST] if key in _BY_TABLE else []
