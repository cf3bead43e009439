"""A project's land, in parts that are alike, each with the sites that stand for it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.files import store_file
from monitoring.core.models import Part, Record, StoredFile, User
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import projects as layout
from monitoring.sheets.spec import Sheet
from monitoring.sites.models import Site

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

_AREAS_AGREE = 0.05


class Stratum(Record):
    slug = "stratum"
    sheet = layout.STRATUM_RECORD
    choice_fields = ("stratum",)

    stratum = models.CharField(max_length=100)  # its name
    area_hm2 = models.FloatField()
    design = models.CharField(max_length=20, blank=True)
    boundary = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("Boundary")
    )
    boundary_hm2 = models.FloatField(null=True, editable=False)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Stratum")
        verbose_name_plural = _("Strata")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "stratum"],
                name="one_stratum_name",
                violation_error_message=_(
                    "A stratum with this name exists. Open it, or choose another name."
                ),
            )
        ]

    def __str__(self) -> str:
        return self.stratum

    def shape(self) -> "BaseGeometry | None":
        """The boundary in longitude and latitude."""
        from shapely import from_geojson

        if self.boundary is None:
            return None
        with self.boundary.content.open("rb") as file:
            return from_geojson(file.read())

    def set_shape(self, shape: "BaseGeometry", user: User) -> None:
        from monitoring.sheets.geo.boundaries import as_geojson, rough_area_hm2

        self.boundary = store_file(self.programme, user, f"{self.stratum}.geojson", as_geojson(shape))
        self.boundary_hm2 = rough_area_hm2(shape)

    def sites(self, scenario: str | None = None) -> list[Site]:
        """The treated sites ("project"), the controls ("baseline"), or both."""
        models.prefetch_related_objects([self], "members__site")
        return [member.site for member in self.members.all() if scenario in (None, member.scenario)]

    def prerequisites(self) -> Iterable[Record]:
        return self.sites()

    def blockers(self) -> list[Note]:
        return [] if self.sites("project") else [note("projects.no_treated_site")]

    def warnings(self) -> list[Note]:
        if self.boundary_hm2 and abs(self.area_hm2 / self.boundary_hm2 - 1) > _AREAS_AGREE:
            return [note("projects.area_differs", area=self.area_hm2, boundary=self.boundary_hm2)]
        return []


class StratumSite(Part):
    """A treated site ("project") or a control ("baseline"). A control may serve several strata."""

    sheet = Sheet("members", layout.MEMBERS.title, (layout.ROLE,))

    stratum = models.ForeignKey(Stratum, models.CASCADE, related_name="members")
    site = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("Site"))
    scenario = models.CharField(max_length=10)

    class Meta:
        ordering = ["-scenario", "pk"]

    def __str__(self) -> str:
        return self.site.code
