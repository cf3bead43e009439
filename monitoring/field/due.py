"""The work that is due. It takes the same few queries however many sites there are."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.db.models import Max, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from monitoring.columns.models import Deployment
from monitoring.core.models import Access, Record
from monitoring.field import intervals
from monitoring.field.targets import targets
from monitoring.flux.due import due_maintenance
from monitoring.flux.models import Station
from monitoring.surveys.models import Profile, Quadrat

LOOK_AHEAD = timedelta(60)
NOTICE = {"cleaned": timedelta(7), "calibrated": timedelta(30)}  # how long before its last day it is due
STATUSES = {
    "overdue": gettext_lazy("Overdue"),
    "due": gettext_lazy("Due now"),
    "upcoming": gettext_lazy("Coming up"),
    "clear": gettext_lazy("Nothing due"),
}
TASKS = {
    "retrieval": gettext_lazy("Retrieve columns"),
    "vegetation": gettext_lazy("Vegetation survey"),
    "soil": gettext_lazy("Soil survey"),
    "cleaned": gettext_lazy("Clean the instruments"),
    "calibrated": gettext_lazy("Calibrate the gas analyser"),
}
_RANK = {status: rank for rank, status in enumerate(STATUSES)}


class Task(NamedTuple):
    kind: str
    site: int
    status: str
    opens: date
    closes: date | None
    last: date | int | None  # the day or year that the interval counts from
    subject: int  # the id of the deployment, station or site
    name: str  # of the deployment, station or round

    @property
    def title(self) -> str:
        return f"{TASKS[self.kind]} {self.name}".strip()

    @property
    def status_name(self) -> str:
        return str(STATUSES[self.status])

    @property
    def window(self) -> str:
        if self.closes is None:
            return _("from %(day)s") % {"day": self.opens}
        return _("%(low)s to %(high)s") % {"low": self.opens, "high": self.closes}

    def url(self, programme: int) -> str:
        """The form that records it."""
        if self.kind == "retrieval":
            return reverse("records:edit", args=[programme, "deployment", self.subject, "retrieve"])
        slug = {"vegetation": "quadrat", "soil": "profile"}.get(self.kind, "maintenance")
        query = (
            {"station": self.subject, self.kind: "on"} if slug == "maintenance" else {"site": self.subject}
        )
        return reverse("records:new", args=[programme, slug], query=query)


def _status(opens: date, closes: date | None, today: date) -> str:
    if closes and closes < today:
        return "overdue"
    if opens <= today:
        return "due"
    return "upcoming" if opens <= today + LOOK_AHEAD else "clear"


def _schedule(access: Access, site: int | None, today: date) -> Iterator[Task]:
    def rows(model: type[Record]) -> QuerySet[Any]:
        records = model.objects.filter(programme=access.programme).order_by()
        return records.filter(site=site) if site else records  # type: ignore[misc]

    def task(kind: str, at: int, window: intervals.Window, last: Any, subject: int, name: str = "") -> Task:
        return Task(kind, at, _status(*window, today), *window, last, subject, name)

    buried = rows(Deployment).filter(installed__isnull=False, retrieved=None)
    for pk, at, code, installed in buried.values_list("pk", "site", "code", "installed"):
        yield task("retrieval", at, intervals.retrieval(installed), installed, pk, code)
    surveys = {
        ("vegetation", at): task("vegetation", at, intervals.vegetation(year), year, at)
        for at, year in rows(Quadrat).values_list("site").annotate(Max("year"))
    }
    season = intervals.next_soil_season(today)
    for at, year in rows(Profile).values_list("site").annotate(Max("year")):
        opens, closes = intervals.soil(year)
        if closes and opens <= today <= closes and season != today:
            opens = season
        surveys["soil", at] = task("soil", at, (opens, closes), year, at)
    # A site has one task for each survey: an unmet round's, unless the interval is more pressing.
    seasons = intervals.survey_seasons(today.year)
    for target in targets(access, today.year, site):
        if target.entered < target.planned:
            kind, at = "soil" if target.kind == Profile.slug else "vegetation", target.site
            planned = task(
                kind, at, seasons[kind], None, at, f"{target.round} ({target.entered}/{target.planned})"
            )
            if _RANK[planned.status] <= _RANK[surveys.get((kind, at), planned).status]:
                surveys[kind, at] = planned
    yield from surveys.values()
    for upkeep in due_maintenance(rows(Station)):
        station, window = upkeep.station, (upkeep.due_on - NOTICE[upkeep.task], upkeep.due_on)
        yield task(upkeep.task, station.site_id, window, upkeep.last, station.pk, station.code)


def tasks(access: Access, site: int | None = None, everything: bool = False) -> list[Task]:
    """Most pressing first. Without `everything`, only what opens within `LOOK_AHEAD`. Drafts count as done."""
    found = _schedule(access, site, timezone.localdate())
    wanted = [task for task in found if everything or task.status != "clear"]
    return sorted(wanted, key=lambda t: (_RANK[t.status], t.closes or t.opens, t.site, t.kind, t.subject))


def site_statuses(ranked: Iterable[Task]) -> dict[int, str]:
    """The status of each site's most pressing task, from what `tasks` returned."""
    statuses: dict[int, str] = {}
    for task in ranked:
        statuses.setdefault(task.site, task.status)
    return statuses
