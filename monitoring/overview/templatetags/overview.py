"""The overview on the home page, and the story on a site's page."""

from django import template
from django.http import HttpRequest

from monitoring.core.i18n import say
from monitoring.core.models import Access
from monitoring.overview import story, summary
from monitoring.overview.filters import Scope
from monitoring.sites.models import Site
from monitoring.surveys import appraisals
from monitoring.surveys.models import ReferenceLink
from monitoring.surveys.photographs import photo_series
from monitoring.surveys.templatetags.outcomes import shared_ticks
from monitoring.wording.columns import TERMS

register = template.Library()
POINTS_PHOTOGRAPHED = 2


@register.inclusion_tag("overview/overview.html")
def overview(request: HttpRequest, access: Access) -> dict[str, object]:
    scope = Scope.of(access, request.GET)
    account = summary.account(scope)
    return {
        "request": request,
        "programme": access.programme.pk,
        "scope": scope,
        "choices": summary.choices(scope),
        "area": summary.area(scope),
        "account": account,
        "why_no_account": "" if account else summary.why_no_account(scope),
        "verdicts": summary.verdicts(scope),
        "provisional": summary.provisional_verdicts(scope),
        "progress": summary.progress(scope),
    }


@register.inclusion_tag("overview/story.html", takes_context=True)
def site_story(context: template.Context, site: Site) -> dict[str, object]:
    access: Access = context["request"].access
    links = (
        ReferenceLink.objects.visible_to(access).filter(site=site, retired=False).order_by("depth_cm", "pk")
    )
    judged = appraisals.appraise(links)
    soils = [each.soil.summary["effect"] for each in judged if each.soil and each.soil.verdict]
    return {
        "request": context["request"],
        "LANGUAGE_CODE": context["LANGUAGE_CODE"],
        "appraisals": judged,
        "is_reference": ReferenceLink.objects.filter(reference=site, retired=False).exists,
        "scales": shared_ticks([*soils, *(each.leading for each in judged if each.leading)]),
        "chart": story.stock_chart([site, *(each.link.reference for each in judged[:1])]),
        "plants": next((each for each in judged if each.leading), None),
        "rates": story.method_rates(site),
        "inputs": [(say(TERMS[row.pathway]), row) for row in story.column_inputs(site)],
        "photographs": photo_series(access, [site.pk])[site.pk][:POINTS_PHOTOGRAPHED],
        "place": site,
    }
