"""A station's original files, and how each is read."""

from dataclasses import dataclass, replace
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Record, StoredFile, User
from monitoring.flux.models.stations import Station
from monitoring.flux.signals import deleting_file
from monitoring.methods.notes import Note
from monitoring.sheets.layouts import flux as layouts
from monitoring.sheets.layouts.common import REMARKS

_STATED = tuple(column for column in layouts.FILES.columns[:-1] if column is not layouts.READING)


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
    READING_FIELDS = tuple(column.key for column in _STATED if column.key not in ("file", "decision"))

    slug = "flux-file"
    sheet = replace(
        layouts.FILES,
        columns=(layouts.SETTINGS["station"], *_STATED, layouts.WITHDRAWN, REMARKS),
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
    year = models.PositiveSmallIntegerField(null=True, blank=True)
    where = models.TextField(blank=True)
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
    # See `FileRow.reading`. It stays as it is for as long as the file is part of any year.
    reading = models.TextField(blank=True, editable=False)
    findings = models.JSONField(default=dict, editable=False)

    class Meta(Record.Meta):
        verbose_name = _("Data file")
        verbose_name_plural = _("Data files")
        constraints = [models.UniqueConstraint(fields=["station", "original"], name="one_flux_file")]

    def __str__(self) -> str:
        return self.file

    def row(self) -> dict[str, Any]:
        """Its row of the calculation's table `files`. The number keeps equal names apart."""
        stated = {key: getattr(self, key) or None for key in (*self.READING_FIELDS, "reading", "decision")}
        return {"file": f"{self.pk}-{self.file}", **stated, "record": self.ref}

    def warnings(self) -> list[Note]:
        return [Note.from_json(remark) for remark in self.findings.get("notes", ())]

    def delete_as(self, user: User) -> None:
        deleting_file.send(DataFile, file=self, user=user)
        super().delete_as(user)


@dataclass(frozen=True)
class Candidate:
    """A file in use whose period reaches into a year."""

    pk: int
    status: str
    linked: bool
    notes: list[dict[str, Any]]
    year: int

    @property
    def repeats(self) -> bool:
        """It came while the year was locked, and had nothing new for it."""
        held = (remark["values"]["years"] for remark in self.notes if remark["code"] == "flux.year_held")
        settled = self.status in (DataFile.Status.MERGED, DataFile.Status.HELD) and self.year not in next(
            held, ()
        )
        return settled and not self.linked

    @property
    def waits(self) -> bool:
        return not (self.linked or self.repeats)
