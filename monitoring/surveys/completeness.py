"""Whether a site's soil or vegetation survey of a year is complete, so that its figures may move on to that year.

A survey is complete once its round is closed, or when nothing awaits approval and the planned profiles or
quadrats are approved. Where no round plans it, most of the previous survey's number stands in for the plan.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.db.models import Count, F, IntegerField, Max, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from monitoring.core.models import State
from monitoring.core.sql import batches
from monitoring.surveys.models import COUNTED, Profile, Quadrat, Round, SiteQuota, SiteRate, VegetationOutcome

SHARE_OF_PREVIOUS_SURVEY = 0.8


class Survey(NamedTuple):
    year: int
    approved: int
    waiting: int


class Plan(NamedTuple):
    visits: int
    closed: bool


class ComparedYears(NamedTuple):
    """The years that a site's headline rate may reach, and the one that is surveyed so far."""

    headline: int | None
    latest: int | None
    provisional: bool  # the headline itself ends in an incomplete survey, as there is no complete comparison

    @property
    def held(self) -> bool:
        return self.headline != self.latest


def _rated_years(ids: list[int]) -> dict[int, int]:
    rates = SiteRate.objects.filter(site__in=ids, provisional=False).order_by().values_list("site")
    return dict(rates.annotate(Max("to_year")))


def _judged_years(ids: list[int]) -> dict[int, int]:
    years: dict[int, int] = {}
    for side in ("link__site", "link__reference"):
        outcomes = VegetationOutcome.objects.filter(**{f"{side}__in": ids})
        for site, year in outcomes.values_list(side, "summary__complete_year"):
            years[site] = max(year or 0, years.get(site, 0))
    return years


class Completeness:
    """Read in a few queries, for any number of sites."""

    def __init__(self, site_ids: Iterable[int], visit: type[Profile | Quadrat] = Profile) -> None:
        self._surveys: dict[int, list[Survey]] = defaultdict(list)
        self._plans: dict[tuple[int, int], list[Plan]] = defaultdict(list)
        # A year that has been the headline stays complete: one more draft must not turn the figure back.
        self._reached: dict[int, int] = {}
        for ids in batches(site_ids):
            self._read_surveys(ids, visit)
            self._read_plans(ids, visit)
            self._reached |= _rated_years(ids) if visit is Profile else _judged_years(ids)

    def _read_surveys(self, ids: list[int], visit: type[Profile | Quadrat]) -> None:
        approved = Q(state=State.APPROVED)
        visits = visit.objects.filter(COUNTED, site__in=ids).values_list("site", "year")
        counts = visits.annotate(done=Count("pk", filter=approved), waiting=Count("pk", filter=~approved))
        for site, year, done, waiting in counts.order_by("year"):
            if done:
                self._surveys[site].append(Survey(year, done, waiting))

    def _read_plans(self, ids: list[int], visit: type[Profile | Quadrat]) -> None:
        number = "round__profiles_per_site" if visit is Profile else "round__quadrats_per_site"
        quota = SiteQuota.objects.filter(round=OuterRef("round"), site=OuterRef("site")).values("profiles")
        wanted = (
            Coalesce(Subquery(quota), number, output_field=IntegerField()) if visit is Profile else F(number)
        )
        planned = Round.sites.through.objects.filter(site__in=ids)
        for site, year, count, closed in planned.values_list("site", "round__year", wanted, "round__closed"):
            if count:
                self._plans[site, year].append(Plan(count, closed))

    def is_complete(self, site: int, year: int) -> bool:
        surveys = [survey for survey in self._surveys[site] if survey.year <= year]
        if len(surveys) < 2 or surveys[-1].year != year or year <= self._reached.get(site, 0):
            return True
        previous, survey = surveys[-2:]
        plans = self._plans[site, year]
        if any(plan.closed for plan in plans):
            return True
        needed = max((plan.visits for plan in plans), default=SHARE_OF_PREVIOUS_SURVEY * previous.approved)
        return not survey.waiting and survey.approved >= needed

    def years(self, *sites: int) -> ComparedYears:
        """For a site's own rate, or for the years that a treated site and its reference share."""
        shared = sorted(set.intersection(*({survey.year for survey in self._surveys[s]} for s in sites)))
        if len(shared) < 2:
            return ComparedYears(None, None, False)
        complete = [year for year in shared[1:] if all(self.is_complete(site, year) for site in sites)]
        return ComparedYears(max(complete, default=shared[-1]), shared[-1], not complete)
