"""Restoration outcomes: the supervisor's main page."""

from collections import Counter
from typing import Any, cast

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.calculations.restoration import activity_outcomes
from monitoring.calculations.schemas.restoration import LinkOutcome
from monitoring.core import listing
from monitoring.core.access import REVIEWERS, member
from monitoring.core.i18n import say
from monitoring.core.models import Access, Result
from monitoring.core.results import request_result
from monitoring.methods.notes import note
from monitoring.surveys import grazing
from monitoring.surveys.models import ReferenceLink
from monitoring.surveys.templatetags.surveys import scale_of
from monitoring.surveys.views.results import verdict_filter
from monitoring.wording.column_table import layer
from monitoring.wording.columns import TERMS
from monitoring.wording.surveys import BASES, CONTRASTS

LINKS_PER_PAGE = 20
JUDGED = Q(outcome__result__stale=False, outcome__effect_t_c_ha_a__isnull=False)
_OWN = ("pk", "site", "reference", "activity", "depth_cm", "target_t_c_ha_a")
_COPIED = ("from_year", "to_year", "effect_t_c_ha_a", "fixed_depth_effect_t_c_ha_a", "confounded", "verdict")


def _with_outcomes(links: QuerySet[ReferenceLink]) -> list[dict[str, Any]]:
    fields: tuple[Any, ...] = (
        *_OWN,
        *(f"outcome__{name}" for name in _COPIED),
        JUDGED,
        "outcome__result__stale",
    )
    rows = links.values_list(*fields)
    return [dict(zip((*_OWN, *_COPIED, "judged", "stale"), row, strict=True)) for row in rows]


def _activities(access: Access, links: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """From the sites' current outcomes, by the function that an activity's report runs."""
    judged = [link for link in links if link["judged"]]
    for link in judged:
        link["effect"] = {"value": link["effect_t_c_ha_a"]}
        link["fixed_depth_effect"] = {"value": link["fixed_depth_effect_t_c_ha_a"]}
        link["warnings"] = [{"code": "surveys.confounded"}] * link["confounded"]
    planned = Counter((link["activity"], link["depth_cm"]) for link in links if not link["stale"])
    # A verifier does not see the link of a reopened site, but the verdict must wait for it all the same.
    outdated = ReferenceLink.objects.filter(
        programme=access.programme, retired=False, outcome__result__stale=True
    )
    stale = Counter(outdated.values_list("activity", "depth_cm"))
    reports = Result.objects.visible_to(access).valid().brief().filter(kind="restoration", subject="")
    urls = {(r.params["activity"], r.params["depth_cm"]): r.get_absolute_url() for r in reports}
    found: list[dict[str, Any]] = [dict(each) for each in activity_outcomes(cast(list[LinkOutcome], judged))]
    for activity in found:
        key = activity["activity"], activity["depth_cm"]
        activity |= {
            "stale": stale[key],
            "tone": "" if stale[key] else activity["verdict"],
            "waiting": planned[key] - activity["sites"],
            "report_url": None if stale[key] else urls.get(key),
        }
    return sorted(found, key=lambda activity: -activity["effect"]["n"])


def _comparison(access: Access, baseline: str = "") -> dict[str, Any]:
    found = grazing.current_comparison(access.programme, baseline)
    for group in found["groups"]:
        group["title"] = f"{say(TERMS[group['pathway']])} · {layer(group)} · {say(BASES[group['yearly']])}"
        group["scale"] = scale_of(treatment["estimate"] for treatment in group["treatments"])
        group["treatments"].sort(key=lambda treatment: grazing.intensity(treatment["management"]))
        for treatment in group["treatments"]:
            if group["yearly"] and treatment["replicates"] == "columns":
                factor = treatment["sites"][0]["results"][0]["factor"]
                treatment["working"] = {"total": treatment["estimate"]["value"] / factor, "years": 1 / factor}
            treatment["verdict"] = treatment["contrast"] and CONTRASTS[treatment["contrast"]["verdict"]]
    return found


@member()
def outcomes(request: HttpRequest, access: Access) -> HttpResponse:
    links = ReferenceLink.objects.visible_to(access).filter(retired=False)
    every = _with_outcomes(links)
    visible = {link["pk"] for link in every}  # slow to work out for a verifier, so it is done once
    own = ReferenceLink.objects.filter(programme=access.programme)
    filters = listing.filtered(
        own,
        request.GET,
        {
            "q": listing.search_filter(("site__code", "site__name", "reference__code")),
            "activity": listing.value_filter(links, "activity", sorted({link["activity"] for link in every})),
            "verdict": verdict_filter("outcome__verdict"),
        },
    )
    order = ("site__code", "depth_cm")
    ids = [
        pk for pk in listing.matching(filters).order_by(*order).values_list("pk", flat=True) if pk in visible
    ]
    page = Paginator(ids, LINKS_PER_PAGE).get_page(request.GET.get("page"))
    shown = own.filter(pk__in=page.object_list).select_related("site", "reference", "outcome")
    page.object_list = list(shown.annotate(stale=F("outcome__result__stale")).order_by(*order))
    judged = [link for link in page if link.stale is False and link.outcome.verdict]
    activities = _activities(access, every)
    context = {
        "title": _("Restoration outcomes"),
        "empty": not page.paginator.count and not filters.form.has_changed(),
        "activities": activities,
        "activity_scale": scale_of(activity["effect"] for activity in activities),
        "filters": filters,
        "page": page,
        "scale": scale_of(link.outcome.summary["effect"] for link in judged),
        "drawn": next(
            (link for link in judged if str(link.pk) == request.GET.get("draw")), next(iter(judged), None)
        ),
    }
    return render(request, "surveys/outcomes.html", context)


@member(REVIEWERS)
@require_POST
def activity_report(request: HttpRequest, access: Access) -> HttpResponse:
    wanted = request.POST.get("activity"), request.POST.get("depth_cm", "").removesuffix(".0")
    links = ReferenceLink.objects.visible_to(access).filter(retired=False)
    for activity, depth_cm in links.values_list("activity", "depth_cm").distinct():
        if (activity, str(depth_cm).removesuffix(".0")) == wanted:
            params = {"activity": activity, "depth_cm": depth_cm}
            return redirect(
                request_result(
                    "restoration", access.programme, access.user, params, label=activity, outdates=False
                )
            )
    raise Http404


@member()
def grazing_page(request: HttpRequest, access: Access) -> HttpResponse:
    """The whole comparison, or for the outcomes page its first group."""
    comparison = _comparison(access, request.GET.get("baseline", ""))
    if request.headers.get("HX-Request"):
        return render(
            request,
            "surveys/grazing_group.html",
            {
                "comparison": comparison,
                "group": next(iter(comparison["groups"]), None),
                "left_out": comparison["warnings"],
            },
        )
    return render(
        request,
        "surveys/grazing.html",
        {"title": _("Plant carbon input by grazing intensity"), "comparison": comparison},
    )


@member(REVIEWERS)
@require_POST
def grazing_report(request: HttpRequest, access: Access) -> HttpResponse:
    comparison = grazing.current_comparison(access.programme, request.POST.get("baseline", ""))
    if not comparison["groups"]:
        messages.warning(request, say(note("columns.empty_table")))
        return redirect("surveys:grazing", access.programme.pk)
    params = {"baseline": comparison["baseline"]}
    return redirect(
        request_result("grazing_comparison", access.programme, access.user, params, outdates=False)
    )
