"""What accounts take from surveys: the approved soil profiles, and how complete their rounds are."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from django.db.models import Count, Q

from monitoring.calculations.weak_sites import WEAK_SITES
from monitoring.core.computation.results import Gathered
from monitoring.core.models import Programme, State
from monitoring.core.sql import batches
from monitoring.surveys.models import COUNTED, REMAINING, Profile, Quadrat, Round
from monitoring.surveys.producers import layer_rows, with_excluded

_SOUND = {"unapproved": 0, "partly_entered": None, "unused": None}


class Tally(NamedTuple):
    """One site's profiles, or its quadrats, of one year."""

    entered: int
    waiting: int
    expected: int


def soil_years(programme: Programme) -> dict[str, set[int]]:
    """By site code."""
    years: dict[str, set[int]] = {}
    for code, year in (
        Profile.objects.filter(COUNTED, programme=programme).approved().values_list("site__code", "year")
    ):
        years.setdefault(code, set()).add(year)
    return years


def _tallies(model: Any, programme: Programme, codes: Iterable[str]) -> dict[str, dict[int, Tally]]:
    """By site code and year. Without a round's plan, a survey should be as large as the one before."""
    tallies: dict[str, dict[int, Tally]] = defaultdict(dict)
    for some in batches(codes):
        per_site = f"{model.slug}s_per_site"
        rounds = Round.objects.filter(programme=programme, sites__code__in=some).order_by(per_site)
        planned = {(code, year): n for code, year, n in rounds.values_list("sites__code", "year", per_site)}
        visits = model.objects.filter(REMAINING, programme=programme, site__code__in=some).order_by("year")
        counts = {"entered": Count("pk"), "waiting": Count("pk", filter=~Q(state=State.APPROVED))}
        before: dict[str, int] = {}
        for code, year, entered, waiting in visits.values_list("site__code", "year").annotate(**counts):
            tallies[code][year] = Tally(entered, waiting, planned.get((code, year)) or before.get(code, 0))
            before[code] = entered
    return tallies


def weak_surveys(
    programme: Programme, years: Mapping[str, Collection[int]], plants: bool = False, within: range = range(0)
) -> dict[str, dict[str, Any]]:
    """By site code: what its surveys of those years lack, and which others `within` lie before or after them."""
    profiles = _tallies(Profile, programme, years)
    kinds = [profiles, _tallies(Quadrat, programme, years)] if plants else [profiles]
    by_site = {}
    for code, own in years.items():
        used = [(year, tally) for kind in kinds for year, tally in kind[code].items() if year in own]
        beside = (year for year in profiles[code] if year in within and not min(own) <= year <= max(own))
        by_site[code] = {
            "unapproved": sum(tally.waiting for _year, tally in used),
            "partly_entered": " ".join(
                f"{year} ({t.entered}/{t.expected})" for year, t in used if t.entered < t.expected
            )
            or None,
            "unused": " ".join(map(str, beside)) or None,
        }
    return by_site


def with_weak_sites(
    found: Gathered, surveys: Mapping[str, Mapping[str, Any]], no_interval: Iterable[str] = ()
) -> Gathered:
    unknown = set(no_interval)
    rows = [
        {"site": code, "no_interval": code in unknown, **_SOUND, **surveys.get(code, {})}
        for code in sorted({*unknown, *(code for code, faults in surveys.items() if faults != _SOUND)})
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
    excluded = [profile for profile in profiles if profile.excluded]
    profiles = [profile for profile in profiles if not profile.excluded]
    tables = {**found.tables, "layers": layer_rows(profiles)}
    latest = {profile.site.code: profile.year for profile in profiles}
    used = {code: years[code] or [year] for code, year in latest.items()}
    found = replace(found, records=[*found.records, *profiles], tables=tables)
    return with_weak_sites(with_excluded(found, excluded), weak_surveys(programme, used))


def excluded_within(programme: Programme, codes: Collection[str], years: range, plants: bool) -> list[Any]:
    """The approved profiles of these sites and years, and with `plants` the quadrats, that are ruled out."""
    return [
        visit
        for model in ((Profile, Quadrat) if plants else (Profile,))
        for visit in model.objects.filter(~REMAINING, programme=programme, year__in=years)
        .select_related("site")
        .order_by("site__code", "year", "point")
        if visit.site.code in codes
    ]
