"""Which results to compute, or to mark as out of date, when data is approved or a plan changes.

Results of one site or link follow by themselves. Those of a whole round or activity can be large, so they
are only marked, and computed again when someone asks. A result on 2017–2025 is not marked when data of 2026
arrive: it gets a successor, and the reports and accounts that rest on it stay in force.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import MAXYEAR
from typing import Any, NamedTuple

from django.db.models import Exists, Q, QuerySet
from django.dispatch import receiver

from monitoring.core.computation.results import recompute, refresh_dependants, request_result
from monitoring.core.computation.staleness import outdate_results
from monitoring.core.models import Job, Programme, Result, State, User
from monitoring.core.models.results import sources_naming
from monitoring.core.sql import batches
from monitoring.sites.models import Site
from monitoring.surveys.completeness import Completeness
from monitoring.surveys.models import (
    COUNTED,
    STANDARD_DEPTH_CM,
    Outcome,
    Profile,
    ProvisionalRate,
    Quadrat,
    ReferenceLink,
    Round,
    SiteRate,
    VegetationOutcome,
)
from monitoring.surveys.signals import visit_approved

SITE_KINDS = ("soil_stock", "soil_change")
Concerns = Callable[[str, Mapping[str, Any]], bool]


class Comparison(NamedTuple):
    """A way in which a link's two sites are compared."""

    kind: str
    visit: type[Profile | Quadrat]
    least_years: int  # that both sites must share
    outcome: type[Outcome | VegetationOutcome]
    activity_params: tuple[str, ...]  # the link's fields that name its activity's result


SOIL = Comparison("restoration", Profile, 2, Outcome, ("activity", "depth_cm"))
VEGETATION = Comparison("vegetation", Quadrat, 1, VegetationOutcome, ("activity",))


def is_standard(params: Mapping[str, Any]) -> bool:
    """Whether it is a site's result with default settings, as lists show."""
    return set(params) == {"site", "depth_cm"}


def approved_years(model: Any, site_id: int) -> set[int]:
    visits = model.objects.filter(COUNTED, site=site_id, state=State.APPROVED)
    return set(visits.values_list("year", flat=True).distinct())


def _request_running(programme: Programme, user: User, concerns: Concerns) -> None:
    """A calculation that is running may have read its records already."""
    for job in Job.objects.filter(programme=programme, state=Job.State.RUNNING, handler="calculate"):
        kind, params = job.params["kind"], job.params["params"]
        if concerns(kind, params):
            request_result(
                kind, programme, user, params, subject=job.subject, label=job.label, outdates=False
            )


def _outdate(results: QuerySet[Result], year: int) -> None:
    outdate_results(results.exclude(span__last_year__lt=year))


def _outdate_activities(
    programme: Programme, user: User, links: Iterable[ReferenceLink], year: int, how: Comparison
) -> None:
    wanted = [{name: getattr(link, name) for name in how.activity_params} for link in links]
    every = Result.objects.filter(programme=programme, kind=how.kind, subject="", stale=False)
    results = every.filter(
        pk__in=[pk for pk, params in every.values_list("pk", "params") if params in wanted]
    )
    _outdate(results, year)
    results.update(current=False)  # those left are true for their years, but no longer the latest word
    _request_running(programme, user, lambda kind, params: kind == how.kind and params in wanted)


def _request_link(link: ReferenceLink, user: User, year: int, how: Comparison) -> None:
    _outdate(Result.objects.filter(subject=link.ref, kind=how.kind), year)
    shared = approved_years(how.visit, link.site_id) & approved_years(how.visit, link.reference_id)
    if len(shared) >= how.least_years or how.outcome.objects.filter(link=link).exists():
        named = {"subject": link.ref, "label": str(link)}
        request_result(how.kind, link.programme, user, {"link": link.pk}, outdates=False, **named)


def renew_links(
    programme: Programme, links: Iterable[ReferenceLink], user: User, how: Comparison, year: int = 0
) -> None:
    """`year` is the earliest whose data have changed."""
    links = list(links)
    for link in links:
        link.programme = programme
        _request_link(link, user, year, how)
    if links:
        _outdate_activities(programme, user, links, year, how)


def renew_link(link: ReferenceLink, user: User) -> None:
    for how in (SOIL, VEGETATION):
        renew_links(link.programme, [link], user, how)


