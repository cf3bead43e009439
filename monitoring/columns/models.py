from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from monitoring.calculations import plain
from monitoring.columns.assessment import Assessment, assess
from monitoring.core.computation.results import request_result
from monitoring.core.models import Part, Record, Result, User
from monitoring.core.models.records import not_in_future
from monitoring.core.models.results import result_url
from monitoring.methods.columns.design import Design, departures
from monitoring.methods.notes import Note, note
from monitoring.sheets.layouts import columns as layout
from monitoring.sites.models import Site


class Batch(Record):
    """Fill soil, mixed with quartz sand and measured before any column is filled."""

    slug = "batch"
    sheet = layout.BATCHES
    form_only = ()
    choice_fields = ("code", "fill_photosynthesis")

    code = models.CharField(max_length=60)
    fill_source = models.CharField(max_length=200, blank=True)
    fill_photosynthesis = models.CharField(max_length=2, blank=True)
    fill_years = models.FloatField(null=True, blank=True)
    prepared = models.DateField(null=True, blank=True)
    bulk_density_g_cm3 = models.FloatField(null=True, blank=True)
    initial_soc_percent = models.FloatField(null=True, blank=True)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Fill-soil batch")
        verbose_name_plural = _("Fill-soil batches")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "code"],
                name="one_batch_code",
                violation_error_message=_("A batch with this code exists. Choose another code."),
            )
        ]

    def __str__(self) -> str:
        return self.code

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        yield from not_in_future(self.values(), "prepared")

    def warnings(self) -> list[Note]:
        return super().warnings() + departures(Design(fill_years=self.fill_years))


class Deployment(Record):
    """One set of columns at one site, installed and retrieved together."""

    slug = "deployment"
    sheet = layout.DEPLOYMENTS
    form_only = ()
    choice_fields = ("code",)

    code = models.CharField(max_length=80, blank=True)
    site = models.ForeignKey(Site, models.PROTECT, related_name="deployments")
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="deployments", null=True, blank=True)
    installed = models.DateField(null=True, blank=True)
    retrieved = models.DateField(null=True, blank=True)
    # These two are empty unless they differed from the site's, as when a crop is rotated.
    photosynthesis = models.CharField(max_length=2, blank=True)
    management = models.CharField(max_length=100, blank=True)
    spacing_cm = models.FloatField(null=True, blank=True)
    settling_days = models.FloatField(null=True, blank=True)
    carbonate_removed = models.BooleanField(null=True, blank=True)
    laboratory = models.CharField(max_length=200, blank=True)
    remarks = models.TextField(blank=True)

    class Meta(Record.Meta):
        verbose_name = _("Deployment")
        verbose_name_plural = _("Deployments")
        constraints = [
            models.UniqueConstraint(
                fields=["programme", "code"],
                name="one_deployment_code",
                violation_error_message=_(
                    "A deployment with this code exists. Choose another, or leave it empty."
                ),
            )
        ]

    def __str__(self) -> str:
        return self.code

    def free_code(self, taken: Iterable[str] | None = None) -> str:
        """The site's code and the installation date, with a number if that is taken."""
        stem = f"{self.site.code}-{self.installed:%y%m%d}" if self.installed else f"{self.site.code}-D"
        if taken is None:
            others = Deployment.objects.filter(programme_id=self.programme_id, code__startswith=stem)
            taken = others.values_list("code", flat=True)
        used = taken if isinstance(taken, set) else set(taken)
        return next(
            c for n in range(1, len(used) + 2) if (c := stem if n == 1 else f"{stem}-{n}") not in used
        )

    def problems(self) -> Iterator[tuple[str, Note]]:
        yield from super().problems()
        yield from not_in_future(self.values(), "installed", "retrieved")

    def prerequisites(self) -> Iterable[Record]:
        return [self.site, self.batch] if self.batch else [self.site]

    def input_row(self) -> dict[str, object]:
        """This deployment in a calculation's table of deployments."""
        batch = (self.batch or Batch()).values()
        own = self.values()
        return plain(
            {
                "deployment": self.code,
                "site": self.site.code,
                "photosynthesis": self.photosynthesis or self.site.photosynthesis,
                "management": self.management or self.site.management,
                "installed": self.installed,
                "retrieved": self.retrieved,
                "batch": batch["code"],
                **{column.key: batch[column.key] for column in (*layout.FILL, layout.INITIAL_SOC)},
                **{column.key: own[column.key] for column in layout.PROCEDURE},
                "record": self.ref,
            }
        )

    def _cuts(self) -> list[tuple["Column", "Sample"]]:
        columns = list(self.columns.all())
        models.prefetch_related_objects(columns, "samples")  # no query if they have been fetched
        return [(column, sample) for column in columns for sample in column.samples.all()]

    def sample_rows(self, cuts: Iterable[tuple[Any, Any]] | None = None) -> list[dict[str, object]]:
        """Its samples in a calculation's table. For many, prefetch `columns__samples` or give the pairs."""
        density = self.batch.bulk_density_g_cm3 if self.batch else None
        return [
            {
                "deployment": self.code,
                "column": column.code,
                "type": column.type,
                "top_cm": sample.top_cm,
                "bottom_cm": sample.bottom_cm,
                "height_cm": column.height_cm,
                "diameter_cm": column.diameter_cm,
                "condition": column.condition or None,
                "bulk_density_g_cm3": sample.bulk_density_g_cm3 or density,
                **{value.key: getattr(sample, value.key) for value in layout.LABORATORY_VALUES},
                "excluded": column.excluded or None,
                "record": self.ref,
            }
            for column, sample in (self._cuts() if cuts is None else cuts)
        ]

    @cached_property
    def assessment(self) -> Assessment:
        return assess(self.input_row(), self.sample_rows())

    def warnings(self) -> list[Note]:
        return self.assessment.warnings

    def blockers(self) -> list[Note]:
        dates = {"columns.not_installed": self.installed, "columns.not_retrieved": self.retrieved}
        return [note(code) for code, day in dates.items() if not day] or self.assessment.refusals

    def on_approve(self, user: User) -> None:
        request_result(
            "column_input", self.programme, user, {"deployment": self.pk}, subject=self.ref, label=self.code
        )


