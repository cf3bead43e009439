"""QX/T 810 assessments, and sets of monitoring records from which change factors follow."""

from collections.abc import Iterable
from dataclasses import replace

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.computation.results import Gathered
from monitoring.core.models import Programme, Record, State
from monitoring.methods.notes import Note, note
from monitoring.regions.models.account import Account, Line, number, optional_year, text
from monitoring.regions.surveyed import with_layers
from monitoring.sheets.layouts import sink as layout
from monitoring.sheets.layouts.regions import account

_AREAS_AGREE = 0.01


def _with_surveys(gathered: Gathered, programme: Programme) -> Gathered:
    """Adds the soil layers behind each record that leaves its carbon to the programme's surveys."""
    years: dict[str, set[int]] = {}
    for row in gathered.tables["records"]:
        if row["site"] and row["soc_start_percent"] is None and row["soc_end_percent"] is None:
            years.setdefault(row["site"], set()).update((row["start_year"], row["end_year"]))
    return with_layers(gathered, programme, years)


class MonitoringLine(Line):
    sheet = layout.RECORDS

    grassland_type = text(100, optional=False)
    group = text(100, optional=False)
    site = text(60)
    start_year = models.IntegerField()
    end_year = models.IntegerField()
    soc_start_percent = number()
    soc_end_percent = number()
    top_cm = number()
    bottom_cm = number()
    source = text(300)

    class Meta(Line.Meta):
        abstract = True


class FactorSet(Account):
    slug = "factor-set"
    calculation = "factors"
    sheet = account(layout.PERIOD)
    tables = ("records",)

    period_years = models.IntegerField(default=20)

    class Meta(Account.Meta):
        verbose_name = _("Set of change factors")
        verbose_name_plural = _("Sets of change factors")

    def gather(self) -> Gathered:
        return _with_surveys(super().gather(), self.programme)


class FactorRecord(MonitoringLine):
    account = models.ForeignKey(FactorSet, models.CASCADE, related_name="records")


class Assessment(Account):
    slug = "assessment"
    calculation = "assessment"
    covers_region = True
    sheet = account(layout.ASSESSMENT_YEAR, layout.PERIOD)
    tables = ("types", "activities", "degradation", "records", "factors", "densities")

    year = models.IntegerField()
    period_years = models.IntegerField(default=20)
    factor_set = models.ForeignKey(
        FactorSet,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Set of change factors"),
        help_text=_("Optional. Its monitoring records are used along with this assessment's own."),
    )

    class Meta(Account.Meta):
        verbose_name = _("Soil carbon sink assessment")
        verbose_name_plural = _("Soil carbon sink assessments")

    def prerequisites(self) -> Iterable[Record]:
        return [self.region, *filter(None, [self.factor_set])]

    def gather(self) -> Gathered:
        gathered = super().gather()
        shared = self.factor_set.rows("records") if self.factor_set else []
        tables = {**gathered.tables, "records": [*gathered.tables["records"], *shared]}
        gathered = replace(gathered, tables=tables, settings={**gathered.settings, "seed": layout.SEED})
        return _with_surveys(gathered, self.programme)

    def warnings(self) -> list[Note]:
        notes = []
        own, recorded = sum(line.area_hm2 for line in self.lines("types")), self.region.grassland_hm2
        hidden = self.state == State.APPROVED and self.region.state != State.APPROVED
        if own and recorded and not hidden and abs(own / recorded - 1) > _AREAS_AGREE:
            notes.append(note("regions.types_differ", own=own, recorded=recorded))
        start = self.year - self.period_years
        if unused := {line.year for line in self.lines("degradation")} - {None, start, self.year}:
            notes.append(note("sink.shares_unused", years=sorted(unused), start=start, end=self.year))
        return notes + super().warnings()


class AssessedType(Line):
    sheet = layout.TYPES

    account = models.ForeignKey(Assessment, models.CASCADE, related_name="types")
    grassland_type = text(100, optional=False)
    area_hm2 = models.FloatField()
    density_t_c_ha = number()
    uncertainty_percent = number()
    soc_percent = number()
    som_percent = number()
    carbon_in_som_percent = number()
    bulk_density_g_cm3 = number()
    gravel_percent = number()
    depth_cm = number()
    source = text(300)


class ActivityArea(Line):
    sheet = layout.ACTIVITIES

    account = models.ForeignKey(Assessment, models.CASCADE, related_name="activities")
    year = models.IntegerField()
    activity = text(100, optional=False)
    area_hm2 = number()
    grassland_type = text(100)
    reported_grassland_hm2 = number()
    parent_area_hm2 = number()


class DegradationShare(Line):
    sheet = layout.DEGRADATION

    account = models.ForeignKey(Assessment, models.CASCADE, related_name="degradation")
    grassland_type = text(100, optional=False)
    grade = text(100, optional=False)
    share_percent = models.FloatField()
    year = optional_year()


class AssessmentRecord(MonitoringLine):
    account = models.ForeignKey(Assessment, models.CASCADE, related_name="records")


class ChangeFactor(Line):
    sheet = layout.FACTORS

    account = models.ForeignKey(Assessment, models.CASCADE, related_name="factors")
    grassland_type = text(100, optional=False)
    group = text(100, optional=False)
    factor = models.FloatField()
    factor_low = number()
    factor_high = number()
    source = text(300)


class MeasuredDensity(Line):
    sheet = layout.DENSITIES

    account = models.ForeignKey(Assessment, models.CASCADE, related_name="densities")
    grassland_type = text(100, optional=False)
    activity = text(100)
    density_t_c_ha = models.FloatField()
    uncertainty_percent = number()
    year = optional_year()
    depth_cm = number()
    source = text(300)
