"""Soil profiles and their layers."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations.survey_soil import Pit
from monitoring.core.custom.models import HasCustomValues
from monitoring.core.models import Part
from monitoring.core.models.records import Measure
from monitoring.methods.notes import Note
from monitoring.methods.stats import mean
from monitoring.sheets.layouts import surveys as layout
from monitoring.surveys import checks
from monitoring.surveys.models.visits import Visit


class Profile(Visit):
    slug = custom_target = "profile"
    sheet = layout.PROFILES

    pattern = models.CharField(max_length=20, blank=True)
    lab_method = models.CharField(max_length=20, blank=True)
    bedrock = models.BooleanField(default=False)
    gravel_unmeasured = models.BooleanField(default=False)

    class Meta(Visit.Meta):
        verbose_name = _("Soil profile")
        verbose_name_plural = _("Soil profiles")

    def layer_rows(self, layers: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
        """Its rows in a calculation's table of layers, from the values of its `Layer`s."""
        own = self.input_row("latitude", "longitude", "accuracy_m")
        return [
            own | {key: value for key, value in layer.items() if value is not None and value != ""}
            for layer in layers
        ]

    @cached_property
    def stored_layers(self) -> list["Layer"]:
        return list(self.layers.all())

    @cached_property
    def pit(self) -> Pit:
        rows = self.layer_rows(layer.values() for layer in self.stored_layers)
        return Pit(self.site.code, self.point, self.year, dict(enumerate(rows)))

    def queued_warnings(self) -> list[Note]:
        return super().queued_warnings() + checks.profile_warnings(self.pit)

    def listed_blockers(self) -> list[Note]:
        return [] if self.excluded else checks.profile_blockers(self.pit)

    def measures(self) -> Iterator[Measure]:
        """Each layer's mean over its parallel samples."""
        for depth_cm, indices in () if self.excluded else self.pit.by_layer.items():
            for column, read in (
                (layout.SOC, layout.carbon_g_kg),
                (layout.BULK_DENSITY, layout.bulk_density_g_cm3),
            ):
                if values := [
                    value for index in indices if (value := read(self.pit.rows[index])) is not None
                ]:
                    yield Measure(column, mean(values), checks.SLIP_RATIOS[column.key], depth_cm)


class Layer(Part, HasCustomValues):
    """One parallel sample of one layer."""

    sheet = layout.SAMPLES
    custom_target = "layer"
    form_only = ("top_cm", "bottom_cm", "replicate", "sample_code")

    profile = models.ForeignKey(Profile, models.CASCADE, related_name="layers")
    top_cm = models.FloatField()
    bottom_cm = models.FloatField()
    replicate = models.PositiveSmallIntegerField(default=1)
    sample_code = models.CharField(max_length=140, blank=True, db_index=True)
    ring_code = models.CharField(max_length=40, blank=True)
    soc_g_kg = models.FloatField(null=True, blank=True)
    som_g_kg = models.FloatField(null=True, blank=True)
    bulk_density_g_cm3 = models.FloatField(null=True, blank=True)
    ring_dry_mass_g = models.FloatField(null=True, blank=True)
    ring_volume_cm3 = models.FloatField(null=True, blank=True)
    ring_gravel_g = models.FloatField(null=True, blank=True)
    gravel_percent = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["profile_id", "top_cm", "bottom_cm", "replicate", "pk"]

    def __str__(self) -> str:
        return f"{self.top_cm:g}–{self.bottom_cm:g} cm #{self.replicate}"

    def default_code(self, profile: Profile) -> str:
        """Site, year, point, top of the layer and parallel number: it can be written on the bag beforehand."""
        return f"{profile.site.code}-{profile.year}-{profile.point}-{self.top_cm:g}-{self.replicate}"
