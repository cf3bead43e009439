"""Towers and chamber systems, and their maintenance log."""

from collections.abc import Iterable, Iterator

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Record
from monitoring.core.models.records import not_in_future
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.stations import MAINTENANCE, STATIONS
from monitoring.sites.models import Site


class Station(Record):
    slug = "station"
    sheet = STATIONS
    form_only = ("site", "system", "utc_offset_h")
    choice_fields = ("code", "name")

    code = models.CharField(max_length=60)
    name = models.CharField(max_length=200, blank=True)
    site = models.ForeignKey(Site, models.PROTECT, related_name="stations")
    system = models.CharField(max_length=12, default="tower")
    utc_offset_h = models.FloatField(default=8)
    started = models.DateField(null=True, blank=True)
    height_m = models.FloatField(null=True, blank=True)
    instruments = models.TextField(blank=True)
    fence = models.TextField(blank=True)
    mowing = models.TextField(blank=True)
    season_first_month = models.PositiveSmallIntegerField(default=5)
    season_last_month = models.PositiveSmallIntegerField(default=9)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Station")
        verbose_name_plural = _("Stations")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "code"],
                name="one_station_code",
                violation_error_message=_(
                    "A station with this code exists. Open it, or choose another code."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    @property
    def is_tower(self) -> bool:
        return self.system == "tower"

    def prerequisites(self) -> Iterable[Record]:
        return (self.site,)

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        if self.pk and (stored := Station.objects.get(pk=self.pk)).is_tower != self.is_tower:  # noqa: SIM102
            if stored.datasets.filter(links__has_flux=True).exists():
                yield "system", note("flux.system_fixed")


class Maintenance(Record):
    slug = "maintenance"
    sheet = MAINTENANCE
    reviewed = False

    station = models.ForeignKey(Station, models.PROTECT, related_name="visits")
    date = models.DateField(default=timezone.localdate)
    cleaned = models.BooleanField(default=False)
    calibrated = models.BooleanField(default=False)
    mown = models.BooleanField(default=False)
    stopped = models.BooleanField(default=False)
    technician = models.CharField(max_length=200, blank=True)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Maintenance entry")
        verbose_name_plural = _("Maintenance log")

    def __str__(self) -> str:
        return f"{self.station.code} {self.date}"

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        yield from not_in_future(self.values(), "date")
