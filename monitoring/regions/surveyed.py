"""What accounts take from surveys: the approved soil profiles, and how much still awaits approval."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from monitoring.calculations.weak_sites import WEAK_SITES
from monitoring.core.models import Programme, State
from monitoring.core.results import Gathered
from monitoring.core.staleness import batches
from monitoring.surveys.models import Profile, Quadrat
from monitoring.surveys.producers import layer_rows


def soil_years(programme: Programme) -> dict[str, set[int]]:
    """By site code."""
    years: dict[str, set[int]] = {}
    for code, year in (
        Profile.objects.filter(programme=programme).approved().values_list("site__code", "year")
    ):
        years.setdefault(code, set()).add(year)
    return years


def unapproved(
    programme: Programme, years: Mapping[str, Collection[int]], plants: bool = False
) -> Counter[str]:
    """By site code: the profiles of those years, and with `plants` the quadrats, that await approval."""
    waiting = [state for state in State if state != State.APPROVED]
    return Counter(
        code
        for model in ((Profile, Quadrat) if plants else (Profile,))
        for codes in batches(years)
        for code, year in model.objects.filter(
            programme=programme, state__in=waiting, site__code__in=codes
        ).values_list("site__code", "year")
        if year in years[code]
    )


def with_weak_sites(found: Gathered, waiting: Counter[str], no_interval: Iterable[str] = ()) -> Gathered:
    unknown = set(no_interval)
    rows = [
        {"site": code, "no_interval": code in unknown, "unapproved": waiting[code]}
        for code in sorted({*waiting, *unknown})
    ]
    return replace(found, tables={**found.tables, WEAK_SITES.key: rows}) if rows else found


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
    latest = {profile.site.code: profile.year for profile in profiles}
    used = {code: years[code] or [year] for code, year in latest.items()}
    found = replace(found, records=[*found.records, *profiles], tables=tables)
    return with_weak_sites(found, unapproved(programme, used))
