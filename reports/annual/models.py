"""The year and region of an annual report, and the supervisor's own paragraphs."""

from collections.abc import Iterator

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Record
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import annual as layout


class AnnualReport(Record):
    """It needs no review: its figures are approved ones, and issuing approves its words."""

    slug = "annual-report"
    sheet = layout.REPORT
    reviewed = False

    year = models.PositiveSmallIntegerField()
    region = models.CharField(max_length=200, blank=True)  # as sites name it; empty for the whole programme
    introduction = models.TextField(blank=True)
    design = models.TextField(blank=True)
    work = models.TextField(blank=True)
    discussion = models.TextField(blank=True)
    quality = models.TextField(blank=True)
    outlook = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Annual monitoring report")
        verbose_name_plural = _("Annual monitoring reports")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "year", "region"],
                name="one_annual_report",
                violation_error_message=_(
                    "This year and region have a report already. Open it from the list of annual reports."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.year} {self.region}".strip()

    def previous(self) -> "AnnualReport | None":
        """The latest earlier report on the same region."""
        earlier = AnnualReport.objects.filter(
            programme=self.programme_id, region=self.region, year__lt=self.year
        )
        return earlier.order_by("year").last()

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        if self.year > (now := timezone.localdate().year):
            yield "year", note("annual.future", year=now)

    def queued_warnings(self) -> list[Note]:
        return []

    def warnings(self) -> list[Note]:
        if not (previous := self.previous()):
            return []
        own, old = self.values(), previous.values()
        names = [c.name._asdict() for c in layout.PARAGRAPHS if own[c.key] and own[c.key] == old[c.key]]
        return [note("annual.carried", year=previous.year, names=names)] if names else []
