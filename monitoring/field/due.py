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
from monitoring.field.targets import plans
from monitoring.flux.due import due_maintenance
from monitoring.flux.models import Station
from monitoring.surveys.models import COUNTED, Profile, Quadrat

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
_SURVEYS: dict[str, tuple[str, type[Record]]] = {
    Quadrat.slug: ("vegetation", Quadrat),
    Profile.slug: ("soil", Profile),
}


class Task(NamedTuple):
    kind: str
    site: int
    status: str
    opens: date
    closes: date | None
    last: date | int | None  # the day or year that the interval counts from
    subject: int  # the id of the deployment, station or site
    name: str  # of the deployment, station or round
    round: int | None = None  # the id of the round that asks for it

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


class _Survey(NamedTuple):
    """A task without its site. Thousands of sites share a few."""

    status: str
    opens: date
    closes: date | None
    last: int | None
    name: str = ""
    round: int | None = None


def _after(kind: str, last_year: int, today: date) -> _Survey:
    opens, closes = intervals.soil(last_year) if kind == "soil" else intervals.vegetation(last_year)
    if kind == "soil" and closes and opens <= today <= closes and intervals.next_soil_season(today) != today:
        opens = intervals.next_soil_season(today)
    return _Survey(_status(opens, closes, today), opens, closes, last_year)


def _rows(model: type[Record], access: Access, site: int | None) -> QuerySet[Any]:
    records = model.objects.filter(programme=access.programme).order_by()
    return records.filter(site=site) if site else records  # type: ignore[misc]


def _surveys(access: Access, site: int | None, today: date) -> dict[str, dict[int, _Survey]]:
    """Kind → site → its one task of that kind: an unmet round's, unless the interval is more pressing."""
    by_kind = {}
    for kind, model in _SURVEYS.values():
        years = dict(_rows(model, access, site).filter(COUNTED).values_list("site").annotate(Max("year")))
        after = {year: _after(kind, year, today) for year in set(years.values())}
        by_kind[kind] = {at: after[year] for at, year in years.items()}
    for plan in plans(access, today.year, site):
        kind = _SURVEYS[plan.kind][0]
        opens, closes = intervals.survey_seasons(plan.survey.year)[kind]
        if deadline := plan.survey.deadline:
            opens, closes = min(opens, deadline - LOOK_AHEAD), deadline
        status, of_kind = _status(opens, closes, today), by_kind[kind]
        unmet = [
            _Survey(status, opens, closes, None, f"{plan.round} ({n}/{plan.planned})", plan.survey.pk)
            for n in range(plan.planned)
        ]
        for at in plan.sites:
            entered, usual = plan.entered.get(at, 0), of_kind.get(at)
            if entered < plan.planned and not (usual and _RANK[usual.status] < _RANK[status]):
                of_kind[at] = unmet[entered]
    return by_kind


def _other_tasks(access: Access, site: int | None, today: date) -> Iterator[Task]:
    buried = _rows(Deployment, access, site).filter(installed__isnull=False, retrieved=None)
    for pk, at, code, installed in buried.values_list("pk", "site", "code", "installed"):
        window = intervals.retrieval(installed)
        yield Task("retrieval", at, _status(*window, today), *window, installed, pk, code)
    for upkeep in due_maintenance(_rows(Station, access, site)):
        station, window = upkeep.station, (upkeep.due_on - NOTICE[upkeep.task], upkeep.due_on)
        yield Task(
            upkeep.task,
            station.site_id,
            _status(*window, today),
            *window,
            upkeep.last,
            station.pk,
            station.code,
        )


def tasks(access: Access, site: int | None = None, everything: bool = False) -> list[Task]:
    """Most pressing first. Without `everything`, only what opens within `LOOK_AHEAD`. Drafts count as done."""
    today = timezone.localdate()
    due = [task for task in _other_tasks(access, site, today) if everything or task.status != "clear"]
    due += [
        Task(kind, at, status, opens, closes, last, at, name, survey)
        for kind, surveys in _surveys(access, site, today).items()
        for at, (status, opens, closes, last, name, survey) in surveys.items()
        if everything or status != "clear"
    ]
    return sorted(due, key=lambda t: (_RANK[t.status], t.closes or t.opens, t.site, t.kind, t.subject))


def sites_by_status(access: Access) -> dict[str, list[int]]:
    """A site for each of the programme's tasks. For counts and maps, it is much quicker than `tasks`."""
    today = timezone.localdate()
    by_status: dict[str, list[int]] = {status: [] for status in STATUSES}
    for task in _other_tasks(access, None, today):
        by_status[task.status].append(task.site)
    for surveys in _surveys(access, None, today).values():
        for at, survey in surveys.items():
            by_status[survey.status].append(at)
    return by_status


def programme_statuses(access: Access) -> dict[int, str]:
    """The status of each site that has work within `LOOK_AHEAD`, by its most pressing task."""
    least_first = reversed(sites_by_status(access).items())
    return {at: status for status, sites in least_first if status != "clear" for at in sites}


def site_statuses(ranked: Iterable[Task]) -> dict[int, str]:
    """The status of each site's most pressing task, from what `tasks` returned."""
    statuses: dict[int, str] = {}
    for task in ranked:
        statuses.setdefault(task.site, task.status)
    return statuses
