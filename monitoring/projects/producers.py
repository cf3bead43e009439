"""Gathers a project account's inputs from the programme's strata, rounds and yearly records."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from django.db.models import Exists, OuterRef, Q

from monitoring.calculations import plain
from monitoring.calculations.project_inputs import EVIDENCE_FILES, PERIODS
from monitoring.calculations.schemas.project import MemberRow, ShortfallRow
from monitoring.core.computation.results import Gathered, Params, current_result
from monitoring.core.models import Programme, Result, State
from monitoring.methods.notes import Refusal, note
from monitoring.methods.projects.soil_gain import Scenario
from monitoring.projects.models import PlannedPoint, ProjectAccount, SamplingPlan, Stratum
from monitoring.sites.models import Site
from monitoring.surveys.completeness import SHARE_OF_PREVIOUS_SURVEY
from monitoring.surveys.models import COUNTED, Profile, Round
from monitoring.surveys.producers import Surveyed, with_excluded


@dataclass
class _Drawn:
    """The points that plans drew in a stratum."""

    site: Site
    codes: set[str] = field(default_factory=set)
    planned: Counter[int] = field(default_factory=Counter)  # by year, without the spares
    plans: set[SamplingPlan] = field(default_factory=set)


def valid_result(account: ProjectAccount) -> Result | None:
    result = current_result("project", account.programme, {"account": account.pk})
    return result if result and not result.stale else None


def _earlier_results(account: ProjectAccount) -> Iterator[Result]:
    following = account.others().filter(state=State.APPROVED, from_year__gt=account.from_year).first()
    if following and following.from_year != account.to_year and account.state != State.APPROVED:
        raise Refusal(note("projects.not_adjoining", first=following.from_year, last=following.to_year))
    for other in account.others().filter(from_year__lt=account.from_year):
        if not (result := valid_result(other)):
            raise Refusal(note("projects.earlier_open", first=other.from_year, last=other.to_year))
        if other.depth_cm != account.depth_cm:
            raise Refusal(
                note("projects.other_depth", first=other.from_year, last=other.to_year, depth=other.depth_cm)
            )
        yield result


def _drawn_points(account: ProjectAccount, strata: Sequence[Stratum]) -> dict[int, _Drawn]:
    """By stratum, where drawn points were sampled in both years. They then stand for it, not its sites."""
    first, second = (
        Exists(Profile.objects.filter(COUNTED, site=OuterRef("site"), year=year))
        for year in (account.from_year, account.to_year)
    )
    points = PlannedPoint.objects.filter(first, second, stratum__in=strata, plan__year__lte=account.to_year)
    drawn: dict[int, _Drawn] = {}
    for point in points.select_related("site", "plan"):
        own = drawn.setdefault(point.stratum_id, _Drawn(point.site))
        own.codes.add(point.point)
        own.plans.add(point.plan)
        own.planned[point.plan.year] += not point.spare
    return drawn


def _shortfalls(
    account: ProjectAccount, sites: Sequence[Site], drawn: Sequence[_Drawn]
) -> list[ShortfallRow]:
    """A closed round expects no more profiles, but those that were entered still have to be approved.

    Where no round plans the second survey, most of the first one's number stands in for the plan.
    """
    years = (account.from_year, account.to_year)
    approved: Counter[tuple[int, int]] = Counter()
    waiting: Counter[tuple[int, int]] = Counter()
    profiles = Profile.objects.filter(programme=account.programme_id, year__in=years)
    for site_id, year, state in profiles.values_list("site", "year", "state"):
        (approved if state == State.APPROVED else waiting)[site_id, year] += 1
    unplanned = {
        (site.pk, account.to_year): math.ceil(SHARE_OF_PREVIOUS_SURVEY * approved[site.pk, account.from_year])
        for site in sites
    }
    wanted: dict[tuple[int, int], list[int]] = {}
    closed = set()
    own_plans = {(each.site.pk, year): count for each in drawn for year, count in each.planned.items()}
    rounds = Round.objects.filter(programme=account.programme_id, year__in=years, profiles_per_site__gt=0)
    for site_id, year, count, is_closed in rounds.values_list("sites", "year", "profiles_per_site", "closed"):
        wanted.setdefault((site_id, year), []).append(count)
        if is_closed:
            closed.add((site_id, year))
    by_rounds = {key: max(counts) for key, counts in wanted.items()}
    planned = Counter(unplanned | by_rounds | own_plans | dict.fromkeys(closed, 0))
    return [
        {
            "site": site.code,
            "year": year,
            "planned": planned[key],
            "approved": approved[key],
            "waiting": waiting[key],
            "record": site.ref,
        }
        for site in sites
        for year in years
        for key in [(site.pk, year)]
        if waiting[key] or approved[key] < planned[key]
    ]


def _member_row(stratum: Stratum, scenario: Scenario, site: Site) -> MemberRow:
    return {
        "stratum": stratum.stratum,
        "scenario": scenario,
        "site": site.code,
        "grassland_type": site.grassland_type or None,
        "latitude": site.latitude,
        "longitude": site.longitude,
        "record": site.ref,
    }


def _members(
    account: ProjectAccount, strata: Sequence[Stratum], drawn: dict[int, _Drawn]
) -> Iterator[tuple[Stratum, Scenario, Site]]:
    for stratum in strata:
        for site in [drawn[stratum.pk].site] if stratum.pk in drawn else stratum.sites("project"):
            yield stratum, "project", site
        for site in stratum.sites("baseline") if account.baseline == "controls" else ():
            yield stratum, "baseline", site


def gather_account(account: ProjectAccount) -> Gathered:
    """Only approved profiles are read. The account, its strata and its yearly records need not be approved."""
    earlier, strata, years = (
        list(_earlier_results(account)),
        account.chosen_strata,
        account.activity_years,
    )
    drawn = _drawn_points(account, strata)
    members = list(_members(account, strata, drawn))
    sites = list(dict.fromkeys(site for _, _, site in members))
    read = Surveyed(sites, Q(year__in=(account.from_year, account.to_year)))
    codes = {each.site.pk: each.codes for each in drawn.values()}
    profiles = [
        profile
        for profile in read.visits(Profile, sites)[0]
        if profile.site_id not in codes or profile.point in codes[profile.site_id]
    ]
    tables = {
        "strata": [
            {
                "stratum": stratum.stratum,
                "area_hm2": stratum.area_hm2,
                "design": "random_points" if stratum.pk in drawn else stratum.design or None,
                "record": stratum.ref,
            }
            for stratum in strata
        ],
        "members": [_member_row(*member) for member in members],
        "layers": read.layer_rows(profiles),
        "shortfalls": _shortfalls(account, sites, list(drawn.values())),
        "years": [
            {
                "year": year.year,
                "source": year.source or None,
                "evidence": year.evidence.name if year.evidence else None,
                "record": year.ref,
            }
            for year in years
        ],
        "activities": [
            {"year": year.year, **plain(line.values()), "record": year.ref}
            for year in years
            for line in year.lines.all()
        ],
        "factors": [plain(factor.values()) | {"record": account.ref} for factor in account.factors.all()],
        "periods": [
            {key: result.data[key] for key in PERIODS.by_key} | {"record": result.ref} for result in earlier
        ],
    }
    settings = {key: value for key, value in plain(account.values()).items() if key != "remarks"}
    settings["years"] = account.to_year - account.from_year
    for column in EVIDENCE_FILES:
        settings[column.key] = file.name if (file := getattr(account, column.key)) else None
    plans = sorted({plan for each in drawn.values() for plan in each.plans}, key=lambda plan: plan.year)
    records = [account, *strata, *years, *plans, *profiles]
    gathered = Gathered(str(account), records, tables, settings, results=earlier)  # type: ignore[arg-type]
    return with_excluded(gathered, read.excluded(sites, Profile))


def gather(programme: Programme, params: Params) -> Gathered:
    return gather_account(ProjectAccount.objects.get(programme=programme, pk=params["account"]))
