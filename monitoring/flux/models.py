"""A station's files are merged into one dataset for each calendar year, which is what gets reviewed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Part, Record, Result, StoredFile, User
from monitoring.core.models.records import not_in_future
from monitoring.core.results import request_result
from monitoring.methods.flux.screening import LIMIT_UMOL, STUCK_RUN
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import flux as layouts
from monitoring.sheets.layouts.common import REMARKS
from monitoring.sheets.layouts.stations import MAINTENANCE, STATIONS
from monitoring.sheets.spec import Sheet
from monitoring.sites.models import Site


class Station(Record):
    slug = "station"
    sheet = STATIONS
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


class DataFile(Record):
    """An original file and how it is read. It is reviewed through the datasets that it is part of."""

    class Status(models.TextChoices):
        READING = "reading", _("Being read")
        UNREADABLE = "unreadable", _("Could not be read")
        CONFLICT = "conflict", _("Conflicts to decide")
        HELD = "held", _("Year is locked")
        MERGED = "merged", _("Merged")
        WITHDRAWN = "withdrawn", _("Not in use")

    NEEDS_ATTENTION = (Status.UNREADABLE, Status.CONFLICT, Status.HELD)
    READING_FIELDS = tuple(key for key in layouts.FILES.by_key if key not in ("file", "decision", "record"))

    slug = "flux-file"
    sheet = replace(
        layouts.FILES,
        columns=(layouts.SETTINGS["station"], *layouts.FILES.columns[:-1], layouts.WITHDRAWN, REMARKS),
    )
    reviewed = False

    station = models.ForeignKey(Station, models.PROTECT, related_name="files")
    original = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", editable=False)
    file = models.CharField(max_length=300)
    unit = models.CharField(max_length=200, blank=True)
    stamp_marks = models.CharField(max_length=6, blank=True)
    shift_h = models.FloatField(null=True, blank=True)
    date_order = models.CharField(max_length=3, blank=True)
    decimal = models.CharField(max_length=1, blank=True)
    encoding = models.CharField(max_length=30, blank=True)
    worksheet = models.CharField(max_length=200, blank=True)
    columns = models.TextField(blank=True)
    units = models.TextField(blank=True)
    decision = models.CharField(max_length=7, blank=True)
    withdrawn = models.BooleanField(default=False)
    remarks = models.TextField(blank=True)
    # What reading it last found:
    status = models.CharField(
        _("Status"), max_length=10, choices=Status, default=Status.READING, editable=False
    )
    first = models.CharField(_("First record"), max_length=16, blank=True, editable=False)
    last = models.CharField(_("Last record"), max_length=16, blank=True, editable=False)
    layout = models.CharField(max_length=64, blank=True, editable=False)  # a hash of its headers
    findings = models.JSONField(default=dict, editable=False)

    class Meta(Record.Meta):
        verbose_name = _("Data file")
        verbose_name_plural = _("Data files")
        constraints = [models.UniqueConstraint(fields=["station", "original"], name="one_flux_file")]

    def __str__(self) -> str:
        return self.file

    def row(self) -> dict[str, Any]:
        """Its row of the calculation's table `files`. The number keeps equal names apart."""
        stated = {key: getattr(self, key) or None for key in (*self.READING_FIELDS, "decision")}
        return {"file": f"{self.pk}-{self.file}", **stated, "record": self.ref}

    def warnings(self) -> list[Note]:
        return [Note.from_json(found) for found in self.findings.get("notes", ())]

    def delete_as(self, user: User) -> None:
        from monitoring.flux.processing import unlink

        unlink(self, user)
        super().delete_as(user)


