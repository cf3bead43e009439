from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.core.custom.models import HasCustomValues
from monitoring.core.models import Record
from monitoring.methods.notes import Note, note
from monitoring.sheets.cells import bare_code
from monitoring.sheets.layouts.sites import SITES
from monitoring.sites.codes import lookalike, rivals


class Site(Record, HasCustomValues):
    slug = custom_target = "site"
    sheet = SITES
    form_only = ()
    choice_fields = ("code", "name")

    code = models.CharField(max_length=60)
    name = models.CharField(max_length=200, blank=True)
    region = models.CharField(max_length=200, blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    accuracy_m = models.FloatField(null=True, blank=True)
    elevation_m = models.FloatField(null=True, blank=True)
    area_hm2 = models.FloatField(null=True, blank=True)
    grassland_type = models.CharField(max_length=100, blank=True)
    photosynthesis = models.CharField(max_length=2, blank=True)
    management = models.CharField(max_length=100, blank=True)
    activity = models.CharField(max_length=100, blank=True)
    degradation = models.CharField(max_length=100, blank=True)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Site")
        verbose_name_plural = _("Sites")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "code"],
                name="one_site_code",
                violation_error_message=_(
                    "A site with this code exists. Open that site, or choose another code."
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()

    def _twins(self) -> list[Note]:
        """Forms refuse a lookalike code, but an import adds it."""
        codes = rivals(self).filter(programme=self.programme_id).values_list("code", flat=True)
        return [note("sites.twin", stored=twin)] if (twin := lookalike(self.code, codes)) else []

    def blockers(self) -> list[Note]:
        """One that a result has used cannot be deleted, so it gets a warning instead."""
        return [] if self.is_used() else self._twins()

    @classmethod
    def blockers_of_all(cls, records: Sequence[Self]) -> Iterator[tuple[Self, list[Note]]]:
        codes = cls.objects.filter(programme=records[0].programme_id).values_list("code", flat=True)
        spellings = Counter(map(bare_code, codes))
        passed: list[str] = []
        for record in records:
            blockers = []
            if spellings[bare_code(record.code)] > 1 and not record.is_used():
                twin = lookalike(record.code, passed) if record.editable else None
                blockers = [note("sites.twin", stored=twin)] if twin else record.blockers()
            if not blockers:
                passed.append(record.code)
            yield record, blockers

    def listed_blockers(self) -> list[Note]:
        return []

    def warnings(self) -> list[Note]:
        return self.queued_warnings() + (self._twins() if self.is_used() else [])

    def queued_warnings(self) -> list[Note]:
        """West of 90° E, a position with its axes exchanged is possible, though far from China."""
        axes = (self.sheet["latitude"], self.longitude), (self.sheet["longitude"], self.latitude)
        exchanged = all(value is not None and not axis.caution(value) for axis, value in axes)
        return super().warnings() + ([note("sites.axes_exchanged")] if exchanged else [])
