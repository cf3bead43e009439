"""Vegetation quadrats."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations.quadrat_indicators import MeasuredQuadrat, SpeciesNames
from monitoring.core.models.records import Measure
from monitoring.methods.notes import Note, note
from monitoring.methods.survey_design import season_notes
from monitoring.sheets.layouts import surveys as layout
from monitoring.surveys import checks
from monitoring.surveys.models.species import QuadratSpecies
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
    frame_m2 = models.FloatField(null=True, blank=True)
    height_cm = models.FloatField(null=True, blank=True)
    fresh_g = models.FloatField(null=True, blank=True)
    dry_g = models.FloatField(null=True, blank=True)
    subsample_fresh_g = models.FloatField(null=True, blank=True)
    subsample_dry_g = models.FloatField(null=True, blank=True)
    litter_dry_g = models.FloatField(null=True, blank=True)
    root_dry_g = models.FloatField(null=True, blank=True)
    corer_cm = models.FloatField(null=True, blank=True)
    cores = models.PositiveSmallIntegerField(null=True, blank=True)
    root_area_cm2 = models.FloatField(null=True, blank=True)
    unclipped = models.BooleanField(default=False)

    class Meta(Visit.Meta):
        verbose_name = _("Quadrat")
        verbose_name_plural = _("Quadrats")

    def input_row(self, *unused: str) -> dict[str, Any]:
        return super().input_row("unclipped", *unused)

    def species_rows(self, species: Iterable[QuadratSpecies]) -> list[dict[str, Any]]:
        """Its rows in a calculation's table of species."""
        place = {"site": self.site.code, "point": self.point, "year": self.year, "record": self.ref}
        return [place | row.input_row() for row in species]

    def measured(self) -> MeasuredQuadrat:
        """Its dry masses per m² and its other figures. For many quadrats, prefetch `species`."""
        rows = [row.input_row() for row in self.species.all()] if self.pk else []
        return MeasuredQuadrat(self.values(), dict(enumerate(rows)), SpeciesNames())

    def measures(self) -> Iterator[Measure]:
        values = {} if self.excluded else self.measured().with_masses
        for key in ("cover_percent", "height_cm", "shoot_g_m2", "root_g_m2", "litter_g_m2"):
            if values.get(key) is not None:
                yield Measure(self.sheet[key], values[key], checks.SLIP_RATIOS[key])

    def queued_warnings(self) -> list[Note]:
        measured = self.measured()
        notes = [
            *super().queued_warnings(),
            *checks.derived_mass_warnings(measured),
            *checks.cover_warnings(self.cover_percent),
            *measured.notes(),
            *season_notes("vegetation", self.year, [self.date.month] if self.date else []),
        ]
        if "root" in measured.masses and self.root_depth_cm is None:
            notes.append(note("surveys.no_root_depth", year=self.year))
        return notes

    def listed_blockers(self) -> list[Note]:
        if self.excluded:
            return []
        measured = self.measured()
        if self.frame_m2 is None and any("dry_g" in row for row in measured.species.values()):
            return [note("vegetation.no_frame")]
        observed = self.unclipped and measured.indicators(species_surveyed=False)
        return [] if measured.masses or observed else [note("surveys.no_pool")]
