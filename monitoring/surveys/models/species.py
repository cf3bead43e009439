"""A programme's species list, and the species recorded in a quadrat."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.models import Part, Record
from monitoring.sheets.layouts import species as layout


class Species(Record):
    """Quadrats name species as text. So a name that is not listed is kept, and merging changes no quadrat."""

    slug = "species"
    sheet = layout.SPECIES_LIST
    reviewed = False
    choice_fields = ("name", "latin_name")
    form_only = ("name", "latin_name", "same_as")

    name = models.CharField(max_length=100)
    latin_name = models.CharField(max_length=200, blank=True)
    functional_group = models.CharField(max_length=20, blank=True)
    forage = models.CharField(max_length=20, blank=True)
    same_as = models.CharField(max_length=100, blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Species")
        verbose_name_plural = _("Species list")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "name"],
                name="one_species_name",
                violation_error_message=_("The list already has this name. Open that entry instead."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def input_row(self) -> dict[str, Any]:
        return {key: value for key, value in self.values().items() if value} | {"record": self.ref}


class QuadratSpecies(Part):
    """One species in one quadrat, under the name that the team wrote."""

    sheet = layout.SPECIES_ROW
    form_only = ("name", "dry_g")

    quadrat = models.ForeignKey("surveys.Quadrat", models.CASCADE, related_name="species")
    name = models.CharField(max_length=100)
    cover_percent = models.FloatField(null=True, blank=True)
    height_cm = models.FloatField(null=True, blank=True)
    count = models.PositiveIntegerField(null=True, blank=True)
    fresh_g = models.FloatField(null=True, blank=True)
    dry_g = models.FloatField(null=True, blank=True)
    dry_g_m2 = models.FloatField(null=True, blank=True)
    edible = models.BooleanField(null=True, blank=True)

    class Meta:
        ordering = ["quadrat_id", "pk"]

    def __str__(self) -> str:
        return self.name

    def input_row(self) -> dict[str, Any]:
        values = {key: value for key, value in self.values().items() if value is not None}
        return {"species": values.pop("name"), **values}
