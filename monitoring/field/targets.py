"""What a year's survey rounds ask of each site, and how much of it has been entered."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Count

from monitoring.core.models import Access
from monitoring.surveys.models import COUNTED, Profile, Quadrat, Round


class Target(NamedTuple):
    site: int
    round: str
    year: int
    kind: str  # the slug of the records
    planned: int
    entered: int


class Plan(NamedTuple):
    """What one round asks of one kind of record."""

    round: str
    kind: str
    planned: int
    sites: list[int]
    entered: dict[int, int]  # by site; drafts count


def plans(access: Access, year: int, site: int | None = None) -> Iterator[Plan]:
    rounds = Round.objects.filter(programme=access.programme, year=year).order_by("pk")
    if not (rounds_by_id := {each.pk: each for each in rounds}):
        return
    only = {"site": site} if site else {}
    sites = defaultdict(list)
    for pk, at in Round.sites.through.objects.filter(round__in=rounds_by_id, **only).values_list(
        "round", "site"
    ):
        sites[pk].append(at)
    for model, name in ((Profile, "profiles_per_site"), (Quadrat, "quadrats_per_site")):
        visits = model.objects.filter(COUNTED, programme=access.programme, year=year, **only).order_by()
        entered = dict(visits.values_list("site").annotate(Count("pk")))
        for pk, each in rounds_by_id.items():
            if planned := getattr(each, name):
                yield Plan(each.name, model.slug, planned, sites[pk], entered)


def targets(access: Access, year: int, site: int | None = None) -> Iterator[Target]:
    for plan in plans(access, year, site):
        for at in plan.sites:
            yield Target(at, plan.round, year, plan.kind, plan.planned, plan.entered.get(at, 0))