class Dataset(Record):
    slug = "flux-year"
    sheet = Sheet(
        "datasets",
        layouts.SETTINGS.title,
        (layouts.SETTINGS["station"], layouts.SETTINGS["year"], *layouts.PROCESSING, REMARKS),
    )
    SETTINGS = tuple(column.key for column in layouts.PROCESSING)
    TOWER_SETTINGS = ("ustar", "ustar_m_s", "bootstrap", "add_storage")

    station = models.ForeignKey(Station, models.PROTECT, related_name="datasets")
    year = models.PositiveSmallIntegerField()
    screen_flags = models.BooleanField(default=True)
    limit_umol = models.FloatField(null=True, blank=True, default=LIMIT_UMOL)
    stuck_run = models.PositiveSmallIntegerField(null=True, blank=True, default=STUCK_RUN)
    ustar = models.CharField(max_length=6, default="auto")
    ustar_m_s = models.FloatField(null=True, blank=True)
    bootstrap = models.PositiveSmallIntegerField(default=200)
    refill = models.BooleanField(default=False)
    add_storage = models.BooleanField(default=False)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Flux year")
        verbose_name_plural = _("Flux years")
        constraints = [
            models.UniqueConstraint(
                fields=["station", "year"],
                name="one_flux_year",
                violation_error_message=_(
                    "The station has this year already. Open it from the station's page."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.station.code} {self.year}"

    def prerequisites(self) -> Iterable[Record]:
        return (self.station,)

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        if (self.ustar == "stated") != (self.ustar_m_s is not None):
            yield (
                "ustar_m_s",
                note("flux.threshold_needed" if self.ustar == "stated" else "flux.threshold_unused"),
            )

    def warnings(self) -> list[Note]:
        return [Note.from_json(found) for found in self.processing.warnings]

    def blockers(self) -> list[Note]:
        if not self.processing.up_to_date:
            return [note("flux.not_processed")]
        return [] if self.processing.coverage is not None else [note("flux.no_flux_files")]

    def on_approve(self, user: User) -> None:
        request_result("flux", self.programme, user, {"dataset": self.pk}, subject=self.ref, label=str(self))


class FileLink(Part):
    """A file's share of a year. Files are merged in the order of their links."""

    sheet = replace(layouts.FILES, columns=())

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="links")
    source = models.ForeignKey(DataFile, models.PROTECT, related_name="links")
    has_flux = models.BooleanField(editable=False)
    # The midpoints of its first and last flux value in the year, in seconds on the station's clock
    first_value = models.BigIntegerField(null=True, editable=False)
    last_value = models.BigIntegerField(null=True, editable=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["dataset", "source"], name="one_file_link")]

    def __str__(self) -> str:
        return str(self.source)


class Exclusion(Part):
    """Times are text (2024-07-01 13:30), since they are on the station's clock and not the server's."""

    sheet = layouts.EXCLUSIONS

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="exclusions")
    start = models.CharField(max_length=16)
    end = models.CharField(max_length=16)
    chamber = models.CharField(max_length=40, blank=True)
    reason = models.CharField(max_length=500)

    class Meta:
        ordering = ["start", "pk"]

    def __str__(self) -> str:
        return f"{self.start} – {self.end} {self.chamber}".strip()


class Processing(models.Model):
    """A dataset's latest figures, approved or not. Every change to its inputs raises `wanted`."""

    dataset = models.OneToOneField(Dataset, models.CASCADE, primary_key=True, related_name="processing")
    wanted = models.PositiveIntegerField(default=0)
    done = models.PositiveIntegerField(default=0)
    previous_record = models.CharField(max_length=16, blank=True)
    next_record = models.CharField(max_length=16, blank=True)
    csr_g_c_m2 = models.FloatField(null=True)
    measured_share = models.FloatField(null=True)
    coverage = models.FloatField(null=True)  # None while there are no fluxes
    ustar_m_s = models.FloatField(null=True)
    warnings = models.JSONField(default=list)

    @property
    def up_to_date(self) -> bool:
        return self.done == self.wanted


class YearSeries(models.Model):
    """The bulk of those figures: the calculation's output, and its compressed arrays."""

    dataset = models.OneToOneField(Dataset, models.CASCADE, primary_key=True, related_name="series")
    output_json = models.TextField()
    arrays = models.BinaryField()


class Day(models.Model):
    """The same figures by day, for queries across years. Dark chambers have an efflux and no rate."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="days", db_index=False)
    date = models.DateField()
    csr_g_c_m2 = models.FloatField(null=True)
    efflux_g_c_m2 = models.FloatField(null=True)
    measured_share = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "date"], name="one_flux_day")]


class AnnualRate(models.Model):
    """The rate of an approved, complete year. Read it through `rates.annual_rates`, which drops stale ones."""

    result = models.OneToOneField(Result, models.CASCADE, related_name="+")
    dataset = models.OneToOneField(Dataset, models.CASCADE, related_name="rate")
    station = models.ForeignKey(Station, models.CASCADE, related_name="+")
    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    year = models.PositiveSmallIntegerField()
    csr_g_c_m2 = models.FloatField()
    se_g_c_m2 = models.FloatField(null=True)
    low_g_c_m2 = models.FloatField(null=True)
    high_g_c_m2 = models.FloatField(null=True)
    measured_share = models.FloatField()

    @property
    def rate_t_c_ha_a(self) -> float:
        return self.csr_g_c_m2 / 100