class Column(Part):
    sheet = layout.MONITORING_COLUMNS
    form_only = ("code", "type", "height_cm", "excluded")

    deployment = models.ForeignKey(Deployment, models.CASCADE, related_name="columns")
    code = models.CharField(max_length=30)
    type = models.CharField(max_length=12)
    height_cm = models.FloatField(null=True, blank=True)
    diameter_cm = models.FloatField(null=True, blank=True)
    condition = models.CharField(max_length=10, blank=True)
    excluded = models.CharField(max_length=500, blank=True)  # a reviewer's reason

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.code


class Sample(Part):
    """One depth range of one column. Without its own bulk density it takes the batch's."""

    sheet = layout.SAMPLES
    form_only = ("code", "top_cm", "bottom_cm")

    deployment = models.ForeignKey(Deployment, models.CASCADE, related_name="samples")
    column = models.ForeignKey(Column, models.CASCADE, related_name="samples", editable=False)
    code = models.CharField(max_length=150, db_index=True)
    top_cm = models.FloatField()
    bottom_cm = models.FloatField()
    bulk_density_g_cm3 = models.FloatField(null=True, blank=True)
    soc_percent = models.FloatField(null=True, blank=True)
    d13c_soil = models.FloatField(null=True, blank=True)
    d13c_root = models.FloatField(null=True, blank=True)
    d13c_litter = models.FloatField(null=True, blank=True)
    d13c_mixed = models.FloatField(null=True, blank=True)
    root_mass_g = models.FloatField(null=True, blank=True)
    litter_mass_g = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["column_id", "top_cm", "pk"]

    def __str__(self) -> str:
        return self.code

    def default_code(self) -> str:
        return f"{self.deployment.code}-{self.column.code}-{self.top_cm:g}-{self.bottom_cm:g}"

    def has_values(self) -> bool:
        return any(
            getattr(self, c.key) is not None for c in (layout.INITIAL_DENSITY, *layout.LABORATORY_VALUES)
        )


class InputRow(models.Model):
    """A row of a deployment's latest result, kept here for lists and comparisons. Filter on `result__stale`."""

    result = models.ForeignKey(Result, models.CASCADE, related_name="+")
    deployment = models.ForeignKey(Deployment, models.PROTECT, related_name="input_rows")
    photosynthesis = models.CharField(_("Dominant photosynthetic type"), max_length=2, blank=True)
    management = models.CharField(_("Grazing or mowing intensity, or crop"), max_length=100, blank=True)
    year = models.PositiveSmallIntegerField(_("Year of retrieval"))
    pathway = models.CharField(max_length=12)
    top_cm = models.FloatField()
    bottom_cm = models.FloatField()
    whole_column = models.BooleanField(default=False)  # the total over a column's ranges
    n = models.PositiveIntegerField()
    input_g_m2 = models.FloatField()
    input_g_m2_a = models.FloatField(null=True)
    se_g_m2 = models.FloatField(null=True)
    df = models.FloatField(null=True)
    summary = models.JSONField()  # what Table 1's remarks are made from

    def result_url(self) -> str:
        return result_url(self.deployment.programme_id, self.result_id)
