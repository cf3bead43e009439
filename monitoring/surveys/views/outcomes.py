"""Restoration outcomes: the supervisor's main page."""

from collections import Counter
from typing import Any, NamedTuple, cast

import django_filters
from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from monitoring.calculations.outcome_sentences import VERDICTS as PLANT_VERDICTS
from monitoring.calculations.outcome_sentences import SoilEffect
from monitoring.calculations.restoration import activity_outcomes
from monitoring.calculations.schemas.restoration import LinkOutcome
from monitoring.core.auth.access import REVIEWERS, member
from monitoring.core.computation.results import request_result
from monitoring.core.i18n import say, say_lazily
from monitoring.core.models import Access, Result
from monitoring.core.ui import tables
from monitoring.methods.notes import NoteJson, note
from monitoring.methods.outcome import group_means
from monitoring.methods.stats import mean
from monitoring.surveys import appraisals, grazing
from monitoring.surveys.models import Outcome, ReferenceLink
from monitoring.surveys.models.figures import PROVISIONAL_OUTCOME
from monitoring.surveys.photographs import PointSeries, photo_series
from monitoring.surveys.tasks import VEGETATION, renew_links
from monitoring.surveys.templatetags.outcomes import shared_ticks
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
        "outcome__summary__own_rate_t_c_ha_a",
    )
    rows = links.values_list(*fields)
    return [dict(zip((*_OWN, *_COPIED, "judged", "stale", "own_rate"), row, strict=True)) for row in rows]


