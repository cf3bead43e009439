"""How far each site of a round has got."""

from collections import Counter, defaultdict
from functools import lru_cache
from typing import Any, NamedTuple

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.access import member
from monitoring.core.listing import PAGE_SIZE
from monitoring.core.models import Access
from monitoring.sites.models import Site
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


def _tallies(model: Any, access: Access, survey: Round, planned: int) -> dict[int, Tally]:
    counts = {state: Count("pk", filter=Q(state=state)) for state in ("submitted", "returned", "approved")}
    visits = (
        model.objects.visible_to(access)
        .filter(COUNTED, year=survey.year)
        .values_list("site")
        .annotate(entered=Count("pk"), **counts)
    )
    empty = Tally(planned)
    return defaultdict(lambda: empty, {site: Tally(planned, *row) for site, *row in visits.order_by()})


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


def progress(access: Access, survey: Round, stage: str = "", page_number: str = "") -> dict[str, Any]:
    profiles = _tallies(Profile, access, survey, survey.profiles_per_site)
    quadrats = _tallies(Quadrat, access, survey, survey.quadrats_per_site)
    ids = Site.objects.visible_to(access).filter(rounds=survey).order_by("code").values_list("pk", flat=True)
    stages = {pk: _stage(profiles[pk], quadrats[pk]) for pk in ids}
    counts = Counter(stages.values())
    page = Paginator([pk for pk in stages if stages[pk] == stage or stage not in STAGES], PAGE_SIZE).get_page(
        page_number
    )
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
        "complete": counts["approved"],
        "stages": [(key, name, counts[key]) for key, name in STAGES.items() if counts[key]],
        "rows": [
            {
                "site": sites[pk],
                "stage": stages[pk],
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


@member()
def round_progress(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Another page of the round's sites, or those at one stage."""
    survey = get_object_or_404(Round.objects.visible_to(access), pk=pk)
    context = progress(access, survey, request.GET.get("stage", ""), request.GET.get("page", ""))
    return render(request, "surveys/progress_page.html", context)
