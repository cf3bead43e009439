"""The maintenance that stations are due."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Max, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from monitoring.flux.models import Maintenance, Station
from monitoring.methods.flux.upkeep import calibration_due, cleaning_due


@dataclass(frozen=True)
class Due:
    station: Station
    task: str  # "cleaned" or "calibrated": the field of the maintenance form that settles it
    last: date | None
    due_on: date

    @property
    def title(self) -> str:
        return _("Clean the instruments") if self.task == "cleaned" else _("Calibrate the gas analyser")

    @property
    def overdue(self) -> bool:
        return self.due_on < timezone.localdate()

    @property
    def url(self) -> str:
        form = reverse("records:new", args=[self.station.programme_id, Maintenance.slug])
        return f"{form}?station={self.station.pk}&{self.task}=on"


def due_maintenance(stations: QuerySet[Station]) -> list[Due]:
    """The next cleaning and calibration of each station in service, soonest first, in one query.

    Rule: a cleaning is due after 14 days in the growing season and 28 outside it, and a calibration after a
    year. Until a task is first logged, its interval runs from the day the station started, or else was
    entered.

    Source: 草地固碳速率监测技术规程 §4.1.4.

    Args:
        stations: those that the user may see.
    """
    dates = {
        task: Max("visits__date", filter=Q(**{f"visits__{task}": True}))
        for task in ("cleaned", "calibrated", "stopped")
    }
    tasks = []
    for station in stations.select_related("site").annotate(visited=Max("visits__date"), **dates):
        cleaned, calibrated, stopped, visited = (getattr(station, name) for name in (*dates, "visited"))
        if stopped and stopped == visited:
            continue
        start = station.started or timezone.localdate(station.created_at)
        season = station.season_first_month, station.season_last_month
        tasks.append(Due(station, "cleaned", cleaned, cleaning_due(cleaned or start, *season)))
        tasks.append(Due(station, "calibrated", calibrated, calibration_due(calibrated or start)))
    return sorted(tasks, key=lambda due: (due.due_on, due.station.code))
