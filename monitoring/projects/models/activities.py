"""One year's livestock, fertiliser, fuel and fire, with and without the project."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.i18n import say
from monitoring.core.models import Part, Record, StoredFile
from monitoring.methods.notes import Note
from monitoring.sheets.layouts import projects as layout
from monitoring.wording.projects import TERMS


class ActivityYear(Record):
    slug = "activity-year"
    sheet = layout.YEAR_RECORD
    choice_fields = ("year",)

    year = models.PositiveSmallIntegerField()
    source = models.CharField(max_length=300, blank=True)
    evidence = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Evidence")
    )
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Yearly record")
        verbose_name_plural = _("Yearly records")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "year"],
                name="one_activity_year",
                violation_error_message=_("This year has a record already. Open that one."),
            )
        ]

    def __str__(self) -> str:
        return str(self.year)

    def warnings(self) -> list[Note]:
        return [caution for line in self.lines.all() for caution in line.sheet.cautions(line.values())]


class ActivityLine(Part):
    sheet = layout.ACTIVITY

    record = models.ForeignKey(ActivityYear, models.CASCADE, related_name="lines")
    scenario = models.CharField(max_length=10)
    item = models.CharField(max_length=20)
    amount = models.FloatField()
    days = models.FloatField(null=True, blank=True)
    burnt_percent = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        scenario = next(
            (choice.name for choice in layout.SCENARIO.choices if choice.value == self.scenario), None
        )
        return " · ".join(say(name) for name in (scenario, TERMS.get(self.item)) if name)
