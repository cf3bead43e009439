"""A station's files that have records in a year and are not part of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef

from monitoring.calculations.flux.sources import ASKED_ON_PAGES
from monitoring.flux.models import DataFile, Dataset, FileLink
from monitoring.methods.notes import Note, note

Status = DataFile.Status


@dataclass(frozen=True)
class Candidate:
    """A file in use whose period reaches into the year."""

    pk: int
    status: str
    linked: bool
    notes: list[dict[str, Any]]
    year: int

    @property
    def repeats(self) -> bool:
        """It came while the year was locked, and had nothing new for it."""
        held = (found["values"]["years"] for found in self.notes if found["code"] == "flux.year_held")
        settled = self.status in (Status.MERGED, Status.HELD) and self.year not in next(held, ())
        return settled and not self.linked

    @property
    def waits(self) -> bool:
        return not (self.linked or self.repeats)


def candidates(dataset: Dataset) -> list[Candidate]:
    year = dataset.year
    files = DataFile.objects.filter(
        station=dataset.station_id,
        withdrawn=False,
        first__lte=f"{year + 1}-01-01 00:00",
        last__gt=f"{year}-01-01 00:00",  # a record is stamped with its end
    ).annotate(linked=Exists(FileLink.objects.filter(dataset=dataset, source=OuterRef("pk"))))
    rows = files.order_by("pk").values_list("pk", "status", "linked", "findings__notes")
    return [Candidate(pk, status, linked, notes or [], year) for pk, status, linked, notes in rows]


def file_warnings(dataset: Dataset) -> Iterator[Note]:
    """What the year's figures cannot say about its files. Files that wait are not named, as a verifier reads this."""
    files = candidates(dataset)
    if count := sum(file.waits for file in files):
        yield note("flux.files_waiting", count=count)
    for file in files:
        asked = (found for found in file.notes if found["values"].get("cause") in ASKED_ON_PAGES)
        yield from map(Note.from_json, asked if file.linked else ())