def renew_site(site: Site, user: User, soil: bool = True, year: int = 0) -> None:
    """The site's stocks and rates at 30 cm, at its rounds' depths, and as anyone has asked for them.

    `year` is the earliest whose data have changed: in its profiles if `soil`, otherwise in its quadrats.
    """
    programme, rounds = site.programme, list(Round.objects.filter(sites=site).only("depth_cm", "year"))
    own = Result.objects.filter(subject=site.ref, kind__in=SITE_KINDS)
    _outdate(own, year)
    years = approved_years(Profile, site.pk), approved_years(Quadrat, site.pk)
    kinds = SITE_KINDS[: max(map(len, years))]  # a stock needs one year that counts, and a rate two
    depths = sorted({STANDARD_DEPTH_CM, *(survey.depth_cm for survey in rounds)})
    wanted = [(kind, {"site": site.pk, "depth_cm": depth}) for kind in kinds for depth in depths]
    wanted += own.filter(current=True).exclude(params__has_key="provisional").values_list("kind", "params")
    if len(years[0]) > 2 and Completeness([site.pk]).years(site.pk).held:
        listed = [params for kind, params in wanted if kind == "soil_change" and is_standard(params)]
        wanted += [("soil_change", {**params, "provisional": True}) for params in listed]
    elif ProvisionalRate.objects.filter(site=site).delete()[0]:
        own.filter(params__has_key="provisional").update(current=False)
    for kind, params in {json.dumps(each, sort_keys=True): each for each in wanted}.values():
        request_result(kind, programme, user, params, subject=site.ref, label=site.code, outdates=False)

    rounds = [survey for survey in rounds if survey.year >= year]  # a round reads no later year
    outdate_results(Result.objects.filter(subject__in=[survey.ref for survey in rounds]))
    scopes = [("site", site.pk), *(("round", survey.pk) for survey in rounds)]
    _request_running(
        programme, user, lambda kind, params: kind in SITE_KINDS and any(s in params.items() for s in scopes)
    )
    if year < MAXYEAR:
        links = ReferenceLink.objects.filter(Q(site=site) | Q(reference=site))
        how = SOIL if soil else VEGETATION
        renew_links(programme, links.select_related("site", "reference"), user, how, year)


@receiver(visit_approved)
def _renew_after_approval(visit: Profile | Quadrat, user: User, **_: object) -> None:
    renew_site(visit.site, user, soil=isinstance(visit, Profile), year=visit.year)


def for_same_years(result: Result) -> dict[str, Any] | None:
    """The parameters that ask for a site's rate again, up to the same year."""
    if result.kind == "soil_change" and "site" in result.params and hasattr(result, "span"):
        params = {key: value for key, value in result.params.items() if key != "provisional"}
        return params | {"to_year": result.span.last_year}
    return None


def renew_borrowed_rates(new: Sequence[Result]) -> None:
    """An account whose site rate was corrected needs one for the same years, though the site has moved on."""
    borrowed = Result.objects.brief().filter(
        Exists(sources_naming("result").filter(result__current=True)),
        subject__in=[result.subject for result in new if "site" in result.params],
        kind="soil_change",
        stale=True,
        current=False,
        span__isnull=False,
    )
    for old in borrowed.select_related("span", "programme"):
        for result in (result for result in new if result.subject == old.subject and result.data["sites"]):
            last_year = result.data["sites"][0]["to_year"]
            if last_year == old.span.last_year:
                refresh_dependants(old.ref, result.created_by)
            elif last_year > old.span.last_year and result.key == old.key:
                recompute(old, result.created_by, for_same_years(old))


def renew_round(survey: Round, user: User) -> None:
    """Sites that were surveyed before the round was planned get results at its depth."""
    if survey.depth_cm == STANDARD_DEPTH_CM:
        return
    surveyed = survey.sites.filter(
        state=State.APPROVED, profiles__state=State.APPROVED, profiles__year=survey.year
    )
    for site in surveyed.exclude(stocks__depth_cm=survey.depth_cm).distinct().select_related("programme"):
        renew_site(site, user, soil=False, year=MAXYEAR)


def provisional_sites(programme: Programme, year: int) -> QuerySet[Site]:
    """Those whose rate up to this year is provisional, as their headline or beneath it."""
    within = {"programme": programme, "to_year": year}
    beneath = ProvisionalRate.objects.filter(**within).values("site")
    headline = SiteRate.objects.filter(provisional=True, **within).values("site")
    return Site.objects.filter(Q(pk__in=beneath) | Q(pk__in=headline))


def renew_provisional(survey: Round, user: User) -> None:
    """After a round is closed or its plan changes, sites with a provisional rate or verdict may be complete."""
    sites = provisional_sites(survey.programme, survey.year).filter(rounds=survey)
    for site in sites.select_related("programme"):
        renew_site(site, user, year=MAXYEAR)
    links = ReferenceLink.objects.filter(Q(site__in=sites) | Q(reference__in=sites))
    renew_links(survey.programme, links.select_related("site", "reference"), user, SOIL, MAXYEAR)
    waiting = ReferenceLink.objects.filter(
        Q(site__in=survey.sites.all()) | Q(reference__in=survey.sites.all()),
        vegetation__summary__incomplete_year=survey.year,
    )
    renew_links(survey.programme, waiting.select_related("site", "reference"), user, VEGETATION, MAXYEAR)
    for result in Result.objects.brief().valid().filter(subject=survey.ref, kind="soil_change"):
        recompute(result, user)


def request_listed(result: Result) -> None:
    """Whatever is computed at a depth, its sites get their standard results there, so that lists show them."""
    if is_standard(result.params):
        return
    depth_cm = result.params["depth_cm"]
    sites = {row["record"]: row["site"] for row in result.data["sites"] if row.get("record")}
    for refs in batches(list(sites)):
        stored = Result.objects.filter(subject__in=refs, kind=result.kind, current=True)
        for ref, params in stored.values_list("subject", "params"):
            if is_standard(params) and params["depth_cm"] == depth_cm:
                del sites[ref]
    for ref, code in sites.items():
        params = {"site": int(ref.removeprefix("site:")), "depth_cm": depth_cm}
        request_result(
            result.kind, result.programme, result.created_by, params, subject=ref, label=code, outdates=False
        )
