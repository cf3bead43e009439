"""What a year's survey rounds ask of each site, and how much of it has been entered."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Count

from monitoring.core.models import Access
from monitoring.surveys.models import Profile, Quadrat, Round


class Target(NamedTuple):
    site: int
    round: str
    year: int
    kind: str  # the slug of the records
    planned: int
    entered: int


def targets(access: Access, year: int, site: int | None = None) -> Iterator[Target]:
    """Drafts count as entered."""
    rounds = Round.objects.filter(programme=access.programme, year=year).order_by("pk")
    rounds = rounds.filter(sites=site) if site else rounds.filter(sites__isnull=False)
    plans = list(rounds.values_list("sites", "name", "profiles_per_site", "quadrats_per_site"))
    for position, model in enumerate((Profile, Quadrat)) if plans else ():
        visits = model.objects.filter(programme=access.programme, year=year).order_by()
        entered = dict(
            (visits.filter(site=site) if site else visits).values_list("site").annotate(Count("pk"))
        )
        for at, name, *planned in plans:
            if planned[position]:
                yield Target(at, name, year, model.slug, planned[position], entered.get(at, 0))
