"""What a year's survey rounds ask of each site, and how much of it has been entered."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Count

from monitoring.core.models import Access
from monitoring.surveys.models import COUNTED, Profile, Quadrat, Round, SiteQuota
from monitoring.surveys.schedule import followed_rounds


class Target(NamedTuple):
    site: int
    round: str
    year: int
    kind: str  # the slug of the records
    planned: int
    entered: int


class Plan(NamedTuple):
    """What one round asks of one kind of record, at those of its sites that share a number."""

    round: str
    kind: str
    planned: int
    sites: list[int]
    entered: dict[int, int]  # by site; drafts count
    survey: Round


def plans(access: Access, year: int, site: int | None = None) -> Iterator[Plan]:
    """Those of the year's open rounds, and of earlier ones that have a deadline and are not closed."""
    if not (rounds := list(followed_rounds(access, year))):
        return
    only = {"site": site} if site else {}
    sites = defaultdict(list)
    for pk, at in Round.sites.through.objects.filter(round__in=rounds, **only).values_list("round", "site"):
        sites[pk].append(at)
    own = SiteQuota.objects.filter(round__in=rounds, **only).values_list("round", "site", "profiles")
    quotas = {(Profile.slug, pk, at): profiles for pk, at, profiles in own}
    for model, name in ((Profile, "profiles_per_site"), (Quadrat, "quadrats_per_site")):
        visits = model.objects.filter(COUNTED, programme=access.programme, **only).order_by()
        entered = {
            surveyed: dict(visits.filter(year=surveyed).values_list("site").annotate(Count("pk")))
            for surveyed in {each.year for each in rounds}
        }
        for each in rounds:
            by_number, usual = defaultdict(list), getattr(each, name)
            for at in sites[each.pk]:
                by_number[quotas.get((model.slug, each.pk, at), usual)].append(at)
            for planned, alike in by_number.items():
                if planned:
                    yield Plan(each.name, model.slug, planned, alike, entered[each.year], each)


def targets(access: Access, year: int, site: int | None = None) -> Iterator[Target]:
    for plan in plans(access, year, site):
        for at in plan.sites if plan.survey.year == year else ():
            yield Target(at, plan.round, year, plan.kind, plan.planned, plan.entered.get(at, 0))