def _activities(access: Access, links: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """From the sites' current outcomes, by the function that an activity's report runs."""
    judged = [link for link in links if link["judged"]]
    for link in judged:
        link["effect"] = {"value": link["effect_t_c_ha_a"]}
        link["fixed_depth_effect"] = {"value": link["fixed_depth_effect_t_c_ha_a"]}
        link["warnings"] = [{"code": "surveys.confounded"}] if link["confounded"] else []
    planned = Counter((link["activity"], link["depth_cm"]) for link in links if not link["stale"])
    # A verifier does not see the link of a reopened site, but the verdict must wait for it all the same.
    outdated = ReferenceLink.objects.filter(
        programme=access.programme, retired=False, outcome__result__stale=True
    )
    stale = Counter(outdated.values_list("activity", "depth_cm"))
    current = Outcome.objects.filter(programme=access.programme, link__retired=False, result__stale=False)
    unfinished = current.filter(PROVISIONAL_OUTCOME).exclude(verdict="")
    provisional = Counter(unfinished.values_list("link__activity", "link__depth_cm"))
    reports = Result.objects.visible_to(access).valid().brief().filter(kind="restoration", subject="")
    urls = {(r.params["activity"], r.params["depth_cm"]): r.get_absolute_url() for r in reports}
    outcomes: list[dict[str, Any]] = [
        dict(each) for each in activity_outcomes(cast(list[LinkOutcome], judged))
    ]
    for activity in outcomes:
        key = activity["activity"], activity["depth_cm"]
        own_rates = [link["own_rate"] for link in judged]
        known = all(own_rates[index] is not None for group in activity["groups"] for index in group)
        activity |= {
            "own_rate": mean(group_means(activity["groups"], own_rates)) if known else None,
            "stale": stale[key],
            "provisional": provisional[key],
            "tone": "" if stale[key] else activity["verdict"],
            "waiting": planned[key] - activity["sites"],
            "report_url": None if stale[key] else urls.get(key),
        }
    return sorted(outcomes, key=lambda activity: -activity["effect"]["n"])


class ActivityAppraisal(NamedTuple):
    name: str
    soil: dict[str, Any] | None
    plants: appraisals.ActivityPlants | None

    @property
    def sentence(self) -> str:
        plants, effect = self.plants.verdict if self.plants else None, None
        replicates = [each["n"] for each in plants["effects"]] if plants else []
        if self.soil and not self.soil["stale"]:
            replicates.append(self.soil["effect"]["n"])
        if max(replicates, default=0) == 1:
            return _(
                "One independent pair of sites cannot judge an activity. See the sites' own verdicts below."
            )
        if (soil := self.soil) and not soil["stale"]:
            years = soil["from_year"], soil["to_year"]
            effect = SoilEffect(soil["verdict"], soil["effect"]["value"], soil["own_rate"], *years)
        return appraisals.sentence_of(self.name, plants, effect)

    @property
    def warnings(self) -> list[NoteJson]:
        plants = self.plants.verdict if self.plants else None
        of_soil = self.soil["warnings"] if self.soil else []
        of_plants = appraisals.beside_leading(plants["warnings"], plants["indicator"]) if plants else []
        return [*of_soil, *(each for each in of_plants if each not in of_soil)]


def _appraised(access: Access, soils: list[dict[str, Any]], visible: set[int]) -> list[ActivityAppraisal]:
    plants = appraisals.plants_by_activity(access, visible)
    both = [ActivityAppraisal(soil["activity"], soil, plants.get(soil["activity"])) for soil in soils]
    named = {soil["activity"] for soil in soils}
    return both + [ActivityAppraisal(name, None, own) for name, own in plants.items() if name not in named]


def _site_scales(sites: list[appraisals.SiteAppraisal]) -> dict[str, list[float]]:
    soils = [site.soil.summary["effect"] for site in sites if site.soil and site.soil.verdict]
    return shared_ticks([*soils, *(site.leading for site in sites if site.leading)])


def _then_and_now(series: list[PointSeries]) -> PointSeries | None:
    """The first and the latest photograph of the point that has most."""
    if not series or len(photographs := series[0].photographs) < 2:
        return None
    return PointSeries(series[0].point, [photographs[0], photographs[-1]])


def _comparison(access: Access, baseline: str = "") -> dict[str, Any]:
    comparison = grazing.current_comparison(access.programme, baseline)
    for group in comparison["groups"]:
        group["title"] = f"{say(TERMS[group['pathway']])} · {layer(group)} · {say(BASES[group['yearly']])}"
        group["scale"] = scale_of(treatment["estimate"] for treatment in group["treatments"])
        group["treatments"].sort(key=lambda treatment: grazing.intensity(treatment["management"]))
        for treatment in group["treatments"]:
            if group["yearly"] and treatment["replicates"] == "columns":
                factor = treatment["sites"][0]["results"][0]["factor"]
                treatment["working"] = {"total": treatment["estimate"]["value"] / factor, "years": 1 / factor}
            treatment["verdict"] = treatment["contrast"] and CONTRASTS[treatment["contrast"]["verdict"]]
    return comparison


@member()
def outcomes(request: HttpRequest, access: Access) -> HttpResponse:
    links = ReferenceLink.objects.visible_to(access).filter(retired=False)
    every = _with_outcomes(links)
    visible = {link["pk"] for link in every}  # slow to work out for a verifier, so it is done once
    own = ReferenceLink.objects.filter(programme=access.programme)
    filters = tables.filtered(
        own,
        request.GET,
        {
            "q": tables.search_filter(("site__code", "site__name", "reference__code")),
            "activity": tables.value_filter(links, "activity", sorted({link["activity"] for link in every})),
            "plants": django_filters.ChoiceFilter(
                "vegetation__verdict",
                label=_("Vegetation"),
                choices=[(key, say_lazily(name)) for key, name in PLANT_VERDICTS.items()],
                empty_label=_("All"),
            ),
            "verdict": verdict_filter("outcome__verdict"),
        },
    )
    filters.form.fields["verdict"].label = _("Soil")
    order = ("site__code", "depth_cm")
    ids = [
        pk for pk in tables.matching(filters).order_by(*order).values_list("pk", flat=True) if pk in visible
    ]
    page = Paginator(ids, LINKS_PER_PAGE).get_page(request.GET.get("page"))
    sites = appraisals.appraise(own.filter(pk__in=page.object_list).order_by(*order))
    photographs = photo_series(access, [site.link.site_id for site in sites])
    activities = _activities(access, every)
    appraised = _appraised(access, activities, visible)
    plants = [each.plants.verdict["effects"][0] for each in appraised if each.plants and each.plants.verdict]
    context = {
        "title": _("Restoration outcomes"),
        "empty": not page.paginator.count and not filters.form.has_changed(),
        "unjudged": access.can_review and appraisals.unjudged(links).count(),
        "activities": activities,
        "appraised": appraised,
        "activity_scales": shared_ticks([*plants, *(activity["effect"] for activity in activities)]),
        "filters": filters,
        "page": page,
        "sites": [(site, _then_and_now(photographs[site.link.site_id])) for site in sites],
        "scales": _site_scales(sites),
    }
    return render(request, "surveys/outcomes.html", context)


@member()
def outcome(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """One site beside its reference, with charts and every photographed point."""
    link = get_object_or_404(appraisals.for_appraisal(ReferenceLink.objects.visible_to(access)), pk=pk)
    site, series = appraisals.SiteAppraisal.of(link), photo_series(access, [link.site_id, link.reference_id])
    context = {
        "title": str(link.site),
        "site": site,
        "scales": _site_scales([site]),
        "photographs": [(side, each) for side in (link.site, link.reference) for each in series[side.pk]],
    }
    return render(request, "surveys/outcome.html", context)


@member(REVIEWERS)
@require_POST
def judge_vegetation(request: HttpRequest, access: Access) -> HttpResponse:
    links = appraisals.unjudged(ReferenceLink.objects.visible_to(access).filter(retired=False))
    renew_links(access.programme, links.select_related("site", "reference"), access.user, VEGETATION)
    messages.success(request, _("The verdicts are being computed. Reload this page in a moment."))
    return redirect("surveys:outcomes", access.programme.pk)


@member(REVIEWERS)
@require_POST
def vegetation_report(request: HttpRequest, access: Access) -> HttpResponse:
    activity = request.POST.get("activity", "")
    links = ReferenceLink.objects.visible_to(access).filter(retired=False).exclude(activity="")
    if activity not in links.values_list("activity", flat=True).distinct():
        raise Http404
    params = {"activity": activity}
    return redirect(
        request_result("vegetation", access.programme, access.user, params, label=activity, outdates=False)
    )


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
