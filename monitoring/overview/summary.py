"""The overview's figures. Areas and sites are added up; carbon figures are only ever shown as their results give them."""

from collections import Counter, defaultdict
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Sum
from django.utils import timezone

from monitoring.core.cache import get_or_compute
from monitoring.core.models import Result, State
from monitoring.overview.filters import Scope
from monitoring.projects.ledger import latest_account
from monitoring.projects.models import ProjectAccount, Stratum, StratumSite
from monitoring.regions.models import Region
from monitoring.sites.models import Site
from monitoring.surveys import schedule
from monitoring.surveys.models import Outcome, ReferenceLink, Round, VegetationOutcome
from monitoring.surveys.models.figures import PROVISIONAL_OUTCOME
from monitoring.surveys.views.rounds import RoundStatus

VERDICTS = ("gain", "not_detectable", "loss", "unknown")
LATE_SITES_NAMED = 8


class Area(NamedTuple):
    strata_hm2: float | None  # of the approved strata whose treated sites all lie within the scope
    strata: int
    sites_hm2: float | None  # of the approved treated sites
    sites: int
    without_area: int


class Account(NamedTuple):
    url: str
    from_year: int | None
    to_year: int | None
    depth_cm: float | None
    net_t_co2e: float
    net_t_co2e_a: float
    soil_gain_t_co2e_a: float
    ci95_t_co2e_a: list[float]


class Tally(NamedTuple):
    """How many sites of an activity have each verdict."""

    depth_cm: float | None  # None for vegetation
    counts: list[tuple[str, int]]


class Progress(NamedTuple):
    round: Round
    sites: int
    complete: int
    late: int
    late_sites: list[tuple[Site, str]]  # the first few, each with its person or team


class Choices(NamedTuple):
    years: list[int]
    regions: list[str]
    activities: list[str]


def area(scope: Scope) -> Area:
    programme = scope.access.programme
    references = ReferenceLink.objects.filter(programme=programme, retired=False).values("reference")
    treated = scope.sites().filter(state=State.APPROVED).exclude(activity="").exclude(pk__in=references)
    sites = treated.aggregate(hm2=Sum("area_hm2"), count=Count("pk"), measured=Count("area_hm2"))
    strata = Stratum.objects.filter(programme=programme).approved()
    if scope.narrows_sites:
        members = StratumSite.objects.filter(stratum__programme=programme, scenario="project")
        strata = strata.exclude(pk__in=members.exclude(site__in=scope.sites()).values("stratum"))
    land = strata.aggregate(hm2=Sum("area_hm2"), count=Count("pk"))
    return Area(land["hm2"], land["count"], sites["hm2"], sites["count"], sites["count"] - sites["measured"])


def account(scope: Scope) -> Account | None:
    if not (period := latest_account(scope.access.programme, scope.year)):
        return None

    def headline() -> Account:
        figures = period.figures
        return Account(
            period.result.get_absolute_url(),
            figures["from_year"],
            figures["to_year"],
            figures["depth_cm"],
            figures["net_t_co2e"],
            figures["net_t_co2e_a"],
            figures["soil_gain_t_co2e_a"],
            list(figures["ci95_t_co2e_a"]),
        )

    return get_or_compute(headline, "overview", period.result.pk, period.result.digest)


def why_no_account(scope: Scope) -> str:
    programme = scope.access.programme
    accounts = ProjectAccount.objects.filter(programme=programme, to_year__lte=scope.year or 9999)
    if Result.objects.filter(programme=programme, kind="project", current=True, stale=True).exists():
        return "outdated"
    return "unapproved" if accounts.exists() else "none"


def _current_links(scope: Scope) -> Q:
    within = Q(
        scope.in_region("link__site__"),
        programme=scope.access.programme,
        link__retired=False,
        result__stale=False,
    )
    return within & Q(link__activity=scope.activity) if scope.activity else within


def _soil_outcomes(scope: Scope) -> QuerySet[Outcome]:
    outcomes = Outcome.objects.filter(_current_links(scope)).exclude(verdict="")
    return outcomes.filter(to_year=scope.year) if scope.year else outcomes


def provisional_verdicts(scope: Scope) -> int:
    return _soil_outcomes(scope).filter(PROVISIONAL_OUTCOME).count()


def verdicts(scope: Scope) -> list[tuple[str, list[Tally]]]:
    """By activity. Soil is counted for each depth apart."""
    soil, plants = _soil_outcomes(scope), VegetationOutcome.objects.filter(_current_links(scope))
    if scope.year:
        plants = plants.filter(summary__effects__0__to_year=scope.year)
    counts: dict[str, dict[float | None, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    sites = Count("link__site", distinct=True)
    for activity, verdict, count in plants.values_list("link__activity", "verdict").annotate(n=sites):
        counts[activity][None][verdict] = count
    by_depth = soil.values_list("link__activity", "link__depth_cm", "verdict").annotate(n=sites)
    for activity, depth_cm, verdict, count in by_depth.order_by("link__depth_cm"):
        counts[activity][depth_cm][verdict] = count
    return [
        (
            name,
            [Tally(depth, [(v, tally[v]) for v in VERDICTS if tally[v]]) for depth, tally in tallies.items()],
        )
        for name, tallies in sorted(counts.items())
    ]


def progress(scope: Scope) -> Progress | None:
    """Of the year's round; without a year, of the latest that has begun, an open one first."""
    rounds = Round.objects.visible_to(scope.access)
    rounds = (
        rounds.filter(year=scope.year) if scope.year else rounds.filter(year__lte=timezone.localdate().year)
    )
    if not (survey := rounds.order_by("year", "-closed", "pk").last()):
        return None
    status = RoundStatus(scope.access, survey)
    stages = status.stages
    if scope.narrows_sites:
        wanted = set(scope.sites().values_list("pk", flat=True))
        stages = {site: stage for site, stage in stages.items() if site in wanted}
    late = [site for site in stages if site in status.late]
    people = schedule.assignees(survey) if late else {}
    named = Site.objects.filter(pk__in=late[:LATE_SITES_NAMED]).order_by("code")
    complete = sum(stage == "approved" for stage in stages.values())
    return Progress(
        survey, len(stages), complete, len(late), [(site, people.get(site.pk, "")) for site in named]
    )


def choices(scope: Scope) -> Choices:
    programme = scope.access.programme
    years = {
        *Round.objects.filter(programme=programme).values_list("year", flat=True),
        *Outcome.objects.filter(programme=programme).values_list("to_year", flat=True).distinct(),
        *ProjectAccount.objects.visible_to(scope.access).values_list("to_year", flat=True),
    }
    places = Site.objects.visible_to(scope.access).values_list("region", "activity").distinct()
    regions = {region for region, _ in places} | set(
        Region.objects.visible_to(scope.access).values_list("name", flat=True)
    )
    activities = {activity for _, activity in places}
    return Choices(
        sorted(filter(None, years), reverse=True), sorted(regions - {""}), sorted(activities - {""})
    )
