"""Vegetation quadrats."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.methods.ecosystem import PLANT_POOLS
from monitoring.methods.notes import Note, note
from monitoring.methods.survey_design import season_notes
from monitoring.sheets.layouts import surveys as layout
from monitoring.surveys import checks
from monitoring.surveys.models.visits import Visit


class Quadrat(Visit):
    slug = custom_target = "quadrat"
    sheet = layout.QUADRATS

    cover_percent = models.FloatField(null=True, blank=True)
    shoot_g_m2 = models.FloatField(null=True, blank=True)
    root_g_m2 = models.FloatField(null=True, blank=True)
    root_depth_cm = models.FloatField(null=True, blank=True)
    litter_g_m2 = models.FloatField(null=True, blank=True)
    shoot_carbon_percent = models.FloatField(null=True, blank=True)
    root_carbon_percent = models.FloatField(null=True, blank=True)
    litter_carbon_percent = models.FloatField(null=True, blank=True)

    class Meta(Visit.Meta):
        verbose_name = _("Quadrat")
        verbose_name_plural = _("Quadrats")

    def queued_warnings(self) -> list[Note]:
        found = [
            *super().queued_warnings(),
            *checks.cover_warnings(self.cover_percent),
            *season_notes("vegetation", self.year, [self.date.month] if self.date else []),
        ]
        if self.root_g_m2 is not None and self.root_depth_cm is None:
            found.append(note("surveys.no_root_depth", year=self.year))
        return found

    def listed_blockers(self) -> list[Note]:
        weighed = any(getattr(self, f"{pool}_g_m2") is not None for pool in PLANT_POOLS)
        return [] if weighed or self.excluded else [note("surveys.no_pool")]
