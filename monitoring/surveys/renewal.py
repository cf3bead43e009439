"""Which results to compute, or to mark as out of date, when data is approved or a plan changes.

Results of one site or link follow by themselves. Those of a whole round or activity can be large, so they
are only marked, and computed again when someone asks.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.db.models import Q

from monitoring.core.models import Job, Programme, Result, State, User
from monitoring.core.results import request_result
from monitoring.core.staleness import outdate_results
from monitoring.sites.models import Site
from monitoring.surveys.models import STANDARD_DEPTH_CM, Outcome, Profile, Quadrat, ReferenceLink, Round

SITE_KINDS = ("soil_stock", "soil_change")
Concerns = Callable[[str, Mapping[str, Any]], bool]


def approved_years(model: Any, site_id: int) -> set[int]:
    return set(
        model.objects.filter(site=site_id, state=State.APPROVED).values_list("year", flat=True).distinct()
    )


def _request_running(programme: Programme, user: User, concerns: Concerns) -> None:
    """A calculation that is running may have read its records already."""
    for job in Job.objects.filter(programme=programme, state=Job.State.RUNNING, handler="calculate"):
        kind, params = job.params["kind"], job.params["params"]
        if concerns(kind, params):
            request_result(kind, programme, user, params, subject=job.subject, label=job.label)


def _outdate_activities(programme: Programme, user: User, links: Iterable[ReferenceLink]) -> None:
    wanted = [{"activity": link.activity, "depth_cm": link.depth_cm} for link in links]
    results = Result.objects.valid().filter(programme=programme, kind="restoration", subject="")
    outdate_results(
        results.filter(pk__in=[pk for pk, params in results.values_list("pk", "params") if params in wanted])
    )
    _request_running(programme, user, lambda kind, params: kind == "restoration" and params in wanted)


def _request_link(link: ReferenceLink, user: User) -> None:
    shared = approved_years(Profile, link.site_id) & approved_years(Profile, link.reference_id)
    if len(shared) > 1 or Outcome.objects.filter(link=link).exists():
        request_result(
            "restoration", link.programme, user, {"link": link.pk}, subject=link.ref, label=str(link)
        )


def renew_link(link: ReferenceLink, user: User) -> None:
    _request_link(link, user)
    _outdate_activities(link.programme, user, [link])


def renew_site(site: Site, user: User, soil: bool = True) -> None:
    """The site's stocks and rates at 30 cm, at its rounds' depths, and as anyone has asked for them."""
    programme, rounds = site.programme, list(Round.objects.filter(sites=site).only("depth_cm"))
    years = approved_years(Profile, site.pk), approved_years(Quadrat, site.pk)
    kinds = SITE_KINDS if max(map(len, years)) > 1 else SITE_KINDS[:1]
    depths = sorted({STANDARD_DEPTH_CM, *(survey.depth_cm for survey in rounds)})
    wanted = [(kind, {"site": site.pk, "depth_cm": depth}) for kind in kinds for depth in depths]
    wanted += Result.objects.filter(subject=site.ref, current=True, kind__in=SITE_KINDS).values_list(
        "kind", "params"
    )
    for kind, params in {json.dumps(each, sort_keys=True): each for each in wanted}.values():
        request_result(kind, programme, user, params, subject=site.ref, label=site.code)

    outdate_results(Result.objects.filter(subject__in=[survey.ref for survey in rounds], current=True))
    scopes = [("site", site.pk), *(("round", survey.pk) for survey in rounds)]
    _request_running(
        programme, user, lambda kind, params: kind in SITE_KINDS and any(s in params.items() for s in scopes)
    )
    if soil:
        links = ReferenceLink.objects.filter(Q(site=site) | Q(reference=site)).select_related(
            "site", "reference"
        )
        for link in links:
            link.programme = programme
            _request_link(link, user)
        if links:
            _outdate_activities(programme, user, links)


def renew_round(survey: Round, user: User) -> None:
    """Sites that were surveyed before the round was planned get results at its depth."""
    if survey.depth_cm == STANDARD_DEPTH_CM:
        return
    surveyed = survey.sites.filter(
        state=State.APPROVED, profiles__state=State.APPROVED, profiles__year=survey.year
    )
    for site in surveyed.exclude(stocks__depth_cm=survey.depth_cm).distinct().select_related("programme"):
        renew_site(site, user, soil=False)
