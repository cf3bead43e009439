"""Approved soil profiles, for the accounts that take densities or carbon contents from them."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from monitoring.core.models import Programme
from monitoring.core.results import Gathered
from monitoring.core.staleness import batches
from monitoring.surveys.models import Profile
from monitoring.surveys.producers import layer_rows


def soil_years(programme: Programme) -> dict[str, set[int]]:
    """By site code."""
    years: dict[str, set[int]] = {}
    for code, year in (
        Profile.objects.filter(programme=programme).approved().values_list("site__code", "year")
    ):
        years.setdefault(code, set()).add(year)
    return years


def with_layers(
    found: Gathered, programme: Programme, years: Mapping[str, Collection[int] | None]
) -> Gathered:
    """Adds the table `layers`: each named site's profiles of those years, or with None of every year."""
    approved = Profile.objects.filter(programme=programme).approved().select_related("site")
    profiles = [
        profile
        for codes in batches(years)
        for profile in approved.filter(site__code__in=codes)
        if profile.year in (years[profile.site.code] or [profile.year])
    ]
    profiles.sort(key=lambda profile: (profile.site.code, profile.year, profile.point))
    tables = {**found.tables, "layers": layer_rows(profiles)}
    return replace(found, records=[*found.records, *profiles], tables=tables)
