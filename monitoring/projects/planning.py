"""Draws a plan's points, puts them in its round, and hands them to phones and receivers."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from monitoring.core.imports import bulk
from monitoring.core.models import Access, User
from monitoring.core.workflow import changes
from monitoring.methods.projects.planning import draw_points
from monitoring.projects.models import PlannedPoint, SamplingPlan, Stratum
from monitoring.sheets.geo.waypoints import Waypoint
from monitoring.sites.codes import lookalike
from monitoring.sites.models import Site
from monitoring.sites.points import Point
from monitoring.surveys.models import COUNTED, Profile, Round, SiteQuota
from monitoring.surveys.tasks import renew_provisional, renew_round

SPARE_SHARE, FEWEST_SPARES = 0.2, 2
_CARRIED = ("profiles_per_site", "quadrats_per_site", "depth_cm", "layers_cm", "parallels")


def round_for(plan: SamplingPlan, user: User) -> Round:
    """That year's open round of soil sampling, or a new one like the last."""
    rounds = Round.objects.filter(programme=plan.programme, profiles_per_site__gt=0).order_by("year", "pk")
    if existing := rounds.filter(year=plan.year, closed=False).first():
        return existing
    last = rounds.filter(year__lte=plan.account.to_year).values(*_CARRIED).last() or {}
    survey = Round(name=_("Project soil survey %(year)s") % {"year": plan.year}, year=plan.year, **last)
    return changes.create(survey, plan.programme, user)


def _site_for(stratum: Stratum, user: User) -> Site:
    """Drawn points get a site of their own: they would distort the rate of any other."""
    if earlier := PlannedPoint.objects.filter(stratum=stratum).select_related("site").first():
        return earlier.site
    codes = list(Site.objects.filter(programme=stratum.programme).values_list("code", flat=True))
    candidates = (f"{stratum.stratum[:50]}-R{number if number > 1 else ''}" for number in count(1))
    code = next(code for code in candidates if code not in codes and not lookalike(code, codes))
    site = Site(code=code, name=_("Random points"))
    if len(types := {treated.grassland_type for treated in stratum.sites("project")}) == 1:
        site.grassland_type = types.pop()
    if shape := stratum.shape():
        inside = shape.representative_point()
        site.latitude, site.longitude = round(inside.y, 6), round(inside.x, 6)
    changes.create(site, stratum.programme, user)
    # Nobody typed it. As its author, the planner could approve none of the profiles at it.
    Site.objects.filter(pk=site.pk).update(authors=[])
    return site


def _points(plan: SamplingPlan, stratum: Stratum, site: Site, needed: int) -> Iterator[PlannedPoint]:
    """Points that were sampled before are all kept, since only a second visit gives a change."""
    sampled = Profile.objects.filter(COUNTED, site=site, point=OuterRef("point"), year__lt=plan.year)
    earlier = PlannedPoint.objects.filter(Exists(sampled), stratum=stratum, plan__year__lt=plan.year)
    kept = {point.point: (point.latitude, point.longitude) for point in earlier}
    common = {"plan": plan, "stratum": stratum, "site": site}
    for code, (latitude, longitude) in kept.items():
        yield PlannedPoint(**common, point=code, latitude=latitude, longitude=longitude, revisit=True)
    new = max(0, needed - len(kept))
    if new and (shape := stratum.shape()):
        spares = max(FEWEST_SPARES, math.ceil(new * SPARE_SHARE))
        places = draw_points(shape, new + spares, f"{plan.seed}:{plan.year}:{stratum.stratum}")
        for number, (latitude, longitude) in enumerate(places, 1):
            code = f"R{plan.year % 100:02}-{number:03}"
            yield PlannedPoint(
                **common, point=code, latitude=latitude, longitude=longitude, spare=number > new
            )


def _set_quotas(plan: SamplingPlan, points: Sequence[PlannedPoint]) -> None:
    """The round expects the plan's number at each site of drawn points. A round that the plan has left does not."""
    others = SamplingPlan.objects.filter(programme=plan.programme).exclude(pk=plan.pk)
    SiteQuota.objects.filter(round__programme=plan.programme).exclude(
        round__in=others.values("round")
    ).delete()
    counts = Counter(point.site for point in points if not point.spare)
    plan.round.quotas.filter(site__in=counts).delete()
    SiteQuota.objects.bulk_create(
        SiteQuota(round=plan.round, site=site, profiles=profiles) for site, profiles in counts.items()
    )


def draw(plan: SamplingPlan, user: User) -> None:
    """Replaces the plan's points, and adds their sites and the strata's own to its round."""
    lines = plan.figures["lines"]
    needed = {line["strata"][0]: line["needed"] for line in lines if line["scenario"] == "project"}
    strata = plan.account.chosen_strata
    sites = {stratum: _site_for(stratum, user) for stratum in strata if stratum.boundary}
    points = [
        p for stratum, site in sites.items() for p in _points(plan, stratum, site, needed[stratum.stratum])
    ]
    for old in plan.points.all():
        old.delete_as(user)
    bulk.create(PlannedPoint, points, user)
    wanted = {*sites.values(), *(site for stratum in strata for site in stratum.sites())}
    if missing := wanted - set(plan.round.sites.all()):
        with changes.editing(plan.round, user):
            plan.round.sites.add(*missing)
            renew_round(plan.round, user)
    _set_quotas(plan, points)
    renew_provisional(plan.round, user)


def purpose(point: PlannedPoint) -> str:
    if point.spare:
        return _("Spare: use in order, only for a point that cannot be sampled")
    return _("Sample again") if point.revisit else _("Drawn at random")


def points_at(access: Access, site: Site) -> Iterator[Point]:
    """The site's points in its latest plan."""
    points = PlannedPoint.objects.filter(site=site)
    for point in points.filter(plan__in=points.order_by("-plan__year").values("plan")[:1]):
        yield Point(point.point, point.latitude, point.longitude, note=purpose(point), permanent=True)


def waypoints(plan: SamplingPlan) -> list[Waypoint]:
    return [
        Waypoint(f"{point.point} {point.site.code}", point.latitude, point.longitude, purpose(point))
        for point in plan.points.select_related("site")
    ]
