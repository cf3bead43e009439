"""Which untreated site a treated one is judged against."""

from collections.abc import Iterator
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import plain
from monitoring.core.models import Record
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import survey_plans as plans
from monitoring.sites.models import Site
from monitoring.surveys.models.visits import STANDARD_DEPTH_CM


class ReferenceLink(Record):
    """A treated site, and the untreated one that shows what would have happened anyway."""

    slug = "reference"
    sheet = plans.LINKS
    reviewed = False

    site = models.ForeignKey(
        Site, models.PROTECT, related_name="reference_links", verbose_name=_("Treated site")
    )
    reference = models.ForeignKey(Site, models.PROTECT, related_name="+", verbose_name=_("Reference site"))
    activity = models.CharField(max_length=100, blank=True)
    depth_cm = models.FloatField(default=STANDARD_DEPTH_CM)
    from_year = models.PositiveSmallIntegerField(null=True, blank=True)
    to_year = models.PositiveSmallIntegerField(null=True, blank=True)
    target_t_c_ha_a = models.FloatField(default=0.3)
    retired = models.BooleanField(default=False)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Reference link")
        verbose_name_plural = _("Reference links")
        constraints = [
            models.UniqueConstraint(
                fields=["site", "depth_cm"],
                name="one_reference_a_site",
                violation_error_message=_(
                    "This site already has a reference at this depth. Edit that link instead."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.site.code} − {self.reference.code}"

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        if self.site_id == self.reference_id:
            yield "reference", note("surveys.own_reference")

    def input_row(self) -> dict[str, Any]:
        values = {key: value for key, value in self.values().items() if key not in ("retired", "remarks")}
        return plain({"site": self.site.code, "reference": self.reference.code, **values, "record": self.ref})
