"""Administrative units and zones, with their grassland and their boundaries."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import store_file
from monitoring.core.models import Part, Record, State, StoredFile, User
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts.regions import ADMINISTRATIVE, GRASSLAND_AREAS, REGIONS

RANKS = {choice.value: rank for rank, choice in enumerate(ADMINISTRATIVE)}
_ROUNDING = 1.01


class Region(Record):
    slug = "region"
    sheet = REGIONS
    choice_fields = ("name",)

    name = models.CharField(max_length=100)
    level = models.CharField(max_length=12)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        verbose_name=_("Parent region"),
    )
    division_code = models.CharField(max_length=20, blank=True)
    boundary = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Boundary")
    )
    boundary_hm2 = models.FloatField(null=True, editable=False)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Region")
        verbose_name_plural = _("Regions")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "name"],
                name="one_region_name",
                violation_error_message=_("A region with this name exists. Open it, or choose another name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def grassland_hm2(self) -> float | None:
        return sum(row.area_hm2 for row in self.grassland_areas.all()) or None

    def ancestors(self) -> list["Region"]:
        """Nearest first. It stops at a region already met, so that a circle can be reported."""
        chain: list[Region] = []
        above = self.parent
        while above and above not in chain:
            chain.append(above)
            above = above.parent
        return chain

    def names_within(self) -> set[str]:
        """Its own name and those of all its parts."""
        regions = list(Region.objects.filter(programme=self.programme_id).values_list("pk", "parent", "name"))
        names = {self.pk: self.name}
        while more := {pk: name for pk, parent, name in regions if parent in names and pk not in names}:
            names |= more
        return set(names.values())

    def shape(self) -> Any:
        """The boundary in longitude and latitude, or None."""
        from monitoring.sheets.geo.boundaries import read_boundaries

        if self.boundary is None:
            return None
        with self.boundary.content.open("rb") as file:
            return read_boundaries(file.read(), self.name).shapes[""]

    def set_shape(self, shape: Any, user: User) -> None:
        from monitoring.sheets.geo.boundaries import as_geojson, rough_area_hm2

        self.boundary = store_file(self.programme, user, f"{self.name}.geojson", as_geojson(shape))
        self.boundary_hm2 = rough_area_hm2(shape)

    def _fits_within(self, parent: "Region") -> bool:
        return self.level not in RANKS or RANKS.get(parent.level, len(RANKS)) < RANKS[self.level]

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        if self in self.ancestors():
            yield "parent", note("regions.parent_cycle")
        elif self.parent and not self._fits_within(self.parent):
            yield "parent", note("regions.parent_level", child=self.name, parent=self.parent.name)
        for child in self.children.all() if self.pk else ():
            if not child._fits_within(self):
                yield "level", note("regions.parent_level", child=child.name, parent=self.name)

    def warnings(self) -> list[Note]:
        if (own := self.grassland_hm2) is None:
            return []
        notes = []
        if self.boundary_hm2 and own > self.boundary_hm2 * _ROUNDING:
            notes.append(note("regions.beyond_boundary", own=own, boundary=self.boundary_hm2))
        # Verifiers see an approved region's warnings, so those rest on approved parts alone.
        shown = (c for c in self.children.all() if self.state != State.APPROVED or c.state == State.APPROVED)
        parts = sum(child.grassland_hm2 or 0 for child in shown if child.level in RANKS)
        if parts > own * _ROUNDING:
            return [*notes, note("regions.parts_beyond", parts=parts, own=own)]
        return notes


class GrasslandArea(Part):
    sheet = GRASSLAND_AREAS

    region = models.ForeignKey(Region, models.CASCADE, related_name="grassland_areas")
    grassland_type = models.CharField(max_length=100)
    area_hm2 = models.FloatField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.grassland_type
