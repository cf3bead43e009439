"""How far each site of a round has got."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from monitoring.core.auth.access import member
from monitoring.core.models import Access
from monitoring.core.ui.navigation import Todo
from monitoring.core.ui.tables import PAGE_SIZE
from monitoring.sites.models import Site
from monitoring.surveys import schedule
from monitoring.surveys.models import COUNTED, Profile, Quadrat, Round, SiteStock

# Each stage takes the badge of a review state.
STAGES = {
    "unstarted": _("Not started"),
    "returned": _("Has returned records"),
    "stale": _("Being entered"),
    "submitted": _("Waiting for review"),
    "approved": _("Complete"),
}


class Tally(NamedTuple):
    """One site's profiles, or its quadrats."""

    planned: int
    entered: int = 0
    submitted: int = 0
    returned: int = 0
    approved: int = 0


def _tallies(
    model: Any, access: Access, survey: Round, planned: int, quotas: Mapping[int, int]
) -> dict[int, Tally]:
    """`quotas` are the numbers of the sites that have their own."""
    counts = {state: Count("pk", filter=Q(state=state)) for state in ("submitted", "returned", "approved")}
    visits = (
        model.objects.visible_to(access)
        .filter(COUNTED, year=survey.year)
        .values_list("site")
        .annotate(entered=Count("pk"), **counts)
    )
    empty = Tally(planned)
    tallies = {site: Tally(quota) for site, quota in quotas.items()}
    tallies |= {site: Tally(quotas.get(site, planned), *row) for site, *row in visits.order_by()}
    return defaultdict(lambda: empty, tallies)


@lru_cache(maxsize=1024)  # thousands of sites share a few tallies
def _stage(*tallies: Tally) -> str:
    if not any(tally.entered for tally in tallies):
        return "unstarted"
    if any(tally.returned for tally in tallies):
        return "returned"
    if all(tally.approved >= max(tally.planned, tally.entered) for tally in tallies):
        return "approved"
    if all(tally.approved + tally.submitted >= max(tally.planned, tally.entered) for tally in tallies):
        return "submitted"
    return "stale"


class RoundStatus:
    """Each site's stage in a round, and which sites are late."""

    def __init__(self, access: Access, survey: Round) -> None:
        quotas = dict(survey.quotas.values_list("site", "profiles"))
        self.profiles = _tallies(Profile, access, survey, survey.profiles_per_site, quotas)
        self.quadrats = _tallies(Quadrat, access, survey, survey.quadrats_per_site, {})
        ids = (
            Site.objects.visible_to(access)
            .filter(rounds=survey)
            .order_by("code")
            .values_list("pk", flat=True)
        )
        self.stages = {pk: _stage(self.profiles[pk], self.quadrats[pk]) for pk in ids}
        self.unfinished = {pk for pk, stage in self.stages.items() if stage not in ("submitted", "approved")}
        self.late = self.unfinished if schedule.is_late(survey) else set()


def progress(access: Access, survey: Round, stage: str = "", page_number: str = "") -> dict[str, Any]:
    """`stage` may also be "late", or "mine" for the user's own sites."""
    status = RoundStatus(access, survey)
    profiles, quadrats, stages = status.profiles, status.quadrats, status.stages
    counts = Counter(stages.values())
    mine, assignees = schedule.own_sites(survey, access.user), schedule.assignees(survey)
    chosen = {"late": status.late, "mine": mine}
    if stage in STAGES:
        chosen[stage] = {pk for pk in stages if stages[pk] == stage}
    shown = [pk for pk in stages if pk in chosen.get(stage, stages)]
    page = Paginator(sorted(shown, key=lambda pk: pk not in mine), PAGE_SIZE).get_page(page_number)
    sites = Site.objects.in_bulk(list(page))
    current = SiteStock.objects.filter(
        site__in=list(page), year=survey.year, depth_cm=survey.depth_cm, result__stale=False
    )
    stocks = {stock.site_id: stock for stock in current}
    return {
        "survey": survey,
        "this_year": survey.year == timezone.localdate().year,  # else today is no date for its records
        "page": page,
        "stage": stage,
        "total": len(stages),
        "late": len(status.late),
        "mine": len(mine),
        "complete": counts["approved"],
        "stages": [(key, name, counts[key]) for key, name in STAGES.items() if counts[key]],
        "rows": [
            {
                "site": sites[pk],
                "stage": stages[pk],
                "late": pk in status.late,
                "assignee": assignees.get(pk, ""),
                "stage_name": STAGES[stages[pk]],
                "tallies": (
                    ("profile", _("Soil profiles"), profiles[pk]),
                    ("quadrat", _("Quadrats"), quadrats[pk]),
                ),
                "stock": stocks.get(pk),
            }
            for pk in page
        ],
    }


def next_step(access: Access, survey: Round) -> Todo | None:
    """For the home page: the member's own unfinished sites, or else the whole round."""
    mine = schedule.own_sites(survey, access.user)
    hints = [gettext("Deadline: %(day)s.") % {"day": survey.deadline}] if survey.deadline else []
    late = schedule.is_late(survey)
    status = RoundStatus(access, survey) if mine or late else None
    url = reverse("surveys:progress", args=[survey.programme_id, survey.pk])
    if status and (count := len(mine & status.unfinished)):
        hints.insert(0, gettext("Your sites still to survey: %(count)s.") % {"count": count})
        return Todo(survey.name, f"{url}?stage=mine", " ".join(hints), count, urgent=late)
    if status and status.late and access.can_review:
        hints.insert(0, gettext("Sites past the deadline: %(count)s.") % {"count": len(status.late)})
        return Todo(survey.name, f"{url}?stage=late", " ".join(hints), len(status.late), urgent=True)
    if survey.year < timezone.localdate().year:
        return None
    hints.insert(0, gettext("See how far each site has got, and enter data."))
    return Todo(survey.name, survey.get_absolute_url(), " ".join(hints))


@member()
def round_progress(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Another page of the round's sites, or those at one stage."""
    survey = get_object_or_404(Round.objects.visible_to(access), pk=pk)
    context = progress(access, survey, request.GET.get("stage", ""), request.GET.get("page", ""))
    return render(request, "surveys/progress_page.html", context)
