"""A station's files are merged into one dataset for each calendar year, which is what gets reviewed."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations.flux.sources import ASKED_ON_PAGES
from monitoring.core.computation.results import request_result
from monitoring.core.models import Part, Record, User
from monitoring.flux.models.files import Candidate, DataFile
from monitoring.flux.models.stations import Station
from monitoring.methods.flux.screening import LIMIT_UMOL, STUCK_RUN
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import flux as layouts
from monitoring.sheets.layouts.common import REMARKS
from monitoring.sheets.spec import Sheet


class Dataset(Record):
    slug = "flux-year"
    sheet = Sheet(
        "datasets",
        layouts.SETTINGS.title,
        (
            layouts.SETTINGS["station"],
            layouts.SETTINGS["year"],
            *layouts.PROCESSING,
            layouts.SETTINGS["method_version"],
            REMARKS,
        ),
    )
    SETTINGS = tuple(column.key for column in layouts.PROCESSING)
    TOWER_SETTINGS = ("spikes", "ustar", "ustar_m_s", "ustar_rule", "bootstrap", "add_storage")

    station = models.ForeignKey(Station, models.PROTECT, related_name="datasets")
    year = models.PositiveSmallIntegerField()
    screen_flags = models.BooleanField(default=True)
    limit_umol = models.FloatField(null=True, blank=True, default=LIMIT_UMOL)
    stuck_run = models.PositiveSmallIntegerField(null=True, blank=True, default=STUCK_RUN)
    spikes = models.BooleanField(default=True)
    ustar = models.CharField(max_length=6, default="auto")
    ustar_m_s = models.FloatField(null=True, blank=True)
    ustar_rule = models.CharField(max_length=7, blank=True, default="night")
    bootstrap = models.PositiveSmallIntegerField(default=200)
    refill = models.BooleanField(default=False)
    add_storage = models.BooleanField(default=False)
    method_version = models.PositiveSmallIntegerField(default=layouts.METHOD_VERSION, editable=False)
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

    @property
    def has_earlier_method(self) -> bool:
        return self.method_version < layouts.METHOD_VERSION

    def candidates(self) -> list[Candidate]:
        files = DataFile.objects.filter(
            station=self.station_id,
            withdrawn=False,
            first__lte=f"{self.year + 1}-01-01 00:00",
            last__gt=f"{self.year}-01-01 00:00",  # a record is stamped with its end
        ).annotate(linked=models.Exists(self.links.filter(source=models.OuterRef("pk"))))
        rows = files.order_by("pk").values_list("pk", "status", "linked", "findings__notes")
        return [Candidate(pk, status, linked, notes or [], self.year) for pk, status, linked, notes in rows]

    def file_warnings(self) -> Iterator[Note]:
        """What the figures cannot say about the files. Files that wait are not named, as a verifier reads this."""
        files = self.candidates()
        if count := sum(file.waits for file in files):
            yield note("flux.files_waiting", count=count)
        for file in files:
            asked = (remark for remark in file.notes if remark["values"].get("cause") in ASKED_ON_PAGES)
            yield from map(Note.from_json, asked if file.linked else ())

    def warnings(self) -> list[Note]:
        notes = [*self.file_warnings(), *map(Note.from_json, self.processing.warnings)]
        if self.processing.coverage is not None and not self.calibrated():
            notes.append(note("flux.no_calibration"))
        return notes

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
