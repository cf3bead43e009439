"""A station's files are merged into one dataset for each calendar year, which is what gets reviewed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Part, Record, StoredFile, User
from monitoring.core.results import request_result
from monitoring.flux.models.stations import Station
from monitoring.methods.flux.screening import LIMIT_UMOL, STUCK_RUN
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import flux as layouts
from monitoring.sheets.layouts.common import REMARKS
from monitoring.sheets.spec import Sheet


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
        from monitoring.flux.waiting import file_warnings

        found = [*file_warnings(self), *map(Note.from_json, self.processing.warnings)]
        if self.processing.coverage is not None and not self.calibrated():
            found.append(note("flux.no_calibration"))
        return found

    def calibrated(self) -> bool:
        return self.station.visits.filter(date__year=self.year, calibrated=True).exists()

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
